//! Padding, which lets words of unequal length be read in step.
//!
//! A padded transducer accepts every encoding of a pair of words: pads can be added to the ends
//! of both, and taken away from the ends of both. Making it so takes linear time.

use super::{Pair, Transducer, TransducerBuilder, states_of};
use crate::graph::Rows;
use crate::{Error, Nfa, StateId, Symbol, SymbolSet};

/// Makes a state final if `pad` symbols alone lead from it to a final state.
///
/// ```
/// use fa_core::{Alphabet, Nfa, transducer::pad_closure};
///
/// let language = Nfa::keywords(["100"], &Alphabet::chars("01"))?;
/// assert!(!language.accepts("1"));
/// assert!(pad_closure(&language, '0'.into()).accepts("1"));
/// # Ok::<(), fa_core::Error>(())
/// ```
pub fn pad_closure(language: &Nfa, pad: Symbol) -> Nfa {
    let mut closed = language.clone();
    close(&mut closed, |label| label.contains(pad));
    closed
}

fn close(nfa: &mut Nfa, is_pad: impl Fn(&SymbolSet) -> bool) {
    let mut moves: Vec<(u32, StateId)> = Vec::new();
    for from in nfa.states() {
        let pads = nfa.transitions(from).filter(|(label, _)| is_pad(label)).map(|(_, to)| to);
        moves.extend(pads.chain(nfa.epsilons(from).iter().copied()).map(|to| (to.0, from)));
    }
    let sources = Rows::group(nfa.state_count(), moves.iter().copied());
    let mut stack: Vec<StateId> = nfa.states().filter(|&state| nfa.is_final(state)).collect();
    while let Some(state) = stack.pop() {
        let is_new = |source: &&StateId| !std::mem::replace(&mut nfa.finals[source.index()], true);
        stack.extend(sources.row(state.0).iter().filter(is_new));
    }
}

impl Transducer {
    /// The same relation on words that may end in any number of the symbol named `pad`.
    ///
    /// Operations on the result pad their other operand as far as they need, and what they return
    /// is [pad-closed](pad_closure).
    ///
    /// ```
    /// # #[cfg(feature = "regex")] {
    /// use fa_core::{Alphabet, Budget, transducer::Transducer};
    ///
    /// // Adds 1 to a binary number that starts with its least significant bit.
    /// let (bits, budget) = (Alphabet::chars("01"), Budget::new());
    /// let increment = Transducer::from_regex("(1:0)*0:1[01]*", &bits, &budget)?;
    /// let three = bits.parse_word("11")?;
    /// assert!(increment.apply(&three, &budget)?.is_empty());
    /// assert!(increment.padded("0")?.apply(&three, &budget)?.accepts("001"));
    /// # }
    /// # Ok::<(), fa_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the alphabet has no such symbol.
    pub fn padded(&self, pad: &str) -> Result<Self, Error> {
        let symbol = self.alphabet.symbol(pad).ok_or_else(|| Error::UnknownSymbol(pad.into()))?;
        Ok(self.clone().with_pad(Some(symbol)))
    }

    pub(super) fn with_pad(self, pad: Option<Symbol>) -> Self {
        let Some(pad) = pad.filter(|_| self.pad != pad) else { return self };
        let mut builder = TransducerBuilder::from(states_of(&self.graph));
        let (padding, tail) = (Pair::Copy(pad.into()), builder.add_state());
        builder.set_final(tail).add_transition(tail, padding.clone(), tail);
        for from in self.graph.states() {
            for (pair, to) in self.transitions(from) {
                builder.add_transition(from, pair.clone(), to);
            }
            if self.graph.is_final(from) {
                builder.add_transition(from, padding.clone(), tail);
            }
        }
        let Self { alphabet, mut graph, pairs, .. } = builder.build(self.alphabet);
        let is_pad =
            |index: Symbol| pairs[index.value() as usize].sets().all(|set| set.contains(pad));
        close(&mut graph, |label| label.iter().any(is_pad));
        Self { alphabet, graph, pairs, pad: Some(pad) }
    }
}
