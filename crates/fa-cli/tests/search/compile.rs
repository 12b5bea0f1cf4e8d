//! `fa compile` and `fa search --dict`.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};

use crate::{Folder, Ran, Rng, fuzz_rounds, numbers};

fn animals() -> Folder {
    let text = "Red fox\nfoxes\nfox\na.c\nabc\n";
    Folder::new().with("list", "\u{FEFF}fox\r\nred\r\n\r\na.c\r\n").with("text", text)
}

#[test]
fn a_compiled_list_gives_what_the_list_gives_with_its_flags() {
    let folder = animals();
    for stored in ["", "-i", "-w", "-i -w", "-x"] {
        folder.check(&format!("fa compile {stored} -f list -o list.fad"), 0, "");
        for flags in [
            "-n",
            "-vc",
            "--json",
            "--tally",
            "--missing",
            "-o --match-kind earliest",
            "-io",
            "-wo",
        ] {
            let expected =
                folder.run(&format!("fa search -F {stored} {flags} -f list text")).stdout;
            assert!(!expected.is_empty() || flags == "--missing");
            folder.check(&format!("fa search {flags} --dict list.fad text"), 0, expected);
        }
    }
}

#[test]
fn a_compiled_list_can_be_piped_and_joined_with_other_patterns() {
    let folder = animals();
    folder.check("fa compile -f list -o - | fa search -c --dict - text", 0, "4\n");
    folder.check("fa compile -x -f list -o x.fad; fa compile -f list -o plain.fad", 0, "");
    folder.check("fa search --dict x.fad -e 'fox.s' text", 0, "foxes\nfox\na.c\n");
    folder.check_message("fa search --dict x.fad --dict plain.fad text", 2, "", "other flags");
}

#[test]
fn a_failed_compile_loses_nothing() {
    let folder = animals().with("old.fad", "old");
    folder.check_message("fa compile -f absent -o old.fad", 2, "", "absent: No such file");
    folder.check_message("fa compile -f list -o ./list", 2, "", "overwrite the list");
    folder.check("cat old.fad; ls -A", 0, "oldlist\nold.fad\ntext\n");
}

#[test]
fn a_damaged_file_is_refused() {
    let folder = animals();
    folder.check("fa compile -f list -o good.fad", 0, "");
    let good = folder.read("good.fad");
    let mut rng = Rng(3);
    let mutants = (0..fuzz_rounds(40)).map(|_| rng.mutate(&good)).filter(|bytes| *bytes != good);
    for bytes in [Vec::new(), folder.read("list"), good[..good.len() - 1].to_vec()]
        .into_iter()
        .chain(mutants)
    {
        std::fs::write(folder.path("bad.fad"), bytes).unwrap();
        folder.check_message("fa search --dict bad.fad text", 2, "", "error: bad.fad: ");
    }
}

#[test]
fn a_compiled_list_that_shrinks_in_use_ends_the_run_cleanly() {
    let folder = Folder::new().with("list", numbers(5000));
    folder.check("fa compile -x -f list -o list.fad", 0, "");
    let mut child = folder.start("search --dict list.fad");
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"17\n").unwrap();
    let mut answer = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
    assert_eq!(answer, "17\n");
    File::create(folder.path("list.fad")).unwrap();
    stdin.write_all(b"4321\n").unwrap();
    drop(stdin);
    let ran = Ran::from(child.wait_with_output().unwrap());
    // Some systems keep the pages of a mapped file, and then the search just goes on.
    let went_on = ran.code == 0 && ran.stdout == b"4321\n";
    assert!(went_on || (ran.code == 2 && ran.stderr.contains("shrank")), "{}", ran.stderr);
}
