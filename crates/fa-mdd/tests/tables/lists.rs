use std::io::{self, Read};

use fa_mdd::sets::{AnySet, Kind, ListError, ListReader, Notation};
use fa_mdd::{Budget, Error, LimitError};

use super::*;

pub const SAMPLE: &str = "# every spelling\n192.0.2.1\n192.0.2.16/28 ; a block\n\
    198.51.100.0/255.255.255.128\n203.0.113.5 - 203.0.113.9\n2001:db8::/48\n::1-::3\n";

pub fn read(table: &mut Table, text: &str) -> AnySet {
    ListReader::new().read(text.as_bytes()).unwrap().into_set(table).unwrap()
}

pub fn written(table: &Table, set: &AnySet, notation: Notation) -> String {
    let mut lines = Vec::new();
    let keep = |entry: &[u8]| {
        lines.push(String::from_utf8(entry.into()).unwrap());
        assert!(lines.len() < 10_000);
        Ok::<_, Error>(())
    };
    set.for_each_entry(table, notation, keep).unwrap();
    lines.join("\n")
}

fn merged(text: &str) -> String {
    let mut table = Table::default();
    let set = read(&mut table, text);
    written(&table, &set, Notation::Compact).replace('\n', " ")
}

fn refusal(text: impl AsRef<[u8]>) -> String {
    ListReader::new().read(text.as_ref()).unwrap_err().to_string()
}

#[test]
fn every_spelling_is_read() {
    for (text, expected) in [
        ("192.0.2.7", "192.0.2.7/32"),
        ("192.0.2.7/24", "192.0.2.0/24"),
        ("192.0.2.0 / 255.255.255.0", "192.0.2.0/24"),
        ("192.0.2.0\t255.255.255.252", "192.0.2.0/30"),
        ("192.0.2.0/0.0.0.0", "0.0.0.0/0"),
        ("192.0.2.1-192.0.2.3#tight", "192.0.2.1/32 192.0.2.2/31"),
        ("192.0.2.0/25 - 192.0.2.128/25", "192.0.2.0/24"),
        ("\u{feff}::1\r\u{feff} 10.0.0.0/8\u{a0}\r\n\n\t; end\n\x1a", "10.0.0.0/8 ::1/128"),
        ("2001:DB8:0:0::5/126", "2001:db8::4/126"),
        ("::ffff:192.0.2.1", "::ffff:192.0.2.1/128"),
        ("7\n0x10 - 0x1f\n8\n0", "0 7-8 16-31"),
        ("né # comment\nc#\n; comment\nab", "ab c# né"),
        ("# nothing\n\n", ""),
    ] {
        assert_eq!(merged(text), expected);
        // With more text after it, a line can take the quick path.
        assert_eq!(merged(&format!("{text}\r\n{:40}", "")), expected);
    }
}

#[test]
fn a_bad_line_is_named_with_its_cause() {
    for (line, cause) in [
        ("192.0.2.010", "is ambiguous: an octet with a leading zero"),
        ("::ffff:192.0.2.01", "is ambiguous"),
        ("192.0.2.256", "has an octet above 255"),
        ("10.1/16", "does not have four octets"),
        ("192.0.2.0/33", "`33` is not the length of an IPv4 prefix"),
        ("192.0.2.0/", "is not the length"),
        ("::/129", "`129` is not the length of an IPv6 prefix"),
        ("192.0.2.0/0.0.0.255", "is not a netmask"),
        ("192.0.2.9-192.0.2.1", "ends before it starts"),
        ("192.0.2.1-9", "is not a range between two addresses"),
        ("192.0.2.1-::1", "mixes IPv4 and IPv6"),
        ("192.0.2.1 192.0.2.2", "has more than an address"),
        ("192.0.2.1,office", "has more than an address"),
        ("192.0.2.1:80", "has a port"),
        ("fe80::1%eth0", "has a zone"),
        ("mail-1.example.com", "host names are never looked up"),
        ("42", "is not an IPv4 or IPv6 address"),
    ] {
        let message = refusal(format!("::1\r\n\r\n{line}\r\n{SAMPLE}"));
        assert!(message.starts_with("line 3: ") && message.contains(cause), "{message}");
    }
    assert!(
        refusal(b"::1 # caf\xe9\n::\xe9").starts_with("line 2: `::\u{fffd}` is not valid UTF-8")
    );
    assert!(refusal("1\n-2").starts_with("line 2: `-2` is not an unsigned integer"));
    assert!(refusal("9".repeat(39)).ends_with("is too large"));
    assert_eq!(refusal("ab\nabc"), "line 2: `abc` has length 3, but the first word has 2");
    assert!(refusal("example.com").contains("never looked up"));
}

#[test]
fn a_doubtful_kind_is_never_guessed() {
    for (text, line) in [("0101\n1100", 1), ("cafe\nbeef\n1234", 3), ("abc\nxyz\n::1", 3)] {
        let result = ListReader::new().skip_invalid(true).read(text.as_bytes());
        assert!(matches!(result, Err(ListError::Doubtful(at, _)) if at == line), "{text}");
    }
    let mut table = Table::default();
    for (kind, expected) in [(Kind::Int, "101\n1100"), (Kind::Word, "0101\n1100")] {
        let list = ListReader::new().kind(kind).read(&b"0101\n1100"[..]).unwrap();
        let set = list.into_set(&mut table).unwrap();
        assert_eq!(written(&table, &set, Notation::Members), expected);
    }
}

