//! A firing sequence to a dead marking.
//!
//! A short breadth-first search comes first, and gives a shortest sequence where it succeeds.
//! Otherwise the search runs backwards from the dead marking nearest to the initial one, and
//! steps only to markings that the diagram holds. Each of those lies on a path from the initial
//! marking, so heading for that seldom goes wrong. Both searches ask the diagram only about the
//! *set* of markings, so the sequence does not depend on the variable order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fa_core::{Budget, LimitError};
use hashbrown::HashSet;

use super::game::Game;
use super::model::Model;
use super::net::{Effect, Net, Transition};
use super::random::Random;
use crate::reach::{Cursor, States};

/// The steps that the search for a shortest sequence may take.
const BREADTH_FIRST_EFFORT: usize = 8_000_000;

/// A firing sequence from the initial marking to a dead one, if `states` hold one.
pub(super) fn deadlock(
    net: &Net,
    model: &Model,
    states: &States,
    budget: &Budget,
) -> Result<Option<Vec<Transition>>, LimitError> {
    let Some(dead) = states.stuck(&model.liveness_guards(), budget)? else { return Ok(None) };
    match shortest(net) {
        Some(trace) => Ok(Some(trace)),
        None => backwards(net, model, states, &dead, budget).map(Some),
    }
}

/// A linear hash of markings, as what each transition adds to it.
///
/// Markings with one hash count as one. That could at worst hide a path, never invent one, and
/// at 128 bits it does not happen.
fn hashes(transitions: &[Vec<Effect>]) -> Vec<u128> {
    let term = |effect: &Effect| {
        let mut random = Random::new(effect.place as u64);
        (u128::from(random.next()) << 64 | u128::from(random.next()))
            .wrapping_mul(effect.change() as u128)
    };
    transitions.iter().map(|effects| effects.iter().map(term).fold(0, u128::wrapping_add)).collect()
}

/// A marking in a search tree, as a step from its parent. The root is its own parent.
#[derive(Clone, Copy, Default)]
struct Visit {
    parent: usize,
    transition: usize,
    hash: u128,
}

/// The transitions between `visit` and the root, nearest first.
fn ancestry(tree: &[Visit], visit: usize) -> impl Iterator<Item = Transition> {
    let visits = std::iter::successors(Some(visit), |&visit| Some(tree[visit].parent));
    visits.take_while(|&visit| visit != 0).map(|visit| Transition(tree[visit].transition as u32))
}

/// The steps from one visit to another: those to take back, then those to take.
fn route(tree: &[Visit], mut from: usize, mut to: usize) -> Vec<(usize, i128)> {
    let (mut up, mut down) = (Vec::new(), Vec::new());
    while from != to {
        let (later, steps, sign) =
            if from > to { (&mut from, &mut up, -1) } else { (&mut to, &mut down, 1) };
        steps.push((tree[*later].transition, sign));
        *later = tree[*later].parent;
    }
    up.extend(down.into_iter().rev());
    up
}

fn shortest(net: &Net) -> Option<Vec<Transition>> {
    let mut game = Game::new(net.all_effects(), net.initial_marking().to_vec());
    let hashes = hashes(&game.transitions);
    let mut tree = vec![Visit::default()];
    let mut seen: HashSet<_> = HashSet::from([0]);
    game.work = 0;
    for visit in 0.. {
        let hash = tree.get(visit).filter(|_| game.work < BREADTH_FIRST_EFFORT as u64)?.hash;
        route(&tree, visit.saturating_sub(1), visit)
            .into_iter()
            .for_each(|(step, sign)| game.play(step, sign));
        let enabled: Vec<_> =
            std::iter::successors(game.next_enabled(0), |&t| game.next_enabled(t + 1)).collect();
        if enabled.is_empty() {
            let mut trace: Vec<_> = ancestry(&tree, visit).collect();
            trace.reverse();
            return Some(trace);
        }
        game.work += (16 * enabled.len() + hashes.len() / 256) as u64;
        let successors = enabled.into_iter().map(|transition| Visit {
            parent: visit,
            transition,
            hash: hash.wrapping_add(hashes[transition]),
        });
        tree.extend(successors.filter(|successor| seen.insert(successor.hash)));
    }
    None
}

