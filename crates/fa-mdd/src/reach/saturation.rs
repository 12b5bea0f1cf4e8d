//! Saturation: the least fixed point of a system, computed from the bottom level up.
//!
//! A node is *saturated* if it is closed under the rules that begin on its level or below.
//! Every node in the store is saturated, and so is a union of such nodes. The image of a node
//! under a fork is built edge by edge from the saturated images of its children, and is then
//! closed under the rules of its own level.
//!
//! At most one image is under way on each level, so the call stack of the textbook algorithm
//! is an array of frames. That lets a run pause anywhere and shows the collector its roots.

use std::collections::BinaryHeap;

use fa_core::Budget;

use super::Error;
use super::forest::{DONE, Fork};
use super::layout::Layout;
use super::moves::{Move, Moves};
use super::states::States;
use super::store::{EMPTY, END, Edge, Node, Store};
use super::system::System;

/// Dead nodes often come back to life, so nothing is collected below this size.
const FIRST_COLLECTION: usize = 192 << 20;

/// Which letter a level's rules look at first, of those whose child has grown.
///
/// Either order can be many times faster than the other where a variable has many values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Turn {
    /// The one found last.
    #[default]
    Newest,
    /// The one found first.
    Oldest,
}

/// The node under construction on one level.
#[derive(Default)]
struct Frame {
    /// The node whose image this is, and the fork. `EMPTY` for a piece of an initial state.
    source: Node,
    fork: Fork,
    /// How many edges of `source` were taken up.
    read: usize,
    /// Whether the image is complete, and the level's own rules are being applied to it.
    closing: bool,
    /// The set that the remaining `moves` apply to.
    operand: Node,
    moves: std::ops::Range<u32>,
    /// The letter that the image being computed on the level below will go under.
    target: u32,
    /// The child under each letter, and whether the letter is in `queue`.
    children: Vec<(Node, bool)>,
    /// The letters that have a child.
    letters: Vec<u32>,
    /// Letters whose child grew since the level's rules last saw it, each xor `flip`.
    queue: BinaryHeap<u32>,
    flip: u32,
}

impl Frame {
    fn begin(&mut self, source: Node, fork: Fork) {
        (self.source, self.fork, self.read, self.closing) = (source, fork, 0, false);
    }

    /// Adds `set` to the child under `letter`.
    #[inline]
    fn add(
        &mut self,
        letter: u32,
        set: Node,
        store: &mut Store,
        moves: &Moves,
    ) -> Result<(), Error> {
        if set == EMPTY {
            return Ok(());
        }
        if letter as usize >= self.children.len() {
            moves.check_overflow(letter)?;
            self.children.resize(letter as usize + 1, (EMPTY, false));
        }
        let (child, queued) = &mut self.children[letter as usize];
        let union = store.union(*child, set)?;
        if union != *child {
            if *child == EMPTY {
                self.letters.push(letter);
            }
            *child = union;
            if self.closing && !*queued {
                *queued = true;
                self.queue.push(letter ^ self.flip);
            }
        }
        Ok(())
    }

    #[inline]
    fn write_edges(&mut self, edges: &mut Vec<Edge>) {
        self.letters.sort_unstable();
        edges.clear();
        let edge = |&letter: &u32| Edge { letter, child: self.children[letter as usize].0 };
        edges.extend(self.letters.iter().map(edge));
    }

    fn start_closing(&mut self) {
        self.closing = true;
        for &letter in &self.letters {
            self.children[letter as usize].1 = true;
            self.queue.push(letter ^ self.flip);
        }
    }

    #[inline]
    fn clear(&mut self) {
        for letter in self.letters.drain(..) {
            self.children[letter as usize].0 = EMPTY;
        }
    }

    fn nodes(&self) -> impl Iterator<Item = Node> {
        self.letters.iter().map(|&letter| self.children[letter as usize].0)
    }
}

/// A saturation that can be paused.
pub(crate) struct Saturation {
    layout: Layout,
    store: Store,
    moves: Moves,
    frames: Vec<Frame>,
    /// The frames from `base` down to `level` are in use.
    base: usize,
    level: usize,
    /// The initial states still to do, a letter for each level. The last one is under way.
    seeds: Vec<Vec<u32>>,
    reached: Node,
    /// The memory of the nodes that the last collection kept.
    live_bytes: usize,
    edges: Vec<Edge>,
}

impl Saturation {
    pub(crate) fn new(system: &System, layout: Layout, turn: Turn) -> Self {
        let flip = if turn == Turn::Newest { 0 } else { u32::MAX };
        let mut moves = Moves::new(system.rules(), &layout, layout.domains());
        let depth = layout.depth();
        let seeds = system.initial_states().iter().map(|state| moves.word(state)).collect();
        Self {
            store: Store::new(&Budget::new()),
            moves,
            frames: (0..depth).map(|_| Frame { flip, ..Frame::default() }).collect(),
            base: depth,
            level: depth,
            seeds,
            reached: EMPTY,
            live_bytes: 0,
            edges: Vec::new(),
            layout,
        }
    }

    /// The work done so far, in steps of a few nanoseconds.
    pub(crate) fn work(&self) -> u64 {
        self.store.work
    }

    pub(crate) fn bytes(&self) -> usize {
        self.store.bytes()
    }

