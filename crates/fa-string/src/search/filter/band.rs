//! The filter for the patterns in one range of lengths.
//!
//! Each stage runs over a whole piece of text and keeps its survivors without branching, so
//! cache misses overlap and the branch predictor has little to guess:
//!
//! 1. the gate marks offsets with vector instructions;
//! 2. the *window* there, as wide as the shortest pattern, must be in `heads`;
//! 3. `length_masks` names the lengths that go with the window, and for each of them the last
//!    eight bytes must be in `tails`;
//! 4. the table confirms the whole span.
//!
//! No stage walks a chain of patterns, so a million patterns may share a prefix.

use fa_core::{Budget, LimitError};

use super::census::{self, LengthCount};
use super::gate::Gate;
use super::lengths::{GROUPS, Lengths};
use super::{Frequencies, Scratch, bloom};
use crate::search::buffer::Buffer;
use crate::search::kernel::prefetch;
use crate::search::patterns::View;
use crate::search::sections::{Reader, Writer};
use crate::search::sink::{Exhausted, Sink};
use crate::search::table::Probe;
use crate::search::{LoadError, Searcher, hash};

/// Bytes of text per round of the stages; their lists then fit the first-level cache.
const PIECE: usize = 8192;
/// The later stages take this many starts at a time.
const BATCH: usize = 512;

pub(in crate::search) struct Band {
    lengths: Lengths,
    gate: Gate,
    heads: Buffer,
    /// By window: a bit for each group of `lengths`.
    length_masks: Buffer,
    tails: Buffer,
}

impl Band {
    pub(super) fn build(
        keys: View<'_>,
        lengths: &[LengthCount],
        frequencies: &Frequencies,
        fingerprints: Option<bool>,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let count = census::total(lengths);
        let lengths: Vec<usize> = lengths.iter().map(|&(length, _)| length).collect();
        let range = lengths[0]..=lengths[lengths.len() - 1];
        let ids = keys.ids().filter(move |&id| range.contains(&keys.len_of(id)));
        let gate = Gate::choose(keys, ids.clone(), count, lengths[0], frequencies, fingerprints);
        let none = || Buffer::from_u32s([0; 2]);
        let lengths = Lengths::new(lengths);
        let mut band = Self { lengths, gate, heads: none(), length_masks: none(), tails: none() };
        let fill = if band.is_wide() { Self::fill::<true> } else { Self::fill::<false> };
        fill(&mut band, keys, ids, count, budget)?;
        Ok(band)
    }

    fn fill<const WIDE: bool>(
        &mut self,
        keys: View<'_>,
        mut ids: impl Iterator<Item = u32>,
        count: usize,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let (width, has_tails, lengths) =
            (self.width(), !self.window_is_whole(), self.lengths.all());
        let mut heads = bloom::blank(count);
        let mut tails = bloom::blank(if has_tails { count } else { 0 });
        let mask_count = if lengths.len() > 1 { count + 4 * count.min(1024) } else { 2 };
        let mut masks = vec![[0; 4]; mask_count.next_power_of_two()];
        let bit_of = |len: usize| 1 << self.lengths.group_of(len.min(lengths[lengths.len() - 1]));
        let near_bits: [u32; 64] = std::array::from_fn(|extra| bit_of(lengths[0] + extra));
        let mut batch = Vec::with_capacity(64);
        for round in 0..count.div_ceil(64) {
            batch.clear();
            batch.extend(ids.by_ref().take(64).map(|id| {
                let key = keys.range(id);
                let head = hash::window::<WIDE>(keys.bytes, key.start, width);
                let tail = hash::with_tail(head, keys.bytes, key.start, key.len());
                prefetch(&heads[bloom::slot(head, heads.len())]);
                prefetch(&tails[bloom::slot(tail, tails.len())]);
                prefetch(&masks[bloom::slot(head, masks.len())]);
                (head, tail, key.len())
            }));
            for &(head, tail, len) in &batch {
                bloom::insert(&mut heads, head);
                if has_tails {
                    bloom::insert(&mut tails, tail);
                    let bit = near_bits.get(len - lengths[0]).copied();
                    let slot = bloom::slot(head, masks.len());
                    let mask = u32::from_le_bytes(masks[slot]) | bit.unwrap_or_else(|| bit_of(len));
                    masks[slot] = mask.to_le_bytes();
                }
            }
            if round.is_multiple_of(1024) {
                budget.check(0, keys.bytes.len())?;
            }
        }
        self.heads = Buffer::Owned(heads.into_flattened());
        self.tails = Buffer::Owned(tails.into_flattened());
        self.length_masks = Buffer::Owned(masks.into_flattened());
        Ok(())
    }

