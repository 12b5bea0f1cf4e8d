//! Skipping to the places where a match of a group may start.
//!
//! A hit is a required literal. A match that contains it, or a later one, starts no earlier than
//! the run of bytes before the hit that the regex could have read on its way there. The DFA starts
//! at that run, and asks for the next hit once it is past this one and idle. No byte is read more
//! than twice.

use super::required::Reach;
use crate::{FindIter, Searcher};

#[derive(Debug)]
pub(super) struct Prefilter {
    pub literals: Searcher,
    /// What can lie before a literal in a match that proves existence, and in any match.
    pub essential_reach: Reach,
    pub full_reach: Reach,
}

/// A prefilter at work on one text. The default skips nothing.
#[derive(Debug, Default)]
pub(super) struct Candidates<'s, 't> {
    hits: Option<(FindIter<'s, 't>, Reach)>,
    /// The last answer.
    stretch: (usize, usize),
}

impl<'s, 't> Candidates<'s, 't> {
    pub fn new(literals: &'s Searcher, reach: Reach, text: &'t [u8]) -> Self {
        Self { hits: Some((literals.find_iter(text), reach)), stretch: (0, 0) }
    }

    /// Where to start the DFA for the matches from `at` on, and how far to run it at least.
    #[inline]
    pub fn next(&mut self, text: &[u8], at: usize) -> Option<(usize, usize)> {
        let Some((hits, reach)) = &mut self.hits else { return Some((at, usize::MAX)) };
        if at >= self.stretch.1 {
            hits.skip_to(at);
            let hit = hits.next()?;
            self.stretch = (reach.back(text, at, hit.start()), hit.end());
        }
        Some((self.stretch.0.max(at), self.stretch.1))
    }
}
