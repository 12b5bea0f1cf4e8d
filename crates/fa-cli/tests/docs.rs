//! Runs every `console` block of the README and the manual, so that they cannot go stale.
//!
//! A line that starts with `$ ` is run by `sh`, and goes on while it ends in `\` or `|`. The lines
//! after it are what it prints, errors included; a line `...` stands for any lines. Each page runs
//! in a fresh folder that holds a copy of `docs/`. With `UPDATE_DOCS=1`, an output that differs is
//! written into its page.
#![cfg(unix)]

use std::ops::Range;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

/// The lines of a page that hold one command, and those that hold its output.
struct Example {
    command: Range<usize>,
    output: Range<usize>,
}

fn examples(lines: &[&str]) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let (mut in_block, mut continued) = (false, false);
    for (at, line) in lines.iter().enumerate() {
        if line.starts_with("```") {
            in_block = *line == "```console";
            let opens_with_command = lines.get(at + 1).is_some_and(|next| next.starts_with("$ "));
            assert!(!in_block || opens_with_command, "line {}: no command opens the block", at + 1);
        } else if in_block && (continued || line.starts_with("$ ")) {
            let start = if continued { examples.pop().unwrap().command.start } else { at };
            examples.push(Example { command: start..at + 1, output: at + 1..at + 1 });
            continued = line.ends_with(['\\', '|']);
        } else if in_block {
            examples.last_mut().unwrap().output.end = at + 1;
        }
    }
    examples
}

fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.iter().all(|line| line.is_empty()),
        ["...", rest @ ..] => (0..=actual.len()).any(|skip| fits(rest, &actual[skip..])),
        ["", rest @ ..] if actual.is_empty() => fits(rest, actual),
        [line, rest @ ..] => {
            actual.first().is_some_and(|first| first.trim_end() == line.trim_end())
                && fits(rest, &actual[1..])
        }
    }
}

/// Runs the examples of one page. Gives their number and a report for each that differs.
fn run_page(root: &Path, page: &Path) -> (usize, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let copied = Command::new("cp").arg("-R").arg(root.join("docs")).arg(folder.path()).status();
    assert!(copied.unwrap().success());
    let fa = env::var_os("FA_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_fa").into());
    let path =
        format!("{}:{}", Path::new(&fa).parent().unwrap().display(), env::var("PATH").unwrap());

    let text = fs::read_to_string(page).unwrap();
    let lines: Vec<_> = text.lines().collect();
    let examples = examples(&lines);
    let (mut status, mut reports, mut updated, mut kept) = (0, Vec::new(), String::new(), 0);
    for example in &examples {
        let command = lines[example.command.clone()].join("\n");
        let script = format!("exec 2>&1; (exit {status}); {}", &command[2..]);
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(script).current_dir(&folder).stdin(Stdio::null());
        shell.env("PATH", &path).env("LC_ALL", "C.UTF-8").env_remove("CLICOLOR_FORCE");
        let output = shell.output().unwrap();
        status = output.status.code().unwrap_or(128);
        let actual = String::from_utf8_lossy(&output.stdout);
        let expected = &lines[example.output.clone()];
        if !fits(expected, &actual.lines().collect::<Vec<_>>()) {
            let place = format!("{}:{}", page.display(), example.command.start + 1);
            let expected = expected.join("\n");
            reports
                .push(format!("{place}\n{command}\n--- expected\n{expected}\n--- got\n{actual}"));
            let before = lines[kept..example.output.start].iter().copied();
            updated.extend(before.chain(actual.lines()).flat_map(|line| [line, "\n"]));
            kept = example.output.end;
        }
    }
    if env::var_os("UPDATE_DOCS").is_some() && !reports.is_empty() {
        updated.extend(lines[kept..].iter().flat_map(|line| [line, "\n"]));
        fs::write(page, updated).unwrap();
    }
    (examples.len(), reports)
}

#[test]
fn the_commands_in_the_docs_print_what_the_docs_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap();
    let manual = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = manual.chain(["README.md", "crates/fa-cli/README.md"].map(|name| root.join(name)));
    let only = env::var("PAGE").unwrap_or_default();
    let (mut count, mut reports) = (0, Vec::new());
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        if page.file_name().unwrap().to_string_lossy().contains(&only) {
            let (examples, differences) = run_page(root, &page);
            count += examples;
            reports.extend(differences);
        }
    }
    assert!(reports.is_empty(), "{}", reports.join("\n"));
    assert!(count > 0, "no example was found");
}

#[test]
fn an_output_fits_only_if_every_line_does() {
    assert!(fits(&["a", "...", "d", ""], &["a", "b", "c", "d"]));
    assert!(
        !fits(&["a"], &["a", "b"]) && !fits(&["a", "b"], &["a"]) && !fits(&["...", "x"], &["a"])
    );
}
