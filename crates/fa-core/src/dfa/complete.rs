//! Adding and removing dead states: completion, complement and trimming.

use super::Dfa;
use crate::graph::{Edge, Rows, UNREACHED, distances};
use crate::meter::{Footprint, Meter};
use crate::{Budget, Error, LimitError, StateId};

impl Dfa {
    /// The same language with a move on every symbol. If a move is missing, one state is added
    /// last, the sink.
    ///
    /// ```
    /// use fa_core::{Alphabet, Budget, Nfa};
    ///
    /// let budget = Budget::new();
    /// let dfa = Nfa::from_words(["ab"], &Alphabet::chars("ab"))?.determinize(&budget)?;
    /// let complete = dfa.complete(&budget)?;
    /// assert!(!dfa.is_complete() && complete.is_complete());
    /// assert_eq!((complete.state_count(), complete.trim().state_count()), (4, 3));
    /// assert!(dfa.complement(&budget)?.accepts("ba"));
    /// # Ok::<(), fa_core::Error>(())
    /// ```
    pub fn complete(&self, budget: &Budget) -> Result<Dfa, Error> {
        let meter = Meter::new(budget).holding(self.bytes());
        meter.check(self.state_count(), self.bytes())?;
        let mut dfa = self.clone();
        if !self.is_complete() {
            let sink = StateId::new(self.state_count());
            dfa.finals.push(false);
            dfa.edges.end_row();
            dfa.edges = dfa.moves_completed(sink, &meter)?;
            if !self.names.is_empty() {
                let mut name = String::from("sink");
                while self.states().any(|state| self.name(state) == Some(&name)) {
                    name.push('_');
                }
                dfa.names.push(sink, &name);
            }
        }
        Ok(dfa)
    }

    /// The moves, with each missing one led to `sink`.
    pub(super) fn moves_completed(
        &self,
        sink: StateId,
        meter: &Meter,
    ) -> Result<Rows<Edge>, LimitError> {
        let classes = self.classes.sets.len();
        let bytes = self.state_count().saturating_mul(8 * classes + 4);
        meter.check(self.state_count(), bytes.saturating_add(self.bytes()))?;
        let mut edges = Rows::default();
        for state in self.states() {
            let first = edges.items.len();
            edges.items.extend((0..classes as u32).map(|label| Edge { label, to: sink.0 }));
            for &edge in self.edges.row(state.0) {
                edges.items[first + edge.label as usize] = edge;
            }
            edges.end_row();
        }
        Ok(edges)
    }

    /// The complete DFA of the words over this automaton's alphabet that it rejects.
    pub fn complement(&self, budget: &Budget) -> Result<Dfa, Error> {
        let mut dfa = self.complete(budget)?;
        dfa.finals.iter_mut().for_each(|is_final| *is_final = !*is_final);
        Ok(dfa)
    }

    /// The states that lie on a path from the initial state to a final one, ascending.
    pub fn useful_states(&self) -> Vec<StateId> {
        let to_end = self.edges.distances_to(&self.finals);
        let from_start = distances(self.state_count(), [self.initial.0], |s| self.edges.targets(s));
        self.states()
            .filter(|s| from_start[s.index()].max(to_end[s.index()]) != UNREACHED)
            .collect()
    }

    /// The automaton of the [useful states](Self::useful_states), which keep their order and names.
    /// If there is none, the initial state stays, without moves.
    pub fn trim(&self) -> Dfa {
        let useful = self.useful_states();
        let kept = if useful.is_empty() { &[self.initial][..] } else { &useful };
        let nfa = self.to_nfa().select(kept, self.names.select(kept));
        Dfa {
            alphabet: nfa.alphabet,
            classes: self.classes.clone(),
            edges: if useful.is_empty() { Rows::empty(1) } else { nfa.edges },
            initial: nfa.initial[0],
            finals: nfa.finals,
            names: nfa.names,
        }
    }
}
