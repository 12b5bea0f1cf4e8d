//! Damaged files give an automaton or an error, never a panic. `FA_FUZZ=N` runs N times as long.

use fa_core::format::{Format, Reader, parse_alphabet};
use fa_core::transducer::Transducer;
use fa_core::{Alphabet, Budget};

use crate::{FORMATS, Rng, difference, jflap, round_trips, tools};

const PIECES: [&str; 36] = [
    " ",
    "\t",
    "\n",
    "\r",
    "\"",
    "'",
    "\\",
    "|",
    "{",
    "}",
    "[",
    "]",
    "(",
    ")",
    ",",
    ":",
    "..",
    "-",
    "->",
    "#",
    "!",
    "&",
    "<",
    ">",
    "0",
    "4294967295",
    "1999999999",
    "é",
    "ε",
    "“",
    "\u{2003}",
    "\0",
    "//",
    "other",
    "\\u{d800}",
    "null",
];

pub fn rounds(usual: usize) -> usize {
    usual * std::env::var("FA_FUZZ").map_or(1, |factor| factor.parse().unwrap())
}

fn mutate(text: &str, rng: &mut Rng) -> String {
    let mut chars: Vec<char> = text.chars().collect();
    for _ in 0..=rng.below(3) {
        let start = rng.below(chars.len());
        let end = chars.len().min(start + rng.pick(&[0, 0, 1, 1, 3, 20]));
        let piece: Vec<char> = match rng.below(4) {
            0 => Vec::new(),
            1 => chars.iter().skip(rng.below(chars.len())).take(rng.below(12)).copied().collect(),
            _ => rng.pick(&PIECES).chars().collect(),
        };
        chars.splice(start..end, piece);
    }
    chars.into_iter().collect()
}

#[test]
fn readers_survive_mutation() {
    let (mut rng, budget) = (Rng(3), Budget::new().with_max_bytes(1 << 22));
    let mut seeds: Vec<(Format, String)> = [
        (
            Format::Table,
            "δ | ε | a:b,0..9 | other\n-|-\n-> p | {p, \"q r\"} | p | -\n# \"q r\" | | p | ∅",
        ),
        (
            Format::Mata,
            "@NFA-bits\n%Initial q0\n%Final !q0 & !q2\nq0 (a1 & !a2) | \\true q1\nq1 a3 \\\n q2",
        ),
        (Format::Att, "0 1 a <eps> 0.5\n1 0 b c\n1 Infinity\n0"),
        (Format::Jflap, jflap::VERSION_8),
        (Format::Json, tools::VERSION_1),
    ]
    .map(|(format, text)| (format, text.into()))
    .into();
    while seeds.len() < 40 {
        let format = rng.pick(&FORMATS);
        let text = format.write(&round_trips::automaton(&mut rng), &budget).ok();
        seeds.extend(text.filter(|text| text.len() < 1500).map(|text| (format, text)));
    }
    let mut outcomes = [0, 0];
    for _ in 0..rounds(2000) {
        let (format, seed) = rng.pick(&seeds);
        let text = mutate(&seed, &mut rng);
        let mut reader = Reader::new().split_commas(rng.below(2) == 0);
        reader.survey(Format::detect(&text), &text);
        let document = reader.read(format, &text, &budget);
        outcomes[usize::from(document.is_ok())] += 1;
        match document {
            Ok(document) if document.is_relation() => {
                let written =
                    Format::Table.write_transducer(&document.into_transducer(), &budget).unwrap();
                assert!(
                    reader.read(Format::Table, &written, &budget).is_ok(),
                    "{text:?}\n{written}"
                );
            }
            Ok(document) => {
                let nfa = document.into_nfa().unwrap();
                let written = Format::Table.write(&nfa, &budget).unwrap();
                let back = Format::Table
                    .read(&written)
                    .unwrap_or_else(|e| panic!("{e}\n{text:?}\n{written}"));
                assert_eq!(difference(&nfa, &back), None, "{text:?}\n{written}");
            }
            Err(_) => {}
        }
    }
    assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
}

#[test]
fn pair_regexes_and_alphabets_survive_mutation() {
    let (mut rng, budget) = (Rng(5), Budget::new().with_max_bytes(1 << 22));
    for _ in 0..rounds(1000) {
        let pattern = mutate(r"(?:a:b|[^]c[:digit:]]:ε|\x41:\u{e9}){1,2}\::.*", &mut rng);
        if let Err(fa_core::Error::Regex(error)) =
            Transducer::from_regex(&pattern, &Alphabet::unicode(), &budget)
        {
            assert!(error.column() <= pattern.chars().count() + 1, "{pattern:?}");
        }
        let _either = parse_alphabet(&mutate("a-z0..9,[+-]", &mut rng));
    }
}
