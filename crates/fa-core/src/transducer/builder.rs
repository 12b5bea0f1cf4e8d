//! Building a transducer state by state.

use hashbrown::HashMap;

use super::{Pair, Transducer};
use crate::{Alphabet, NfaBuilder, StateId, Symbol, SymbolSet};

/// Collects the states and moves of a [`Transducer`], as [`NfaBuilder`] does for an automaton.
///
/// ```
/// use fa_core::transducer::{Pair, TransducerBuilder};
/// use fa_core::{Alphabet, Budget};
///
/// // Adds 1 to a binary number that starts with its least significant bit.
/// let mut builder = TransducerBuilder::new();
/// let [carry, done] = ["carry", "done"].map(|name| builder.add_named_state(name));
/// builder.set_initial(carry).set_final(done);
/// builder.add_transition(carry, Pair::Replace('1'.into(), '0'.into()), carry);
/// builder.add_transition(carry, Pair::Replace('0'.into(), '1'.into()), done);
/// builder.add_transition(done, Pair::Copy(('0'..='1').into()), done);
/// let increment = builder.build(Alphabet::chars("01"));
///
/// let three = increment.alphabet().parse_word("110")?;
/// assert!(increment.apply(&three, &Budget::new())?.accepts("001"));
/// # Ok::<(), fa_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct TransducerBuilder {
    graph: NfaBuilder,
    pairs: HashMap<Pair, u32>,
    pair_bytes: usize,
}

impl TransducerBuilder {
    /// A builder without states.
    pub fn new() -> Self {
        Self::default()
    }

    /// A builder that goes on from states without moves.
    pub(crate) fn from(graph: NfaBuilder) -> Self {
        Self { graph, ..Self::default() }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.graph.memory_usage() + self.pair_bytes
    }

    /// Adds a state.
    pub fn add_state(&mut self) -> StateId {
        self.graph.add_state()
    }

    /// Adds a state with a name.
    pub fn add_named_state(&mut self, name: &str) -> StateId {
        self.graph.add_named_state(name)
    }

    /// Makes `state` one of the initial states.
    ///
    /// This and the methods below panic if a state was not added to this builder.
    pub fn set_initial(&mut self, state: StateId) -> &mut Self {
        self.graph.set_initial(state);
        self
    }

    /// Makes `state` final.
    pub fn set_final(&mut self, state: StateId) -> &mut Self {
        self.graph.set_final(state);
        self
    }

    /// Adds a move.
    pub fn add_transition(&mut self, from: StateId, pair: Pair, to: StateId) -> &mut Self {
        let next = self.pairs.len() as u32;
        let ranges: usize = pair.sets().map(|set| set.ranges().len()).sum();
        let index = *self.pairs.entry(pair).or_insert(next);
        if index == next {
            self.pair_bytes += 256 + 16 * ranges;
        }
        self.graph.add_transition(from, Symbol::new(index), to);
        self
    }

    /// Adds a move that neither reads nor writes.
    pub fn add_epsilon(&mut self, from: StateId, to: StateId) -> &mut Self {
        self.graph.add_epsilon(from, to);
        self
    }

    pub(crate) fn add(&mut self, from: StateId, pair: Option<Pair>, to: StateId) {
        match pair {
            Some(pair) => self.add_transition(from, pair, to),
            None => self.add_epsilon(from, to),
        };
    }

    /// The transducer over `alphabet`. Labels lose the symbols outside it.
    pub fn build(self, alphabet: Alphabet) -> Transducer {
        let mut pairs: Vec<(Pair, u32)> = self.pairs.into_iter().collect();
        pairs.sort_unstable_by_key(|&(_, index)| index);
        let clip = |(pair, _): (Pair, u32)| pair.map(|set| set.intersection(alphabet.symbols()));
        let pairs: Vec<Pair> = pairs.into_iter().map(clip).collect();
        let possible =
            pairs.iter().zip(0..).filter(|(pair, _)| !pair.sets().any(SymbolSet::is_empty));
        let letters: SymbolSet = possible.map(|(_, index)| Symbol::new(index)).collect();
        Transducer {
            alphabet,
            graph: self.graph.build(Alphabet::numbers(letters)),
            pairs,
            pad: None,
        }
    }
}
