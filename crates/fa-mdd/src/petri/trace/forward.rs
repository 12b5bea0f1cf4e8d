//! Searches for a dead marking from the initial one. They need no diagram.

use fa_core::{Budget, LimitError};

use super::tree::{BYTES_PER_VISIT, Tree};
use crate::petri::game::Game;
use crate::petri::net::{Net, Transition};
use crate::petri::random::Random;

/// A shortest sequence to a dead marking, if about `effort` steps find one.
pub(super) fn shortest(net: &Net, effort: u64) -> Option<Vec<Transition>> {
    let mut game = Game::new(net.all_effects(), net.initial_marking().to_vec());
    let mut tree = Tree::new(&game.transitions);
    let mut visit = 0;
    game.work = 0;
    while visit < tree.len() && game.work < effort {
        for (step, sign) in tree.route(visit.saturating_sub(1), visit) {
            game.play(step, sign);
        }
        let enabled: Vec<_> = game.enabled_from(0).collect();
        if enabled.is_empty() {
            return Some(tree.trace(0, visit));
        }
        game.work += (16 * enabled.len() + game.transitions.len() / 256) as u64;
        for step in enabled {
            if tree.is_new(visit, step) {
                tree.add(visit, step);
            }
        }
        visit += 1;
    }
    None
}

/// A sequence to a dead marking, if random runs of `visits` steps in all meet one.
pub(in crate::petri) fn wander(
    net: &Net,
    visits: usize,
    budget: &Budget,
) -> Result<Option<Vec<Transition>>, LimitError> {
    let mut random = Random::new(visits as u64);
    let mut game = Game::new(net.all_effects(), net.initial_marking().to_vec());
    // Many short runs come before a few long ones, for the sake of a short sequence.
    for runs in [256, 32, 4, 1] {
        for _ in 0..runs {
            let mut run = Vec::new();
            while run.len() < visits / runs {
                let from = random.below(game.transitions.len().max(1));
                let Some(step) = game.enabled_from(from).next() else { return Ok(Some(run)) };
                game.play(step, 1);
                run.push(Transition(step as u32));
                if run.len() % 1024 == 1 {
                    budget.check(0, BYTES_PER_VISIT * run.len())?;
                }
            }
            run.iter().rev().for_each(|step| game.play(step.index(), -1));
        }
    }
    Ok(None)
}
