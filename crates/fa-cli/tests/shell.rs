//! What all commands share, seen from outside: limits, colour, the manual and `fa explain`.
#![cfg(unix)]

use std::io::Read;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

fn fa(words: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fa"));
    command.args(words).env_remove("CLICOLOR_FORCE").stdin(Stdio::null());
    command
}

fn stdout(words: &[&str]) -> String {
    let output = fa(words).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn failure(output: Output) -> String {
    assert_eq!(output.status.code(), Some(2), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

fn explain(words: &[&str]) -> Value {
    serde_json::from_str(&stdout(&[&["explain", "--json"], words].concat())).unwrap()
}

#[test]
fn explain_gives_the_tables_as_json() {
    let (mp, kmp) = (explain(&["mp", "abacabac"]), explain(&["kmp", "abacabac", "--one-based"]));
    assert_eq!(mp["failure"], json!([-1, 0, 0, 1, 0, 1, 2, 3, 4]));
    assert_eq!((&mp["border"], &kmp["border"]), (&mp["failure"], &mp["failure"]));
    assert_eq!(kmp["failure"], json!([-1, 0, -1, 1, -1, 0, -1, 1, 4]));
    assert_eq!(kmp["r"], json!([0, 1, 0, 2, 0, 1, 0, 2, 5]));
    for (algorithm, transitions) in [("dfa", 20), ("lazy", 10)] {
        let object = explain(&[algorithm, "nano"]);
        assert_eq!((&object["states"], &object["transitions"]), (&json!(5), &json!(transitions)));
    }
    let nodes = &explain(&["dictionary", "aa", "abab", "abaab", "abba"])["nodes"];
    let row =
        |at: usize| json!(["word", "failure", "optimized_failure"].map(|key| &nodes[at][key]));
    assert_eq!(row(0), json!(["", null, null]));
    assert_eq!(row(3), json!(["ab", "", null]));
    assert_eq!(row(6), json!(["abaa", "aa", "a"]));
}

#[test]
fn explain_shows_one_line_for_each_step_that_it_counts() {
    let text = "日é a\t日é日é日 ".repeat(5);
    for algorithm in ["naive", "mp", "kmp", "dfa", "lazy", "dictionary"] {
        for (pattern, matches) in [("日é日", 10), ("", 56), ("absent", 0), (&text.repeat(2), 0)]
        {
            let object = explain(&[algorithm, pattern, "--text", &text]);
            assert_eq!(object["matches"].as_array().unwrap().len(), matches);
            let prose = stdout(&["explain", algorithm, pattern, "--text", &text]);
            let steps =
                prose.lines().filter(|line| line.contains('[') && !line.starts_with("p[i]"));
            assert_eq!(object["steps"], steps.count(), "{prose}");
        }
    }
}

#[test]
fn explain_keeps_patterns_as_text_in_drawings() {
    for algorithm in ["naive", "mp", "kmp", "dfa", "lazy", "dictionary"] {
        let svg = stdout(&["explain", algorithm, "<b>\"", "--to", "svg"]);
        assert!(svg.contains(">&lt;<") && !svg.contains("<b>"), "{svg}");
    }
}

#[test]
fn a_limit_names_its_flag() {
    assert_eq!(
        failure(fa(&["explain", "dfa", "nano", "--max-states", "4"]).output().unwrap()),
        "error: the limit of 4 states was reached\n  help: raise it with `--max-states N`\n"
    );
    let long = "a".repeat(20_000);
    let output = fa(&["--max-memory=1M", "explain", "dictionary", &long]).output().unwrap();
    assert!(failure(output).contains("`--max-memory SIZE`"));
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    let is_coloured =
        |flags: &[&str]| stdout(&[&["explain", "mp", "a"], flags].concat()).contains('\x1b');
    assert!(is_coloured(&["--color=always"]) && is_coloured(&["--color", "always"]));
    assert!(!is_coloured(&[]) && !is_coloured(&["--color"]) && !is_coloured(&["--color", "never"]));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = fa(&["explain", "mp", "ab", "--text", &"a".repeat(50_000)]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_closed_pipe_does_not_turn_no_into_yes() {
    for words in [["subset", "a", "b"], ["run", "a", "b"], ["equiv", "a", "b"]] {
        let (_, closed) = std::io::pipe().unwrap();
        let output = fa(&words).stdout(closed).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]), "{words:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for words in [&["man"][..], &["--help"], &["completions", "zsh"], &["explain", "mp", "a"]] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let message = failure(fa(words).stdout(full).output().unwrap());
        assert!(message.starts_with("error: (standard output): No space left on device\n"));
    }
}

/// A folder whose one file, `out`, holds `old`.
fn folder_with_old_file() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out"), "old").unwrap();
    folder
}

fn assert_untouched(folder: &tempfile::TempDir) {
    assert_eq!(std::fs::read(folder.path().join("out")).unwrap(), b"old");
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 1);
}

#[test]
fn a_write_that_fails_halfway_loses_nothing() {
    let folder = folder_with_old_file();
    let script = r#"ulimit -f 1; exec "$0" explain mp ab --text "$1" -o out"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_fa"), &"a".repeat(100)]).current_dir(&folder);
    assert_eq!(failure(shell.output().unwrap()), "error: out: File too large\n");
    assert_untouched(&folder);
}

#[test]
fn stopping_the_run_in_the_middle_of_a_write_loses_nothing() {
    // Hundreds of millions of steps: far more than are written before the run is stopped.
    let (pattern, text) = ("a".repeat(5_000), "a".repeat(100_000));
    let words = ["explain", "naive", &pattern, "--text", &text, "-o", "out"];
    let folder = folder_with_old_file();
    let mut child = fa(&words).args(["--timeout", "60"]).current_dir(&folder).spawn().unwrap();
    while std::fs::read_dir(&folder).unwrap().count() == 1 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    // Not SIGINT, which is handled alike but which a background job starts out ignoring.
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()), Some(15));
    assert_untouched(&folder);

    let output = fa(&words).args(["--timeout", "0.05"]).current_dir(&folder).output().unwrap();
    assert!(failure(output).contains("`--timeout SECONDS`"));
    assert_untouched(&folder);
}

#[test]
fn a_descriptor_is_written_and_not_replaced() {
    let folder = folder_with_old_file();
    let path = folder.path().join("out");
    for name in ["/dev/stdout", "/dev/fd/1"] {
        let appending = std::fs::File::options().append(true).open(&path).unwrap();
        let status =
            fa(&["explain", "naive", "a", "--json", "-o", name]).stdout(appending).status();
        assert!(status.unwrap().success());
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), "old{}\n{}\n");
}

#[test]
fn the_manual_and_the_completions_cover_the_commands() {
    assert!(stdout(&["man"]).contains(".SH \"FA EXPLAIN\""));
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(stdout(&["completions", shell]).contains("one-based"), "{shell}");
    }
}
