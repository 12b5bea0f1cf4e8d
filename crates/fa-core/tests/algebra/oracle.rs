//! Small random automata, and their languages by brute force.

use fa_core::{Alphabet, Budget, Nfa, NfaBuilder, StateId, SymbolSet};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The letters of random automata, ascending. The first does not print.
pub const LETTERS: &str = "\0ab";

/// Seeded, so that every run tries the same cases. `PROPTEST_CASES` asks for more.
pub fn config(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

pub fn free() -> Budget {
    Budget::new()
}

pub fn regex(pattern: &str) -> Nfa {
    Nfa::from_regex(pattern).unwrap()
}

/// An automaton as bit masks. A move's mask picks from [`LETTERS`]; the empty one is ε.
#[derive(Clone, Debug)]
pub struct Model {
    states: usize,
    moves: Vec<(usize, u8, usize)>,
    initial: u8,
    finals: u8,
}

pub fn models() -> impl Strategy<Value = Model> {
    (1..=6usize).prop_flat_map(|states| {
        let moves = prop::collection::vec((0..states, 0..8u8, 0..states), 0..=3 * states);
        let initial = prop_oneof![4 => Just(1), 1 => 0..1u8 << states];
        let finals = prop_oneof![Just(1 << (states - 1)), 0..1u8 << states];
        (moves, initial, finals).prop_map(move |(moves, initial, finals)| Model {
            states,
            moves,
            initial,
            finals,
        })
    })
}

impl Model {
    /// The automaton, with unused states in between so that sets span several blocks.
    pub fn nfa(&self) -> Nfa {
        const SPACING: usize = 13;
        let mut builder = NfaBuilder::new();
        (0..=(self.states - 1) * SPACING).for_each(|_| _ = builder.add_state());
        let id = |state| StateId::new(state * SPACING);
        for state in 0..self.states {
            if self.initial >> state & 1 == 1 {
                builder.set_initial(id(state));
            }
            if self.finals >> state & 1 == 1 {
                builder.set_final(id(state));
            }
        }
        for &(from, mask, to) in &self.moves {
            let letters = LETTERS.chars().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
            match mask {
                0 => builder.add_epsilon(id(from), id(to)),
                _ => builder.add_transition(
                    id(from),
                    letters.map(|(_, c)| c).collect::<SymbolSet>(),
                    id(to),
                ),
            };
        }
        builder.build(Alphabet::chars(LETTERS))
    }

    fn targets(&self, set: u8, reads: impl Fn(u8) -> bool) -> u8 {
        let taken =
            self.moves.iter().filter(|&&(from, mask, _)| set >> from & 1 == 1 && reads(mask));
        taken.fold(0, |set, &(_, _, to)| set | 1 << to)
    }

    fn close(&self, set: u8) -> u8 {
        let more = set | self.targets(set, |mask| mask == 0);
        if more == set { set } else { self.close(more) }
    }

    pub fn start(&self) -> u8 {
        self.close(self.initial)
    }

    pub fn step(&self, set: u8, letter: char) -> u8 {
        let bit = LETTERS.find(letter).unwrap();
        self.close(self.targets(set, |mask| mask >> bit & 1 == 1))
    }

    pub fn is_final(&self, set: u8) -> bool {
        set & self.finals != 0
    }

    pub fn accepts(&self, word: &str) -> bool {
        self.is_final(word.chars().fold(self.start(), |set, letter| self.step(set, letter)))
    }
}

/// The length of a shortest word over `letters` on which the answers of `models` are `wanted`.
pub fn shortest(
    models: &[&Model],
    letters: &str,
    wanted: impl Fn(&[bool]) -> bool,
) -> Option<usize> {
    let start: Vec<u8> = models.iter().map(|model| model.start()).collect();
    let mut seen = std::collections::HashSet::from([start.clone()]);
    let mut queue = std::collections::VecDeque::from([(start, 0)]);
    while let Some((sets, length)) = queue.pop_front() {
        let each = || models.iter().zip(&sets);
        if wanted(&each().map(|(model, &set)| model.is_final(set)).collect::<Vec<_>>()) {
            return Some(length);
        }
        for letter in letters.chars() {
            let next: Vec<u8> = each().map(|(model, &set)| model.step(set, letter)).collect();
            if seen.insert(next.clone()) {
                queue.push_back((next, length + 1));
            }
        }
    }
    None
}

/// All words over `letters` up to `length`, shortest first.
pub fn all_words(letters: &str, length: usize) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut next = 0;
    while words[next].chars().count() < length {
        let prefix = words[next].clone();
        words.extend(letters.chars().map(|letter| format!("{prefix}{letter}")));
        next += 1;
    }
    words
}
