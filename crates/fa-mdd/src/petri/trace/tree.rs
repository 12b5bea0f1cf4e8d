//! The markings that a search has visited, as a tree of steps from the first.
//!
//! A visit costs the same whatever the number of places, since a marking is known only by a
//! linear hash. Markings with one hash count as one. That could at worst hide a path, never
//! invent one, and at 128 bits it does not happen.

use hashbrown::HashSet;

use crate::petri::net::{Effect, Transition};
use crate::petri::random::Random;

/// What a visit costs, with the slack of growing tables.
pub(super) const BYTES_PER_VISIT: usize = 96;

#[derive(Clone, Copy, Default)]
struct Visit {
    parent: usize,
    step: usize,
    hash: u128,
}

/// Visits are numbered from 0, the root, and each comes after its parent.
pub(super) struct Tree {
    /// What each transition adds to the hash.
    hashes: Vec<u128>,
    visits: Vec<Visit>,
    seen: HashSet<u128>,
}

impl Tree {
    pub(super) fn new(transitions: &[Vec<Effect>]) -> Self {
        let term = |effect: &Effect| {
            let mut random = Random::new(effect.place as u64);
            (u128::from(random.next()) << 64 | u128::from(random.next()))
                .wrapping_mul(effect.change() as u128)
        };
        let hash = |effects: &Vec<Effect>| effects.iter().map(term).fold(0, u128::wrapping_add);
        Self {
            hashes: transitions.iter().map(hash).collect(),
            visits: vec![Visit::default()],
            seen: HashSet::from([0]),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.visits.len()
    }

    fn hash_after(&self, visit: usize, step: usize) -> u128 {
        self.visits[visit].hash.wrapping_add(self.hashes[step])
    }

    /// Whether `step` leads from `visit` to a marking that is not in the tree.
    pub(super) fn is_new(&self, visit: usize, step: usize) -> bool {
        !self.seen.contains(&self.hash_after(visit, step))
    }

    /// Adds the new marking that `step` leads to from `parent`, and returns its number.
    pub(super) fn add(&mut self, parent: usize, step: usize) -> usize {
        let hash = self.hash_after(parent, step);
        self.seen.insert(hash);
        self.visits.push(Visit { parent, step, hash });
        self.visits.len() - 1
    }

    /// The step that led to `visit`, or 0 at the root.
    pub(super) fn last_step(&self, visit: usize) -> usize {
        self.visits[visit].step
    }

    /// The steps from one visit to another: those to take back (-1), then those to take (1).
    pub(super) fn route(&self, mut from: usize, mut to: usize) -> Vec<(usize, i128)> {
        let (mut up, mut down) = (Vec::new(), Vec::new());
        while from != to {
            let (later, steps, sign) =
                if from > to { (&mut from, &mut up, -1) } else { (&mut to, &mut down, 1) };
            steps.push((self.visits[*later].step, sign));
            *later = self.visits[*later].parent;
        }
        up.extend(down.into_iter().rev());
        up
    }

    /// The transitions on the route from one visit to another.
    pub(super) fn trace(&self, from: usize, to: usize) -> Vec<Transition> {
        self.route(from, to).into_iter().map(|(step, _)| Transition(step as u32)).collect()
    }
}
