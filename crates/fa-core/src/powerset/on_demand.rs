//! A complete DFA whose states are built when they are asked for.

use super::Powerset;
use super::blocks::Block;
use crate::graph::{Edge, Rows};
use crate::meter::Footprint;

/// What is known of a set without reading it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    /// The set folded into one word: a subset's bits are among these.
    pub signature: u64,
    pub size: u32,
    pub is_final: bool,
    /// The row of its moves, once it is expanded.
    moves: Option<u32>,
}

#[derive(Debug)]
pub(crate) struct OnDemand {
    powerset: Powerset,
    summaries: Vec<Summary>,
    moves: Rows<Edge>,
    empty: u32,
}

impl OnDemand {
    pub fn new(mut powerset: Powerset) -> Self {
        let empty = powerset.sets.intern(&[]);
        let mut dfa = Self { powerset, summaries: Vec::new(), moves: Rows::default(), empty };
        dfa.summarize();
        dfa
    }

    fn summarize(&mut self) {
        for set in self.summaries.len() as u32..self.powerset.sets.len() as u32 {
            let (mut signature, mut size) = (0, 0);
            for block in self.members(set) {
                signature |= u64::from(block.bits()).rotate_left(block.index() as u32 % 64 * 33);
                size += block.bits().count_ones();
            }
            let is_final = self.powerset.is_final(set);
            self.summaries.push(Summary { signature, size, is_final, moves: None });
        }
    }

    #[inline]
    pub fn members(&self, set: u32) -> &[Block] {
        self.powerset.sets.get(set)
    }

    #[inline]
    pub fn summary(&self, set: u32) -> &Summary {
        &self.summaries[set as usize]
    }

    /// Builds the moves from `set` unless they are known. Returns the work done.
    pub fn expand(&mut self, set: u32) -> usize {
        if self.summary(set).moves.is_some() {
            return 0;
        }
        self.summaries[set as usize].moves = Some(self.moves.len() as u32);
        let work = self.powerset.expand(set..set + 1, &mut self.moves);
        self.summarize();
        work
    }

    /// Where `class` leads from `set`, which has been expanded.
    #[inline]
    pub fn target(&self, set: u32, class: u32) -> u32 {
        let moves = self.moves.row(self.summary(set).moves.expect("the set was expanded"));
        moves.binary_search_by_key(&class, |edge| edge.label).map_or(self.empty, |at| moves[at].to)
    }
}

impl Footprint for OnDemand {
    fn bytes(&self) -> usize {
        self.powerset.bytes() + self.summaries.bytes() + self.moves.bytes()
    }
}
