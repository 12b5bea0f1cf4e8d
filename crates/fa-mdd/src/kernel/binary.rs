//! z-automata over two letters: reduced ordered binary decision diagrams.
//!
//! A node is sixteen bytes with both successors in place, so a step of an operation reads one
//! cache line for each operand. Most nodes have a single parent, so a node is filed under one of
//! its successors, which an operation has just had in hand; only where that place is taken does it
//! go to the hash table, where a look-up misses the processor's cache. Ids, the operation cache
//! and collection follow the rules of the general store.

use fa_core::{Budget, LimitError};
use hashbrown::HashTable;

use crate::Op;
use crate::table::Heap;
use crate::table::cache::Cache;
use crate::table::count::Nodes;
use crate::table::handle::Roots;
use crate::table::store::{EMPTY, Edge, FUEL, Id, ODD};

/// A free slot and the two terminals have length 0.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Branch {
    length: u32,
    low: Id,
    high: Id,
}

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Slot {
    branch: Branch,
    /// The first node that has this one as its [`owner`](Branch::owner), or [`EMPTY`].
    parent: Id,
}

const FREE: Slot = Slot { branch: Branch { length: 0, low: EMPTY, high: EMPTY }, parent: EMPTY };
/// No node has this id.
const PENDING: Id = Id(u32::MAX);

impl Branch {
    /// The successor under which the node is filed.
    #[inline]
    fn owner(self) -> usize {
        self.low.max(self.high).index()
    }

    #[inline]
    fn hash(self) -> u64 {
        let key = u64::from(self.low.0) << 32 | u64::from(self.high.0);
        let mixed = u128::from(key ^ u64::from(self.length).wrapping_mul(ODD)) * u128::from(ODD);
        (mixed >> 64) as u64 ^ mixed as u64
    }
}

/// A pair of operands whose successors are being worked out.
struct Frame {
    a: Id,
    b: Id,
    high: (Id, Id),
    length: u32,
    low: Id,
}

pub(super) struct Binary {
    nodes: Vec<Slot>,
    /// The nodes that are not the `parent` of their owner.
    unique: HashTable<Id>,
    free: Vec<Id>,
    cache: Cache,
    /// New nodes are refused from this count on.
    most_nodes: usize,
    pub(super) budget: Budget,
}