#[test]
fn warnings_count_their_lines() {
    let text = "address\n192.0.2.1/24\nnowhere.test\n192.0.2.2/24\n::1/64\n";
    let list = ListReader::new().skip_invalid(true).read(text.as_bytes()).unwrap();
    let found: Vec<_> = list.warnings().iter().map(|w| (w.line(), w.count())).collect();
    assert_eq!(found, [(1, 2), (2, 3)]);
}

#[test]
fn lines_are_counted_across_blocks() {
    // One of these puts the end of a block between a CR and its LF.
    for padding in 0..11 {
        let text = format!("{:padding$}{}bad", "", "192.0.2.1\r\n".repeat(7000));
        assert!(refusal(text).starts_with("line 7001: "));
    }
    assert_eq!(merged(&format!("#{}\n5", "x".repeat(200_000))), "5");
}

#[test]
fn endless_input_is_refused() {
    let error = ListReader::new().read(io::repeat(b'1')).unwrap_err();
    assert!(error.to_string().ends_with("starts a line of 16 MiB or more"), "{error}");
    let reader = ListReader::new().budget(Budget::new().with_max_bytes(1000));
    let lines = "192.0.2.1\n".repeat(1000);
    let result = reader.read(lines.as_bytes().chain(io::repeat(b'\n')));
    assert!(matches!(result, Err(ListError::Limit(LimitError::Memory(1000)))));
}

#[test]
fn members_are_found_only_where_they_stand_alone() {
    let both = "192.0.2.0/28\n2001:db8::/112\n::1";
    for (list, line, expected) in [
        (both, "192.0.2.1", "192.0.2.1"),
        (both, "from 192.0.2.100, then 192.0.2.10.", "192.0.2.10"),
        (both, "v1.2 ...192.0.2.3:8080", "192.0.2.3"),
        (both, "host_192.0.2.3_a", "192.0.2.3"),
        (both, "client ::ffff:192.0.2.4", "192.0.2.4"),
        (both, "1192.0.2.1 x192.0.2.1 192.0.2.1x 192.0.2.01 192.0.2", ""),
        (both, "7.192.0.2.1 192.0.2.1.7 192.0.2.1.example.net", ""),
        (both, "12:00:01 [2001:db8::1]:443", "2001:db8::1"),
        (both, "src:2001:DB8::a: refused", "2001:DB8::a"),
        (both, "IPv6:::1.", "::1"),
        (both, "peer:2001:db8::1.443: flags", "2001:db8::1"),
        (both, "/2001:db8:0:0:0:0:0:1:51234", "2001:db8:0:0:0:0:0:1"),
        (both, "std::1 ::1x ::10 ::1:1 2001:db8::1:1 00:1a:2b:3c:4d:5e", ""),
        ("::1", "192.0.2.1 ::1", "::1"),
        ("80\n443", "8080 x80 1.80 80.5 port=443.", "443"),
        ("né\nab", "abc éab ab_\n(né)", "né"),
        ("", "192.0.2.1 ::1", ""),
    ] {
        let mut table = Table::default();
        let found = read(&mut table, list).matcher(&table).unwrap().find(line.as_bytes());
        assert_eq!(found.map_or("", |place| &line[place]), expected, "{line}");
    }
}

fn damaged_list() -> impl Strategy<Value = Vec<u8>> {
    let seeds =
        [SAMPLE, "1\n0x20 - 99\n340282366920938463463374607431768211455\n", "añb\nxyz # c\n"];
    prop::sample::select(seeds.to_vec()).prop_flat_map(|seed| {
        mutated(seed.into(), prop_oneof![any::<u8>(), prop::sample::select(b"019./:- \r\n#x")])
    })
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn a_damaged_list_is_refused_or_reads_back_the_same(text in damaged_list(), skip: bool) {
        let mut table = Table::default();
        match ListReader::new().skip_invalid(skip).read(&text[..]) {
            Ok(list) => {
                let set = list.into_set(&mut table)?;
                for notation in [Notation::Compact, Notation::Ranges] {
                    let clean = written(&table, &set, notation);
                    let again = ListReader::new().kind(set.kind()).read(clean.as_bytes())?;
                    prop_assert_eq!(&again.into_set(&mut table)?, &set);
                }
            }
            Err(error) => prop_assert!(error.to_string().starts_with("line ")),
        }
    }

    #[test]
    fn what_is_found_in_any_text_is_a_member(text in damaged_list()) {
        let mut table = Table::default();
        for list in [SAMPLE, "1-99", "añb\nxyz"] {
            let set = read(&mut table, list);
            let (matcher, mut rest) = (set.matcher(&table)?, &text[..]);
            let mut found = Vec::new();
            while let Some(place) = matcher.find(rest) {
                found.extend([&rest[place.clone()], b"\n"].concat());
                rest = &rest[place.end..];
            }
            let found = ListReader::new().kind(set.kind()).read(&found[..])?.into_set(&mut table)?;
            prop_assert!(found.is_subset(&table, &set)?);
        }
    }
}
