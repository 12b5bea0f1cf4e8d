//! The number of ways to place N queens, on binary decision diagrams.
//!
//! Both engines, and BuDDy in `peers/queens.c`, run the same operations in the same order on one
//! thread, with a variable for each square, row by row.

use anyhow::{Result, bail};
use fa_mdd::{ZNode, ZTable};

/// What the formula needs of an engine.
trait Engine {
    type Formula;

    fn constant(&mut self, value: bool) -> Result<Self::Formula>;
    /// That the square has a queen, or that it has none.
    fn literal(&mut self, square: usize, queen: bool) -> Result<Self::Formula>;
    fn and(&mut self, a: &Self::Formula, b: &Self::Formula) -> Result<Self::Formula>;
    fn or(&mut self, a: &Self::Formula, b: &Self::Formula) -> Result<Self::Formula>;
}

/// In every row, some square has a queen and no square that it attacks has one.
fn board<E: Engine>(engine: &mut E, n: usize) -> Result<E::Formula> {
    let mut board = engine.constant(true)?;
    for row in 0..n {
        let mut some = engine.constant(false)?;
        for column in 0..n {
            let mut safe = engine.constant(true)?;
            for square in (0..n * n).rev() {
                let (down, across) = (row.abs_diff(square / n), column.abs_diff(square % n));
                if down == 0 || across == 0 || down == across {
                    let literal = engine.literal(square, down + across == 0)?;
                    safe = engine.and(&safe, &literal)?;
                }
            }
            some = engine.or(&some, &safe)?;
        }
        board = engine.and(&board, &some)?;
    }
    Ok(board)
}

struct Ours {
    table: ZTable,
    squares: usize,
}

impl Engine for Ours {
    type Formula = ZNode;

    fn constant(&mut self, value: bool) -> Result<ZNode> {
        Ok(if value { self.table.full(self.squares)? } else { self.table.empty() })
    }

    fn literal(&mut self, square: usize, queen: bool) -> Result<ZNode> {
        Ok(self.table.letter_at(self.squares, square, queen.into())?)
    }

    fn and(&mut self, a: &ZNode, b: &ZNode) -> Result<ZNode> {
        Ok(self.table.inter(a, b)?)
    }

    fn or(&mut self, a: &ZNode, b: &ZNode) -> Result<ZNode> {
        Ok(self.table.union(a, b)?)
    }
}

#[cfg(feature = "oxidd")]
mod peer {
    use std::hash::RandomState;

    use anyhow::Result;
    use oxidd::bdd::{BDDFunction, BDDManagerRef};
    use oxidd::util::SatCountCache;
    use oxidd::util::num::F64;
    use oxidd::{BooleanFunction, Manager, ManagerRef};

    impl super::Engine for BDDManagerRef {
        type Formula = BDDFunction;

        fn constant(&mut self, value: bool) -> Result<BDDFunction> {
            Ok(self
                .with_manager_shared(|m| if value { BDDFunction::t(m) } else { BDDFunction::f(m) }))
        }

        fn literal(&mut self, square: usize, queen: bool) -> Result<BDDFunction> {
            Ok(self.with_manager_shared(|manager| match queen {
                true => BDDFunction::var(manager, square as u32),
                false => BDDFunction::not_var(manager, square as u32),
            })?)
        }

        fn and(&mut self, a: &BDDFunction, b: &BDDFunction) -> Result<BDDFunction> {
            Ok(a.and(b)?)
        }

        fn or(&mut self, a: &BDDFunction, b: &BDDFunction) -> Result<BDDFunction> {
            Ok(a.or(b)?)
        }
    }

    /// OxiDD's tables do not grow, so it is told their sizes.
    pub fn solutions(n: usize, nodes: usize, cache: usize) -> Result<f64> {
        let mut manager = oxidd::bdd::new_manager(nodes, cache, 1);
        manager.with_manager_exclusive(|manager| manager.add_vars((n * n) as u32));
        let board = super::board(&mut manager, n)?;
        let count =
            board.sat_count((n * n) as u32, &mut SatCountCache::<F64, RandomState>::default());
        // The process is about to end, and freeing the nodes is not what is measured.
        std::mem::forget((board, manager));
        Ok(count.0)
    }
}

fn main() -> Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let numbers: Vec<usize> =
        words.iter().skip(1).map(|word| word.parse()).collect::<Result<_, _>>()?;
    match (words.first().map(String::as_str), &numbers[..]) {
        (Some("fa"), &[n]) => {
            let mut ours = Ours { table: ZTable::new(2), squares: n * n };
            let board = board(&mut ours, n)?;
            println!("{}", ours.table.count(&board)?);
        }
        #[cfg(feature = "oxidd")]
        (Some("oxidd"), &[n, nodes, cache]) => println!("{}", peer::solutions(n, nodes, cache)?),
        _ => bail!("usage: queens fa N, or with the feature `oxidd`, queens oxidd N NODES CACHE"),
    }
    Ok(())
}
