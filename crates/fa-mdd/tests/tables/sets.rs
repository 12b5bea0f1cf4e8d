use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use fa_mdd::Error;
use fa_mdd::sets::{Family, IntSet, IpRange, IpSet, Kind, WordSet};

use super::*;

fn addresses(table: &mut Table, entries: &[&str]) -> IpSet {
    IpSet::from_ranges(table, entries.iter().map(|entry| entry.parse().unwrap())).unwrap()
}

fn blocks(table: &Table, set: &IpSet) -> Vec<String> {
    set.blocks(table).unwrap().map(|(first, length)| format!("{first}/{length}")).collect()
}

#[test]
fn the_ends_of_both_spaces() {
    let mut table = Table::new(1 << 16);
    let all = addresses(&mut table, &["::/0", "0.0.0.0/0", "10.0.0.0/8"]);
    assert_eq!(blocks(&table, &all), ["0.0.0.0/0", "::/0"]);
    assert_eq!(all.only(&table, Family::V4).count_u128(&table), Ok(Some(1 << 32)));
    assert_eq!(all.only(&table, Family::V6).count_u128(&table), Ok(None));
    #[cfg(feature = "count")]
    assert_eq!(
        all.only(&table, Family::V6).count(&table).unwrap().to_string(),
        "340282366920938463463374607431768211456"
    );
    let none = addresses(&mut table, &[]);
    assert!(none.is_empty() && blocks(&table, &none).is_empty());
    assert_eq!(none.complement(&mut table), Ok(all));

    let top = Ipv6Addr::from(u128::MAX).to_string();
    let last = addresses(&mut table, &["255.255.255.255", &top]);
    assert_eq!(blocks(&table, &last), ["255.255.255.255/32".into(), format!("{top}/128")]);
    let rest = last.complement(&mut table).unwrap();
    assert_eq!(blocks(&table, &rest).len(), 32 + 128);
    assert_eq!(rest.ranges(&table).unwrap().next(), "0.0.0.0-255.255.255.254".parse().ok());
}

#[test]
fn kinds_and_tables_do_not_mix() {
    let mut table = Table::default();
    let ips = addresses(&mut table, &["::1"]).into_any();
    let ints = IntSet::from_ranges(&mut table, [1..=1]).unwrap().into_any();
    let none = WordSet::from_words(&mut table, [""; 0]).unwrap().into_any();
    assert_eq!(ips.union(&mut table, &ints), Err(Error::MixedKinds(Kind::Ip, Kind::Int)));
    assert_eq!(ints.is_subset(&table, &ips), Err(Error::MixedKinds(Kind::Int, Kind::Ip)));
    assert_eq!(none.union(&mut table, &ints).unwrap().kind(), Kind::Int);
    assert_eq!(ips.count_u128(&Table::default()), Err(Error::ForeignNode));
    assert_eq!(IntSet::from_ranges(&mut Table::new(2), [1..=1]), Err(Error::UnknownLetter(0xffff)));
}

