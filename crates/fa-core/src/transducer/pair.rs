//! The labels of a transducer's moves.

use crate::SymbolSet;

/// One side of a relation. See [`Transducer`](super::Transducer) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Track {
    /// The first: what is read.
    Input,
    /// The second: what is written.
    Output,
}

/// What a move reads and writes.
///
/// ```
/// use fa_core::transducer::{Pair, Track};
///
/// let mask = Pair::Replace(('0'..='9').into(), '*'.into());
/// assert_eq!(mask.on(Track::Output), Some(&'*'.into()));
/// assert_eq!(Pair::Delete(' '.into()).on(Track::Output), None);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pair {
    /// Reads a symbol of the set, and writes the same symbol.
    Copy(SymbolSet),
    /// Reads a symbol of the first set, and writes any of the second.
    Replace(SymbolSet, SymbolSet),
    /// Reads a symbol of the set, and writes nothing.
    Delete(SymbolSet),
    /// Reads nothing, and writes any symbol of the set.
    Insert(SymbolSet),
}

impl Pair {
    /// The pair with these sides, or `None` for an ε-move.
    pub(crate) fn of(input: Option<SymbolSet>, output: Option<SymbolSet>) -> Option<Self> {
        Some(match (input, output) {
            (Some(input), Some(output)) if input == output && input.len() == 1 => Self::Copy(input),
            (Some(input), Some(output)) => Self::Replace(input, output),
            (Some(input), None) => Self::Delete(input),
            (None, output) => Self::Insert(output?),
        })
    }

    /// The symbols on one track, or `None` if the move leaves it alone.
    pub fn on(&self, track: Track) -> Option<&SymbolSet> {
        match (self, track) {
            (Self::Copy(set), _)
            | (Self::Replace(set, _) | Self::Delete(set), Track::Input)
            | (Self::Replace(_, set) | Self::Insert(set), Track::Output) => Some(set),
            _ => None,
        }
    }

    /// The sets on the tracks that the move uses.
    pub(crate) fn sets(&self) -> impl Iterator<Item = &SymbolSet> {
        [Track::Input, Track::Output].into_iter().filter_map(|track| self.on(track))
    }

    pub(super) fn inverse(&self) -> Self {
        match self.clone() {
            Self::Copy(set) => Self::Copy(set),
            Self::Replace(input, output) => Self::Replace(output, input),
            Self::Delete(set) => Self::Insert(set),
            Self::Insert(set) => Self::Delete(set),
        }
    }

    pub(super) fn map(&self, change: impl Fn(&SymbolSet) -> SymbolSet) -> Self {
        match self {
            Self::Copy(set) => Self::Copy(change(set)),
            Self::Replace(input, output) => Self::Replace(change(input), change(output)),
            Self::Delete(set) => Self::Delete(change(set)),
            Self::Insert(set) => Self::Insert(change(set)),
        }
    }

    /// This move and then `next`, which reads what this one writes: the symbols `between`.
    pub(super) fn then(&self, between: SymbolSet, next: &Self) -> Option<Self> {
        let side = |pair: &Self, track| match pair {
            Self::Copy(_) => Some(between.clone()),
            _ => pair.on(track).cloned(),
        };
        match (self, next) {
            (Self::Copy(_), Self::Copy(_)) => Some(Self::Copy(between)),
            _ => Self::of(side(self, Track::Input), side(next, Track::Output)),
        }
    }
}
