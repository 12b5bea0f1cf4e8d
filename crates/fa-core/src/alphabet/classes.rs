//! Splitting an alphabet into the classes that a list of labels tells apart.
//!
//! Two symbols share a class if every label holds both or neither, so an algorithm can treat a
//! class as one letter. The cost is the number of pairs of a label and an elementary range in it.

use super::{Symbol, SymbolSet};
use crate::LimitError;
use crate::graph::Rows;
use crate::meter::Meter;

/// Disjoint, non-empty sets of symbols.
#[derive(Clone, Debug, Default)]
pub(crate) struct Classes {
    pub sets: Vec<SymbolSet>,
    /// `(low, high, class)`, ascending.
    index: Vec<(u32, u32, u32)>,
}

impl Classes {
    pub fn new(sets: Vec<SymbolSet>) -> Self {
        let mut index = Vec::new();
        for (class, set) in sets.iter().enumerate() {
            index.extend(set.ranges.iter().map(|&(low, high)| (low, high, class as u32)));
        }
        index.sort_unstable();
        Self { sets, index }
    }

    /// Partitions `universe`, in the order of least members, and lists each label's classes in
    /// ascending order. The labels lie within `universe`.
    pub fn split(
        universe: &SymbolSet,
        labels: &[&SymbolSet],
        meter: &Meter,
    ) -> Result<(Self, Rows<u32>), LimitError> {
        let all_ranges = labels.iter().chain([&universe]).flat_map(|set| &set.ranges);
        let mut cuts: Vec<u64> =
            all_ranges.flat_map(|&(low, high)| [low.into(), u64::from(high) + 1]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let pieces = |&(low, high): &(u32, u32)| {
            cuts.partition_point(|&cut| cut < low.into())
                ..cuts.partition_point(|&cut| cut <= high.into())
        };

        // Each label moves its pieces out of their colour, into a fresh one per old colour.
        let mut colour = vec![0usize; cuts.len()];
        let mut moved = vec![(usize::MAX, 0)];
        for (label, set) in labels.iter().enumerate() {
            let mut work = 0;
            for piece in set.ranges.iter().flat_map(pieces) {
                work += 1;
                let old = colour[piece];
                if moved[old].0 != label {
                    moved[old] = (label, moved.len());
                    moved.push((label, moved.len()));
                }
                colour[piece] = moved[old].1;
            }
            meter.tick(work, 0, || moved.len() * 20 + cuts.len() * 64)?;
        }

        let mut class_of = vec![u32::MAX; moved.len()];
        let mut sets = Vec::new();
        for piece in universe.ranges.iter().flat_map(pieces) {
            let class = &mut class_of[colour[piece]];
            if *class == u32::MAX {
                *class = sets.len() as u32;
                sets.push(SymbolSet::new());
            }
            sets[*class as usize].push(cuts[piece] as u32, (cuts[piece + 1] - 1) as u32);
        }

        let mut members = Rows::default();
        for (label, set) in labels.iter().enumerate() {
            // A label holds whole classes, so it meets them for the first time in ascending order.
            let mut next = 0;
            for class in set.ranges.iter().flat_map(pieces).map(|piece| class_of[colour[piece]]) {
                if class >= next {
                    members.items.push(class);
                    next = class + 1;
                }
            }
            members.end_row();
            let bytes = || moved.len() * 20 + cuts.len() * 64 + members.items.len() * 4;
            meter.tick(members.row(label as u32).len(), 0, bytes)?;
        }
        Ok((Self::new(sets), members))
    }

    #[inline]
    pub fn class_of(&self, symbol: Symbol) -> Option<u32> {
        let at = self.index.partition_point(|&(_, high, _)| high < symbol.0);
        self.index.get(at).filter(|range| range.0 <= symbol.0).map(|range| range.2)
    }
}
