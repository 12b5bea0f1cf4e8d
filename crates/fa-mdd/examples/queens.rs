//! Counts the ways to place N queens so that none attacks another, and shows the first.
//!
//! A board is a word with one letter for each row: the column of that row's queen.

use fa_mdd::{Budget, Table, ZTable};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let n: u32 = std::env::args().nth(1).map_or(Ok(8), |word| word.parse())?;
    let rows = n as usize;
    let mut z = ZTable::new(n).with_budget(Budget::new().with_max_bytes(1 << 30));

    let mut boards = z.full(rows)?;
    for row in 1..rows {
        let mut attacked = z.empty();
        for (above, column) in (0..row).flat_map(|above| (0..n).map(move |column| (above, column)))
        {
            let (queen, gap) = (z.letter_at(rows, row, column)?, (row - above) as u32);
            for other in (0..n).filter(|other| [0, gap].contains(&other.abs_diff(column))) {
                let attacker = z.letter_at(rows, above, other)?;
                let clash = z.inter(&queen, &attacker)?;
                attacked = z.union(&attacked, &clash)?;
            }
        }
        boards = z.diff(&boards, &attacked)?;
    }

    let count = z.count_u128(&boards)?.ok_or("too many boards")?;
    println!("{count} solutions in {} nodes", z.size(&boards)?);
    let mut table = Table::new(n);
    let boards = z.to_plain(&boards, &mut table)?;
    for queen in table.words(&boards)?.next().unwrap_or_default() {
        let squares: Vec<_> =
            (0..n).map(|column| if column == queen { "Q" } else { "." }).collect();
        println!("{}", squares.join(" "));
    }
    Ok(())
}
