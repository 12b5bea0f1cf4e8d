//! State ids and the flat storage that every automaton shares.
//!
//! The lists of all states lie end to end in one array, so an automaton costs four bytes a state
//! and eight a transition, and walking it touches memory in order.

use std::fmt;
use std::sync::Arc;

/// A state of one automaton. States are numbered from 0 without gaps.
///
/// ```
/// assert_eq!(fa_core::StateId::new(3).index(), 3);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u32);

impl StateId {
    /// The state with this number.
    ///
    /// # Panics
    ///
    /// If `index` does not fit in 32 bits.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("a state's number fits in 32 bits"))
    }

    /// The state's number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for StateId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A move. `label` indexes the automaton's own table of symbol sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub label: u32,
    pub to: u32,
}

/// A list of lists in one array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows<T> {
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Rows<T> {
    /// Sorts `(row, item)` pairs into `rows` rows, keeping their order within a row.
    pub fn group(rows: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0u32; rows + 2];
        pairs.clone().for_each(|(row, _)| starts[row as usize + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = vec![T::default(); starts[rows + 1] as usize];
        pairs.for_each(|(row, item)| {
            let next = &mut starts[row as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    /// Sorts each row and drops its repeats.
    pub fn normalize(mut self) -> Self
    where
        T: Ord,
    {
        let (mut start, mut kept) = (0, 0);
        for row in 0..self.len() {
            let end = self.starts[row + 1] as usize;
            self.items[start..end].sort_unstable();
            let first = kept;
            for at in start..end {
                if kept == first || self.items[kept - 1] != self.items[at] {
                    self.items[kept] = self.items[at];
                    kept += 1;
                }
            }
            self.starts[row + 1] = kept as u32;
            start = end;
        }
        self.items.truncate(kept);
        self
    }
}

impl<T> Rows<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[T] {
        &self.items[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }

    /// Ends the row that the items pushed since the last call make up.
    #[inline]
    pub fn end_row(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// Every item with its row.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, &T)> + Clone {
        (0..self.len() as u32).flat_map(|row| self.row(row).iter().map(move |item| (row, item)))
    }
}

/// The names of those states that have one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Arc<Vec<Option<Box<str>>>>);

impl Names {
    pub fn get(&self, state: StateId) -> Option<&str> {
        self.0.get(state.index())?.as_deref()
    }

    pub fn set(&mut self, state: StateId, name: &str) {
        let names = Arc::make_mut(&mut self.0);
        if names.len() <= state.index() {
            names.resize(state.index() + 1, None);
        }
        names[state.index()] = Some(name.into());
    }
}
