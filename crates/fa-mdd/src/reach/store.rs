//! The nodes that saturation works on, and their union.
//!
//! A node is a header and its edges, side by side in one arena, and its id is its offset. A
//! node always lies after its children, so one sweep marks the arena and another compacts it.
//! No edge skips a level or leads to the empty set, and no two nodes are equal.

use fa_core::{Budget, LimitError};

use super::cache::Cache;

pub(super) type Node = u32;

/// The empty set, on any level.
pub(super) const EMPTY: Node = 0;
/// The set of the empty word, below the last level.
pub(super) const END: Node = 1;
const FIRST: usize = 2;

/// The most cells that ids can address, with room for the nodes made between two checks.
const MAX_CELLS: usize = 0xF000_0000;
/// A cache grows no larger than the nodes are, once it has this many bytes.
const SMALL_CACHE: usize = 64 << 20;
/// Steps of work between two looks at the budget.
const CHECK_EVERY: u64 = 1 << 14;

/// An edge. A node's header is a cell of the same shape, holding its length and its hash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) letter: u32,
    pub(super) child: Node,
}

/// A union under way: the operands, how far each is read, and where its output begins.
#[derive(Clone, Copy)]
struct Merge {
    nodes: [Node; 2],
    next: [u32; 2],
    end: [u32; 2],
    output: usize,
}

pub(super) struct Store {
    cells: Vec<Edge>,
    /// Open addressing on `(hash, node)`, at most half full.
    unique: Vec<(u32, Node)>,
    nodes: usize,
    unions: Cache,
    /// Results of the owner's operation on a node and a fork.
    pub(super) images: Cache,
    merges: Vec<Merge>,
    output: Vec<Edge>,
    pub(super) budget: Budget,
    /// Memory that the owner holds beside the store, for the budget.
    pub(super) other_bytes: usize,
    /// Edges looked at so far: a clock that is the same on every machine.
    pub(super) work: u64,
    next_check: u64,
}

