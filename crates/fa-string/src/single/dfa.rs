//! The minimal DFA for Σ\*p.
//!
//! Each state is a set of states of the NFA for Σ\*p. It is numbered by its *head*, its largest
//! member; the rest, its *tail*, is an earlier state. Its row of the table is its tail's row,
//! but for the one letter that is a hit. So building costs one write a cell.

use std::fmt::Display;
use std::hash::Hash;

use fa_core::draw::{Diagram, Stroke};
use fa_core::{Alphabet, Budget, Dfa, Error, LimitError, Symbol};

use super::LazyDfa;
use super::chain::chain;
use crate::matcher::sealed::{Engine, Head};
use crate::matcher::{Matcher, Move, Observer, Table, label};

/// The DFA for Σ\*p, with states 0 to `m`. It takes exactly one transition a letter.
///
/// Methods that take a state panic if it is above `m`.
///
/// ```
/// use fa_core::Budget;
/// use fa_string::single::PatternDfa;
///
/// let dfa = PatternDfa::new("nano".chars(), &Budget::new())?;
/// assert_eq!(dfa.state_count(), 5);
/// assert!(dfa.subset(3).eq([3, 1, 0]));
/// assert_eq!((dfa.tail(3), dfa.hit(3)), (Some(1), Some(&'o')));
/// assert_eq!([dfa.next(3, &'o'), dfa.next(3, &'a'), dfa.next(3, &'x')], [4, 2, 0]);
/// # Ok::<(), fa_core::LimitError>(())
/// ```
#[derive(Clone, Debug)]
pub struct PatternDfa<L> {
    lazy: LazyDfa<L>,
    table: Table<L>,
}

impl<L: Clone + Eq + Hash> PatternDfa<L> {
    /// The automaton for `pattern`. Its table has a cell for each state and distinct letter.
    pub fn new(pattern: impl IntoIterator<Item = L>, budget: &Budget) -> Result<Self, LimitError> {
        Self::from_lazy(LazyDfa::new(pattern), budget)
    }

    pub(super) fn from_lazy(lazy: LazyDfa<L>, budget: &Budget) -> Result<Self, LimitError> {
        let mut table = Table::new(lazy.state_count(), &lazy.pattern, budget)?;
        for state in 0..lazy.state_count() {
            if let Some(tail) = lazy.tail(state) {
                table.copy_row(tail, state);
            }
            if let Some(hit) = lazy.hit(state) {
                table.set(state, hit, state + 1);
            }
        }
        Ok(Self { lazy, table })
    }

    /// `m + 1`.
    pub fn state_count(&self) -> usize {
        self.lazy.state_count()
    }

    /// The distinct letters of the pattern. Any other letter leads to state 0.
    pub fn letters(&self) -> &[L] {
        self.table.letters()
    }

    /// The state that `letter` leads to.
    pub fn next(&self, state: usize, letter: &L) -> usize {
        self.table.next(state, letter)
    }

    /// The one letter that advances from `state`. The final state has none.
    pub fn hit(&self, state: usize) -> Option<&L> {
        self.lazy.hit(state)
    }

    /// The state that is `state` without its head. State 0 has none.
    pub fn tail(&self, state: usize) -> Option<usize> {
        self.lazy.tail(state)
    }

    /// The NFA states that `state` stands for, head first.
    pub fn subset(&self, state: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(state), |&state| self.tail(state))
    }

    /// The complete DFA over `alphabet`, with the same state numbers. Fails if the pattern has
    /// a letter that the alphabet lacks.
    pub fn to_dfa(&self, alphabet: &Alphabet) -> Result<Dfa, Error>
    where
        L: Into<Symbol>,
    {
        self.table.to_dfa(alphabet, |state| self.hit(state).is_none())
    }

    /// The automaton. An edge labelled `other` stands for the letters on no other edge.
    pub fn to_diagram(&self) -> Diagram
    where
        L: Display,
    {
        let (mut diagram, nodes) = chain(&self.lazy.pattern);
        for (state, &node) in nodes.iter().enumerate() {
            for letter in self.letters() {
                let next = self.next(state, letter);
                if (1..=state).contains(&next) {
                    diagram.add_link(node, nodes[next], &label(letter), Stroke::Solid);
                }
            }
            diagram.add_link(node, nodes[0], "other", Stroke::Solid);
        }
        diagram
    }
}

impl<L: Clone + Eq + Hash> Engine<L> for PatternDfa<L> {
    type State = usize;

    fn read(&self, state: &mut usize, letter: &L, head: &mut Head<impl Observer>) {
        let next = self.next(*state, letter);
        *state = head.step(*state, if next > *state { Move::Hit } else { Move::Miss }, next);
    }

    fn endings(&self, state: &usize, found: impl FnMut(usize, usize)) {
        self.lazy.endings(state, found);
    }
}

impl<L: Clone + Eq + Hash> Matcher<L> for PatternDfa<L> {}
