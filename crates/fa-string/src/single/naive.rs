//! The naive search: try every start, and compare from the left until a letter differs.
//!
//! A start is tried once its last letter has arrived, so a run remembers `m` letters. It takes
//! up to `m(n-m+1)` comparisons.

use std::collections::VecDeque;
use std::fmt::Display;

use fa_core::draw::{Diagram, Stroke};

use super::chain::chain;
use crate::matcher::sealed::{Engine, Head};
use crate::matcher::{Matcher, Move, Observer, Step};

/// The O(nm) baseline.
///
/// ```
/// use fa_string::{matcher::Matcher, single::Naive};
///
/// let naive = Naive::new("aab".chars());
/// assert_eq!(naive.find_all("aaab".chars())[0].start, 1);
/// assert_eq!(naive.count_steps("aaab".chars()), 6);
/// ```
#[derive(Clone, Debug)]
pub struct Naive<L> {
    pattern: Vec<L>,
}

impl<L> Naive<L> {
    /// A matcher for `pattern`.
    pub fn new(pattern: impl IntoIterator<Item = L>) -> Self {
        Self { pattern: pattern.into_iter().collect() }
    }

    /// The NFA for Σ\*p, whose paths the naive search tries one after the other.
    pub fn to_diagram(&self) -> Diagram
    where
        L: Display,
    {
        let (mut diagram, nodes) = chain(&self.pattern);
        diagram.add_edge(nodes[0], nodes[0], "Σ", Stroke::Solid);
        diagram
    }
}

impl<L: Clone + Eq> Engine<L> for Naive<L> {
    /// The last `m` letters, and how many of them match.
    type State = (VecDeque<L>, usize);

    fn read(
        &self,
        (window, matched): &mut Self::State,
        letter: &L,
        head: &mut Head<impl Observer>,
    ) {
        window.push_back(letter.clone());
        if window.len() > self.pattern.len() {
            window.pop_front();
        }
        if window.len() < self.pattern.len() {
            return;
        }
        let start = head.position + 1 - window.len();
        *matched = 0;
        for (from, (seen, wanted)) in window.iter().zip(&self.pattern).enumerate() {
            let (kind, to) =
                if seen == wanted { (Move::Hit, from + 1) } else { (Move::Restart, 0) };
            head.observer.step(Step { position: start + from, from, to, kind });
            *matched = to;
            if kind == Move::Restart {
                break;
            }
        }
    }

    fn endings(&self, &(_, matched): &Self::State, mut found: impl FnMut(usize, usize)) {
        if matched == self.pattern.len() {
            found(0, matched);
        }
    }
}

impl<L: Clone + Eq> Matcher<L> for Naive<L> {}
