//! What grep does not have: match kinds, `--tally`, `--missing`, `--json` and `--stats`.

use crate::Folder;

#[test]
fn match_kinds() {
    let folder = Folder::new().with("text", "abcd\n");
    for (kind, expected) in [
        ("leftmost-longest", "0:abcd\n"),
        ("leftmost-first", "0:abc\n"),
        ("earliest", "1:b\n"),
        ("overlapping", "0:abc\n0:abcd\n1:b\n"),
    ] {
        for patterns in ["-F -e abc -e abcd -e b", "-e 'a.c' -e 'abc[d]' -e b"] {
            let search = format!("fa search --match-kind {kind} {patterns} text");
            folder.check(&format!("{search} -ob"), 0, expected);
            folder.check(&format!("{search} -c"), 0, "1\n");
        }
    }
}

#[test]
fn tally_and_missing_split_the_list_between_them() {
    let folder = Folder::new().with("list", "pear\nfig\nred\nred fox\nfig\nkiwi\n");
    let folder = folder.with("a", "fig fig\nred fox\n").with("b", "pear\0fig\n");
    for search in ["fa search -F -f list", "fa search -E -f list"] {
        folder.check(&format!("{search} --tally a b"), 0, "1\tpear\n3\tfig\n1\tred fox\n");
        folder.check(&format!("{search} --missing a b"), 0, "red\nkiwi\n");
        folder.check(&format!("{search} --tally -m1 a"), 0, "2\tfig\n");
        let all = format!("{search} --match-kind overlapping a");
        folder.check(&format!("{all} --tally"), 0, "2\tfig\n1\tred\n1\tred fox\n");
        folder.check(&format!("{all} --missing"), 0, "pear\nkiwi\n");
    }
    folder.check("fa search --tally 'f[io].' a", 0, "3\tf[io].\n");
    folder.check("fa search --missing kiwi a", 1, "kiwi\n");
    folder.check_message("fa search --tally -v fig a", 2, "", "cannot be used with");
}

#[test]
fn json_has_an_object_a_match() {
    let folder = Folder::new().with("a\"b", b"no\nsay \"hi\"\t\xFF\n").with("list", "\nsay\n");
    let objects = concat!(
        r#"{"path":"a\"b","line":2,"start":3,"end":6,"pattern":1,"text":"say"}"#,
        "\n",
        r#"{"path":"a\"b","line":2,"start":7,"end":12,"pattern":2,"text":"\"hi\"\t"}"#,
        "\n",
    );
    folder.check(r#"fa search --json --color=always -C3 -e zz -f list -e '".*\t' a*"#, 0, objects);
    for (flags, expected) in [
        (
            "-v no",
            r#"{"path":"a\"b","line":2,"start":3,"end":13,"pattern":null,"text":"say \"hi\"\t�"}"#,
        ),
        ("-c no", r#"{"path":"a\"b","count":1}"#),
        ("-l no", r#"{"path":"a\"b"}"#),
        ("--tally -e zz -e no", r#"{"text":"no","pattern":1,"count":1}"#),
    ] {
        folder.check(&format!("fa search --json {flags} a*"), 0, format!("{expected}\n"));
    }
}

#[test]
fn stats_go_to_standard_error() {
    let ran = Folder::new().with("text", "a\nb\n").run("fa search --stats -F -j3 -e a -e c text");
    assert_eq!(ran.stdout, b"a\n");
    for part in
        ["patterns: 2\n", "strategy: ", "build time: ", "threads: 3\n", "bytes: 4\n", "MB/s"]
    {
        assert!(ran.stderr.contains(part), "{}", ran.stderr);
    }
}
