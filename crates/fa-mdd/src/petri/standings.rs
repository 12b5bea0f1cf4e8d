//! The book-keeping of the race: who runs next, and who gets the memory.
//!
//! A runner between heats is kept while memory allows, and otherwise starts again, which adds a
//! third to its next heat. When the runners at work fill the memory, workers retire, down to
//! one. Only an order that fails with all the memory to itself is out for good.

use std::sync::Arc;

use fa_core::LimitError;

use super::miniature::Trial;
use super::order::Plan;
use crate::reach::Saturation;

/// The race is lost when this many orders are out.
const MOST_FAILURES: usize = 3;
/// The most memory kept for runners between heats.
const MOST_PARKED: usize = 256 << 20;

pub(super) enum Job {
    /// Make candidate number `index`.
    Plan {
        index: usize,
        leader: Option<Arc<Plan>>,
    },
    Run(Box<Heat>),
    Retire,
}

pub(super) struct Heat {
    pub(super) entry: usize,
    pub(super) round: usize,
    pub(super) plan: Arc<Plan>,
    pub(super) resumed: Option<Saturation>,
}

/// How an order did in one heat.
#[derive(Clone, Copy)]
pub(super) struct Showing {
    /// The logarithm of the number of states found by the end of it.
    pub(super) found: f64,
    pub(super) trial: Option<Trial>,
}

struct Entry {
    plan: Arc<Plan>,
    heats: Vec<Showing>,
    /// False while it runs, and once it is out.
    available: bool,
    parked: Option<Saturation>,
}

pub(super) struct Standings {
    entries: Vec<Entry>,
    /// For each heat, the entries that have run it, the best first.
    rounds: Vec<Vec<usize>>,
    planned: usize,
    /// The limit that each order which is out has reached.
    failures: Vec<LimitError>,
    memory: usize,
    /// The memory for runners between heats, while those at work are small.
    parking: usize,
    /// The memory that each worker last reported.
    held: Vec<usize>,
    /// How many workers are at work, and how many may be.
    active: usize,
    allowed: usize,
}

impl Standings {
    pub(super) fn new(memory: usize, workers: usize) -> Self {
        let held = vec![0; workers];
        Self {
            entries: Vec::new(),
            rounds: Vec::new(),
            planned: 0,
            failures: Vec::new(),
            memory,
            parking: MOST_PARKED.min(memory / 16),
            held,
            active: 1,
            allowed: workers,
        }
    }

    /// Notes that a worker has begun, besides the first.
    pub(super) fn join(&mut self) {
        self.active += 1;
    }

    pub(super) fn enter(&mut self, plans: [Plan; 2]) {
        for plan in plans {
            if self.entries.iter().all(|entry| *entry.plan != plan) {
                self.entries.push(Entry {
                    plan: Arc::new(plan),
                    heats: Vec::new(),
                    available: true,
                    parked: None,
                });
            }
        }
    }

    /// An entry that had the best trial of its last heat or was in the better half, or a new one.
    fn due(&self) -> Option<usize> {
        let waits = |entry: usize, heats: usize| {
            self.entries[entry].available && self.entries[entry].heats.len() == heats
        };
        let promoted = self.rounds.iter().enumerate().rev().find_map(|(round, ranking)| {
            let trial = |&entry: &usize| self.entries[entry].heats[round].trial;
            let favourite =
                ranking.iter().copied().rev().max_by_key(trial).filter(|_| ranking.len() > 1);
            let places = (ranking.len() - usize::from(favourite != ranking.first().copied())) / 2;
            favourite
                .into_iter()
                .chain(ranking[..places].iter().copied())
                .find(|&entry| waits(entry, round + 1))
        });
        promoted.or_else(|| (0..self.entries.len()).find(|&entry| waits(entry, 0)))
    }

    /// The last worker never retires: if every order is out, the race is lost.
    pub(super) fn next_job(&mut self) -> Result<Job, LimitError> {
        // A small net has few orders. Once candidates keep repeating them, the field is closed.
        let closed = self.planned > 16 + 2 * self.entries.len();
        let waiting =
            || self.rounds.iter().flatten().copied().find(|&entry| self.entries[entry].available);
        let next = self.due().or_else(|| waiting().filter(|_| closed));
        if self.active > if next.is_none() && closed { 1 } else { self.allowed } {
            self.active -= 1;
            return Ok(Job::Retire);
        }
        let Some(index) = next else {
            if let Some(&limit) = self.failures.last().filter(|_| closed) {
                return Err(limit);
            }
            self.planned += 1;
            let leader =
                self.rounds.last().map(|ranking| Arc::clone(&self.entries[ranking[0]].plan));
            return Ok(Job::Plan { index: self.planned - 1, leader });
        };
        let entry = &mut self.entries[index];
        entry.available = false;
        Ok(Job::Run(Box::new(Heat {
            entry: index,
            round: entry.heats.len(),
            plan: Arc::clone(&entry.plan),
            resumed: entry.parked.take(),
        })))
    }

    /// Drops runners between heats, the least advanced first, until the rest fit in `bytes`.
    fn evict(&mut self, bytes: usize) -> usize {
        let size = |entry: &Entry| entry.parked.as_ref().map_or(0, Saturation::bytes);
        let mut parked = self.entries.iter().map(size).sum();
        for &index in self.rounds.iter().flat_map(|ranking| ranking.iter().rev()) {
            if parked > bytes {
                parked -= size(&self.entries[index]);
                self.entries[index].parked = None;
            }
        }
        parked
    }

    /// The memory that a runner which now holds `bytes` may use.
    pub(super) fn room(&mut self, worker: usize, bytes: usize) -> usize {
        self.held[worker] = bytes;
        let running: usize = self.held.iter().sum();
        let parked = self.evict(self.parking.saturating_sub(running / 8));
        self.memory.saturating_sub(running - bytes + parked)
    }

    pub(super) fn finish_heat(
        &mut self,
        worker: usize,
        index: usize,
        showing: Showing,
        runner: Saturation,
    ) {
        self.held[worker] = 0;
        let round = self.entries[index].heats.len();
        if round == self.rounds.len() {
            self.rounds.push(Vec::new());
        }
        let rank = self.rounds[round]
            .partition_point(|&other| self.entries[other].heats[round].found >= showing.found);
        self.rounds[round].insert(rank, index);
        let entry = &mut self.entries[index];
        entry.heats.push(showing);
        (entry.available, entry.parked) = (true, Some(runner));
    }

    /// Notes that a runner reached `limit` in `room` bytes. Fails if the race is lost.
    pub(super) fn drop_out(
        &mut self,
        worker: usize,
        entry: usize,
        room: usize,
        limit: LimitError,
    ) -> Result<(), LimitError> {
        self.held[worker] = 0;
        if matches!(limit, LimitError::Memory(_)) && room < self.memory {
            if self.allowed == 1 {
                self.parking = 0;
            }
            self.allowed = self.allowed.div_ceil(2);
            self.entries[entry].available = true;
            return Ok(());
        }
        self.failures.push(limit);
        if self.failures.len() < MOST_FAILURES { Ok(()) } else { Err(limit) }
    }
}
