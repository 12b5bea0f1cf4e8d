//! The output does not depend on the threads, the size of blocks, or how the text arrives.

use crate::{Folder, Rng, gzip, numbers};

/// What grep prints for `-n -b` with context and a bound on the count, worked out line by line.
fn oracle(text: &str, selects: impl Fn(&str) -> bool, [before, after, most]: [usize; 3]) -> String {
    let lines: Vec<&str> = text.split_terminator('\n').collect();
    let selected: Vec<usize> =
        (0..lines.len()).filter(|&at| selects(lines[at])).take(most).collect();
    let (mut out, mut offset, mut last) = (String::new(), 0, None);
    for (at, line) in lines.iter().enumerate() {
        if selected.iter().any(|&chosen| at + before >= chosen && at <= chosen + after) {
            if last.replace(at).is_some_and(|last| last + 1 != at) {
                out += "--\n";
            }
            let mark = if selected.contains(&at) { ':' } else { '-' };
            out += &format!("{}{mark}{offset}{mark}{line}\n", at + 1);
        }
        offset += line.len() + 1;
    }
    out
}

#[test]
fn context_numbers_and_offsets_cross_blocks() {
    let mut rng = Rng(1);
    for _ in 0..120 {
        let mut text = String::new();
        for _ in 0..rng.below(60) {
            let length = if rng.below(40) == 0 { 1500 } else { rng.below(9) };
            text += &("-".repeat(length) + ["x\n", "\n", "\n", "\n", "\n"][rng.below(5)]);
        }
        text.truncate(text.len().saturating_sub(rng.below(2)));
        let invert = rng.below(4) == 0;
        let counts @ [before, after, most] = [rng.below(5), rng.below(5), 1 + rng.below(20)];
        let expected = oracle(&text, |line| line.contains('x') != invert, counts);
        let search = format!(
            "fa search -Fnb{} -B{before} -A{after} -m{most} -j{} --block-size={} x",
            if invert { "v" } else { "" },
            1 + rng.below(4),
            [1, 2, 5, 16, 100, 2000][rng.below(6)],
        );
        let script = ["{} text", "{} <text", "cat text | {}", "{} text.gz"][rng.below(4)];
        let folder = Folder::new().with("text", &text).with("text.gz", gzip(&text));
        folder.check(&script.replace("{}", &search), i32::from(expected.is_empty()), expected);
    }
}

#[test]
fn big_files_side_by_side_keep_their_order() {
    let text = numbers(60_000);
    let folder = Folder::new().with("a", &text).with("b", "7\n").with("c", &text);
    let of = |name: &str, text: &str| -> String {
        let lines = text.lines().zip(1..).filter(|(line, _)| line.contains('7'));
        lines.map(|(line, number)| format!("{name}:{number}:{line}\n")).collect()
    };
    let expected =
        of("a", &text) + &of("b", "7") + &of("c", &text) + &of("(standard input)", &text);
    for threads in [1, 3, 16] {
        folder.check(&format!("cat a | fa search -Fn -j{threads} 7 a b c -"), 0, &expected);
    }
}

#[test]
fn a_file_with_much_to_print_waits_for_its_turn() {
    let long = format!("{}\n", "x".repeat(9999)).repeat(600);
    let folder = Folder::new().with("long", &long);
    folder.check(
        "(sleep 0.2; echo x) | fa search -Fhv -j3 y - long long",
        0,
        format!("x\n{long}{long}"),
    );
}

#[test]
fn a_line_with_more_matches_than_are_kept_prints_them_all() {
    let folder = Folder::new().with("text", format!("b\n{}\nba\n", "a".repeat(140_000)));
    folder.check("fa search -Fo a text", 0, "a\n".repeat(140_001));
    folder.check("fa search -F -m1 --tally a text", 0, "140000\ta\n");
}