/// For each place, a guess at the firings that it takes to put a token there, plus one.
fn depths(transitions: &[Vec<Effect>], initial: &[u64]) -> Vec<u32> {
    let mut consumers = vec![Vec::new(); initial.len()];
    // For each transition, its inputs of unknown depth, and the sum of the others' depths.
    let mut inputs = vec![(0, 1u32); transitions.len()];
    for (index, effects) in transitions.iter().enumerate() {
        for effect in effects.iter().filter(|effect| effect.take > 0 && initial[effect.place] == 0)
        {
            consumers[effect.place].push(index);
            inputs[index].0 += 1;
        }
    }
    let mut depths = vec![1; initial.len()];
    let ready = (0..inputs.len()).filter(|&index| inputs[index].0 == 0);
    let mut queue: BinaryHeap<_> = ready.map(|index| Reverse((1u32, index))).collect();
    while let Some(Reverse((depth, index))) = queue.pop() {
        for effect in &transitions[index] {
            if effect.give > 0 && initial[effect.place] == 0 && depths[effect.place] == 1 {
                depths[effect.place] = depth.saturating_add(1);
                for &consumer in &consumers[effect.place] {
                    inputs[consumer] =
                        (inputs[consumer].0 - 1, inputs[consumer].1.saturating_add(depth));
                    queue.extend(
                        (inputs[consumer].0 == 0)
                            .then_some(Reverse((inputs[consumer].1, consumer))),
                    );
                }
            }
        }
    }
    depths
}

/// The effect that undoes `effect`, enabled where the marking before would have enabled it.
fn reversed(effect: Effect) -> Effect {
    let most = effect.most.checked_sub(effect.take).filter(|_| effect.is_inhibited());
    let most = most.map_or(u64::MAX, |room| room.saturating_add(effect.give));
    Effect { place: effect.place, take: effect.give, give: effect.take, most }
}

/// A marking that moves backwards through the reachable ones.
struct Rewind<'a> {
    model: &'a Model,
    initial: &'a [u64],
    depths: Vec<u32>,
    game: Game,
    /// The marking as the model sees it, and its path in the diagram.
    state: Vec<u64>,
    cursor: Cursor<'a>,
    /// The weighted distance to the initial marking.
    distance: i128,
}

impl Rewind<'_> {
    /// The distance after a step, taken (`sign` 1) or taken back (-1).
    fn distance_after(&self, transition: usize, sign: i128) -> i128 {
        let growth = |effect: &Effect| {
            let excess = i128::from(self.game.marking[effect.place])
                - i128::from(self.initial[effect.place]);
            i128::from(self.depths[effect.place])
                * ((excess + sign * effect.change()).abs() - excess.abs())
        };
        self.distance + self.game.transitions[transition].iter().map(growth).sum::<i128>()
    }

    /// Takes a step, or takes it back, unless that leaves the reachable markings.
    fn step(&mut self, transition: usize, sign: i128) -> bool {
        let changes = || {
            let effects =
                self.game.transitions[transition].iter().filter(|effect| effect.change() != 0);
            effects.filter_map(|effect| {
                Some((self.model.variables[effect.place]?, (sign * effect.change()) as u64))
            })
        };
        changes().for_each(|(variable, change)| {
            self.state[variable] = self.state[variable].wrapping_add(change)
        });
        if !self.cursor.move_to(&self.state, changes().map(|(variable, _)| variable)) {
            changes().for_each(|(variable, change)| {
                self.state[variable] = self.state[variable].wrapping_sub(change)
            });
            return false;
        }
        self.distance = self.distance_after(transition, sign);
        self.game.play(transition, sign);
        true
    }
}

/// The dead marking nearest to the initial one, as a marking and as a state of the model.
fn nearest(model: &Model, initial: &[u64], depths: &[u32], dead: &States) -> (Vec<u64>, Vec<u64>) {
    let mut resting = vec![None; model.parts.len()];
    model.resting_places().for_each(|(place, variable)| resting[variable] = Some(place));
    let state = dead.cheapest(|variable, value| {
        let distance =
            |place: usize| i128::from(depths[place]) * i128::from(value.abs_diff(initial[place]));
        // Ties fall by a hash, which unlike the first in the diagram is the same in any order.
        let tie = Random::new(Random::new(variable as u64).next() ^ value).next();
        [resting[variable].map_or(0, distance), tie.into()]
    });
    let constant =
        |(variable, &tokens): (&Option<usize>, &u64)| if variable.is_none() { tokens } else { 0 };
    let mut marking: Vec<_> = model.variables.iter().zip(initial).map(constant).collect();
    model.resting_places().for_each(|(place, variable)| marking[place] = state[variable]);
    (marking, state)
}

