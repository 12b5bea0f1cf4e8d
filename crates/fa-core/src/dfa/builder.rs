//! Building a deterministic automaton state by state.

use std::sync::Arc;

use super::Dfa;
use crate::graph::{Edge, Rows};
use crate::meter::Meter;
use crate::{Alphabet, Budget, Error, NfaBuilder, StateId, SymbolSet};

/// Collects the states and moves of a [`Dfa`] in any order.
///
/// ```
/// use fa_core::{Alphabet, DfaBuilder};
///
/// let mut builder = DfaBuilder::new();
/// let [p, q] = ["p", "q"].map(|name| builder.add_named_state(name));
/// builder.add_transition(p, 'a'..='z', p).add_transition(p, 'x', q);
/// let error = builder.build(p, Alphabet::unicode()).unwrap_err();
/// assert_eq!(error.to_string(), "state p has two moves on `x`");
/// ```
#[derive(Clone, Debug, Default)]
pub struct DfaBuilder(NfaBuilder);

impl DfaBuilder {
    /// A builder without states.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a state.
    pub fn add_state(&mut self) -> StateId {
        self.0.add_state()
    }

    /// Adds a state with a name.
    pub fn add_named_state(&mut self, name: &str) -> StateId {
        self.0.add_named_state(name)
    }

    /// Makes `state` final.
    ///
    /// This and the methods below panic if a state was not added to this builder.
    pub fn set_final(&mut self, state: StateId) -> &mut Self {
        self.0.set_final(state);
        self
    }

    /// Adds a move on each symbol of `label`: a symbol, character, byte, range or set.
    pub fn add_transition(
        &mut self,
        from: StateId,
        label: impl Into<SymbolSet>,
        to: StateId,
    ) -> &mut Self {
        self.0.add_transition(from, label, to);
        self
    }

    /// The automaton over `alphabet` that starts in `initial`. Fails if a state has moves to two
    /// states on one symbol.
    pub fn build(mut self, initial: StateId, alphabet: Alphabet) -> Result<Dfa, Error> {
        self.0.set_initial(initial);
        let nfa = self.0.build(alphabet);
        let (classes, members) = nfa.classes(&Meter::new(&Budget::new()))?;
        let edges = nfa.edges.pairs().flat_map(|(from, &Edge { label, to })| {
            members.row(label).iter().map(move |&label| (from, Edge { label, to }))
        });
        let edges = Rows::group(nfa.state_count(), edges).normalize();
        for state in nfa.states() {
            if let Some(pair) = edges.row(state.0).windows(2).find(|e| e[0].label == e[1].label) {
                let symbol = classes.sets[pair[0].label as usize].first().unwrap_or_default();
                return Err(Error::Nondeterministic {
                    state: nfa.name(state).map_or_else(|| state.to_string(), String::from),
                    symbol: nfa.alphabet.name(symbol).into(),
                });
            }
        }
        let (alphabet, finals, names) = (nfa.alphabet, nfa.finals, nfa.names);
        Ok(Dfa { alphabet, classes: Arc::new(classes), edges, initial, finals, names })
    }
}
