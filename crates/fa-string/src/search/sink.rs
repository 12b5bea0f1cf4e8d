//! Where the engines report the occurrences that start in one block, and the work they did.

use std::ops::Range;

use super::boundary::Edges;
use super::{Match, PatternId};

/// A filter did more work on a block than it was allowed.
pub(super) struct Exhausted;

/// Which occurrences the caller needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Need {
    /// Those at every start.
    #[default]
    Starts,
    /// None that starts within the best one at an earlier start.
    Disjoint,
    /// One in each line. Its end is moved as far towards the line's end as is known.
    Lines,
}

pub(super) struct Sink<'a> {
    /// The block and the text around it.
    pub text: &'a [u8],
    /// The offsets at which an occurrence may start.
    pub starts: Range<usize>,
    pub edges: Edges,
    pub need: Need,
    pub hits: &'a mut Vec<Match>,
    /// In this pass over the block, no occurrence that starts before here is needed.
    pub resume: usize,
    /// Work still allowed. A unit is about one probe of a cached table.
    pub allowance: usize,
}

impl Sink<'_> {
    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.allowance = self.allowance.checked_sub(work).ok_or(Exhausted)?;
        Ok(())
    }

    /// Whether an occurrence at `span` would count.
    #[inline(always)]
    pub fn wants(&self, span: Range<usize>) -> bool {
        span.start >= self.resume
            && self.edges.opens(self.text, span.start)
            && self.edges.closes(self.text, span.end)
    }

    #[inline(always)]
    pub fn report(&mut self, id: u32, mut span: Range<usize>) {
        if self.need == Need::Lines {
            let rest = &self.text[span.start..self.starts.end];
            span.end =
                span.start + memchr::memchr(self.edges.terminator, rest).unwrap_or(rest.len());
            self.resume = span.end + 1;
        }
        self.hits.push(Match::new(PatternId(id), span));
    }

    /// Reports an occurrence that no other with its start beats.
    #[inline(always)]
    pub fn report_best(&mut self, id: u32, span: Range<usize>) {
        if self.need == Need::Disjoint {
            self.resume = span.end;
        }
        self.report(id, span);
    }
}
