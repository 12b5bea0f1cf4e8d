//! Finding the lines that hold a match, in four stretches of text at once.
//!
//! Each step of a DFA waits for the load before it. Lines are independent, so four runs in
//! lockstep fill that wait, and read about three times as fast as one.

use std::array;
use std::ops::{ControlFlow, Range};

use super::dfa::{Dfa, SPECIAL};
use super::scan::Stop;
use super::symbols::Symbols;
use crate::regex::lines::line_end;

const LANES: usize = 4;
/// The least that a lane reads in one call, text permitting.
const LANE_BYTES: usize = if cfg!(test) { 8 } else { 16 << 10 };

/// A stretch of whole lines, less the last terminator.
#[derive(Clone, Copy)]
struct Lane {
    at: usize,
    end: usize,
    state: u32,
}

impl Dfa {
    /// Searches some lines from the start of `range`, which ends at the end of a line, and adds
    /// to `found` a position in each that holds a match, ascending. Returns where to go on.
    pub fn mark_lines(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        found: &mut Vec<usize>,
    ) -> usize {
        let terminator = self.machine.surroundings.terminator;
        let share = (range.len() / LANES).min(LANE_BYTES);
        let mut next = range.start;
        let mut lanes: [Lane; LANES] = array::from_fn(|_| {
            let at = next;
            let end = line_end(&text[..range.end], (at + share).min(range.end), terminator);
            next = end + 1;
            Lane { at, end, state: self.idle(text, at) }
        });
        let (first, generation, starts) =
            (found.len(), self.generation(), lanes.map(|lane| lane.at));
        if !self.is_simulating() {
            self.run_together(text, &mut lanes, found);
        }
        for (mut lane, start) in lanes.into_iter().zip(starts) {
            if self.generation() != generation && lane.at <= lane.end {
                // The lane's state went with the table, so its current line is read again.
                let last = memchr::memrchr(terminator, &text[start..lane.at]);
                lane.at = last.map_or(start, |last| start + last + 1);
                lane.state = self.idle(text, lane.at);
            }
            self.run_alone(text, lane, found);
        }
        found[first..].sort_unstable();
        next
    }

    /// Runs the lanes until one is at its end or the table is emptied.
    fn run_together(&mut self, text: &[u8], lanes: &mut [Lane; LANES], found: &mut Vec<usize>) {
        let generation = self.generation();
        loop {
            let steps =
                lanes.iter().map(|lane| lane.end.saturating_sub(lane.at)).min().unwrap_or(0);
            if steps == 0 {
                return;
            }
            let symbols = &self.machine.symbols;
            let taken = match symbols.is_contextual() {
                true => lockstep::<true>(self.rows(), symbols, text, lanes, steps),
                false => lockstep::<false>(self.rows(), symbols, text, lanes, steps),
            };
            self.served += taken * LANES;
            if taken == steps {
                return;
            }
            for lane in lanes.iter_mut() {
                let entry = self.entry(lane.state, self.machine.symbols.after(text, lane.at));
                if entry >= SPECIAL {
                    self.mark(text, lane, lane.at, found);
                } else {
                    (lane.at, lane.state) = (lane.at + 1, entry);
                }
                if self.generation() != generation {
                    return;
                }
            }
        }
    }

    fn run_alone(&mut self, text: &[u8], mut lane: Lane, found: &mut Vec<usize>) {
        while lane.at <= lane.end {
            let first = |_, _| ControlFlow::Break(());
            match self.search(lane.state, text, lane.at..lane.end, usize::MAX, first) {
                Stop::Matched(at, _) => self.mark(text, &mut lane, at, found),
                _ => return,
            }
        }
    }

    /// Notes a match that ends at `at`, and moves the lane on to the next line.
    #[inline]
    fn mark(&self, text: &[u8], lane: &mut Lane, at: usize, found: &mut Vec<usize>) {
        found.push(at);
        lane.at = line_end(text, at, self.machine.surroundings.terminator) + 1;
        lane.state = self.idle(text, lane.at);
    }
}

/// Takes up to `steps` steps in every lane, stopping short of an entry that needs attention.
#[inline(never)]
fn lockstep<const CONTEXTUAL: bool>(
    rows: &[u32],
    symbols: &Symbols,
    text: &[u8],
    lanes: &mut [Lane; LANES],
    steps: usize,
) -> usize {
    let bytes: [&[u8]; LANES] = array::from_fn(|lane| &text[lanes[lane].at..][..steps]);
    let mut states = lanes.map(|lane| lane.state);
    let mut taken = 0;
    while taken < steps {
        let entries: [u32; LANES] = array::from_fn(|lane| {
            let symbol = match CONTEXTUAL {
                true => symbols.of(bytes[lane][taken], text, lanes[lane].at + taken),
                false => symbols.of_plain(bytes[lane][taken]),
            };
            rows[states[lane] as usize + symbol]
        });
        if entries.iter().fold(0, |all, entry| all | entry) >= SPECIAL {
            break;
        }
        states = entries;
        taken += 1;
    }
    for (lane, state) in lanes.iter_mut().zip(states) {
        (lane.at, lane.state) = (lane.at + taken, state);
    }
    taken
}
