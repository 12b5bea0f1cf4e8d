//! The fast strategies: rule out most offsets cheaply, then confirm the rest exactly.
//!
//! A filter reports every occurrence that starts in a block, ordered by start and then length.
//! It stops with `Exhausted` when its allowance of work is spent.

mod band;
mod bloom;
mod census;
mod gate;
mod lengths;
mod rare;

use fa_core::{Budget, LimitError};
use memchr::memmem;

use super::patterns::View;
use super::sections::{Reader, Writer};
use super::sink::{Exhausted, Sink};
use super::table::Probe;
use super::{LoadError, Searcher, Strategy};
use band::Band;
pub(super) use census::{Census, Frequencies};
pub(super) use rare::RareBytes;

pub(super) enum Filter {
    /// The only pattern that is not empty.
    Substring(u32, Box<memmem::Finder<'static>>),
    /// Each line is looked up whole.
    Lines,
    /// One pass for each band of lengths, shortest first.
    Bands(Vec<Band>),
}

#[derive(Default)]
pub(super) struct Scratch {
    bits: Vec<u64>,
    more_bits: Vec<u64>,
    offsets: Vec<u32>,
    survivors: Vec<u32>,
    pairs: Vec<u32>,
    passed: Vec<u32>,
    heads: Vec<u64>,
    probes: Vec<Probe>,
}

impl Filter {
    pub fn substring(keys: View<'_>, id: u32) -> Self {
        Self::Substring(id, Box::new(memmem::Finder::new(keys.get(id)).into_owned()))
    }

    pub fn bands(
        keys: View<'_>,
        census: &Census,
        frequencies: &Frequencies,
        fingerprints: Option<bool>,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let build = |lengths| Band::build(keys, lengths, frequencies, fingerprints, budget);
        census.bands(frequencies).into_iter().map(build).collect::<Result<_, _>>().map(Self::Bands)
    }

    pub fn strategy(&self) -> Strategy {
        match self {
            Self::Substring(..) => Strategy::Substring,
            Self::Lines => Strategy::Lines,
            Self::Bands(bands) if bands.iter().all(Band::uses_fingerprints) => {
                Strategy::Fingerprints
            }
            Self::Bands(_) => Strategy::Windows,
        }
    }

    pub fn scan(
        &self,
        searcher: &Searcher,
        scratch: &mut Scratch,
        sink: &mut Sink<'_>,
    ) -> Result<(), Exhausted> {
        match self {
            Self::Substring(id, finder) => scan_substring(*id, finder, sink),
            Self::Lines => {
                list_lines(sink, searcher.index.longest, &mut scratch.probes);
                searcher.index.table.confirm(searcher.keys().view(), &scratch.probes, sink)
            }
            Self::Bands(bands) => {
                let (first, resume) = (sink.hits.len(), sink.resume);
                for band in bands {
                    sink.resume = resume;
                    band.scan(searcher, scratch, sink)?;
                }
                if bands.len() > 1 {
                    sink.hits[first..].sort_by_key(|hit| hit.start);
                }
                Ok(())
            }
        }
    }

    pub fn memory_usage(&self) -> usize {
        match self {
            Self::Substring(_, finder) => finder.needle().len(),
            Self::Lines => 0,
            Self::Bands(bands) => bands.iter().map(Band::memory_usage).sum(),
        }
    }

    pub fn write<'a>(&'a self, out: &mut Writer<'a>) {
        match self {
            Self::Substring(id, _) => out.numbers([0, u64::from(*id)]),
            Self::Lines => out.numbers([1, 0]),
            Self::Bands(bands) => {
                out.numbers([2, bands.len() as u64]);
                bands.iter().for_each(|band| band.write(out));
            }
        }
    }

    pub fn read(input: &mut Reader, keys: View<'_>) -> Result<Self, LoadError> {
        match input.numbers()? {
            [0, id] if id < u64::from(keys.ids().end) && keys.len_of(id as u32) > 0 => {
                Ok(Self::substring(keys, id as u32))
            }
            [1, 0] => Ok(Self::Lines),
            [2, count] => {
                let bands = (0..count).map(|_| Band::read(input, keys));
                bands.collect::<Result<_, _>>().map(Self::Bands)
            }
            _ => Err(LoadError::Damaged),
        }
    }
}

fn scan_substring(
    id: u32,
    finder: &memmem::Finder<'_>,
    sink: &mut Sink<'_>,
) -> Result<(), Exhausted> {
    let length = finder.needle().len();
    let text = &sink.text[..sink.text.len().min(sink.starts.end + length - 1)];
    let mut from = sink.starts.start.max(sink.resume);
    while let Some(start) = text.get(from..).and_then(|rest| Some(from + finder.find(rest)?)) {
        sink.spend(4 + length / 8)?;
        if sink.wants(start..start + length) {
            sink.report_best(id, start..start + length);
        }
        from = sink.resume.max(start + 1);
    }
    Ok(())
}

/// Lists the lines that start in the block and hold 1 to `longest` bytes.
fn list_lines(sink: &Sink<'_>, longest: usize, probes: &mut Vec<Probe>) {
    probes.clear();
    let (text, edges) = (sink.text, sink.edges);
    let from = sink.starts.start.saturating_sub(1);
    let stop = text.len().min(sink.starts.end + longest + 2);
    let terminators = memchr::memchr_iter(edges.terminator, &text[from..stop]);
    let mut start = from;
    for end in terminators.map(|at| from + at).chain((stop == text.len()).then_some(stop)) {
        if start >= sink.starts.start && (1..=longest + 1).contains(&(end - start)) {
            if edges.crlf && text[end - 1] == b'\r' && end - start > 1 {
                probes.push(Probe { start, len: end - start - 1 });
            }
            probes.push(Probe { start, len: end - start });
        }
        start = end + 1;
        if start >= sink.starts.end {
            break;
        }
    }
}
