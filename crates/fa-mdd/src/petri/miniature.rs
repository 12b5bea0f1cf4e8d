//! Miniatures: a net with fewer tokens, on which an order can be timed to the end.
//!
//! Where places hold hundreds of tokens, the cost of an order is a polynomial in their number,
//! and the order of the lowest degree is often slow to find its first states. How large a
//! miniature it finishes tells more. A miniature only guides the race and enters no result.

use std::cmp::Reverse;

use fa_core::Budget;

use super::model::Model;
use super::order::Plan;
use crate::reach::{Layout, Saturation};

/// The tokens on the fullest place of the largest miniature finished, then the steps it took.
/// Greater is better.
pub(super) type Trial = (u64, Reverse<u64>);

/// The tokens on the fullest place of the smallest miniature.
const SMALLEST: u64 = 3;

pub(super) struct Miniatures<'a> {
    model: &'a Model,
    /// The most that a transition takes from each variable. With less it would never fire.
    needs: Vec<u64>,
}

impl<'a> Miniatures<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut needs = vec![0; model.initial.len()];
        for effect in model.moves.iter().flatten() {
            needs[effect.place] = effect.take.max(needs[effect.place]);
        }
        Self { model, needs }
    }

    /// Runs `plan` on ever larger miniatures for `effort` steps. `None` if it finishes none.
    pub(super) fn trial(&self, plan: &Plan, mut effort: u64, budget: &Budget) -> Option<Trial> {
        let fullest = self.model.initial.iter().copied().max()?;
        let mut best = None;
        let sizes = std::iter::successors(Some(SMALLEST), |size| size.checked_mul(2));
        for size in sizes.take_while(|&size| size <= fullest / 2) {
            let shrink = |(&tokens, &need): (&u64, &u64)| {
                let scaled = (u128::from(tokens) * u128::from(size)).div_ceil(fullest.into());
                (scaled as u64).max(need.min(tokens))
            };
            let system = self
                .model
                .system_from(self.model.initial.iter().zip(&self.needs).map(shrink).collect());
            let mut run = Saturation::new(&system, Layout::new(plan.levels.clone()), plan.turn);
            // A limit ends the trial, and the race meets it again by itself.
            if run.advance(effort, budget) != Ok(true) {
                break;
            }
            best = Some((size, Reverse(run.work())));
            effort = effort.saturating_sub(run.work() + 64 * self.model.moves.len() as u64);
        }
        best
    }
}