impl Binary {
    pub(super) fn new() -> Self {
        Self {
            nodes: vec![FREE; 2],
            unique: HashTable::new(),
            free: Vec::new(),
            cache: Cache::new(),
            most_nodes: 0,
            budget: Budget::new(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.free[..])
            + self.unique.allocation_size()
            + self.cache.bytes()
    }

    /// The node of this length with these canonical edges.
    pub(super) fn make_at(&mut self, length: u32, edges: &[Edge]) -> Result<Id, LimitError> {
        let low = edges.first().filter(|edge| edge.first == 0).map_or(EMPTY, |edge| edge.target);
        let high = edges.last().filter(|edge| edge.last == 1).map_or(EMPTY, |edge| edge.target);
        if self.node_count().is_multiple_of(FUEL) {
            self.check()?;
        }
        if low == high { Ok(low) } else { self.intern(Branch { length, low, high }) }
    }

    #[inline]
    fn branch(&self, id: Id) -> Branch {
        self.nodes[id.index()].branch
    }

    #[inline]
    fn intern(&mut self, branch: Branch) -> Result<Id, LimitError> {
        let parent = self.nodes[branch.owner()].parent;
        if parent != EMPTY {
            if self.branch(parent) == branch {
                return Ok(parent);
            }
            if let Some(&id) = self.unique.find(branch.hash(), |&id| self.branch(id) == branch) {
                return Ok(id);
            }
        }
        if self.node_count() >= self.most_nodes {
            return Err(LimitError::States(self.most_nodes));
        }
        let id = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(FREE);
            Id(self.nodes.len() as u32 - 1)
        });
        self.nodes[id.index()].branch = branch;
        self.file(id, branch);
        Ok(id)
    }

    #[inline]
    fn file(&mut self, id: Id, branch: Branch) {
        let parent = &mut self.nodes[branch.owner()].parent;
        if *parent == EMPTY {
            *parent = id;
        } else {
            self.unique.insert_unique(branch.hash(), id, |id| self.nodes[id.index()].branch.hash());
        }
    }

    /// Files every node again, after some were freed.
    fn file_anew(&mut self) {
        self.unique = HashTable::with_capacity(self.unique.len().min(self.node_count()));
        self.nodes.iter_mut().for_each(|slot| slot.parent = EMPTY);
        for id in (2..self.nodes.len() as u32).map(Id) {
            if self.length(id) > 0 {
                self.file(id, self.branch(id));
            }
        }
    }

    #[cold]
    fn check(&mut self) -> Result<(), LimitError> {
        let room = self.budget.max_bytes().map(|limit| limit.saturating_sub(self.bytes()));
        self.cache.grow_if_crowded(room);
        self.budget.check(self.node_count(), self.bytes())
    }

    /// `a op b`.
    pub(super) fn apply(&mut self, op: Op, a: Id, b: Id) -> Result<Id, LimitError> {
        // One copy of the loop for each operation, with its terminal cases folded in.
        match op {
            Op::Union => self.run(Op::Union, a, b),
            Op::Inter => self.run(Op::Inter, a, b),
            Op::Diff => self.run(Op::Diff, a, b),
            Op::Xor => self.run(Op::Xor, a, b),
        }
    }

    #[inline(always)]
    fn run(&mut self, op: Op, mut a: Id, mut b: Id) -> Result<Id, LimitError> {
        let (tag, mut frames, mut steps) = (op.tag(), Vec::<Frame>::new(), 0usize);
        loop {
            let Some(mut value) = op.trivial(a, b).or_else(|| self.cache.get(tag, a, b)) else {
                let (x, y) = (self.branch(a), self.branch(b));
                let length = x.length.max(y.length);
                let (a_low, a_high) = if x.length == length { (x.low, x.high) } else { (a, a) };
                let (b_low, b_high) = if y.length == length { (y.low, y.high) } else { (b, b) };
                frames.push(Frame { a, b, high: (a_high, b_high), length, low: PENDING });
                (a, b) = (a_low, b_low);
                steps += 1;
                if steps.is_multiple_of(FUEL) {
                    self.check()?;
                }
                continue;
            };
            while let Some(frame) = frames.pop_if(|frame| frame.low != PENDING) {
                let node = Branch { length: frame.length, low: frame.low, high: value };
                // Most of a large operand usually survives, and is then known without a look-up.
                value = match [frame.a, frame.b].into_iter().find(|&id| self.branch(id) == node) {
                    Some(operand) => operand,
                    None if node.low == node.high => node.low,
                    None => self.intern(node)?,
                };
                self.cache.put(tag, frame.a, frame.b, value);
            }
            let Some(frame) = frames.last_mut() else { return Ok(value) };
            frame.low = value;
            (a, b) = frame.high;
        }
    }
}

impl Heap for Binary {
    fn node_count(&self) -> usize {
        self.nodes.len() - self.free.len() - 2
    }

    fn node_bytes(&self) -> usize {
        self.node_count() * size_of::<Slot>()
    }

    fn collect(&mut self, roots: &mut Roots) {
        let mut live = vec![false; self.nodes.len()];
        live[..2].fill(true);
        let (mut stack, mut kept): (Vec<Id>, _) = (roots.live().collect(), 0);
        while let Some(id) = stack.pop() {
            if !std::mem::replace(&mut live[id.index()], true) {
                let Branch { low, high, .. } = self.branch(id);
                stack.extend([high, low]);
                kept += 1;
            }
        }
        if kept == self.node_count() {
            return;
        }
        self.nodes.truncate(live.iter().rposition(|&live| live).map_or(2, |last| last + 1));
        self.free.clear();
        for index in (2..self.nodes.len()).rev().filter(|&index| !live[index]) {
            self.nodes[index] = FREE;
            self.free.push(Id(index as u32));
        }
        self.file_anew();
        self.cache = Cache::new();
    }

    fn begin(&mut self) -> Result<(), LimitError> {
        self.most_nodes = self.budget.max_states().unwrap_or(usize::MAX).min(u32::MAX as usize - 2);
        self.cache.begin();
        self.check()
    }
}

impl Nodes for Binary {
    fn letters(&self) -> u32 {
        2
    }

    fn length(&self, id: Id) -> u32 {
        self.branch(id).length
    }

    fn edges(&self, id: Id) -> impl Iterator<Item = Edge> {
        let Branch { low, high, .. } = self.branch(id);
        [Edge::single(0, low), Edge::single(1, high)].into_iter().filter(|e| e.target != EMPTY)
    }
}