    /// Works for about `fuel` steps, and tells whether the fixed point is reached.
    /// After an error the run cannot go on.
    pub(crate) fn advance(&mut self, fuel: u64, budget: &Budget) -> Result<bool, Error> {
        self.store.budget = budget.clone();
        let stop = self.store.work.saturating_add(fuel);
        while !self.seeds.is_empty() && self.store.work < stop {
            if self.base == self.frames.len() {
                self.climb(END)?;
            }
            self.run(stop.min(self.store.work + (1 << 14)))?;
            self.store.work += std::mem::take(&mut self.moves.work);
            self.store.other_bytes = self.moves.bytes() + 256 * self.frames.len();
            let room = budget.max_bytes().map_or(usize::MAX, |bytes| bytes / 2);
            let relaxed = FIRST_COLLECTION.max(3 * self.live_bytes);
            if self.store.node_bytes() > relaxed.min(room).max(self.live_bytes / 2 * 3) {
                self.collect();
            }
            self.moves.check_size()?;
            self.store.check()?;
        }
        Ok(self.seeds.is_empty())
    }

    /// Puts the saturated lower part of the current initial state under its next letter.
    fn climb(&mut self, below: Node) -> Result<(), Error> {
        if self.base == 0 {
            self.reached = self.store.union(self.reached, below)?;
            self.seeds.pop();
            (self.base, self.level) = (self.frames.len(), self.frames.len());
        } else if let Some(seed) = self.seeds.last() {
            self.base -= 1;
            self.level = self.base;
            let frame = &mut self.frames[self.base];
            frame.begin(EMPTY, DONE);
            frame.add(seed[self.base], below, &mut self.store, &self.moves)?;
        }
        Ok(())
    }

    /// Runs until the clock shows `stop` or the current initial state is done.
    fn run(&mut self, stop: u64) -> Result<(), Error> {
        'frames: while self.level < self.frames.len() {
            let Self { store, moves, edges, .. } = self;
            let level = self.level;
            let frame = &mut self.frames[level];
            let node = loop {
                if store.work >= stop {
                    return Ok(());
                }
                store.work += 1;
                let Move { target, next } = if let Some(index) = frame.moves.next() {
                    moves.get(index)
                } else if frame.closing {
                    let Some(letter) = frame.queue.pop().map(|key| key ^ frame.flip) else {
                        frame.write_edges(edges);
                        break store.make(edges);
                    };
                    let (child, queued) = &mut frame.children[letter as usize];
                    (frame.operand, *queued) = (*child, false);
                    frame.moves = moves.of(moves.root(level), letter);
                    continue;
                } else if let Some(edge) = store.edges(frame.source).get(frame.read) {
                    frame.read += 1;
                    frame.operand = edge.child;
                    if moves.level(frame.fork) == level {
                        frame.moves = moves.of(frame.fork, edge.letter);
                        continue;
                    }
                    Move { target: edge.letter, next: frame.fork }
                } else {
                    frame.write_edges(edges);
                    if edges.is_empty() || moves.root(level) == DONE {
                        break store.make(edges);
                    } else if let Some(saturated) = store.find(edges) {
                        break saturated;
                    }
                    frame.start_closing();
                    continue;
                };
                let operand = frame.operand;
                let known =
                    if next == DONE { Some(operand) } else { store.images.get(operand, next) };
                if let Some(image) = known {
                    frame.add(target, image, store, moves)?;
                } else {
                    frame.target = target;
                    self.level += 1;
                    self.frames[level + 1].begin(operand, next);
                    continue 'frames;
                }
            };
            frame.clear();
            store.work += 4;
            if level == self.base {
                self.climb(node)?;
            } else {
                store.images.insert(frame.source, frame.fork, node);
                self.level -= 1;
                let above = &mut self.frames[level - 1];
                above.add(above.target, node, store, moves)?;
            }
        }
        Ok(())
    }

    fn active(&self) -> std::ops::Range<usize> {
        self.base..self.frames.len().min(self.level + 1)
    }

    pub(super) fn collect(&mut self) {
        let active = self.active();
        let mut roots = vec![self.reached];
        for frame in &self.frames[active.clone()] {
            roots.extend(frame.nodes().chain([frame.source]));
            roots.extend((!frame.moves.is_empty()).then_some(frame.operand));
        }
        let rename = self.store.collect(roots);
        self.reached = rename(self.reached);
        for frame in &mut self.frames[active] {
            frame.source = rename(frame.source);
            frame.operand = if frame.moves.is_empty() { EMPTY } else { rename(frame.operand) };
            for &letter in &frame.letters {
                let child = &mut frame.children[letter as usize].0;
                *child = rename(*child);
            }
        }
        self.live_bytes = self.store.node_bytes();
    }

    /// The binary logarithm of a lower bound on the number of states found so far.
    pub(crate) fn found(&self) -> f64 {
        let frames = &self.frames[self.active()];
        let marks = self.store.below(frames.iter().flat_map(Frame::nodes));
        let mut sizes = vec![f64::NEG_INFINITY, 0.0];
        for node in marks.iter().skip(sizes.len()) {
            let size =
                log_sum(self.store.edges(node).iter().map(|edge| sizes[marks.rank(edge.child)]));
            sizes.push(size);
        }
        let size = |frame: &Frame| log_sum(frame.nodes().map(|node| sizes[marks.rank(node)]));
        frames.iter().map(size).fold(0.0, f64::max)
    }

    /// The fixed point, once [`Self::advance`] has reached it.
    pub(crate) fn finish(self) -> States {
        States::from_store(&self.store, self.reached, self.layout, self.moves.into_domains())
    }
}

/// Adds numbers that are given, like the result, as binary logarithms.
fn log_sum(terms: impl Iterator<Item = f64>) -> f64 {
    terms
        .reduce(|a, b| a.max(b) + (1.0 + (-(a - b).abs()).exp2()).log2())
        .unwrap_or(f64::NEG_INFINITY)
}
