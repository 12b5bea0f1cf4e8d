//! Runs the engines over a text, block by block.
//!
//! The result is the *hits*: occurrences that fit the boundary, by ascending start. There is one
//! hit for each start, the one that the match kind prefers, except that overlapping searches get
//! them all, by ascending end.

use std::ops::Range;

use super::boundary::CONTEXT;
use super::fold::{Folded, MAX_SHRINK};
use super::sink::Sink;
use super::{Match, MatchKind, PatternId, Searcher, filter};
use crate::text;

/// After the filters ran out of work, the automaton takes this many blocks before they try again.
const AUTOMATON_BLOCKS: usize = 64;

pub(super) struct Scanner<'s, 't> {
    pub searcher: &'s Searcher,
    pub text: &'t [u8],
    /// The first start that no block has covered. An empty hit can start at `text.len()`.
    next: usize,
    block: usize,
    /// How many of the block's hits are used up.
    taken: usize,
    folded: Folded,
    engine: Engine,
}

/// What the engines keep from block to block.
#[derive(Default)]
struct Engine {
    by_line: bool,
    hits: Vec<Match>,
    scratch: filter::Scratch,
    found: Vec<(usize, u32)>,
    automaton_blocks: usize,
}

impl Searcher {
    /// Whether a match starts at an offset depends on at most this many bytes from there on.
    pub(super) fn horizon(&self) -> usize {
        let stretch = if self.options.ignore_case { MAX_SHRINK } else { 1 };
        stretch * self.index.longest + 2 * CONTEXT
    }
}

impl<'s, 't> Scanner<'s, 't> {
    /// With `by_line`, hits after the first in a line may be left out.
    pub fn new(searcher: &'s Searcher, text: &'t [u8], by_line: bool) -> Self {
        let engine = Engine { by_line, ..Engine::default() };
        let block = searcher.options.tuning.blocks.0;
        Self { searcher, text, next: 0, block, taken: 0, folded: Folded::default(), engine }
    }

    /// The first unused hit that starts in `starts`. Hits before it are used up.
    #[inline]
    pub fn peek(&mut self, starts: Range<usize>) -> Option<Match> {
        loop {
            while let Some(&hit) = self.engine.hits.get(self.taken) {
                if hit.start >= starts.start {
                    return (hit.start < starts.end).then_some(hit);
                }
                self.taken += 1;
            }
            self.next = self.next.max(starts.start);
            if self.next >= starts.end || self.next > self.text.len() {
                return None;
            }
            self.scan_block();
        }
    }

    /// As `peek`, and uses the hit up.
    #[inline]
    pub fn take(&mut self, starts: Range<usize>) -> Option<Match> {
        self.peek(starts).inspect(|_| self.taken += 1)
    }

    fn scan_block(&mut self) {
        let (searcher, text, from) = (self.searcher, self.text, self.next);
        // A block is several times as long as the text read beyond it, so that costs little.
        let size = self.block.max(searcher.horizon().saturating_sub(2 * CONTEXT).saturating_mul(2));
        self.block = searcher.options.tuning.blocks.1.min(4 * self.block);
        let mut to = text::ceil_char(text, text.len().min(from.saturating_add(size)));
        self.taken = 0;
        self.engine.hits.clear();
        if let Some((folder, _)) = &searcher.index.folding {
            let base = from.saturating_sub(CONTEXT);
            let window = &text[base..text.len().min(to + searcher.horizon())];
            folder.fold(searcher.options.tuning.kernel, window, &mut self.folded);
            let folded = &self.folded;
            let [start, end] =
                [text::ceil_char(text, from), to].map(|at| folded.folded_offset(at - base));
            to =
                base + folded.original_offset(self.engine.run(searcher, &folded.bytes, start..end));
            for hit in &mut self.engine.hits {
                hit.start = base + folded.original_offset(hit.start);
                hit.end = base + folded.original_offset(hit.end);
            }
        } else {
            to = self.engine.run(searcher, text, from..to);
        }
        self.next = if to == text.len() { to + 1 } else { to };
        if let Some(id) = searcher.index.empty {
            self.add_empty_hits(PatternId(id), from..self.next);
        }
        let kind = searcher.options.kind;
        if kind != MatchKind::Overlapping {
            self.engine.hits.dedup_by(|longer, kept| {
                let same_start = longer.start == kept.start;
                if same_start && kind.prefers_longer(longer.pattern, kept.pattern) {
                    *kept = *longer;
                }
                same_start
            });
        }
    }

    fn add_empty_hits(&mut self, id: PatternId, starts: Range<usize>) {
        let (text, edges) = (self.text, self.searcher.options.edges());
        let hits = &mut self.engine.hits;
        let mut at = starts.start;
        while at < starts.end {
            if !text::splits_char(text, at) && edges.opens(text, at) && edges.closes(text, at) {
                hits.push(Match::new(id, at..at));
                if self.engine.by_line {
                    let rest = &text[at..text.len().min(starts.end)];
                    at += memchr::memchr(edges.terminator, rest).unwrap_or(rest.len());
                }
            }
            at += 1;
        }
        hits.sort_by_key(|hit| (hit.start, hit.end));
    }
}

impl Engine {
    /// Finds the hits in `starts`, ordered by start and end, and returns how far it came.
    fn run(&mut self, searcher: &Searcher, text: &[u8], starts: Range<usize>) -> usize {
        let Searcher { options, index, fallback, .. } = searcher;
        let (keys, kernel) = (searcher.keys().view(), options.tuning.kernel);
        let reach = &text[starts.start..text.len().min(starts.end + index.longest)];
        if starts.is_empty() || index.rare.as_ref().is_some_and(|r| !r.occur_in(kernel, reach)) {
            return starts.end;
        }
        loop {
            let allowance = fallback.allowance(keys, options, starts.len());
            self.hits.clear();
            let mut sink = Sink {
                text,
                starts: starts.clone(),
                edges: options.edges(),
                by_line: self.by_line,
                hits: &mut self.hits,
                resume: 0,
                allowance: allowance.total,
            };
            if self.automaton_blocks > 0
                && let Some(automaton) = fallback.get()
            {
                self.automaton_blocks -= 1;
                automaton.scan(keys, index.longest, &mut self.found, &mut sink);
                return sink.starts.end;
            }
            if index.filter.scan(searcher, &mut self.scratch, &mut sink).is_ok() {
                fallback.settle(&allowance, sink.allowance);
                if index.filter.has_several_passes() {
                    self.hits.sort_by_key(|hit| hit.start);
                }
                return starts.end;
            }
            fallback.build(keys, options);
            self.automaton_blocks = AUTOMATON_BLOCKS;
        }
    }
}
