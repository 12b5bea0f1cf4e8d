//! What is written reads back as the same language, whatever the names in it.

use fa_core::format::Format;
use fa_core::{Alphabet, AlphabetKind, Budget, Nfa, NfaBuilder, Symbol, SymbolSet};

use crate::{FORMATS, Rng, difference};

const STATES: [&str; 24] = [
    "q0",
    "q1",
    "q0_1",
    "\"><script>",
    "a b",
    "{q0,q1}",
    "{q1,q0}",
    "∅",
    "{}",
    "-",
    "->",
    "#",
    "a|b",
    "x,y",
    "\\",
    "'a'",
    "a'''",
    "é",
    "//",
    "%Final",
    "@x",
    "!q",
    "[a",
    "start",
];
const TOKENS: [&str; 28] = [
    "a",
    "b",
    "0",
    "1",
    "007",
    "48",
    "123456789",
    ",",
    ":",
    "\"",
    "'",
    " ",
    "ε",
    "eps",
    "other",
    "0..9",
    "0-9",
    "[",
    "]",
    "{",
    "|",
    "\\",
    "#",
    "-",
    ".",
    "<&>",
    "a:b",
    "δ",
];

pub fn automaton(rng: &mut Rng) -> Nfa {
    let alphabet = match rng.below(8) {
        0 => Alphabet::chars("abcdefgh01"),
        1 => Alphabet::numbers(Symbol::new(0)..=Symbol::new(40)),
        2 => Alphabet::bytes(),
        3 => Alphabet::unicode(),
        _ => Alphabet::tokens((0..rng.below(5)).map(|_| rng.pick(&TOKENS)).collect::<Vec<_>>()),
    };
    let mut builder = NfaBuilder::new();
    let add = |_| match rng.below(4) {
        0 => builder.add_state(),
        _ => builder.add_named_state(rng.pick(&STATES)),
    };
    let states: Vec<_> = (0..4).map(add).collect();
    for _ in 0..rng.pick(&[0, 1, 1, 1, 1, 2]) {
        builder.set_initial(rng.pick(&states)).set_final(rng.pick(&states));
    }
    let size = alphabet.symbols().len().min(300) as usize;
    for _ in 0..rng.below(8) {
        let first = rng.below(size);
        let indices = (first..).step_by(1 + rng.below(2)).take(rng.pick(&[1, 1, 2, 5, 30]));
        let label: SymbolSet =
            indices.filter_map(|index| alphabet.symbols().nth(index as u64)).collect();
        match rng.below(6) {
            0 => builder.add_epsilon(rng.pick(&states), rng.pick(&states)),
            _ => builder.add_transition(rng.pick(&states), label, rng.pick(&states)),
        };
    }
    builder.build(alphabet)
}

fn state_names(nfa: &Nfa) -> Vec<&str> {
    nfa.states().filter_map(|state| nfa.name(state)).collect()
}

#[test]
fn every_format_keeps_the_language() {
    let (mut rng, mut written) = (Rng(7), [0; FORMATS.len()]);
    let rounds = crate::fuzz::rounds(120);
    for _ in 0..rounds {
        let nfa = automaton(&mut rng);
        for (format, written) in FORMATS.into_iter().zip(&mut written) {
            let keeps_all = matches!(format, Format::Table | Format::Json);
            let text = match format.write(&nfa, &Budget::new()) {
                Err(error) if !keeps_all && error.to_string().contains("cannot hold") => continue,
                text => text.unwrap(),
            };
            *written += 1;
            assert_eq!(Format::detect(&text), format, "{text}");
            let back = format.read(&text).unwrap_or_else(|error| panic!("{error} in:\n{text}"));
            assert_eq!(difference(&nfa, &back), None, "{text}");
            if format != Format::Att {
                let names = state_names(&back);
                let is_kept = |name: &&str| {
                    names.contains(name) || (format == Format::Mata && name.starts_with('q'))
                };
                assert!(state_names(&nfa).iter().all(is_kept), "{text}");
            }
            if keeps_all {
                let (old, new) = (nfa.alphabet(), back.alphabet());
                assert_eq!(new.translate(old.symbols(), old), *new.symbols(), "{text}");
                assert_eq!(old.symbols().len(), new.symbols().len(), "{text}");
                assert!(old.kind() == new.kind() || old.kind() == AlphabetKind::Tokens);
            }
        }
    }
    assert!(written.iter().all(|&count| count > rounds / 3), "{written:?}");
}

#[test]
fn wide_classes_survive_tables_and_json() {
    for pattern in [r"\w+@\d\s", r"[^a]b.", r"(?s).\pL[^\]\[ |]", r"(?i)k[\x00-\x20]\p{Greek}"] {
        let nfa = Nfa::from_regex(pattern).unwrap();
        for format in [Format::Table, Format::Json] {
            let back = format.read(&format.write(&nfa, &Budget::new()).unwrap()).unwrap();
            assert_eq!((difference(&nfa, &back), back.alphabet()), (None, nfa.alphabet()));
        }
    }
}
