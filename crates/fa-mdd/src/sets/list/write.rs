//! A set as the entries of a list, streamed in constant memory.

use std::fmt::Arguments;
use std::io::Write;
use std::net::Ipv6Addr;

use super::quad;
use crate::sets::intervals::{Runs, blocks};
use crate::sets::{Kind, Set, word};
use crate::{Error, Table};

/// How the members of a set are grouped into entries. Words always come one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// The fewest CIDR blocks for addresses; for integers the fewest of `N` and `FIRST-LAST`.
    Compact,
    /// The fewest `FIRST-LAST`.
    Ranges,
    /// Every member.
    Members,
}

impl<T> Set<T> {
    /// Hands each entry to `emit` as UTF-8, ascending, and stops at its first error.
    ///
    /// ```
    /// use fa_mdd::sets::{IpSet, Notation};
    ///
    /// let mut table = fa_mdd::Table::default();
    /// let set = IpSet::from_ranges(&mut table, ["192.0.2.1-192.0.2.3".parse()?])?;
    /// let mut lines = Vec::new();
    /// set.for_each_entry(&table, Notation::Compact, |entry| {
    ///     lines.push(String::from_utf8_lossy(entry).into_owned());
    ///     Ok::<(), fa_mdd::Error>(())
    /// })?;
    /// assert_eq!(lines, ["192.0.2.1/32", "192.0.2.2/31"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn for_each_entry<E: From<Error>>(
        &self,
        table: &Table,
        notation: Notation,
        mut emit: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut entries = 0usize;
        let mut emit = |entry: &[u8]| {
            entries += 1;
            if entries.is_multiple_of(1 << 14) {
                table.store.budget.check(0, 0).map_err(Error::from)?;
            }
            emit(entry)
        };
        let [first, second] = &self.parts;
        match self.kind {
            Kind::Ip => {
                ipv4(Runs::new(table, first)?, notation, &mut emit)?;
                ipv6(Runs::new(table, second)?, notation, &mut emit)
            }
            Kind::Int => integers(Runs::new(table, first)?, notation, &mut emit),
            Kind::Word => table.words(first)?.try_for_each(|letters| {
                emit(letters.into_iter().map(word::character).collect::<String>().as_bytes())
            }),
        }
    }
}

fn ipv4<E>(
    mut runs: Runs<'_, u32>,
    notation: Notation,
    emit: &mut impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut line = [0; 40];
    runs.try_for_each(|(first, last)| match notation {
        Notation::Compact => blocks((first, last)).try_for_each(|(first, length)| {
            let slash = quad::write(&mut line, 0, first);
            line[slash] = b'/';
            let end = quad::write_byte(&mut line, slash + 1, length);
            emit(&line[..end])
        }),
        Notation::Ranges => {
            let dash = quad::write(&mut line, 0, first);
            line[dash] = b'-';
            let end = quad::write(&mut line, dash + 1, last);
            emit(&line[..end])
        }
        Notation::Members => (first..=last).try_for_each(|address| {
            let end = quad::write(&mut line, 0, address);
            emit(&line[..end])
        }),
    })
}

fn ipv6<E>(
    mut runs: Runs<'_, u128>,
    notation: Notation,
    emit: &mut impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let (mut emit, ip) = (formatting(emit), Ipv6Addr::from_bits);
    runs.try_for_each(|(first, last)| match notation {
        Notation::Compact => blocks((first, last))
            .try_for_each(|(first, length)| emit(format_args!("{}/{length}", ip(first)))),
        Notation::Ranges => emit(format_args!("{}-{}", ip(first), ip(last))),
        Notation::Members => (first..=last).try_for_each(|one| emit(format_args!("{}", ip(one)))),
    })
}

fn integers<E>(
    mut runs: Runs<'_, u128>,
    notation: Notation,
    emit: &mut impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut emit = formatting(emit);
    runs.try_for_each(|(first, last)| match notation {
        Notation::Compact if first == last => emit(format_args!("{first}")),
        Notation::Compact | Notation::Ranges => emit(format_args!("{first}-{last}")),
        Notation::Members => (first..=last).try_for_each(|one| emit(format_args!("{one}"))),
    })
}

/// Lets `emit` take text that is yet to be formatted.
fn formatting<E>(
    emit: &mut impl FnMut(&[u8]) -> Result<(), E>,
) -> impl FnMut(Arguments<'_>) -> Result<(), E> {
    let mut line = Vec::new();
    move |text| {
        line.clear();
        line.write_fmt(text).expect("a vector takes any bytes");
        emit(&line)
    }
}
