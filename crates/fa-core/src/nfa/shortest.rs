//! A shortest accepted word, in linear time.

use std::collections::VecDeque;

use super::Nfa;
use crate::alphabet::Preference;
use crate::graph::{Edge, Rows, UNREACHED, marked};
use crate::{StateId, Word};

const EPSILON: u32 = u32::MAX;

impl Nfa {
    /// A shortest accepted word, printable if any of that length is.
    ///
    /// ```
    /// use fa_core::{Alphabet, Nfa};
    ///
    /// let nfa = Nfa::from_words(["a\0", "long", "ok"], &Alphabet::unicode())?;
    /// assert_eq!(nfa.shortest_word().unwrap().to_string(), "ok");
    /// # Ok::<(), fa_core::Error>(())
    /// ```
    pub fn shortest_word(&self) -> Option<Word> {
        let kind = self.alphabet.kind();
        let best: Vec<_> = self.labels.iter().map(|label| Preference::of(label, kind)).collect();
        let length = |left: &[u32]| self.initial.iter().map(|state| left[state.index()]).min();
        let mut left = self.symbols_left(|_| true);
        let shortest = length(&left).filter(|&length| length != UNREACHED)?;
        if best.iter().any(|best| !best.is_printable()) {
            let printable = self.symbols_left(|label| best[label as usize].is_printable());
            if length(&printable) == Some(shortest) {
                left = printable;
            }
        }

        // Follow all shortest paths at once, and take the best symbol that any of them offers.
        let mut seen = vec![false; self.state_count()];
        let mut stack = self.initial.clone();
        let (mut symbols, mut offers) = (Vec::new(), Vec::new());
        for remaining in (1..=shortest).rev() {
            while let Some(state) = stack.pop() {
                let at = state.index();
                if left[at] == remaining && !std::mem::replace(&mut seen[at], true) {
                    stack.extend(self.epsilons(state));
                    let onward = self.edges.row(state.0).iter();
                    offers.extend(onward.filter(|edge| left[edge.to as usize] == remaining - 1));
                }
            }
            let choice = offers.iter().map(|edge: &Edge| best[edge.label as usize]).min()?;
            symbols.push(choice.symbol);
            let taken = offers.drain(..).filter(|edge| best[edge.label as usize] == choice);
            stack.extend(taken.map(|edge| StateId(edge.to)));
        }
        Some(Word::new(symbols, &self.alphabet))
    }

    /// The fewest symbols from each state to a final one, over the labels that are `usable`.
    fn symbols_left(&self, usable: impl Fn(u32) -> bool + Copy) -> Vec<u32> {
        let reading = self.edges.pairs().filter(|(_, edge)| usable(edge.label));
        let reading = reading.map(|(from, edge)| (edge.to, Edge { to: from, ..*edge }));
        let silent =
            self.epsilons.pairs().map(|(from, to)| (to.0, Edge { label: EPSILON, to: from }));
        let sources = Rows::group(self.state_count(), reading.chain(silent));
        let mut left = vec![UNREACHED; self.state_count()];
        let mut queue: VecDeque<_> = marked(&self.finals).map(|state| (state, 0)).collect();
        while let Some((state, distance)) = queue.pop_front() {
            if left[state as usize] == UNREACHED {
                left[state as usize] = distance;
                for edge in sources.row(state) {
                    match edge.label {
                        EPSILON => queue.push_front((edge.to, distance)),
                        _ => queue.push_back((edge.to, distance + 1)),
                    }
                }
            }
        }
        left
    }
}
