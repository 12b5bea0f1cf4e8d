//! One face for the fixed-string searcher and the regex searcher.

use std::ops::{ControlFlow, Range};

use fa_core::Budget;
use fa_string::regex::{RegexCache, RegexError, RegexSearcher};
use fa_string::{Boundary, Match, MatchKind, Patterns, Searcher, SearcherBuilder};

/// The options that a searcher is built with.
#[derive(Clone, Copy)]
pub struct Matching {
    pub kind: MatchKind,
    pub ignore_case: bool,
    pub boundary: Boundary,
    pub terminator: u8,
    pub crlf: bool,
    pub threads: usize,
}

impl Matching {
    /// Matches of a whole name. No name holds a NUL, so each is one line.
    pub const NAMES: Self = Self {
        kind: MatchKind::LeftmostLongest,
        ignore_case: false,
        boundary: Boundary::Line,
        terminator: 0,
        crlf: false,
        threads: 1,
    };

    pub fn fixed(&self, budget: Budget) -> SearcherBuilder {
        Searcher::builder()
            .match_kind(self.kind)
            .ignore_case(self.ignore_case)
            .boundary(self.boundary)
            .line_terminator(self.terminator)
            .crlf(self.crlf)
            .threads(self.threads)
            .budget(budget)
    }

    pub fn regex(&self, patterns: Patterns, budget: Budget) -> Result<RegexSearcher, RegexError> {
        RegexSearcher::builder()
            .match_kind(self.kind)
            .ignore_case(self.ignore_case)
            .boundary(self.boundary)
            .line_terminator(self.terminator)
            .line_mode(true)
            .crlf(self.crlf)
            .threads(self.threads)
            .budget(budget)
            .build(patterns)
    }
}

/// A match, by its positions in a block.
#[derive(Clone, Copy)]
pub struct Hit {
    pub start: usize,
    pub end: usize,
    pub pattern: usize,
}

pub enum Matcher {
    Fixed(Box<Searcher>),
    Regex(Box<RegexSearcher>),
}

/// What one thread has learnt of one [`Matcher`].
#[derive(Default)]
pub struct Cache(Option<RegexCache>);

impl Cache {
    fn of(&mut self, searcher: &RegexSearcher) -> &mut RegexCache {
        self.0.get_or_insert_with(|| searcher.cache())
    }
}

/// The searcher to run. A list of regexes that are all plain strings has a fixed one inside.
enum Engine<'a> {
    Fixed(&'a Searcher),
    Regex(&'a RegexSearcher),
}

impl Matcher {
    fn engine(&self) -> Engine<'_> {
        match self {
            Self::Fixed(fixed) => Engine::Fixed(fixed),
            Self::Regex(regex) => regex.as_fixed().map_or(Engine::Regex(regex), Engine::Fixed),
        }
    }

    /// The patterns as they were given.
    pub fn patterns(&self) -> &Patterns {
        match self {
            Self::Fixed(fixed) => fixed.patterns(),
            Self::Regex(regex) => regex.patterns(),
        }
    }

    /// For each pattern, the index of the first that equals it.
    pub fn representatives(&self) -> Vec<usize> {
        let firsts = match self {
            Self::Fixed(fixed) => fixed.representatives(),
            Self::Regex(regex) => regex.representatives(),
        };
        firsts.iter().map(|first| first.index()).collect()
    }

    pub fn strategy(&self) -> String {
        match self.engine() {
            Engine::Fixed(fixed) => fixed.strategy().to_string(),
            Engine::Regex(regex) => regex.strategy().to_string(),
        }
    }

    pub fn memory_usage(&self) -> usize {
        match self {
            Self::Fixed(fixed) => fixed.memory_usage(),
            Self::Regex(regex) => regex.memory_usage(),
        }
    }

    /// Visits the first `limit` lines of `text` that match, without their terminators.
    pub fn lines(
        &self,
        text: &[u8],
        limit: usize,
        cache: &mut Cache,
        visit: impl FnMut(Range<usize>),
    ) {
        match self.engine() {
            Engine::Fixed(fixed) => fixed.matching_lines(text).take(limit).for_each(visit),
            Engine::Regex(regex) => {
                regex.matching_lines(cache.of(regex), text).take(limit).for_each(visit);
            }
        }
    }

    /// Visits the matches in `lines`, which are whole lines of `text` with their terminators.
    #[inline]
    pub fn hits(
        &self,
        text: &[u8],
        lines: Range<usize>,
        cache: &mut Cache,
        mut visit: impl FnMut(Hit) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (base, text) = (lines.start, &text[lines]);
        let visit = |found: Match| {
            // No line starts after the last terminator, but an empty pattern matches there.
            if found.start() == text.len() {
                return ControlFlow::Continue(());
            }
            let pattern = found.pattern().index();
            visit(Hit { start: base + found.start(), end: base + found.end(), pattern })
        };
        match self.engine() {
            Engine::Fixed(fixed) => fixed.find_iter(text).try_for_each(visit),
            Engine::Regex(regex) => regex.find_iter(cache.of(regex), text).try_for_each(visit),
        }
    }
}
