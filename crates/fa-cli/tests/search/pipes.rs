//! Inputs and outputs that are slow, endless, closed, full, or change under us.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};

use crate::{Folder, Ran, numbers};

/// Gives each line to `fa`, and reads its answer before giving the next.
fn converse(folder: &Folder, arguments: &str, exchanges: &[(&str, &str)]) {
    // The time limit turns an answer that never comes into a failure.
    let mut child = folder.start(&format!("{arguments} --timeout 60"));
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    for (line, expected) in exchanges {
        child.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
        let mut answer = String::new();
        stdout.read_line(&mut answer).unwrap();
        assert_eq!(answer, *expected, "{arguments}");
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn each_line_of_a_pipe_is_answered_as_it_arrives() {
    let folder = Folder::new().with("map", "a\tb\na long pattern\tc\n");
    let lines = [("a\n", "1:a\n"), ("b\nca\nd", "3:ca\n"), ("a\n", "4:da\n"), ("a\n", "5:a\n")];
    converse(&folder, "search -Fn -j4 a", &lines);
    converse(&folder, "search -n -j1 [a]$", &lines);
    converse(&folder, "replace -f map", &[("a\n", "b\n"), ("xa\n", "xb\n")]);
}

#[test]
fn a_search_that_is_done_does_not_wait_for_the_writer() {
    for flag in ["-q", "-l", "-m1"] {
        let mut child = Folder::new().start(&format!("search -F -j4 --block-size=8 {flag} x"));
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all((numbers(200) + "x\n").as_bytes()).unwrap();
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let folder = Folder::new().with("map", "y\tn\n");
    folder.check("yes 2>/dev/null | fa search -n y | head -n 2", 0, "1:y\n2:y\n");
    folder.check("yes 2>/dev/null | fa replace -f map | head -n 1", 0, "n\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::new().with("text", numbers(50_000)).with("map", "1\t2\n");
    for command in ["search 1 text text", "search -c 1 text", "replace -f map text text"] {
        let ran = folder.run(&format!("fa {command} >/dev/full"));
        assert_eq!((ran.code, ran.stderr.matches("No space left").count()), (2, 1), "{command}");
    }
}

#[test]
fn a_timeout_ends_a_silent_pipe() {
    let mut child = Folder::new().start("search --timeout 0.1 x");
    let _open = child.stdin.take();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!(ran.code, 2);
    assert!(ran.stderr.contains("--timeout"), "{}", ran.stderr);
}

#[test]
fn a_file_that_shrinks_gives_whole_lines_and_an_error() {
    // One thread maps the file, and several read it.
    ["-j1", "-j2"].into_iter().for_each(check_shrinking);
}

fn check_shrinking(threads: &str) {
    let text = numbers(400_000);
    let folder = Folder::new().with("text", &text).with("next", "last\n");
    let mut child = folder.start(&format!("search -Fhv {threads} --block-size=4K x text next"));
    // Its output is not being read, so the search cannot get far.
    let mut first = [0; 2];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    File::options().write(true).open(folder.path("text")).unwrap().set_len(2_000_003).unwrap();
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!(ran.code, 2);
    assert!(ran.stderr.contains("text: the file shrank"), "{}", ran.stderr);
    let printed = ran.stdout.strip_suffix(b"last\n").unwrap();
    assert!(text.as_bytes()[2..].starts_with(printed) && printed.ends_with(b"\n"));
}
