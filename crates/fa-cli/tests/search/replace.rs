//! `fa replace`.

use std::fs;
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use crate::{Folder, Rng, fuzz_rounds, gzip, numbers, utf16};

const MAP: &str = "cat\tdog\ndog\tcat\ncatalog\tlist of\nthe \t\n";

#[test]
fn the_longest_match_is_replaced_in_one_pass() {
    let folder = Folder::new().with("map", MAP).with("text", b"the cat, Dog\0\xFF\r\ncatalog dogs");
    folder.check("fa replace -f map text", 0, b"dog, Dog\0\xFF\r\nlist of cats");
    folder.check("cat text | fa replace -iw -f map", 0, b"the dog, cat\0\xFF\r\nlist of dogs");
    folder.check("echo bird | fa replace -f map", 0, "bird\n");
    let folder = folder.with("list", "\u{FEFF}cat\r\n\r\ndog\r\n");
    folder.check("echo cat dog cow | fa replace -f list --with -", 0, "- - cow\n");
    folder.check("echo cat dog cow | fa replace -f list --with ''", 0, "  cow\n");
}

#[test]
fn a_big_file_gives_what_a_pipe_gives() {
    let text = format!("\u{FEFF}77\n{}77", numbers(60_000));
    let folder = Folder::new().with("map", "77\tx\n").with("text", &text);
    for script in ["fa replace -j3 -f map text", "cat text | fa replace -f map"] {
        folder.check(script, 0, text.replace("77", "x"));
    }
    let whole_lines = text.replace("\n77\n", "\nx\n").replacen("77", "x", 1);
    let whole_lines = format!("{}x", whole_lines.strip_suffix("77").unwrap());
    for script in ["fa replace -x -f map text", "cat text | fa replace -x -f map"] {
        folder.check(script, 0, &whole_lines);
    }
}

#[test]
fn a_map_as_spreadsheets_save_it_gives_the_clean_result() {
    let saved = "cat\tdog\r\n\t\r\n\r\nowl\themu\r\n";
    for map in [format!("\u{FEFF}{saved}").into_bytes(), utf16(saved, u16::to_le_bytes)] {
        Folder::new().with("map", map).check("echo cat owl. | fa replace -f map", 0, "dog hemu.\n");
    }
}

#[test]
fn a_bad_map_is_named_by_line() {
    let folder = Folder::new().with("commas", "a\tb\n\nc,d\n").with("empty", "\tb\n");
    folder.check_message("fa replace -f commas", 2, "", "error: commas:3: no tab");
    folder.check_message("fa replace -f empty", 2, "", "error: empty:1: the pattern");
    folder.check_message("echo a | fa replace -f /dev/null", 0, "a\n", "no pattern in it");
    let folder = folder.with("twice", "a\tb\na\tb\nA\tc\n");
    let warning = "warning: twice:3: this pattern has another replacement at twice:1";
    folder.check_message("echo A | fa replace -i -f twice", 0, "b\n", warning);
}

#[test]
fn a_doubtful_map_is_taken_as_it_stands_with_a_warning() {
    for (map, expected, warning) in [
        (&b"a\tb\tnote\n"[..], "b\tnote \n", "map:1: the replacement holds a second tab"),
        (
            b"x\ty\n\"a\"\t\"b\"\n",
            "a \n",
            "map:2: the pattern and its replacement are both in quotes",
        ),
        (b"a \tb\n", "b\n", "map:1: the pattern starts or ends with a space"),
        (b"caf\xE9\tb\n", "a \n", "map:1:4: byte 0xE9"),
    ] {
        let folder = Folder::new().with("map", map);
        folder.check_message("echo 'a ' | fa replace -f map", 0, expected, warning);
        folder.check("echo 'a ' | fa replace --raw -f map", 0, expected);
    }
}

#[test]
fn in_place_keeps_the_mode_and_goes_on_after_a_bad_file() {
    let folder = Folder::new().with("map", MAP).with("a", "cat\n").with("same", "owl\n");
    fs::set_permissions(folder.path("a"), fs::Permissions::from_mode(0o751)).unwrap();
    let inode = |name| fs::metadata(folder.path(name)).unwrap().ino();
    let untouched = inode("same");
    folder.check_message("fa replace -f map --in-place absent . a same", 2, "", "absent: No such");
    assert_eq!(folder.read("a"), b"dog\n");
    assert_eq!(fs::metadata(folder.path("a")).unwrap().mode() & 0o777, 0o751);
    assert_eq!(inode("same"), untouched);
    folder.check("ls -A", 0, "a\nmap\nsame\n");
    folder.check_message("fa replace -f map --in-place -", 2, "", "only a regular file");
    folder.check_message("fa replace -f map a >>a", 2, "", "also the output");
}

#[test]
fn in_place_keeps_the_encoding_and_the_packing() {
    let wide = |animal: &str| utf16(&format!("𝄞 {animal}\r\n").repeat(300), u16::to_be_bytes);
    let folder = Folder::new().with("map", MAP).with("wide", wide("cat"));
    let folder = folder.with("wide.gz", gzip(wide("cat"))).with("marked", "\u{FEFF}cat");
    folder.check("fa replace -f map --in-place wide wide.gz marked", 0, "");
    assert_eq!(folder.read("wide"), wide("dog"));
    assert_eq!(folder.read("marked"), "\u{FEFF}dog".as_bytes());
    let mut unpacked = Vec::new();
    flate2::read::GzDecoder::new(&folder.read("wide.gz")[..]).read_to_end(&mut unpacked).unwrap();
    assert_eq!(unpacked, wide("dog"));
}

#[test]
fn in_place_never_leaves_half_a_file() {
    let text = "cat\n".repeat(20_000);
    let packed = gzip(&text);
    let lone_surrogate = [utf16("cat", u16::to_le_bytes), vec![0, 0xD8, b'x', 0]].concat();
    let cases: [(&[u8], &str, &str); 3] = [
        (text.as_bytes(), "ulimit -f 8;", "File too large"),
        (&packed[..packed.len() - 9], "", "cut short"),
        (&lone_surrogate, "", "not valid UTF-16LE"),
    ];
    for (contents, limit, message) in cases {
        let folder = Folder::new().with("map", MAP).with("file", contents);
        folder.check_message(&format!("{limit} fa replace -f map --in-place file"), 2, "", message);
        assert_eq!(folder.read("file"), contents);
        folder.check("ls -A", 0, "file\nmap\n");
    }
}

#[test]
fn a_damaged_map_ends_cleanly() {
    let samples = [MAP.as_bytes().to_vec(), utf16(MAP, u16::to_le_bytes)];
    let mut rng = Rng(4);
    for round in 0..fuzz_rounds(60) {
        let folder = Folder::new().with("map", rng.mutate(&samples[round % 2]));
        let ran = folder.run("echo the cat | fa replace -iw -f map");
        let is_clean = ran.code == 0 || (ran.code == 2 && ran.stderr.contains("error: map"));
        assert!(is_clean, "round {round}: {}", ran.stderr);
    }
}