#[test]
fn each_family_is_drawn_in_its_own_notation() {
    let mut table = Table::default();
    let dot = addresses(&mut table, &["192.0.2.1", "::201"]).diagram(&table).unwrap().to_dot();
    assert!(dot.contains(r#"label="2.1""#) && dot.contains(r#"label="201""#), "{dot}");
}

#[test]
fn long_lists_are_sorted_by_every_byte() {
    let scattered = (0..5000u32).map(|n| (n.wrapping_mul(0x9e37_79b9) >> 7) + (9 << 24));
    let scattered = scattered.map(|number| IpAddr::from(Ipv4Addr::from(number)));
    let mut table = Table::default();
    let set = IpSet::from_ranges(&mut table, scattered.clone().map(IpRange::from)).unwrap();
    assert!(set.members(&table).unwrap().eq(scattered.collect::<BTreeSet<_>>()));
}

/// Numbers of `bits` bits whose bytes are mostly at or near their ends.
fn number(bits: u32) -> impl Strategy<Value = u128> {
    let byte = || prop::sample::select(&[0u8, 0, 1, 127, 128, 254, 255, 255]);
    (byte(), byte(), byte(), byte(), 0..bits / 8).prop_map(move |(a, b, c, d, fill)| {
        let bytes = (0..bits / 8).map(|at| {
            [d, c, b, a][(at.cmp(&fill) as isize + 1) as usize + usize::from(at == bits / 8 - 1)]
        });
        bytes.fold(0, |number, byte| number << 8 | u128::from(byte))
    })
}

type Ranges = Vec<(u128, u128)>;

fn ranges(bits: u32) -> impl Strategy<Value = Ranges> {
    let range = (number(bits), number(bits), any::<bool>());
    let ordered =
        range.prop_map(|(a, b, single)| if single { (a, a) } else { (a.min(b), a.max(b)) });
    prop::collection::vec(ordered, 0..6)
}

/// The fewest ranges of `a op b`, from trying the first number of each stretch between ends.
fn combined(op: Op, a: &Ranges, b: &Ranges) -> Ranges {
    let ends = a.iter().chain(b);
    let starts: BTreeSet<u128> = ends.flat_map(|r| [r.0, r.1.saturating_add(1)]).collect();
    let inside = |ranges: &Ranges| {
        starts.iter().copied().filter(|n| ranges.iter().any(|r| (r.0..=r.1).contains(n))).collect()
    };
    let mut result = Ranges::new();
    for first in naive(op, &inside(a), &inside(b)) {
        let last = starts.iter().find(|&&next| next > first).map_or(u128::MAX, |next| next - 1);
        match result.last_mut() {
            Some(open) if open.1 + 1 == first => open.1 = last,
            _ => result.push((first, last)),
        }
    }
    result
}

/// The fewest blocks, by halving the space.
fn halved(ranges: &Ranges, (first, last): (u128, u128), length: u8) -> Vec<(u128, u8)> {
    if ranges.iter().any(|r| r.0 <= first && last <= r.1) {
        return vec![(first, length)];
    }
    if ranges.iter().all(|r| r.1 < first || last < r.0) {
        return Vec::new();
    }
    let middle = first.midpoint(last);
    [(first, middle), (middle + 1, last)].map(|half| halved(ranges, half, length + 1)).concat()
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn integers_agree_with_plain_ranges(a in ranges(128), b in ranges(128), probe in number(128)) {
        let mut table = Table::default();
        let mut set = |ranges: &Ranges| IntSet::from_ranges(&mut table, ranges.iter().map(|r| r.0..=r.1));
        let (x, y) = (set(&a)?, set(&b)?);
        for op in OPS {
            let (set, expected) = (x.apply(&mut table, op, &y)?, combined(op, &a, &b));
            let found: Ranges = set.ranges(&table)?.take(100).map(|range| range.into_inner()).collect();
            prop_assert_eq!(&found, &expected);
            let count = expected.iter().try_fold(0u128, |sum, r| sum.checked_add(r.1 - r.0)?.checked_add(1));
            prop_assert_eq!(set.count_u128(&table)?, count);
            let inside = expected.iter().any(|r| (r.0..=r.1).contains(&probe));
            prop_assert_eq!(set.contains(&table, probe)?, inside);
        }
        prop_assert_eq!(x.first_outside(&table, &y)?, combined(Op::Diff, &a, &b).first().map(|r| r.0));
    }

    #[test]
    fn addresses_print_as_the_fewest_blocks(
        (bits, a, b) in prop::sample::select(&[32, 32, 128]).prop_flat_map(|bits| (Just(bits), ranges(bits), ranges(bits))),
    ) {
        let ip = |number: u128| match bits {
            32 => IpAddr::from(Ipv4Addr::from(number as u32)),
            _ => Ipv6Addr::from(number).into(),
        };
        let mut table = Table::default();
        let mut set = |ranges: &Ranges| {
            IpSet::from_ranges(&mut table, ranges.iter().flat_map(|r| IpRange::new(ip(r.0), ip(r.1))))
        };
        let (x, y) = (set(&a)?, set(&b)?);
        for op in OPS {
            let set = x.apply(&mut table, op, &y)?;
            let expected = halved(&combined(op, &a, &b), (0, u128::MAX >> (128 - bits)), 0);
            #[cfg(feature = "lists")]
            {
                let matcher = set.matcher(&table)?;
                for probe in a.iter().chain(&b).flat_map(|r| [r.0, r.1, r.0.midpoint(r.1)]).map(ip) {
                    let found = matcher.find(probe.to_string().as_bytes());
                    prop_assert_eq!(found.is_some(), set.contains(&table, probe)?, "{}", probe);
                }
            }
            prop_assert!(set.blocks(&table)?.eq(expected.iter().map(|b| (ip(b.0), b.1))));
        }
    }

    #[test]
    fn words_agree_with_plain_sets(
        a in prop::collection::btree_set("[abé日]{3}", 0..30),
        b in prop::collection::btree_set("[abé日]{3}", 0..30),
    ) {
        let mut table = Table::default();
        let (x, y) = (WordSet::from_words(&mut table, &a)?, WordSet::from_words(&mut table, &b)?);
        for op in OPS {
            prop_assert!(x.apply(&mut table, op, &y)?.members(&table)?.eq(naive(op, &a, &b)));
        }
        let rest = x.complement(&mut table, "日ébaa", 3)?;
        prop_assert_eq!(rest.count_u128(&table)?, Some(64 - a.len() as u128));
        prop_assert!(rest.inter(&mut table, &x)?.is_empty());
    }
}