    fn width(&self) -> usize {
        self.lengths.all()[0].min(hash::MAX_WINDOW)
    }

    fn is_wide(&self) -> bool {
        self.width() > 8
    }

    fn window_is_whole(&self) -> bool {
        self.lengths.all() == [self.width()]
    }

    pub(super) fn uses_fingerprints(&self) -> bool {
        matches!(self.gate, Gate::Fingerprints { .. })
    }

    pub(super) fn scan(
        &self,
        searcher: &Searcher,
        scratch: &mut Scratch,
        sink: &mut Sink<'_>,
    ) -> Result<(), Exhausted> {
        let scan =
            if self.is_wide() { Self::run_stages::<true> } else { Self::run_stages::<false> };
        scan(self, searcher, scratch, sink)
    }

    fn run_stages<const WIDE: bool>(
        &self,
        searcher: &Searcher,
        scratch: &mut Scratch,
        sink: &mut Sink<'_>,
    ) -> Result<(), Exhausted> {
        let (kernel, before) = (searcher.options.tuning.kernel, searcher.before.as_ref());
        let (keys, table) = (searcher.keys().view(), &searcher.index.table);
        let Scratch { bits, more_bits, offsets, survivors, pairs, passed, heads, probes } = scratch;
        let text = sink.text;
        let end = sink.starts.end.min((text.len() + 1).saturating_sub(self.lengths.all()[0]));
        for base in (sink.starts.start..end).step_by(PIECE) {
            let piece = base..end.min(base + PIECE);
            kernel.run(
                #[inline(always)]
                || self.gate.mark(kernel, text, piece, before, bits, more_bits),
            );
            let (offsets, rest) = (kernel.set_bits(bits, offsets), &text[base..]);
            if offsets.is_empty() {
                continue;
            }
            kernel.run(
                #[inline(always)]
                || self.test_heads::<WIDE>(rest, offsets, bits),
            );
            let survivors = kernel.set_bits(bits, survivors);
            survivors.iter_mut().for_each(|index| *index = offsets[*index as usize]);
            for starts in survivors.chunks(BATCH) {
                sink.spend(starts.len())?;
                probes.clear();
                let probe = |start: u32, len| Probe { start: base + start as usize, len };
                if self.window_is_whole() {
                    probes.extend(starts.iter().map(|&start| probe(start, self.width())));
                } else {
                    sink.spend(kernel.run(
                        #[inline(always)]
                        || self.mark_lengths::<WIDE>(rest, starts, heads, bits),
                    ))?;
                    let pairs =
                        Pairs { text: rest, starts, heads, list: kernel.set_bits(bits, pairs) };
                    kernel.run(
                        #[inline(always)]
                        || self.test_tails(&pairs, bits),
                    );
                    for &index in &*kernel.set_bits(bits, passed) {
                        let (start, head, group) = pairs.get(pairs.list[index as usize]);
                        let lengths = self.lengths.group(group);
                        for &len in lengths.iter().take_while(|&&len| start + len <= rest.len()) {
                            let tail = || hash::with_tail(head, rest, start, len);
                            if lengths.len() == 1 || bloom::test(self.tails.words(), tail()) {
                                probes.push(probe(start as u32, len));
                            }
                        }
                    }
                }
                kernel.run(
                    #[inline(always)]
                    || table.confirm(keys, probes, sink),
                )?;
            }
        }
        Ok(())
    }

