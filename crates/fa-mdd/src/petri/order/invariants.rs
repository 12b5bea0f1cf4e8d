//! Place invariants: weighted sums of variables that no transition changes.
//!
//! An invariant with variables on both sides of a level is a number that the nodes of that
//! level must remember, so the count of independent ones across a level is close to the
//! logarithm of its width. Only where the coefficients are zero matters, and only as a hint,
//! so they are kept modulo a prime and never grow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::petri::net::Effect;

const PRIME: u64 = (1 << 31) - 1;

/// A sparse vector: indices, ascending, with their non-zero coefficients.
#[derive(Clone, Default)]
pub(super) struct Row(Vec<(u32, u32)>);

impl Row {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn support(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&(index, _)| index as usize)
    }

    pub(super) fn get(&self, index: usize) -> Option<u32> {
        self.0
            .binary_search_by_key(&(index as u32), |entry| entry.0)
            .ok()
            .map(|found| self.0[found].1)
    }

    /// A multiple of this row plus one of `other`, such that `index` drops out.
    pub(super) fn without(&self, index: usize, other: &Self) -> Self {
        let ours = u64::from(other.get(index).unwrap_or(1));
        let theirs = PRIME - u64::from(self.get(index).unwrap_or(0));
        let mut sum = Vec::with_capacity(self.len() + other.len());
        let (mut left, mut right) = (self.0.iter().peekable(), other.0.iter().peekable());
        while let Some(at) =
            [left.peek(), right.peek()].into_iter().flatten().map(|entry| entry.0).min()
        {
            let a = left.next_if(|entry| entry.0 == at).map_or(0, |entry| u64::from(entry.1));
            let b = right.next_if(|entry| entry.0 == at).map_or(0, |entry| u64::from(entry.1));
            let value = ((a * ours + b * theirs) % PRIME) as u32;
            sum.extend((value != 0).then_some((at, value)));
        }
        Self(sum)
    }
}

/// A basis of the invariants, or `None` if finding it takes more than `effort` steps.
pub(super) fn invariants(
    variables: usize,
    transitions: &[Vec<Effect>],
    mut effort: usize,
) -> Option<Vec<Row>> {
    // A row is a sum of variables: first what each transition adds to it, then its terms.
    let columns = transitions.len();
    let mut rows = vec![Row::default(); variables];
    let mut users = vec![Vec::new(); columns];
    for (column, effects) in transitions.iter().enumerate() {
        for effect in effects {
            let change = effect.change().rem_euclid(PRIME.into()) as u32;
            if change != 0 {
                rows[effect.place].0.push((column as u32, change));
                users[column].push(effect.place);
            }
        }
    }
    rows.iter_mut().zip(columns as u32..).for_each(|(row, own)| row.0.push((own, 1)));

    // Taking the column that is cheapest to clear first keeps the rows sparse.
    let mut queue: BinaryHeap<_> = (0..columns).map(|column| Reverse((0, column))).collect();
    while let Some(Reverse((estimate, column))) = queue.pop() {
        let mut holders = std::mem::take(&mut users[column]);
        effort = effort.checked_sub(holders.len())?;
        holders.sort_unstable();
        holders.dedup();
        holders.retain(|&row| rows[row].get(column).is_some());
        let Some(&shortest) = holders.iter().min_by_key(|&&row| rows[row].len()) else { continue };
        let cost = holders.iter().map(|&row| rows[row].len()).sum::<usize>() * (holders.len() - 1);
        if cost > estimate + estimate / 2 {
            users[column] = holders;
            queue.push(Reverse((cost, column)));
            continue;
        }
        let pivot = std::mem::take(&mut rows[shortest]);
        for &row in holders.iter().filter(|&&row| row != shortest) {
            effort = effort.checked_sub(rows[row].len() + pivot.len())?;
            rows[row] = rows[row].without(column, &pivot);
            let others = pivot.support().filter(|&other| other < columns && other != column);
            others.for_each(|other| users[other].push(row));
        }
    }
    rows.retain(|row| row.len() > 0);
    rows.iter_mut().flat_map(|row| &mut row.0).for_each(|entry| entry.0 -= columns as u32);
    Some(rows)
}
