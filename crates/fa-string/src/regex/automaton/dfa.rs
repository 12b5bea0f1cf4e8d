//! The table that remembers steps, and so makes a DFA of the simulation.
//!
//! A state is the offset of its row. The idle states come first and survive everything. When the
//! table outgrows its capacity it is emptied, and if it filled too fast to have paid for itself
//! the search simulates for a while. A byte thus costs at most one step whatever the pattern.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use fa_core::{Budget, LimitError};
use hashbrown::{DefaultHashBuilder, HashTable};

use super::machine::{Machine, Scratch, Set};

/// Set in an entry whose target reports a match, and in the two special entries below.
pub(super) const SPECIAL: u32 = 1 << 31;
pub(super) const UNKNOWN: u32 = u32::MAX;
pub(super) const DEAD: u32 = u32::MAX - 1;

/// Keeps row offsets below [`SPECIAL`].
const MAX_BYTES: usize = 2 << 30;
/// A table that served fewer bytes than this for each of its states was not worth building.
const BYTES_PER_STATE: usize = 4;
/// How many steps to simulate then, for each of those states.
const STEPS_PER_STATE: usize = 16;

#[derive(Clone, Debug, Default)]
struct Table {
    /// For each state an entry per symbol, its first matching pattern, and its place in `sets`.
    rows: Vec<u32>,
    /// Each state's set, behind its length.
    sets: Vec<u32>,
    index: HashTable<u32>,
    hasher: DefaultHashBuilder,
    stride: usize,
}

fn set_of<'a>(rows: &[u32], sets: &'a [u32], stride: usize, state: u32) -> &'a [u32] {
    let at = rows[state as usize + stride - 1] as usize;
    &sets[at + 1..][..sets[at] as usize]
}

impl Table {
    fn set(&self, state: u32) -> &[u32] {
        set_of(&self.rows, &self.sets, self.stride, state)
    }

    fn find(&self, set: &[u32]) -> Option<u32> {
        self.index.find(self.hasher.hash_one(set), |&state| self.set(state) == set).copied()
    }

    fn push(&mut self, set: &[u32]) -> u32 {
        let state = self.rows.len();
        self.rows.resize(state + self.stride - 2, UNKNOWN);
        let pattern = Set(set).matches().first().copied().unwrap_or(0);
        self.rows.extend([pattern, self.sets.len() as u32]);
        self.sets.push(set.len() as u32);
        self.sets.extend(set);
        state as u32
    }

    fn insert(&mut self, set: &[u32]) -> u32 {
        let state = self.push(set);
        let Self { rows, sets, index, hasher, stride } = self;
        let rehash = |&state: &u32| hasher.hash_one(set_of(rows, sets, *stride, state));
        index.insert_unique(hasher.hash_one(set), state, rehash);
        state
    }

    /// Leaves the idle states, then a row for the state being simulated.
    fn reset(&mut self, sides: usize) {
        self.rows.clear();
        self.sets.clear();
        self.index.clear();
        for side in 0..=sides {
            self.push(&Set::idle(side));
        }
    }

    fn memory_usage(&self) -> usize {
        4 * (self.rows.len() + self.sets.len()) + 8 * self.index.len()
    }
}

/// Patterns that start after a side, in one generation of the table.
type Anchor = (Range<usize>, usize, u64);

/// A machine with its table. A clone shares the table until it has something to add.
#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    pub(super) machine: Arc<Machine>,
    table: Arc<Table>,
    capacity: usize,
    scratch: Scratch,
    /// The set of the state being simulated.
    simulated: Vec<u32>,
    /// The set being looked up.
    wanted: Vec<u32>,
    /// How many more steps to take without remembering them.
    steps_to_simulate: usize,
    /// Bytes read since the table was last emptied.
    pub(super) served: usize,
    generation: u64,
    /// The anchored start last asked for, and its state.
    last_anchor: Option<(Anchor, u32)>,
}

impl Dfa {
    /// A DFA that builds at most about `capacity` bytes of states at a time.
    pub fn on_demand(machine: Arc<Machine>, capacity: usize) -> Self {
        let mut table = Table { stride: machine.symbols.len() + 2, ..Table::default() };
        table.reset(machine.symbols.sides().len());
        Self {
            machine,
            table: Arc::new(table),
            capacity: capacity.min(MAX_BYTES),
            scratch: Scratch::default(),
            simulated: Vec::new(),
            wanted: Vec::new(),
            steps_to_simulate: 0,
            served: 0,
            generation: 0,
            last_anchor: None,
        }
    }

    /// A plain simulation, which remembers no state.
    pub fn simulation(machine: Arc<Machine>) -> Self {
        Self { steps_to_simulate: usize::MAX, ..Self::on_demand(machine, 0) }
    }

    /// Builds every state that a search can reach from a start of each range of patterns in
    /// `anchors` and, if `unanchored`, from the idle states.
    pub fn full(
        machine: Arc<Machine>,
        anchors: &[Range<usize>],
        unanchored: bool,
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let mut dfa = Self { capacity: usize::MAX, ..Self::on_demand(machine, 0) };
        let sides = dfa.machine.symbols.sides().len();
        for patterns in anchors {
            (0..sides).for_each(|side| _ = dfa.anchored_after(patterns.clone(), side));
        }
        let stride = dfa.table.stride;
        let mut state = if unanchored { 0 } else { dfa.idle_end() as usize };
        while state < dfa.table.rows.len() {
            budget.check(dfa.table.index.len(), dfa.memory_usage())?;
            if dfa.memory_usage() > MAX_BYTES {
                return Err(LimitError::Memory(MAX_BYTES));
            }
            if state != dfa.idle_end() as usize {
                (0..stride - 2).for_each(|symbol| _ = dfa.compute(state as u32, symbol));
            }
            state += stride;
        }
        dfa.scratch = Scratch::default();
        Ok(dfa)
    }

