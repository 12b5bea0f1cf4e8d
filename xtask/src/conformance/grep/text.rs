//! Random texts and patterns over a few letters, so that matches are common and overlap.
//!
//! They keep to what `fa search` and GNU grep are meant to agree on: valid UTF-8 unless binary
//! files are searched as text, and letters whose case the locale folds as Unicode does.

use crate::rng::Rng;

const ALPHABETS: [&[&str]; 4] = [
    &["a", "b"],
    &["a", "b", "A", "B", "c", " ", " "],
    &["a", "b", "ab", "_", "1", " ", "-", ".", "\t"],
    &["a", "é", "É", "я", "Я", "語", " ", "€", "b"],
];

pub struct Letters(&'static [&'static str]);

impl Letters {
    pub fn new(rng: &mut Rng) -> Self {
        Self(ALPHABETS[rng.below(ALPHABETS.len())])
    }

    pub fn are_ascii(&self) -> bool {
        self.0.iter().all(|letter| letter.is_ascii())
    }

    pub fn word(&self, rng: &mut Rng, longest: usize) -> String {
        (0..=rng.below(longest)).map(|_| *rng.pick(self.0)).collect()
    }

    /// `lines` lines, in which any of `extras` turns up now and then.
    pub fn text(&self, rng: &mut Rng, lines: usize, end: u8, extras: &[&[u8]]) -> Vec<u8> {
        let longest = *rng.pick(&[3, 8, 8, 30]);
        let mut text = Vec::new();
        for _ in 0..lines {
            if !rng.one_in(8) {
                let longest = if rng.one_in(200) { 3000 } else { longest };
                text.extend(self.word(rng, longest).bytes());
            }
            if !extras.is_empty() && rng.one_in(4) {
                text.extend(*rng.pick(extras));
                if rng.one_in(2) {
                    text.extend(self.word(rng, 3).bytes());
                }
            }
            text.push(end);
        }
        if rng.one_in(4) {
            text.pop();
        }
        text
    }

    /// A regex that means the same in POSIX extended syntax and in that of the regex crate.
    pub fn regex(&self, rng: &mut Rng) -> String {
        let branch = |rng: &mut Rng| {
            let (start, end) =
                (if rng.one_in(6) { "^" } else { "" }, if rng.one_in(6) { "$" } else { "" });
            format!("{start}{}{end}", self.sequence(rng, 2))
        };
        let first = branch(rng);
        if rng.one_in(4) { format!("{first}|{}", branch(rng)) } else { first }
    }

    /// A regex that matches only word characters, and at least one.
    pub fn word_regex(&self, rng: &mut Rng) -> String {
        let atoms = ["a", "b", "é", r"\w", "[ab]", "(a|ab)", "(b|я_?)", "[0-9_]"];
        let mut regex = format!("{}{}", rng.pick(&["", "", "", "^"]), rng.pick(&atoms));
        for _ in 0..rng.below(4) {
            regex += &format!("{}{}", rng.pick(&atoms), rng.pick(&["", "*", "+", "?", "{2}"]));
        }
        regex + *rng.pick(&["", "", "", "$"])
    }

    fn sequence(&self, rng: &mut Rng, depth: usize) -> String {
        let mut sequence = String::new();
        for _ in 0..=rng.below(3) {
            sequence += &match rng.below(12) {
                0 => ".".into(),
                1 => (*rng
                    .pick(&["[ab]", "[^a]", "[a-c]", "[^ b]", r"\w", r"\W", r"\s", "[0-9_]"]))
                .into(),
                2 if depth > 0 => format!("({})", self.sequence(rng, depth - 1)),
                3 if depth > 0 => {
                    format!("({}|{})", self.sequence(rng, depth - 1), self.sequence(rng, depth - 1))
                }
                _ => rng.pick(self.0).replace('.', r"\."),
            };
            if rng.one_in(3) {
                sequence += *rng.pick(&["*", "+", "?", "{2}", "{1,2}", "{2,}"]);
            }
        }
        sequence
    }
}
