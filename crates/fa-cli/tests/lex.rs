//! `fa lex`, as a user runs it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use tempfile::TempDir;

const RULES: &str = "FUN fun\nFUNCTION function\nID \\w+\nTEXT \"[^\"]*\"\n_SPACE \\s+\n";

fn command(rules: &str) -> (Command, TempDir) {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("rules"), rules).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_fa"));
    command.current_dir(&folder).args(["lex", "rules"]);
    (command, folder)
}

/// The exit code, standard output and standard error.
fn lex(rules: &str, flags: &[&str], text: impl Into<Vec<u8>>) -> (i32, String, String) {
    let (command, _folder) = command(rules);
    let run = assert_cmd::Command::from(command).args(flags).write_stdin(text).output().unwrap();
    let [out, err] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (run.status.code().unwrap(), out, err)
}

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    let tokens = "FUN\tfun\nID\tfunct\nFUNCTION\tfunction\nTEXT\t\"é\\n\\t\"\n";
    let text = "fun funct\r\nfunction \"é\n\t\"";
    assert_eq!(lex(RULES, &[], text), (0, tokens.into(), String::new()));
    let utf16 =
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    assert_eq!(lex(&format!("\u{FEFF}{}", RULES.replace('\n', " \r\n")), &[], utf16).1, tokens);
}

#[test]
fn json_gives_the_place() {
    let expected = r#"{"name":"ID","text":"é","start":3,"end":5,"line":2,"column":3}"#;
    assert_eq!(lex(RULES, &["--json"], "\n  é").1.trim(), expected);
}

#[test]
fn text_that_no_rule_matches_ends_the_run_after_the_tokens_before_it() {
    let (code, out, err) = lex(RULES, &[], "a\néé ? b");
    assert_eq!((code, out.as_str()), (2, "ID\ta\nID\téé\n"));
    assert!(
        err.starts_with("error: (standard input):2:4: no rule matches the text at `?`"),
        "{err}"
    );
}

#[test]
fn bad_rules_are_refused_with_their_place() {
    for (rules, message) in [
        ("A a\n\nBB  b(?=c)", "error: rules:3:6: look-ahead"),
        ("A a\nB\n", "error: rules:2: the rule `B` has no regex"),
        ("# none\n", "error: rules: there are no rules"),
    ] {
        let (code, _, err) = lex(rules, &[], "a");
        assert!(code == 2 && err.starts_with(message), "{err}");
    }
}

#[test]
fn a_rule_that_cannot_win_gets_a_warning() {
    let (code, out, err) = lex("ID [a-z]+\nIF if\n", &[], "if");
    assert_eq!((code, out.as_str()), (0, "ID\tif\n"));
    assert!(err.starts_with("warning: rules:2: the rule `IF` can never win"), "{err}");
    assert!(err.contains("`ID` (line 1)"), "{err}");
    let (code, _, err) = lex("A [ab]*a[ab]{12}\nB .", &["--max-states", "100"], "ab");
    assert!(code == 0 && err.contains("were not looked for"), "{err}");
}

#[test]
fn tokens_come_while_the_pipe_is_open() {
    let (mut command, _folder) = command(RULES);
    let command = command.args(["--timeout", "60"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"the function\n").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.nth(1).unwrap().unwrap(), "FUNCTION\tfunction");
    assert!(child.wait().unwrap().success());
}
