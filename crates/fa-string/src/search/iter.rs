//! Turns hits into the matches of one kind, or into lines.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use super::scan::Scanner;
use super::sink::Need;
use super::table::Twins;
use super::{Match, MatchKind, PatternId, Searcher};

/// The matches in a text, from [`Searcher::find_iter`].
pub struct FindIter<'s, 't> {
    scanner: Scanner<'s, 't>,
    /// No match starts before here.
    from: usize,
    /// Where the last match ended.
    last_end: Option<usize>,
    /// An overlapping match, and the equal patterns that it is still to be reported for.
    repeat: Option<(Match, Twins<'s>)>,
}

impl<'s, 't> FindIter<'s, 't> {
    pub(super) fn new(searcher: &'s Searcher, text: &'t [u8]) -> Self {
        Self::resumed(searcher, text, 0, None)
    }

    pub(super) fn resumed(
        searcher: &'s Searcher,
        text: &'t [u8],
        from: usize,
        last_end: Option<usize>,
    ) -> Self {
        let leftmost =
            matches!(searcher.options.kind, MatchKind::LeftmostLongest | MatchKind::LeftmostFirst);
        let disjoint = leftmost && searcher.index.empty.is_none();
        let need = if disjoint { Need::Disjoint } else { Need::Starts };
        Self { scanner: Scanner::new(searcher, text, need), from, last_end, repeat: None }
    }

    /// Leaves out the matches that start before `offset`. Boundaries still see the text there.
    ///
    /// ```
    /// let searcher = fa_string::Searcher::new(["ab"])?;
    /// let mut matches = searcher.find_iter(b"ab ab ab");
    /// matches.skip_to(4);
    /// assert_eq!(matches.next().unwrap().start(), 6);
    /// # Ok::<(), fa_string::BuildError>(())
    /// ```
    #[inline]
    pub fn skip_to(&mut self, offset: usize) {
        self.from = self.from.max(offset);
        self.scanner.need_all_starts(self.from);
    }

    #[inline]
    fn next_overlapping(&mut self) -> Option<Match> {
        if let Some((hit, twins)) = &mut self.repeat
            && hit.start >= self.from
            && let Some([first, twin]) = twins.next()
            && first == hit.pattern.0
        {
            return Some(Match { pattern: PatternId(twin), ..*hit });
        }
        self.repeat = None;
        let hit = self.scanner.take(self.from..usize::MAX)?;
        let table = &self.scanner.searcher.index.table;
        if table.has_twins() {
            self.repeat = Some((hit, table.twins_from(hit.pattern.0)));
        }
        Some(hit)
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        let kind = self.scanner.searcher.options.kind;
        if kind == MatchKind::Overlapping {
            return self.next_overlapping();
        }
        let mut best = self.scanner.take(self.from..usize::MAX)?;
        if best.is_empty() && self.last_end == Some(best.start) {
            best = self.scanner.take(self.from..usize::MAX)?;
        }
        if kind == MatchKind::Earliest {
            while let Some(inner) = self.scanner.take(self.from..best.end) {
                if inner.end < best.end {
                    best = inner;
                }
            }
        }
        self.from = best.end;
        self.last_end = Some(best.end);
        Some(best)
    }
}

impl FusedIterator for FindIter<'_, '_> {}

impl fmt::Debug for FindIter<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FindIter").field("from", &self.from).finish_non_exhaustive()
    }
}

/// The lines that hold a match, from [`Searcher::matching_lines`].
pub struct MatchingLines<'s, 't> {
    scanner: Scanner<'s, 't>,
    /// The start of the next line.
    from: usize,
}

impl<'s, 't> MatchingLines<'s, 't> {
    pub(super) fn new(searcher: &'s Searcher, text: &'t [u8]) -> Self {
        Self { scanner: Scanner::new(searcher, text, Need::Lines), from: 0 }
    }
}

impl Iterator for MatchingLines<'_, '_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let (text, terminator) = (self.scanner.text, self.scanner.searcher.options.terminator);
        let hit = self.scanner.take(self.from..usize::MAX)?;
        let start = memchr::memrchr(terminator, &text[self.from..hit.start]).map_or(0, |i| i + 1);
        let start = self.from + start;
        let end = match text[hit.end..] {
            [next, ..] if next == terminator => hit.end,
            ref rest => hit.end + memchr::memchr(terminator, rest).unwrap_or(rest.len()),
        };
        self.from = end + 1;
        // Nothing after the last terminator is not a line.
        (start < text.len()).then_some(start..end)
    }
}

impl FusedIterator for MatchingLines<'_, '_> {}

impl fmt::Debug for MatchingLines<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MatchingLines").field("from", &self.from).finish_non_exhaustive()
    }
}