    pub fn memory_usage(&self) -> usize {
        self.machine.memory_usage() + self.table.memory_usage() + self.scratch.memory_usage()
    }

    /// Changes whenever states cease to be valid, but for the one last returned.
    #[inline]
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Each list of patterns that report a non-empty match together, in a full, anchored DFA.
    pub fn non_empty_matches(&self) -> impl Iterator<Item = &[u32]> {
        let Table { rows, stride, .. } = &*self.table;
        let targets = |sources: &[u32]| {
            let entries = sources
                .iter()
                .flat_map(|&state| &rows[(state & !SPECIAL) as usize..][..stride - 2]);
            let mut targets: Vec<u32> = entries.copied().filter(|&entry| entry < DEAD).collect();
            targets.sort_unstable();
            targets.dedup();
            targets
        };
        let all: Vec<u32> = (0..rows.len() as u32).step_by(*stride).collect();
        // A match shows one symbol late, so one that is not empty takes two transitions.
        let reporting = targets(&targets(&all)).into_iter().filter(|&entry| entry >= SPECIAL);
        reporting.map(|entry| Set(self.table.set(entry - SPECIAL)).matches())
    }

    #[inline]
    pub(super) fn rows(&self) -> &[u32] {
        &self.table.rows
    }

    pub(super) fn is_simulating(&self) -> bool {
        self.steps_to_simulate > 0
    }

    /// The states below this are idle. It is itself the row of the state being simulated.
    #[inline]
    pub(super) fn idle_end(&self) -> u32 {
        (self.machine.symbols.sides().len() * self.table.stride) as u32
    }

    /// The state from which a match may start at `at` or later.
    #[inline(always)]
    pub fn idle(&self, text: &[u8], at: usize) -> u32 {
        let symbols = &self.machine.symbols;
        (symbols.get(symbols.before(text, at)).side * self.table.stride) as u32
    }

    /// The state in which `patterns` start at `at`, reading forwards.
    pub fn anchored(&mut self, patterns: Range<usize>, text: &[u8], at: usize) -> u32 {
        let symbols = &self.machine.symbols;
        self.anchored_after(patterns, symbols.get(symbols.before(text, at)).side)
    }

    #[inline]
    pub(super) fn anchored_after(&mut self, patterns: Range<usize>, side: usize) -> u32 {
        if let Some((key, state)) = &self.last_anchor
            && *key == (patterns.clone(), side, self.generation)
        {
            return *state;
        }
        self.machine.anchor(patterns.clone(), side, &mut self.wanted);
        let state = self.intern();
        self.last_anchor = Some(((patterns, side, self.generation), state));
        state
    }

    /// The first pattern that `state` reports.
    #[inline]
    pub(super) fn pattern(&self, state: u32) -> u32 {
        self.table.rows[state as usize + self.table.stride - 2]
    }

    fn set(&self, state: u32) -> &[u32] {
        if state == self.idle_end() { &self.simulated } else { self.table.set(state) }
    }

    /// Whether every symbol leads from `state` to the dead state.
    pub fn is_spent(&self, state: u32) -> bool {
        Set(self.set(state)).is_spent()
    }

    /// The patterns that `state` reports, ascending.
    pub fn matches(&self, state: u32) -> &[u32] {
        Set(self.set(state)).matches()
    }

    /// The entry for `state` and `symbol`, never [`UNKNOWN`].
    #[inline]
    pub(super) fn entry(&mut self, state: u32, symbol: usize) -> u32 {
        match self.table.rows[state as usize + symbol] {
            UNKNOWN => self.compute(state, symbol),
            entry => entry,
        }
    }

    #[inline(never)]
    pub(super) fn compute(&mut self, state: u32, symbol: usize) -> u32 {
        self.scratch.sorts = !self.is_simulating();
        let is_simulated = state == self.idle_end();
        let set = if is_simulated { &self.simulated } else { self.table.set(state) };
        self.machine.step(Set(set), symbol, &mut self.scratch, &mut self.wanted);
        let (next, generation) = (Set(&self.wanted), self.generation);
        let entry = match next.matches() {
            _ if next.is_dead() => DEAD,
            [] => self.intern(),
            _ => self.intern() | SPECIAL,
        };
        if self.is_simulating() {
            self.steps_to_simulate -= 1;
            self.served = 0;
        } else if !is_simulated && generation == self.generation {
            Arc::make_mut(&mut self.table).rows[state as usize + symbol] = entry;
        }
        entry
    }

    /// The state for the set in `wanted`.
    fn intern(&mut self) -> u32 {
        let set = Set(&self.wanted);
        if set.is_idle() {
            return (set.side() * self.table.stride) as u32;
        }
        if self.is_simulating() {
            let state = self.idle_end();
            if let Some(&pattern) = set.matches().first() {
                let table = Arc::make_mut(&mut self.table);
                table.rows[state as usize + table.stride - 2] = pattern;
            }
            std::mem::swap(&mut self.simulated, &mut self.wanted);
            self.generation += 1;
            return state;
        }
        if let Some(state) = self.table.find(&self.wanted) {
            return state;
        }
        let table = Arc::make_mut(&mut self.table);
        if table.memory_usage() > self.capacity {
            let states = table.index.len();
            if self.served < states * BYTES_PER_STATE {
                self.steps_to_simulate = states * STEPS_PER_STATE;
            }
            table.reset(self.machine.symbols.sides().len());
            self.served = 0;
            self.generation += 1;
        }
        table.insert(&self.wanted)
    }
}
