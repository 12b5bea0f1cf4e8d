//! The lazy DFA, whose head moves right or stays put.
//!
//! A hit moves on. A miss goes to the tail and leaves the head where it is, except in state 0.
//! So the size does not depend on the alphabet: it is built in O(m), and runs in at most `2n`
//! transitions.

use std::fmt::Display;
use std::hash::Hash;

use fa_core::draw::{Diagram, Stroke};
use fa_core::{Budget, LimitError};

use super::PatternDfa;
use super::chain::chain;
use crate::matcher::sealed::{Engine, Head};
use crate::matcher::{Matcher, Move, Observer};

/// The lazy DFA for Σ\*p, with states 0 to `m`.
///
/// Methods that take a state panic if it is above `m`.
///
/// ```
/// use fa_string::{matcher::Matcher, single::LazyDfa};
///
/// let lazy = LazyDfa::new("nano".chars());
/// assert_eq!((lazy.state_count(), lazy.transition_count()), (5, 10));
/// assert_eq!((lazy.hit(3), lazy.tail(3)), (Some(&'o'), Some(1)));
/// assert_eq!(lazy.count_steps("nanano".chars()), 7);
/// ```
#[derive(Clone, Debug)]
pub struct LazyDfa<L> {
    pub(super) pattern: Vec<L>,
    tails: Vec<Option<usize>>,
}

impl<L: Eq> LazyDfa<L> {
    /// The automaton for `pattern`.
    pub fn new(pattern: impl IntoIterator<Item = L>) -> Self {
        let pattern: Vec<L> = pattern.into_iter().collect();
        // The function `Miss` of the books is the longest border under another name.
        Self { tails: super::border_table(&pattern), pattern }
    }

    /// `m + 1`.
    pub fn state_count(&self) -> usize {
        self.tails.len()
    }

    /// Two a state, one for a hit and one for a miss. In the final state, where no letter is a
    /// hit, the two are alike.
    pub fn transition_count(&self) -> usize {
        2 * self.state_count()
    }

    /// The one letter that advances from `state`. The final state has none.
    pub fn hit(&self, state: usize) -> Option<&L> {
        self.pattern[state..].first()
    }

    /// Where a miss leads without moving the head. State 0 has no tail: there a miss moves on.
    pub fn tail(&self, state: usize) -> Option<usize> {
        self.tails[state]
    }

    /// The ordinary DFA, in which each chain of stay-put moves has become one transition.
    ///
    /// ```
    /// use fa_core::{Alphabet, Budget};
    /// use fa_string::single::LazyDfa;
    ///
    /// let eager = LazyDfa::new("nano".chars()).into_eager(&Budget::new())?;
    /// assert!(eager.to_dfa(&Alphabet::unicode())?.accepts("banano"));
    /// # Ok::<(), fa_core::Error>(())
    /// ```
    pub fn into_eager(self, budget: &Budget) -> Result<PatternDfa<L>, LimitError>
    where
        L: Clone + Hash,
    {
        PatternDfa::from_lazy(self, budget)
    }

    /// The automaton, with the moves that stay put dotted and labelled `stay`.
    pub fn to_diagram(&self) -> Diagram
    where
        L: Display,
    {
        let (mut diagram, nodes) = chain(&self.pattern);
        for (&node, tail) in nodes.iter().zip(&self.tails) {
            match *tail {
                Some(tail) => diagram.add_link(node, nodes[tail], "stay", Stroke::Dotted),
                None => diagram.add_link(node, node, "other", Stroke::Solid),
            }
        }
        diagram
    }
}

impl<L: Eq> Engine<L> for LazyDfa<L> {
    type State = usize;

    fn read(&self, state: &mut usize, letter: &L, head: &mut Head<impl Observer>) {
        while self.hit(*state) != Some(letter) {
            let Some(tail) = self.tail(*state) else {
                head.step(0, Move::Miss, 0);
                return;
            };
            *state = head.step(*state, Move::Stay, tail);
        }
        *state = head.step(*state, Move::Hit, *state + 1);
    }

    fn endings(&self, &state: &usize, mut found: impl FnMut(usize, usize)) {
        if state == self.pattern.len() {
            found(0, state);
        }
    }
}

impl<L: Eq> Matcher<L> for LazyDfa<L> {}