fn hash(edges: &[Edge]) -> u32 {
    let mixed = edges.iter().fold(0, |hash: u64, edge| {
        let word = u64::from(edge.letter) << 32 | u64::from(edge.child);
        (hash.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    });
    ((mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as u32
}

impl Store {
    pub(super) fn new(budget: &Budget) -> Self {
        Self {
            cells: vec![Edge::default(); FIRST],
            unique: vec![(0, EMPTY); 256],
            nodes: 0,
            unions: Cache::new(),
            images: Cache::new(),
            merges: Vec::new(),
            output: Vec::new(),
            budget: budget.clone(),
            other_bytes: 0,
            work: 0,
            next_check: 0,
        }
    }

    /// The memory of the nodes alone, which a collection can free.
    pub(super) fn node_bytes(&self) -> usize {
        size_of_val(self.cells.as_slice()) + 24 * self.nodes
    }

    pub(super) fn bytes(&self) -> usize {
        let tables =
            size_of_val(self.unique.as_slice()) + self.unions.bytes() + self.images.bytes();
        // A table that grows is held twice for a moment.
        size_of_val(self.cells.as_slice()) + tables + tables / 3 + self.other_bytes
    }

    /// Looks at the budget if enough work was done since the last look.
    #[inline]
    pub(super) fn poll(&mut self) -> Result<(), LimitError> {
        if self.work < self.next_check { Ok(()) } else { self.check() }
    }

    #[cold]
    pub(super) fn check(&mut self) -> Result<(), LimitError> {
        self.next_check = self.work + CHECK_EVERY;
        let share = self.budget.max_bytes().unwrap_or(usize::MAX) / 7;
        let cap = share.min(self.node_bytes().max(SMALL_CACHE));
        self.unions.cap(cap);
        self.images.cap(cap);
        if self.cells.len() > MAX_CELLS {
            return Err(LimitError::Memory(MAX_CELLS.saturating_mul(size_of::<Edge>())));
        }
        self.budget.check(self.nodes, self.bytes())
    }

    #[inline]
    pub(super) fn edges(&self, node: Node) -> &[Edge] {
        let node = node as usize;
        &self.cells[node + 1..][..self.cells[node].letter as usize]
    }

    /// The node with these edges, or the free slot of the unique table where it belongs.
    #[inline]
    fn probe(&self, edges: &[Edge], hash: u32) -> Result<Node, usize> {
        let mask = self.unique.len() - 1;
        let mut slot = hash as usize & mask;
        loop {
            match self.unique[slot] {
                (_, EMPTY) => return Err(slot),
                (known, node) if known == hash && self.edges(node) == edges => return Ok(node),
                _ => slot = (slot + 1) & mask,
            }
        }
    }

    /// The node with these edges, which are sorted by letter.
    #[inline]
    pub(super) fn make(&mut self, edges: &[Edge]) -> Node {
        if edges.is_empty() {
            return EMPTY;
        }
        let hash = hash(edges);
        self.probe(edges, hash).unwrap_or_else(|slot| {
            let node = self.cells.len() as Node;
            self.cells.push(Edge { letter: edges.len() as u32, child: hash });
            self.cells.extend_from_slice(edges);
            self.unique[slot] = (hash, node);
            self.nodes += 1;
            if 2 * self.nodes > self.unique.len() {
                self.reindex(2 * self.unique.len(), |node| node);
            }
            node
        })
    }

    /// Rebuilds the unique table with `slots` slots, less the nodes renamed to `EMPTY`.
    #[cold]
    fn reindex(&mut self, slots: usize, rename: impl Fn(Node) -> Node) {
        for (hash, node) in std::mem::replace(&mut self.unique, vec![(0, EMPTY); slots]) {
            let node = rename(node);
            if node != EMPTY {
                let mut slot = hash as usize & (slots - 1);
                while self.unique[slot].1 != EMPTY {
                    slot = (slot + 1) & (slots - 1);
                }
                self.unique[slot] = (hash, node);
            }
        }
    }

    #[inline]
    pub(super) fn union(&mut self, a: Node, b: Node) -> Result<Node, LimitError> {
        if a == EMPTY || b == EMPTY {
            return Ok(a | b);
        }
        self.known_union(a, b).map_or_else(|| self.merge(a, b), Ok)
    }

    #[inline]
    fn known_union(&self, a: Node, b: Node) -> Option<Node> {
        if a == b { Some(a) } else { self.unions.get(a.min(b), a.max(b)) }
    }

    #[inline]
    fn open(&mut self, a: Node, b: Node, output: usize) -> Merge {
        let nodes = [a.min(b), a.max(b)];
        let lengths = nodes.map(|node| self.cells[node as usize].letter);
        self.work += 4 + u64::from(lengths[0] + lengths[1]) / 2;
        let next = nodes.map(|node| node + 1);
        let (mut left, mut right) = (self.edges(a), self.edges(b));
        self.unions.warm(std::iter::from_fn(|| {
            loop {
                let (a, b) = (*left.first()?, *right.first()?);
                left = &left[usize::from(a.letter <= b.letter)..];
                right = &right[usize::from(b.letter <= a.letter)..];
                if a.letter == b.letter && a.child != b.child {
                    return Some((a.child.min(b.child), a.child.max(b.child)));
                }
            }
        }));
        Merge { nodes, next, end: [next[0] + lengths[0], next[1] + lengths[1]], output }
    }

    fn merge(&mut self, a: Node, b: Node) -> Result<Node, LimitError> {
        let mut output = std::mem::take(&mut self.output);
        self.merges.clear();
        let mut merge = self.open(a, b, 0);
        loop {
            while merge.next[0] < merge.end[0] && merge.next[1] < merge.end[1] {
                let [left, right] = merge.next.map(|cell| self.cells[cell as usize]);
                merge.next[0] += u32::from(left.letter <= right.letter);
                merge.next[1] += u32::from(right.letter <= left.letter);
                if left.letter != right.letter {
                    output.push(if left.letter < right.letter { left } else { right });
                } else if let Some(child) = self.known_union(left.child, right.child) {
                    output.push(Edge { letter: left.letter, child });
                } else {
                    output.push(left);
                    self.merges.push(merge);
                    merge = self.open(left.child, right.child, output.len());
                }
            }
            for side in 0..2 {
                if merge.next[side] < merge.end[side] {
                    let rest = merge.next[side] as usize..merge.end[side] as usize;
                    output.extend_from_slice(&self.cells[rest]);
                }
            }
            let edges = &output[merge.output..];
            // One operand often holds the other, and both are in the processor's cache.
            let operand = merge.nodes.into_iter().find(|&node| self.edges(node) == edges);
            let node = operand.unwrap_or_else(|| self.make(edges));
            self.unions.insert(merge.nodes[0], merge.nodes[1], node);
            output.truncate(merge.output);
            self.poll()?;
            let Some(above) = self.merges.pop() else {
                self.output = output;
                return Ok(node);
            };
            output[merge.output - 1].child = node;
            merge = above;
        }
    }

    /// Adds `roots` and all the nodes below them to `marks`.
    fn mark(&self, marks: &mut Marks, roots: impl IntoIterator<Item = Node>) {
        let mut stack: Vec<Node> = roots.into_iter().filter(|&root| marks.insert(root)).collect();
        while let Some(node) = stack.pop() {
            let children = self.edges(node).iter().map(|edge| edge.child);
            stack.extend(children.filter(|&child| marks.insert(child)));
        }
    }

    /// The nodes at or below `roots`, numbered children first.
    pub(super) fn below(&self, roots: impl IntoIterator<Item = Node>) -> Marks {
        let mut marks = Marks::new(self.cells.len());
        self.mark(&mut marks, roots);
        marks.index();
        marks
    }

    /// Frees what `roots` do not need, and returns the new name of each node that stays.
    ///
    /// The cached images of the nodes that stay are kept too: they are dear to compute, and
    /// likely to be asked for again.
    pub(super) fn collect(&mut self, roots: Vec<Node>) -> impl Fn(Node) -> Node + use<> {
        let mut marks = self.below(roots);
        let wanted = self.images.entries().filter(|entry| marks.contains(entry[0]));
        let images: Vec<Node> = wanted.map(|entry| entry[2]).collect();
        self.mark(&mut marks, images);
        marks.index();

        let mut names = vec![EMPTY, END];
        let mut free = FIRST;
        for node in marks.iter().skip(FIRST) {
            let (node, length) = (node as usize, self.edges(node).len());
            names.push(free as Node);
            self.cells.copy_within(node..=node + length, free);
            for edge in &mut self.cells[free + 1..][..length] {
                edge.child = names[marks.rank(edge.child)];
            }
            free += length + 1;
        }
        self.work += free as u64;
        self.cells.truncate(free);
        self.cells.shrink_to_fit();
        self.nodes = names.len() - FIRST;

        let kept = move |node| marks.contains(node).then(|| names[marks.rank(node)]);
        self.reindex((4 * self.nodes).next_power_of_two().max(256), |node| {
            kept(node).unwrap_or(EMPTY)
        });
        self.unions.rename(|[a, b, union]| Some([kept(a)?, kept(b)?, kept(union)?]));
        self.images.rename(|[node, fork, image]| Some([kept(node)?, fork, kept(image)?]));
        move |node| kept(node).unwrap_or(EMPTY)
    }
}

/// A set of nodes that holds both terminals, and numbers its members in arena order.
pub(super) struct Marks {
    bits: Vec<u64>,
    /// The number of members before each word of `bits`.
    ranks: Vec<u32>,
}

impl Marks {
    fn new(cells: usize) -> Self {
        let mut bits = vec![0; cells / 64 + 1];
        bits[0] = 1 << EMPTY | 1 << END;
        Self { bits, ranks: Vec::new() }
    }

    fn contains(&self, node: Node) -> bool {
        self.bits[node as usize / 64] >> (node % 64) & 1 == 1
    }

    fn insert(&mut self, node: Node) -> bool {
        let new = !self.contains(node);
        self.bits[node as usize / 64] |= 1 << (node % 64);
        new
    }

    fn index(&mut self) {
        let before = |total: &mut u32, word: &u64| {
            Some(std::mem::replace(total, *total + word.count_ones()))
        };
        self.ranks = self.bits.iter().scan(0, before).collect();
    }

    pub(super) fn rank(&self, node: Node) -> usize {
        let word = node as usize / 64;
        (self.ranks[word] + (self.bits[word] & ((1 << (node % 64)) - 1)).count_ones()) as usize
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Node> {
        self.bits.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| 64 * index as Node + rest.trailing_zeros())
        })
    }
}
