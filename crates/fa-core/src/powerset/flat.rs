//! An automaton whose letters are symbol classes.

use crate::graph::{Edge, Rows, marked};
use crate::meter::{Footprint, Meter};
use crate::{LimitError, Nfa, SymbolSet};

/// An NFA without ε-moves, each of whose moves reads one class. Rows are sorted.
#[derive(Clone, Debug)]
pub(crate) struct Flat {
    pub edges: Rows<Edge>,
    pub initial: Vec<u32>,
    pub finals: Vec<bool>,
}

impl Flat {
    /// The moves of `nfa` that read a symbol. Row `first + l` of `members` lists the classes of
    /// label `l`.
    pub fn new(
        nfa: &Nfa,
        members: &Rows<u32>,
        first: usize,
        meter: &Meter,
    ) -> Result<Self, LimitError> {
        let classes = |edge: &Edge| members.row(first as u32 + edge.label);
        let count: usize = nfa.edges.items.iter().map(|edge| classes(edge).len()).sum();
        meter.check(0, members.bytes() + 8 * count + 5 * nfa.state_count())?;
        let mut edges = Rows { starts: vec![0], items: Vec::with_capacity(count) };
        for state in nfa.states() {
            for edge in nfa.edges.row(state.0) {
                edges.items.extend(classes(edge).iter().map(|&label| Edge { label, to: edge.to }));
            }
            edges.end_row();
        }
        let initial = nfa.initial.iter().map(|state| state.0).collect();
        Ok(Self { edges: edges.normalize(), initial, finals: nfa.finals.clone() })
    }

    /// The useful parts of two automata over one alphabet, whose labels `split` turns into classes.
    pub fn pair<C>(
        left: &Nfa,
        right: &Nfa,
        meter: &Meter,
        split: impl FnOnce(&[&SymbolSet]) -> Result<(C, Rows<u32>), LimitError>,
    ) -> Result<(C, [Self; 2]), LimitError> {
        let left = left.compact(meter)?;
        let meter = meter.holding(left.bytes());
        let right = right.compact(&meter)?;
        let meter = meter.holding(right.bytes());
        let (classes, members) =
            split(&left.labels.iter().chain(&right.labels).collect::<Vec<_>>())?;
        let first = Self::new(&left, &members, 0, &meter)?;
        let second = Self::new(&right, &members, left.labels.len(), &meter.holding(first.bytes()))?;
        Ok((classes, [first, second]))
    }

    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    pub fn reverse(&self) -> Self {
        let mut finals = vec![false; self.state_count()];
        self.initial.iter().for_each(|&state| finals[state as usize] = true);
        Self {
            edges: self.edges.reversed().normalize(),
            initial: marked(&self.finals).collect(),
            finals,
        }
    }
}

impl Footprint for Flat {
    fn bytes(&self) -> usize {
        self.edges.bytes() + self.initial.bytes() + self.finals.bytes()
    }
}
