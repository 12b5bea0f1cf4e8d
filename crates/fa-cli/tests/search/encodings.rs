//! Texts that are packed, marked, or not UTF-8.

use crate::{Folder, Rng, fuzz_rounds, gzip, utf16};

/// The start and end of each match that `--json` reports.
fn spans(folder: &Folder, arguments: &str) -> Vec<(usize, usize)> {
    let ran = folder.run(&format!("fa search --json {arguments}"));
    let span = |line: &str| {
        let object: serde_json::Value = serde_json::from_str(line).unwrap();
        (object["start"].as_u64().unwrap() as usize, object["end"].as_u64().unwrap() as usize)
    };
    String::from_utf8(ran.stdout).unwrap().lines().map(span).collect()
}

#[test]
fn gzip_is_unpacked_unless_raw() {
    let members = [gzip("one\ntw"), gzip("o\n")].concat();
    let folder = Folder::new().with("a.gz", &members).with("cut.gz", &members[..members.len() - 6]);
    folder.check("fa search -b two a.gz", 0, "4:two\n");
    folder.check("cat a.gz | fa search two", 0, "two\n");
    folder.check("fa search --raw -cx two a.gz", 1, "0\n");
    folder.check_message("fa search -h one cut.gz a.gz", 2, "one\none\n", "cut.gz: the gzip data");
}

#[test]
fn crlf_ends_a_line_unless_raw() {
    let folder = Folder::new().with("text", "one\r\ntwo\r\n");
    folder.check("fa search -Fx one text", 0, "one\r\n");
    folder.check("fa search -o 'w.$' text", 0, "wo\n");
    folder.check("fa search --raw -Fx one text", 1, "");
    folder.check("fa search --raw 'o$' text", 1, "");
}

#[test]
fn a_utf8_mark_is_printed_and_counted_but_not_matched() {
    let folder = Folder::new().with("text", "\u{FEFF}one\none\n");
    folder.check("fa search -Fxb one text", 0, "0:\u{FEFF}one\n7:one\n");
    folder.check("fa search -ob '^o' text", 0, "3:o\n7:o\n");
    folder.check("fa search --raw -Fxb one text", 0, "7:one\n");
    assert_eq!(spans(&folder, "one text"), [(3, 6), (7, 10)]);
}

#[test]
fn utf16_is_decoded_and_offsets_are_those_of_the_file() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let text = utf16("é𝄞 fox\r\n語\r\nfox", order);
        let folder = Folder::new().with("text", &text).with("text.gz", gzip(&text));
        for input in ["text", "text.gz", "<text", "--block-size=1 text"] {
            folder.check(&format!("fa search -nb fox {input}"), 0, "1:2:é𝄞 fox\r\n3:26:fox\n");
            assert_eq!(
                spans(&folder, &format!("-e fox -e 𝄞 {input}")),
                [(4, 8), (10, 16), (26, 32)]
            );
        }
        folder.check("fa search --raw -c fox text", 1, "0\n");
    }
}

#[test]
fn legacy_encodings_are_decoded_on_request() {
    let folder = Folder::new()
        .with("latin", b"\xE9t\xE9\ncaf\xE9\n")
        .with("latin-list", b"caf\xE9\r\n")
        .with("japanese", b"\x93\xFA\x96\x7B \xB1\x81\n\x82\xA0\x96\x7Bx\n")
        .with("bare", &utf16("a\nfox\n", u16::to_le_bytes)[2..]);
    folder.check("fa search -c café latin", 1, "0\n");
    folder.check("fa search --encoding latin1 -b café latin", 0, "4:café\n");
    folder.check("fa search --encoding windows_1252 -Ff latin-list latin", 0, "café\n");
    folder.check("fa search --encoding utf-16le -b fox bare", 0, "4:fox\n");
    for size in [1, 1000] {
        let arguments = format!("--encoding shift-jis --block-size={size} -e 本 -e ｱ japanese");
        assert_eq!(spans(&folder, &arguments), [(2, 4), (5, 6), (10, 12)]);
    }
    folder.check_message("fa search --encoding klingon a latin", 2, "", "such as utf-16le");
}

#[test]
fn damaged_texts_and_lists_end_cleanly() {
    let text = "é𝄞 fox\r\n語 f[ox]+\r\n\r\nfox";
    let wide = utf16(text, u16::to_le_bytes);
    let samples = [format!("\u{FEFF}{text}").into_bytes(), gzip(text), gzip(&wide), wide];
    let uses = [
        "--json -a -e fox -e '' --match-kind overlapping --block-size=3 file",
        "-bn -C1 -v --color=always --block-size=2 o file",
        "-bo --encoding gb18030 --block-size=5 . file",
        "-bo --encoding iso-2022-jp . file",
        "-F -wi --tally -f file file",
        "-o -f file file",
    ];
    let mut rng = Rng(2);
    for round in 0..fuzz_rounds(96) {
        let folder =
            Folder::new().with("file", rng.mutate(&samples[round / uses.len() % samples.len()]));
        let ran = folder.run(&format!("fa search {}", uses[round % uses.len()]));
        let is_clean = ran.code < 2 || (ran.code == 2 && ran.stderr.contains(" file:"));
        assert!(is_clean, "round {round}: {}", ran.stderr);
    }
}
