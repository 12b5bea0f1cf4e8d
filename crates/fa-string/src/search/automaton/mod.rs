//! The dictionary automaton of the reversed patterns, in a compact layout.
//!
//! It reads a block backwards, so each state names the longest pattern that *starts* at the
//! current offset. Choosing leftmost matches then needs no second look at the text, where a
//! forward automaton can read a byte once for every letter of the longest pattern.
//!
//! States are numbered breadth first. The shallow ones, where a search spends its time, have a
//! full row of transitions; the others have their children and a failure link, in 13 bytes.

mod build;
mod fallback;
mod prefixes;

use super::patterns::View;
use super::sink::Sink;
pub(super) use fallback::Fallback;
use prefixes::Prefixes;

/// No pattern.
const NONE: u32 = u32::MAX;

pub(super) struct Automaton {
    /// Bytes that occur in no pattern share a class.
    classes: [u8; 256],
    /// A row has `1 << shift` entries.
    shift: u32,
    rows: Vec<u32>,
    /// The children of state `s` are `children[s]..children[s + 1]`.
    children: Vec<u32>,
    /// The byte that leads to each state.
    labels: Vec<u8>,
    failure: Vec<u32>,
    /// The longest pattern that each state has just read.
    longest: Vec<u32>,
    prefixes: Prefixes,
}

impl Automaton {
    #[inline(always)]
    fn step(&self, mut state: u32, byte: u8) -> u32 {
        let class = usize::from(self.classes[usize::from(byte)]);
        loop {
            if let Some(&next) = self.rows.get(((state as usize) << self.shift) + class) {
                return next;
            }
            let (first, end) = (self.children[state as usize], self.children[state as usize + 1]);
            let labels = &self.labels[first as usize..end as usize];
            if let Some(index) = labels.iter().position(|&label| label == byte) {
                return first + index as u32;
            }
            state = self.failure[state as usize];
        }
    }

    /// Reports the occurrences that start in the block: the best at each offset, or all of them
    /// for overlapping matches. Those can be very many, so the block may be ended early.
    pub fn scan(
        &self,
        keys: View<'_>,
        longest_key: usize,
        found: &mut Vec<(usize, u32)>,
        sink: &mut Sink<'_>,
    ) {
        let (text, starts) = (sink.text, sink.starts.clone());
        let beyond = &text[starts.end..text.len().min(starts.end + longest_key)];
        let mut state = beyond.iter().rev().fold(0, |state, &byte| self.step(state, byte));
        found.clear();
        for (offset, &byte) in text[starts.clone()].iter().enumerate().rev() {
            state = self.step(state, byte);
            let id = self.longest[state as usize];
            if id != NONE {
                found.push((starts.start + offset, id));
            }
        }
        for &(start, id) in found.iter().rev() {
            if start < sink.resume || !sink.edges.opens(text, start) {
                continue;
            }
            if sink.hits.len() > 4 * starts.len() {
                sink.starts.end = start;
                break;
            }
            self.prefixes.report(keys, id, start, sink);
        }
    }

    pub fn memory_usage(&self) -> usize {
        4 * self.rows.len() + build::STATE_BYTES * self.labels.len() + self.prefixes.memory_usage()
    }
}
