//! Cuts an order into levels of a few variables each.
//!
//! Most places hold one token at most, and a level for each would spend most of the time on
//! nodes of one or two edges. Neighbours share a level while their values are likely to fit in
//! a given number of bits, and the cuts go where the least crosses. Linear in the variables.

use super::sift::Arrangement;
use crate::petri::model::Model;

const MOST_VARIABLES: usize = 24;

/// A guess at the bits that each variable needs: each transition fires once, as many times
/// over as its inputs allow.
pub(super) fn bits(model: &Model) -> Vec<u32> {
    let mut tokens = model.initial.clone();
    let mut waiting = vec![Vec::new(); tokens.len()];
    let mut missing = vec![0; model.moves.len()];
    for (index, effects) in model.moves.iter().enumerate() {
        for effect in effects.iter().filter(|effect| effect.take > 0 && tokens[effect.place] == 0) {
            waiting[effect.place].push(index);
            missing[index] += 1;
        }
    }
    let mut ready: Vec<_> = (0..missing.len()).filter(|&index| missing[index] == 0).collect();
    while let Some(index) = ready.pop() {
        let effects = &model.moves[index];
        let times =
            effects.iter().filter_map(|effect| tokens[effect.place].checked_div(effect.take)).min();
        for effect in effects {
            let given = times.unwrap_or(u64::MAX).max(1).saturating_mul(effect.give);
            let most = effect.most.saturating_add(effect.give);
            tokens[effect.place] = tokens[effect.place].max(given.min(most)).max(effect.take);
            if effect.give > 0 {
                for waiter in std::mem::take(&mut waiting[effect.place]) {
                    missing[waiter] -= 1;
                    ready.extend((missing[waiter] == 0).then_some(waiter));
                }
            }
        }
    }
    // Counters of one net tend to fill independently, so they are charged double.
    tokens.into_iter().map(|most| 2 * most.max(1).ilog2() + 1).collect()
}

/// The levels of `arrangement`. Each has one free variable, or several within `room` bits.
pub(super) fn levels(arrangement: &Arrangement, bits: &[u32], room: u32) -> Vec<Vec<usize>> {
    let (order, gaps) = (&arrangement.order, arrangement.gaps());
    // For each prefix: the least cost of cutting it, and where its last level begins.
    let mut best = vec![(i64::MAX, 0); order.len() + 1];
    best[0].0 = 0;
    for start in 0..order.len() {
        let mut used = 0;
        for last in start..order.len().min(start + MOST_VARIABLES) {
            // A variable that an invariant fixes from the others of its level adds no letters.
            if arrangement.determined_from(order[last]).is_none_or(|first| first < start) {
                used += bits[order[last]];
                if used > room && last > start {
                    break;
                }
            }
            best[last + 1] = best[last + 1].min((best[start].0 + gaps[last] + 1, start));
        }
    }
    let mut levels = Vec::new();
    let mut end = order.len();
    while end > 0 {
        levels.push(order[best[end].1..end].to_vec());
        end = best[end].1;
    }
    levels.reverse();
    levels
}
