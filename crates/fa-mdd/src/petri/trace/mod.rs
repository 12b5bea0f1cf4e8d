//! A firing sequence to a dead marking, once the diagram has shown that there is one.
//!
//! A short breadth-first search comes first, and gives a shortest sequence where it succeeds.
//! Then three searches take turns, with efforts that double: two that run backwards through the
//! reachable markings, and random runs forwards. Efforts are counted in steps, and the diagram
//! is asked only about the *set* of markings, so the sequence does not depend on the variable
//! order, the threads or the machine.

mod backward;
mod forward;
mod tree;

use fa_core::{Budget, LimitError};

pub(super) use self::backward::{Backward, Manner};
pub(super) use self::forward::wander;
use super::model::Model;
use super::net::{Net, Transition};
use crate::reach::States;

/// The steps that the search for a shortest sequence may take.
const BREADTH_FIRST_EFFORT: u64 = 8_000_000;
/// The markings that each other search may visit in its first turn, besides two a transition.
const FIRST_VISITS: usize = 20_000;

/// A firing sequence from the initial marking to a dead one, if `states` hold one.
pub(super) fn deadlock(
    net: &Net,
    model: &Model,
    states: &States,
    budget: &Budget,
) -> Result<Option<Vec<Transition>>, LimitError> {
    let Some(dead) = states.stuck(&model.liveness_guards(), budget)? else { return Ok(None) };
    if let Some(trace) = forward::shortest(net, BREADTH_FIRST_EFFORT) {
        return Ok(Some(trace));
    }
    let backward = Backward::new(net, model, states, &dead);
    let mut visits = (FIRST_VISITS + 2 * net.transitions().len()).max(backward.least_length());
    loop {
        // A sequence that is too long to hold is refused before it is looked for.
        budget.check(0, visits.saturating_mul(tree::BYTES_PER_VISIT))?;
        for manner in [Manner::Nearest, Manner::Onward] {
            if let Some(trace) = backward.search(manner, visits, budget)? {
                return Ok(Some(trace));
            }
        }
        if let Some(trace) = wander(net, visits, budget)? {
            return Ok(Some(trace));
        }
        visits = visits.saturating_mul(2);
    }
}
