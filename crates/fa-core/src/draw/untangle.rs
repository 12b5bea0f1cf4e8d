//! Improves a small grid layout by simulated annealing.
//!
//! The cost treats edges as straight, and counts their length, their crossings, the nodes they
//! run through and those that point against the reading direction. The random numbers have a
//! fixed seed. Each of the O(n) moves looks at the edges of one or two nodes against all others.

use super::grid::Cell;

const CROSSING: f32 = 2.6;
const THROUGH_NODE: f32 = 3.0;
const BACKWARDS: f32 = 0.9;
const UPRIGHT: f32 = 0.45;
const SLANTED: f32 = 0.12;
/// The cost of each column or full row by which the picture outgrows a slide.
const OVERSIZE: f32 = 0.8;
const MOVES_PER_NODE: usize = 1100;
/// One run each: a cool one tidies the layering, a hot one may find another shape.
const HEATS: [f32; 4] = [0.4, 0.8, 1.2, 1.8];

/// The edges between two nodes, drawn from the one that the layering puts first.
struct Tie {
    ends: [usize; 2],
    advances: bool,
    weight: f32,
}

struct Layout {
    cells: Vec<Cell>,
    ties: Vec<Tie>,
}

/// A better layout than `cells`, with its cost. A `pinned` node keeps its column.
pub(super) fn untangle(
    cells: Vec<Cell>,
    successors: &[Vec<usize>],
    pinned: &[bool],
) -> (Vec<Cell>, f32) {
    let runs = HEATS.map(|heat| anneal(Layout::new(cells.clone(), successors), pinned, heat));
    runs.into_iter()
        .fold((cells, f32::INFINITY), |best, run| if run.1 < best.1 { run } else { best })
}

fn anneal(mut layout: Layout, pinned: &[bool], first_heat: f32) -> (Vec<Cell>, f32) {
    let count = layout.cells.len();
    let mut cost = layout.cost(|_| true);
    let mut best = (layout.cells.clone(), cost);
    let mut seed = u64::from(first_heat.to_bits());
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % bound
    };
    let moves = MOVES_PER_NODE * count.min(24) * count.min(12) / 12;
    for step in 0..moves {
        // The last fifth polishes the best layout seen, without heat.
        let heat = (1.0 - 1.25 * step as f32 / moves as f32).max(0.0);
        if step == moves * 4 / 5 {
            (layout.cells, cost) = best.clone();
        }
        let node = below(count);
        let from = layout.cells[node];
        let reach = if below(4) == 0 { 3 } else { 1 };
        let mut shift = |by: i32| below(2 * by as usize + 1) as i32 - by;
        let column = if pinned[node] { from.column } else { (from.column + shift(reach)).max(0) };
        let mut to = Cell { column, row: from.row + shift(2 * reach) };
        let blocks = |&other: &usize| {
            let cell = layout.cells[other];
            other != node && cell.column == to.column && (cell.row - to.row).abs() < 2
        };
        let other = (0..count).find(blocks).unwrap_or(node);
        if to == from || (pinned[other] && to.column != from.column) {
            continue;
        }
        if other != node {
            to = layout.cells[other];
        }
        let moved = |n: usize| n == node || n == other;
        let before = layout.cost(moved);
        layout.cells[other] = from;
        layout.cells[node] = to;
        let change = layout.cost(moved) - before;
        // A threshold in place of the usual exponential gives the same bytes on every platform.
        let luck = (1500.0 / (below(1000) + 20) as f32).sqrt() - 1.0;
        if change <= first_heat * heat * heat * luck {
            cost += change;
            if cost < best.1 - 1e-3 {
                best = (layout.cells.clone(), cost);
            }
        } else {
            layout.cells[other] = to;
            layout.cells[node] = from;
        }
    }
    best
}

impl Layout {
    fn new(cells: Vec<Cell>, successors: &[Vec<usize>]) -> Self {
        let mut ties = Vec::new();
        for (from, targets) in successors.iter().enumerate() {
            for &to in targets {
                let mutual = successors[to].contains(&from);
                if !mutual || (cells[from].column, from) < (cells[to].column, to) {
                    let advances = cells[from].column < cells[to].column;
                    ties.push(Tie {
                        ends: [from, to],
                        advances,
                        weight: if mutual { 1.5 } else { 1.0 },
                    });
                }
            }
        }
        Self { cells, ties }
    }

    /// The terms of the cost that depend on where the `moved` nodes are.
    fn cost(&self, moved: impl Fn(usize) -> bool) -> f32 {
        let touched = |tie: &Tie| moved(tie.ends[0]) || moved(tie.ends[1]);
        let ends = |tie: &Tie| (self.cells[tie.ends[0]], self.cells[tie.ends[1]]);
        let mut cost = self.oversize();
        for (index, tie) in self.ties.iter().enumerate().filter(|(_, tie)| touched(tie)) {
            let (a, b) = ends(tie);
            let (across, down) = offset(a, b);
            cost += tie.weight * ((across * across + down * down) as f32).sqrt() / 2.0;
            cost += if across != 0 && down != 0 { SLANTED } else { 0.0 };
            cost += match across {
                ..0 if tie.advances => BACKWARDS,
                0 if tie.advances => UPRIGHT,
                _ => 0.0,
            };
            for (other_index, other) in self.ties.iter().enumerate() {
                let (c, d) = ends(other);
                if crosses(a, b, c, d) && (other_index > index || !touched(other)) {
                    cost += CROSSING * tie.weight * other.weight;
                }
            }
            let grazed = self.cells.iter().filter(|&&cell| grazes(a, b, cell)).count();
            cost += THROUGH_NODE * tie.weight * grazed as f32;
        }
        for node in (0..self.cells.len()).filter(|&node| moved(node)) {
            for tie in &self.ties {
                let (a, b) = ends(tie);
                if grazes(a, b, self.cells[node]) && !touched(tie) {
                    cost += THROUGH_NODE * tie.weight;
                }
            }
        }
        cost
    }

    fn oversize(&self) -> f32 {
        let (mut right, mut top, mut bottom) = (0, i32::MAX, i32::MIN);
        for cell in &self.cells {
            (right, top, bottom) =
                (right.max(cell.column), top.min(cell.row), bottom.max(cell.row));
        }
        let height = (bottom - top) as f32 / 2.0;
        let slide = (right as f32 - 9.0).max(0.0) + 3.0 * (height - 4.0).max(0.0);
        OVERSIZE * (slide + (height - right as f32).max(0.0))
    }
}

/// The way from `a` to `b`, in half steps on both axes.
fn offset(a: Cell, b: Cell) -> (i32, i32) {
    (2 * (b.column - a.column), b.row - a.row)
}

/// Twice the signed area of the triangle.
fn turn(a: Cell, b: Cell, c: Cell) -> i32 {
    let (ab, ac) = (offset(a, b), offset(a, c));
    ab.0 * ac.1 - ab.1 * ac.0
}

fn crosses(a: Cell, b: Cell, c: Cell, d: Cell) -> bool {
    turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0
}

/// Whether the line from `a` to `b` passes within a third of a step of `node`.
fn grazes(a: Cell, b: Cell, node: Cell) -> bool {
    let (ab, an) = (offset(a, b), offset(a, node));
    let (along, length) = (ab.0 * an.0 + ab.1 * an.1, ab.0 * ab.0 + ab.1 * ab.1);
    0 < along && along < length && 9 * i64::from(turn(a, b, node)).pow(2) < 4 * i64::from(length)
}