pub(super) fn backwards(
    net: &Net,
    model: &Model,
    states: &States,
    dead: &States,
    budget: &Budget,
) -> Result<Vec<Transition>, LimitError> {
    let (initial, forward) = (net.initial_marking(), net.all_effects());
    let depths = depths(&forward, initial);
    let (marking, state) = nearest(model, initial, &depths, dead);
    let excess = |place: usize| marking[place].abs_diff(initial[place]);
    let distance =
        (0..marking.len()).map(|place| i128::from(depths[place]) * i128::from(excess(place))).sum();
    // A sequence that is too long to hold is refused before it is looked for.
    let stride =
        forward.iter().flatten().map(|effect| effect.take.abs_diff(effect.give)).fold(1, u64::max);
    let least_length = (0..marking.len()).map(excess).max().unwrap_or(0) / stride;
    budget.check(
        0,
        usize::try_from(least_length).unwrap_or(usize::MAX).saturating_mul(BYTES_PER_VISIT),
    )?;

    // A transition that cannot fire is left without effects, and so leads nowhere new.
    let fires = |effect: &Effect| {
        effect.take <= effect.most
            && (effect.change() == 0 || model.variables[effect.place].is_some())
    };
    let undo = |effects: Vec<Effect>| {
        if effects.iter().all(fires) {
            effects.into_iter().map(reversed).collect()
        } else {
            Vec::new()
        }
    };
    let game = Game::new(forward.into_iter().map(undo).collect(), marking);
    let cursor = Cursor::new(states, &state).expect("the dead states are among the reachable ones");
    search(Rewind { model, initial, depths, game, state, cursor, distance }, states.bytes(), budget)
}

/// What a visit costs in the tree, the queue and the set of hashes.
const BYTES_PER_VISIT: usize = 128;

/// Best-first search that takes any step which shortens the distance without weighing the rest.
fn search(mut rewind: Rewind, held: usize, budget: &Budget) -> Result<Vec<Transition>, LimitError> {
    let hashes = hashes(&rewind.game.transitions);
    let mut tree = vec![Visit::default()];
    let mut seen: HashSet<_> = HashSet::from([0]);
    // Steps put off for later, by the distance they lead to, the newest first. `None` stands
    // for all the steps of a visit that was left before they were weighed.
    let mut queue: BinaryHeap<(Reverse<i128>, usize, Option<usize>)> = BinaryHeap::new();
    let mut here = 0;
    while rewind.distance != 0 {
        budget.check(0, held + BYTES_PER_VISIT * tree.len() + 64 * queue.len())?;
        let Visit { transition: last, hash, .. } = tree[here];
        let (distance, new) =
            (rewind.distance, |step: usize| !seen.contains(&hash.wrapping_add(hashes[step])));
        let mut later = Vec::new();
        let mut taken = None;
        // Going on from the last step spares a second look at those that were passed over.
        for mut steps in [last..hashes.len(), 0..last] {
            while let Some(step) = rewind
                .game
                .next_enabled(steps.start)
                .filter(|step| steps.contains(step) && taken.is_none())
            {
                steps.start = step + 1;
                if new(step) && rewind.game.fits(step) {
                    match rewind.distance_after(step, 1) {
                        after if after >= distance => {
                            later.push((Reverse(after), here, Some(step)))
                        }
                        _ => taken = rewind.step(step, 1).then_some(step),
                    }
                }
            }
        }
        if taken.is_some() {
            queue.push((Reverse(distance), here, None));
        } else {
            queue.extend(later);
        }
        while taken.is_none() {
            let (_, visit, step) =
                queue.pop().expect("every reachable marking has a path from the initial one");
            if step.is_some_and(|step| seen.contains(&tree[visit].hash.wrapping_add(hashes[step])))
            {
                continue;
            }
            for (step, sign) in route(&tree, std::mem::replace(&mut here, visit), visit) {
                rewind.step(step, sign);
            }
            let Some(step) = step else { break };
            taken = rewind.step(step, 1).then_some(step);
        }
        if let Some(transition) = taken {
            let hash = tree[here].hash.wrapping_add(hashes[transition]);
            seen.insert(hash);
            tree.push(Visit { parent: here, transition, hash });
            here = tree.len() - 1;
        }
    }
    Ok(ancestry(&tree, here).collect())
}