    /// A bit for each offset: whether its window may start a pattern.
    #[inline(always)]
    fn test_heads<const WIDE: bool>(&self, text: &[u8], offsets: &[u32], bits: &mut Vec<u64>) {
        let (heads, width) = (self.heads.words(), self.width());
        assert!(!heads.is_empty());
        mark_each(
            offsets,
            bits,
            #[inline(always)]
            |at| bloom::test(heads, hash::window::<WIDE>(text, at as usize, width)),
        );
    }

    /// 32 bits for each start: the groups of lengths that go with its window. Returns the
    /// work of testing them.
    #[inline(always)]
    fn mark_lengths<const WIDE: bool>(
        &self,
        text: &[u8],
        starts: &[u32],
        heads: &mut Vec<u64>,
        bits: &mut Vec<u64>,
    ) -> usize {
        let (masks, width) = (self.length_masks.words(), self.width());
        heads.resize(starts.len(), 0);
        for (head, &start) in heads.iter_mut().zip(starts) {
            *head = hash::window::<WIDE>(text, start as usize, width);
        }
        let mask = |&head| u64::from(u32::from_le_bytes(masks[bloom::slot(head, masks.len())]));
        bits.resize(starts.len().div_ceil(2), 0);
        for (word, two) in bits.iter_mut().zip(heads.chunks(2)) {
            *word = mask(&two[0]) | two.get(1).map_or(0, mask) << GROUPS;
        }
        self.lengths.count_in(bits)
    }

    /// A bit for each pair: whether one of its lengths may end a pattern.
    #[inline(always)]
    fn test_tails(&self, pairs: &Pairs<'_>, bits: &mut Vec<u64>) {
        let tails = self.tails.words();
        assert!(!tails.is_empty());
        let test =
            |head, start, len| bloom::test(tails, hash::with_tail(head, pairs.text, start, len));
        mark_each(
            pairs.list,
            bits,
            #[inline(always)]
            |pair| {
                let (start, head, group) = pairs.get(pair);
                match self.lengths.single(group) {
                    Some(len) => test(head, start, len),
                    None => self.lengths.group(group).iter().any(|&len| test(head, start, len)),
                }
            },
        );
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.heads.len() + self.length_masks.len() + self.tails.len()
    }

    pub(super) fn write<'a>(&'a self, out: &mut Writer<'a>) {
        out.numbers(self.lengths.all().iter().map(|&length| length as u64));
        self.gate.write(out);
        [&self.heads, &self.length_masks, &self.tails].into_iter().for_each(|t| out.bytes(t));
    }

    pub(super) fn read(input: &mut Reader, keys: View<'_>) -> Result<Self, LoadError> {
        let lengths: Vec<usize> = input.number_list()?.into_iter().map(|l| l as usize).collect();
        if lengths.is_empty() || !lengths.iter().all(|l| (1..keys.bytes.len()).contains(l)) {
            return Err(LoadError::Damaged);
        }
        Ok(Self {
            lengths: Lengths::new(lengths),
            gate: Gate::read(input, keys)?,
            heads: bloom::read(input)?,
            length_masks: bloom::read(input)?,
            tails: bloom::read(input)?,
        })
    }
}

/// Pairs of a start and a group of lengths, each numbered `32 * index of the start + group`.
struct Pairs<'a> {
    text: &'a [u8],
    starts: &'a [u32],
    heads: &'a [u64],
    list: &'a [u32],
}

impl Pairs<'_> {
    /// The start, the hash of its window and the group.
    #[inline(always)]
    fn get(&self, pair: u32) -> (usize, u64, usize) {
        let index = pair as usize / GROUPS;
        (self.starts[index] as usize, self.heads[index], pair as usize % GROUPS)
    }
}

/// A bit for each item. Answers gather in a register: storing each survivor at once would make
/// an address depend on a table load, which stalls later loads on many virtual machines.
#[inline(always)]
fn mark_each(items: &[u32], bits: &mut Vec<u64>, test: impl Fn(u32) -> bool) {
    bits.resize(items.len().div_ceil(64), 0);
    for (word, chunk) in bits.iter_mut().zip(items.chunks(64)) {
        let mut answers = 0;
        for &item in chunk {
            answers = answers << 1 | u64::from(test(item));
        }
        *word = answers.reverse_bits() >> (64 - chunk.len());
    }
}
