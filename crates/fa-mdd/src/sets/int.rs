//! Sets of unsigned integers.
//!
//! Every integer is spelled with all its 128 bits, so that any two sets can be combined. The zeros
//! in front of small numbers are one shared chain of nodes.

use std::ops::RangeInclusive;

use super::intervals::{self, Intervals, Key, Runs};
use super::sealed::Spelled;
use super::{Kind, Set};
use crate::{Error, Table};

/// A set of unsigned integers of up to 128 bits.
///
/// ```
/// use fa_mdd::{Table, sets::IntSet};
///
/// let mut table = Table::default();
/// let used = IntSet::from_ranges(&mut table, [0..=999, 1000..=1023, 8080..=8080])?;
/// assert!(used.contains(&table, 8080)?);
/// let free = used.complement(&mut table, 0..=65535)?;
/// assert_eq!(free.ranges(&table)?.collect::<Vec<_>>(), [1024..=8079, 8081..=65535]);
/// # Ok::<(), fa_mdd::Error>(())
/// ```
pub type IntSet = Set<u128>;

impl IntSet {
    /// The union of ranges given in any order.
    pub fn from_ranges(
        table: &mut Table,
        ranges: impl IntoIterator<Item = RangeInclusive<u128>>,
    ) -> Result<Self, Error> {
        let mut intervals = Intervals::default();
        for range in ranges.into_iter().filter(|range| !range.is_empty()) {
            intervals.push(*range.start(), *range.end());
        }
        Self::from_intervals(table, intervals)
    }

    pub(super) fn from_intervals(table: &mut Table, all: Intervals<u128>) -> Result<Self, Error> {
        Ok(Self::new(Kind::Int, [all.into_node(table)?, table.empty()]))
    }

    /// Whether `number` is a member.
    pub fn contains(&self, table: &Table, number: u128) -> Result<bool, Error> {
        Ok(intervals::contains(&table.store, table.id(&self.parts[0])?, number))
    }

    /// The numbers of `universe` that are not members.
    pub fn complement(
        &self,
        table: &mut Table,
        universe: RangeInclusive<u128>,
    ) -> Result<Self, Error> {
        Self::from_ranges(table, [universe])?.diff(table, self)
    }

    /// The fewest ranges that make up the set, ascending.
    pub fn ranges<'a>(
        &self,
        table: &'a Table,
    ) -> Result<impl Iterator<Item = RangeInclusive<u128>> + use<'a>, Error> {
        Ok(Runs::new(table, &self.parts[0])?.map(|(first, last)| first..=last))
    }
}

impl Spelled for u128 {
    const KIND: Option<Kind> = Some(Kind::Int);

    fn read(_: Kind, word: &[u32]) -> Self {
        Self::from_word(word)
    }
}
