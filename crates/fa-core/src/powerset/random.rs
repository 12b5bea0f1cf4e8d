//! Random automata for the tests of the methods that large inputs alone would reach.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{Alphabet, Nfa, NfaBuilder, StateId};

/// Seeded, so that every run tries the same cases. `PROPTEST_CASES` asks for more.
pub fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(60, |text| text.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// Automata over `abc` with `density` moves a state.
pub fn automata(states: usize, density: usize) -> impl Strategy<Value = Nfa> {
    let moves = prop::collection::vec((0..states, b'a'..=b'c', 0..states), density * states);
    moves.prop_map(move |moves| {
        let mut builder = NfaBuilder::new();
        (0..states).for_each(|_| _ = builder.add_state());
        builder.set_initial(StateId(0)).set_initial(StateId(1));
        (1..states).step_by(2).for_each(|state| _ = builder.set_final(StateId::new(state)));
        for (from, letter, to) in moves {
            builder.add_transition(StateId::new(from), letter, StateId::new(to));
        }
        builder.build(Alphabet::chars("abc"))
    })
}
