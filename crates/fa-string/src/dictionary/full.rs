//! The dictionary automaton with every transition written out.
//!
//! A state's row is the row of its failure link, overwritten with its own edges. So building
//! costs one write a cell, and a run takes exactly one transition a letter.

use std::fmt::Display;
use std::hash::Hash;

use fa_core::draw::{Diagram, Stroke};
use fa_core::{Alphabet, Budget, Dfa, Error, LimitError, StateId, Symbol};

use super::Dictionary;
use crate::matcher::sealed::{Engine, Head};
use crate::matcher::{Matcher, Move, Observer, Table, label};

/// A [`Dictionary`] that runs on its full transition table.
///
/// ```
/// use fa_core::{Alphabet, Budget};
/// use fa_string::dictionary::Dictionary;
///
/// let dictionary = Dictionary::new(["const", "continue"].map(str::chars));
/// let table = dictionary.full_table(&Budget::new())?;
/// let state = |prefix: &str| dictionary.trie().state(prefix.chars()).unwrap();
/// assert_eq!(table.next(state("cont"), &'c'), state("c"));
/// assert!(table.to_dfa(&Alphabet::unicode())?.accepts("discontinue"));
/// # Ok::<(), fa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FullTable<'a, L> {
    dictionary: &'a Dictionary<L>,
    table: Table<L>,
}

impl<L: Clone + Eq + Hash> Dictionary<L> {
    /// Writes out the table, which has a cell for each state and distinct letter.
    pub fn full_table(&self, budget: &Budget) -> Result<FullTable<'_, L>, LimitError> {
        let trie = self.trie();
        let letters = trie.edges().map(|(_, letter, _)| letter);
        let mut table = Table::new(trie.state_count(), letters, budget)?;
        for &state in &self.order {
            if let Some(link) = self.failure(state) {
                table.copy_row(link.index(), state.index());
            }
            for (letter, child) in trie.children(state) {
                table.set(state.index(), letter, child.index());
            }
        }
        Ok(FullTable { dictionary: self, table })
    }
}

impl<L: Clone + Eq + Hash> FullTable<'_, L> {
    /// The distinct letters of the words. Any other letter leads to the root.
    pub fn letters(&self) -> &[L] {
        self.table.letters()
    }

    /// The longest suffix of `state` followed by `letter` that is a state.
    ///
    /// # Panics
    ///
    /// If `state` is not a state of the dictionary.
    pub fn next(&self, state: StateId, letter: &L) -> StateId {
        StateId::new(self.table.next(state.index(), letter))
    }

    /// The complete DFA for Σ\*X over `alphabet`, with the same state numbers. Fails if a word
    /// has a letter that the alphabet lacks.
    pub fn to_dfa(&self, alphabet: &Alphabet) -> Result<Dfa, Error>
    where
        L: Into<Symbol>,
    {
        self.table.to_dfa(alphabet, |state| self.dictionary.is_final(StateId::new(state)))
    }

    /// The trie, with the other transitions dashed. Those that lead to the root are left out.
    pub fn to_diagram(&self) -> Diagram
    where
        L: Display,
    {
        let trie = self.dictionary.trie();
        let (mut diagram, nodes) = trie.draw(|state| self.dictionary.is_final(state));
        for (state, &node) in trie.states().zip(&nodes) {
            for letter in self.letters() {
                let next = self.next(state, letter);
                if (1..=trie.depth(state)).contains(&trie.depth(next)) {
                    diagram.add_link(node, nodes[next.index()], &label(letter), Stroke::Dashed);
                }
            }
        }
        diagram
    }
}

impl<L: Clone + Eq + Hash> Engine<L> for FullTable<'_, L> {
    type State = usize;

    fn read(&self, state: &mut usize, letter: &L, head: &mut Head<impl Observer>) {
        let next = self.table.next(*state, letter);
        let depth = |state| self.dictionary.trie().depth(StateId::new(state));
        let kind = if depth(next) > depth(*state) { Move::Hit } else { Move::Miss };
        *state = head.step(*state, kind, next);
    }

    fn endings(&self, state: &usize, found: impl FnMut(usize, usize)) {
        self.dictionary.endings(state, found);
    }
}

impl<L: Clone + Eq + Hash> Matcher<L> for FullTable<'_, L> {}
