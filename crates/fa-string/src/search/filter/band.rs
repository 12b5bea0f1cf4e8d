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
use super::{Frequencies, Scratch, bloom};
use crate::search::buffer::Buffer;
use crate::search::kernel::{self, prefetch};
use crate::search::patterns::View;
use crate::search::sections::{Reader, Writer};
use crate::search::sink::{Exhausted, Sink};
use crate::search::table::Probe;
use crate::search::{LoadError, Searcher, hash};

/// Bytes of text per round of the stages; their lists then fit the first-level cache.
const PIECE: usize = 8192;
/// Probes are confirmed once there are this many.
const PROBES: usize = 256;
/// With more patterns, eight buckets of fingerprints pass more text than runs do.
const MAX_FINGERPRINTS: usize = 64;

pub(in crate::search) struct Band {
    /// Ascending.
    lengths: Vec<usize>,
    gate: Gate,
    heads: Buffer,
    /// By window: a bit for each group of `lengths`.
    length_masks: Buffer,
    tails: Buffer,
}

/// Calls `$body` with `$words` as a constant, so that hashing a window has no branch.
macro_rules! with_words {
    ($width:expr, $words:ident => $body:expr) => {
        with_words!($width, $words => $body; 1, 2, 3)
    };
    ($width:expr, $words:ident => $body:expr; $($n:literal),*) => {
        match hash::words($width) {
            $($n => { const $words: usize = $n; $body })*
            _ => { const $words: usize = 4; $body }
        }
    };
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
        let gate = if fingerprints.unwrap_or(count <= MAX_FINGERPRINTS) {
            Gate::fingerprints(keys, ids.clone().collect(), lengths[0], frequencies)
        } else {
            Gate::runs(keys, ids.clone(), lengths[0])
        };
        let none = || Buffer::from_u32s([0; 2]);
        let mut band = Self { lengths, gate, heads: none(), length_masks: none(), tails: none() };
        with_words!(band.width(), WORDS => band.fill::<WORDS>(keys, ids, count, budget))?;
        Ok(band)
    }

    fn fill<const WORDS: usize>(
        &mut self,
        keys: View<'_>,
        mut ids: impl Iterator<Item = u32>,
        count: usize,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let (width, group, has_tails) = (self.width(), self.group(), !self.window_is_whole());
        let mut heads = bloom::blank(count);
        let mut tails = bloom::blank(if has_tails { count } else { 0 });
        let mask_count = if self.lengths.len() > 1 { count + 4 * count.min(1024) } else { 2 };
        let mut masks = vec![[0; 4]; mask_count.next_power_of_two()];
        let bit_of = |len: usize| 1 << (self.lengths.partition_point(|&l| l < len) / group);
        let near_bits: [u32; 64] = std::array::from_fn(|extra| {
            bit_of((self.lengths[0] + extra).min(self.lengths[self.lengths.len() - 1]))
        });
        let mut batch = Vec::with_capacity(64);
        for round in 0..count.div_ceil(64) {
            batch.clear();
            batch.extend(ids.by_ref().take(64).map(|id| {
                let key = keys.range(id);
                let head = hash::window::<WORDS>(keys.bytes, key.start, width);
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
                    let bit = near_bits.get(len - self.lengths[0]).copied();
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
        self.lengths[0].min(hash::MAX_WINDOW)
    }

    /// How many lengths share a bit of a mask.
    fn group(&self) -> usize {
        self.lengths.len().div_ceil(32)
    }

    fn window_is_whole(&self) -> bool {
        self.lengths == [self.width()]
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
        let (kernel, before) = (searcher.options.tuning.kernel, searcher.before.as_ref());
        let (keys, table) = (searcher.keys().view(), &searcher.index.table);
        let end = sink.starts.end.min((sink.text.len() + 1).saturating_sub(self.lengths[0]));
        for base in (sink.starts.start..end).step_by(PIECE) {
            let offsets = kernel.run(
                #[inline(always)]
                || {
                    self.gate.mark(kernel, sink.text, base..end.min(base + PIECE), before, scratch);
                    kernel::set_bits(&scratch.bits, &mut scratch.offsets).len()
                },
            );
            let (offsets, probes) = (&mut scratch.offsets[..offsets], &mut scratch.probes);
            let rest = &sink.text[base..];
            with_words!(self.width(), WORDS => {
                let kept = kernel.run(#[inline(always)] || self.keep_heads::<WORDS>(rest, offsets));
                let mut offsets = &offsets[..kept];
                while !offsets.is_empty() {
                    kernel.run(#[inline(always)] || {
                        let count = self.list_probes::<WORDS>(base, &mut offsets, probes, sink)?;
                        table.confirm(keys, &probes[..count], sink)
                    })?;
                }
            });
        }
        Ok(())
    }

    /// Moves the offsets whose window passes to the front, and returns their number.
    #[inline(always)]
    fn keep_heads<const WORDS: usize>(&self, text: &[u8], offsets: &mut [u32]) -> usize {
        let (heads, width) = (self.heads.words(), self.width());
        assert!(!heads.is_empty());
        let mut kept = 0;
        for index in 0..offsets.len() {
            let offset = offsets[index];
            offsets[kept] = offset;
            kept += bloom::test(heads, hash::window::<WORDS>(text, offset as usize, width));
        }
        kept
    }

    /// Turns offsets from the front of the list into probes, and returns their number.
    #[inline(always)]
    fn list_probes<const WORDS: usize>(
        &self,
        base: usize,
        offsets: &mut &[u32],
        probes: &mut Vec<Probe>,
        sink: &mut Sink<'_>,
    ) -> Result<usize, Exhausted> {
        let (text, width, group) = (sink.text, self.width(), self.group());
        let (masks, tails) = (self.length_masks.words(), self.tails.words());
        let room = PROBES.min(offsets.len() * self.lengths.len()) + self.lengths.len();
        if probes.len() < room {
            probes.resize(room, Probe::default());
        }
        let whole = self.window_is_whole();
        let (mut count, mut work) = (0, 0);
        while count < PROBES
            && work <= sink.allowance
            && let Some(&offset) = offsets.split_off_first()
        {
            let start = base + offset as usize;
            work += 1;
            if whole {
                probes[count] = Probe { start, len: width };
                count += 1;
                continue;
            }
            let head = hash::window::<WORDS>(text, start, width);
            let mut mask = u32::from_le_bytes(masks[bloom::slot(head, masks.len())]);
            while mask != 0 {
                let first = mask.trailing_zeros() as usize * group;
                mask &= mask - 1;
                for &len in self.lengths.iter().skip(first).take(group) {
                    probes[count] = Probe { start, len };
                    count += bloom::test(tails, hash::with_tail(head, text, start, len))
                        & usize::from(start + len <= text.len());
                    work += 1;
                }
            }
        }
        sink.spend(work).map(|()| count)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.heads.len() + self.length_masks.len() + self.tails.len()
    }

    pub(super) fn write<'a>(&'a self, out: &mut Writer<'a>) {
        out.numbers(self.lengths.iter().map(|&length| length as u64));
        self.gate.write(out);
        [&self.heads, &self.length_masks, &self.tails].into_iter().for_each(|t| out.bytes(t));
    }

    pub(super) fn read(input: &mut Reader, keys: View<'_>) -> Result<Self, LoadError> {
        let lengths: Vec<usize> = input.number_list()?.into_iter().map(|l| l as usize).collect();
        if lengths.is_empty() || !lengths.iter().all(|l| (1..keys.bytes.len()).contains(l)) {
            return Err(LoadError::Damaged);
        }
        Ok(Self {
            lengths,
            gate: Gate::read(input, keys)?,
            heads: bloom::read(input)?,
            length_masks: bloom::read(input)?,
            tails: bloom::read(input)?,
        })
    }
}
