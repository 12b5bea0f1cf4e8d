//! A basis of invariants in which no two begin, or end, at the same variable of an order.
//!
//! In such a basis as few invariants as possible cross each level: their number is the *i-rank*
//! of Amparore, Ciardo, Donatelli and Miner. Swapping two neighbours in the order keeps the
//! form at the price of at most two row operations.

use super::invariants::Row;

/// The end of a row that comes first in the order, and the one that comes last.
const FIRST: usize = 0;
const LAST: usize = 1;

pub(super) struct Footprint {
    rows: Vec<Row>,
    /// The first and last variable of each row.
    ends: Vec<[usize; 2]>,
    /// For each variable, the row that begins there and the row that ends there.
    owners: Vec<[Option<usize>; 2]>,
    /// Coefficients handled so far.
    pub(super) work: usize,
}

impl Footprint {
    /// Brings `rows` into form, or drops them all if that takes more than `effort` steps.
    pub(super) fn new(rows: &[Row], positions: &[usize], effort: usize) -> Self {
        let empty = |rows: &[Row]| Self {
            rows: rows.to_vec(),
            ends: vec![[0; 2]; rows.len()],
            owners: vec![[None; 2]; positions.len()],
            work: 0,
        };
        let mut footprint = empty(rows);
        for side in [FIRST, LAST] {
            for mut row in 0..rows.len() {
                loop {
                    let position = |&variable: &usize| positions[variable];
                    let support = || footprint.rows[row].support();
                    let ends = [support().min_by_key(position), support().max_by_key(position)];
                    footprint.ends[row] = ends.map(|end| end.unwrap_or(0));
                    let end = footprint.ends[row][side];
                    let Some(rival) = footprint.owners[end][side].replace(row) else { break };
                    row = footprint.settle(side, end, [row, rival], positions);
                    if footprint.work > effort {
                        return empty(&[]);
                    }
                }
            }
        }
        footprint
    }

    /// Of two rows that share the end `variable`, the shorter keeps it. Takes it out of the
    /// longer, whose other end stays where it is, and returns that row.
    fn settle(
        &mut self,
        side: usize,
        variable: usize,
        rows: [usize; 2],
        positions: &[usize],
    ) -> usize {
        let [a, b] = rows.map(|row| positions[self.ends[row][1 - side]]);
        let [shorter, longer] = if (a < b) == (side == FIRST) { rows } else { [rows[1], rows[0]] };
        self.work += self.rows[shorter].len() + self.rows[longer].len();
        self.rows[longer] = self.rows[longer].without(variable, &self.rows[shorter]);
        (self.owners[variable][side], self.ends[shorter][side]) = (Some(shorter), variable);
        longer
    }

    /// The rows that begin at `variable`, less those that end there.
    #[inline]
    pub(super) fn opens(&self, variable: usize) -> i64 {
        let [first, last] = self.owners[variable];
        i64::from(first.is_some()) - i64::from(last.is_some())
    }

    /// Lets `lower` pass `upper`, which is just before it in `positions`.
    #[inline]
    pub(super) fn swap(&mut self, upper: usize, lower: usize, positions: &[usize]) {
        for (side, outer, inner) in [(FIRST, upper, lower), (LAST, lower, upper)] {
            let Some(row) = self.owners[outer][side] else { continue };
            if self.rows[row].get(inner).is_none() {
                continue;
            }
            if let Some(rival) = self.owners[inner][side] {
                let longer = self.settle(side, inner, [row, rival], positions);
                (self.owners[outer][side], self.ends[longer][side]) = (Some(longer), outer);
            } else {
                (self.owners[outer][side], self.owners[inner][side]) = (None, Some(row));
                self.ends[row][side] = inner;
            }
        }
    }

    /// The first variable of the row that ends at `variable`, if one does.
    pub(super) fn determined_from(&self, variable: usize) -> Option<usize> {
        self.owners[variable][LAST].map(|row| self.ends[row][FIRST])
    }
}
