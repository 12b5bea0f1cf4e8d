//! A class of characters as an automaton over UTF-8.
//!
//! Read forwards it is the minimal acyclic DFA, built bottom-up in one pass over the sorted
//! ranges; `\w` takes about 300 states. Read backwards it is the same graph with its edges turned.

use hashbrown::HashMap;
use regex_syntax::utf8::{Utf8Sequence, Utf8Sequences};

use super::{Direction, Transition};
use crate::StateId;

/// The target that stands for whatever follows the class.
pub(super) const EXIT: StateId = StateId(u32::MAX);

/// The transitions of each state. The last state is the entry, and nothing leads to it.
pub(super) type Fragment = Vec<Vec<Transition>>;

pub(super) fn fragment(ranges: &[(char, char)], direction: Direction) -> Fragment {
    let sequences: Vec<_> =
        ranges.iter().flat_map(|&(first, last)| Utf8Sequences::new(first, last)).collect();
    let mut shared = SharedSuffixes::default();
    let entry = shared.transitions(&sequences, 0);
    shared.states.push(entry);
    match direction {
        Direction::Forward => shared.states,
        Direction::Reverse => reversed(&shared.states),
    }
}

#[derive(Default)]
struct SharedSuffixes {
    states: Fragment,
    ids: HashMap<Vec<Transition>, StateId>,
}

impl SharedSuffixes {
    /// The moves on byte number `depth` of sequences that agree on the bytes before it.
    fn transitions(&mut self, sequences: &[Utf8Sequence], depth: usize) -> Vec<Transition> {
        let mut transitions: Vec<Transition> = Vec::new();
        for group in sequences.chunk_by(|a, b| a.as_slice()[depth] == b.as_slice()[depth]) {
            let range = group[0].as_slice()[depth];
            let target =
                if group[0].len() == depth + 1 { EXIT } else { self.state(group, depth + 1) };
            match transitions.last_mut() {
                Some(previous) if previous.target == target && previous.last + 1 == range.start => {
                    previous.last = range.end;
                }
                _ => transitions.push(Transition { first: range.start, last: range.end, target }),
            }
        }
        transitions
    }

    fn state(&mut self, sequences: &[Utf8Sequence], depth: usize) -> StateId {
        let transitions = self.transitions(sequences, depth);
        *self.ids.entry(transitions).or_insert_with_key(|transitions| {
            self.states.push(transitions.clone());
            StateId::new(self.states.len() - 1)
        })
    }
}

/// Turns every edge. The entry and the exit trade places; the other states keep their numbers.
fn reversed(forward: &Fragment) -> Fragment {
    let entry = forward.len() - 1;
    let mut states = vec![Vec::new(); forward.len()];
    for (source, transitions) in forward.iter().enumerate() {
        let target = if source == entry { EXIT } else { StateId::new(source) };
        for transition in transitions {
            let from = if transition.target == EXIT { entry } else { transition.target.index() };
            states[from].push(Transition { target, ..*transition });
        }
    }
    states.iter_mut().for_each(|transitions| transitions.sort_by_key(|next| next.first));
    states
}
