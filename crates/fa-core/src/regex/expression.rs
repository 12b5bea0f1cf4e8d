//! Regexes under construction, simplified as they are built.
//!
//! Equal expressions are one node, so comparing them is comparing numbers. A sequence holds no
//! sequence and a choice no choice; ε is the empty sequence, and an optional part a repetition.

use hashbrown::HashMap;

use crate::SymbolSet;
use crate::meter::Footprint;

/// The upper bound of `*` and `+`.
pub(super) const UNBOUNDED: u32 = u32::MAX;

/// How deep choices are searched for common ends.
const FACTOR_DEPTH: u32 = 12;
/// The size that factoring must save to be worth a pair of brackets.
const BRACKET_COST: usize = 2;
/// The longest sequence that is recognised in the parts beside its own repetition.
const LONGEST_BODY: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Expr(u32);

pub(super) const EPSILON: Expr = Expr(0);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Set(SymbolSet),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Repeat(Expr, u32, u32),
}

#[derive(Debug)]
struct Entry {
    node: Node,
    /// The nodes in the tree that it prints as.
    size: usize,
    depth: u32,
    is_nullable: bool,
}

#[derive(Debug)]
pub(super) struct Expressions {
    entries: Vec<Entry>,
    numbers: HashMap<Node, Expr>,
    heap_bytes: usize,
}

impl Expressions {
    pub fn new() -> Self {
        let mut all = Self { entries: Vec::new(), numbers: HashMap::new(), heap_bytes: 0 };
        all.intern(Node::Sequence(Vec::new()));
        all
    }

    fn entry(&self, expr: Expr) -> &Entry {
        &self.entries[expr.0 as usize]
    }

    pub fn node(&self, expr: Expr) -> &Node {
        &self.entry(expr).node
    }

    pub fn size(&self, expr: Expr) -> usize {
        self.entry(expr).size
    }

    pub fn depth(&self, expr: Expr) -> u32 {
        self.entry(expr).depth
    }

    fn intern(&mut self, node: Node) -> Expr {
        if let Some(&expr) = self.numbers.get(&node) {
            return expr;
        }
        let is_nullable = |part: &Expr| self.entry(*part).is_nullable;
        let (parts, own_size, is_nullable) = match &node {
            Node::Set(set) => {
                self.heap_bytes += 16 * set.ranges.len();
                (&[][..], 1, false)
            }
            Node::Sequence(parts) => (&parts[..], 0, parts.iter().all(is_nullable)),
            Node::Choice(parts) => (&parts[..], parts.len(), parts.iter().any(is_nullable)),
            Node::Repeat(body, min, _) => {
                (std::slice::from_ref(body), 1, *min == 0 || is_nullable(body))
            }
        };
        let size = parts.iter().map(|&part| self.size(part)).fold(own_size, usize::saturating_add);
        let depth = parts.iter().map(|&part| self.depth(part) + 1).max().unwrap_or(0);
        self.heap_bytes += 48 + 2 * size_of_val(parts);
        let expr = Expr(self.entries.len() as u32);
        self.numbers.insert(node.clone(), expr);
        self.entries.push(Entry { node, size, depth, is_nullable });
        expr
    }

    pub fn set(&mut self, set: SymbolSet) -> Expr {
        self.intern(Node::Set(set))
    }

    /// `expr` as a repetition, of itself once if need be.
    fn as_repeat(&self, expr: Expr) -> (Expr, u32, u32) {
        match *self.node(expr) {
            Node::Repeat(body, min, max) => (body, min, max),
            _ => (expr, 1, 1),
        }
    }

    /// `expr` as the parts of a sequence.
    fn parts<'a>(&'a self, expr: &'a Expr) -> &'a [Expr] {
        match self.node(*expr) {
            Node::Sequence(parts) => parts,
            _ => std::slice::from_ref(expr),
        }
    }

    fn repeat(&mut self, body: Expr, min: u32, max: u32) -> Expr {
        match (min, max) {
            _ if body == EPSILON => EPSILON,
            (1, 1) => body,
            _ => self.intern(Node::Repeat(body, min, max)),
        }
    }

    fn optional(&mut self, expr: Expr) -> Expr {
        match self.as_repeat(expr) {
            _ if self.entry(expr).is_nullable => expr,
            (body, 1, max) => self.repeat(body, 0, max),
            _ => self.repeat(expr, 0, 1),
        }
    }

    pub fn star(&mut self, expr: Expr) -> Expr {
        // Under a star, x?, x* and x+ are as good as x, and so is a choice for nullable parts.
        let bare =
            |all: &Self, expr| Some(all.as_repeat(expr)).filter(|r| r.1 <= 1).map_or(expr, |r| r.0);
        let body = bare(self, expr);
        let branches = match self.node(body) {
            Node::Choice(parts) => parts.clone(),
            Node::Sequence(parts) if self.entry(body).is_nullable => parts.clone(),
            _ => vec![body],
        };
        let branches = branches.into_iter().map(|branch| bare(self, branch)).collect();
        let body = self.choice_within(branches, FACTOR_DEPTH);
        self.repeat(bare(self, body), 0, UNBOUNDED)
    }

    pub fn sequence(&mut self, exprs: &[Expr]) -> Expr {
        let mut parts = Vec::new();
        for expr in exprs {
            for part in self.parts(expr).to_vec() {
                parts.push(part);
                while self.fold_last(&mut parts) {}
            }
        }
        if let [only] = parts[..] { only } else { self.intern(Node::Sequence(parts)) }
    }

    /// Folds the end of `parts` into one repetition, if it is `x{a,b} x{c,d}` with either side
    /// perhaps spelled out.
    fn fold_last(&mut self, parts: &mut Vec<Expr>) -> bool {
        let [.., before, last] = parts[..] else { return false };
        let (front, end) = (&parts[..parts.len() - 1], self.as_repeat(last));
        let spelled_after = |length: usize| {
            let (front, spelled) = parts.split_at(parts.len().checked_sub(length)?);
            let start = self.as_repeat(*front.last()?);
            (self.parts(&start.0) == spelled).then_some((length + 1, start, (1, 1)))
        };
        let found = if self.as_repeat(before).0 == end.0 {
            Some((2, self.as_repeat(before), (end.1, end.2)))
        } else if front.ends_with(self.parts(&end.0)) {
            Some((self.parts(&end.0).len() + 1, end, (1, 1)))
        } else {
            (2..=LONGEST_BODY).find_map(spelled_after)
        };
        let Some((length, (body, min, max), (more_min, more_max))) = found else { return false };
        parts.truncate(parts.len() - length);
        parts.push(self.repeat(body, min + more_min, max.saturating_add(more_max)));
        true
    }

    pub fn choice(&mut self, branches: Vec<Expr>) -> Expr {
        self.choice_within(branches, FACTOR_DEPTH)
    }

    fn choice_within(&mut self, mut pending: Vec<Expr>, depth: u32) -> Expr {
        if let [only] = pending[..] {
            return only;
        }
        let (mut branches, mut is_optional) = (Vec::new(), false);
        let mut sets = Vec::new();
        while let Some(expr) = pending.pop() {
            match self.node(expr) {
                _ if expr == EPSILON => is_optional = true,
                Node::Choice(parts) => pending.extend(parts),
                &Node::Repeat(body, 0, 1) => pending.extend([body, EPSILON]),
                Node::Set(set) => sets.push(set),
                _ => branches.push(expr),
            }
        }
        if !sets.is_empty() {
            let set = SymbolSet::union_of(sets);
            branches.push(self.set(set));
        }
        let mut branches = self.join_counts(branches);
        if depth > 0 {
            branches = self.factor(branches, false, depth - 1);
            branches = self.factor(branches, true, depth - 1);
        }
        branches.sort_unstable();
        let choice = match branches[..] {
            [] => EPSILON,
            [only] => only,
            _ => self.intern(Node::Choice(branches)),
        };
        if is_optional { self.optional(choice) } else { choice }
    }

    /// Joins repetitions of one body whose counts meet, and so drops repeated branches.
    fn join_counts(&mut self, branches: Vec<Expr>) -> Vec<Expr> {
        let mut repeats: Vec<_> = branches.into_iter().map(|expr| self.as_repeat(expr)).collect();
        repeats.sort_unstable();
        repeats.dedup_by(|next, kept| {
            let meets = next.0 == kept.0 && next.1 <= kept.2.saturating_add(1);
            if meets {
                kept.2 = kept.2.max(next.2);
            }
            meets
        });
        repeats.into_iter().map(|(body, min, max)| self.repeat(body, min, max)).collect()
    }

    /// Takes the common start, or end, out of the branches that share one.
    fn factor(&mut self, mut branches: Vec<Expr>, at_end: bool, depth: u32) -> Vec<Expr> {
        let part = |all: &Self, expr: &Expr, index: usize| {
            let parts = all.parts(expr);
            (index < parts.len())
                .then(|| parts[if at_end { parts.len() - 1 - index } else { index }])
        };
        branches.sort_unstable_by_key(|branch| (part(self, branch, 0), *branch));
        let groups: Vec<_> =
            branches.chunk_by(|a, b| part(self, a, 0) == part(self, b, 0)).collect();
        let mut factored = Vec::new();
        for group in groups {
            if let [only] = *group {
                factored.push(only);
                continue;
            }
            let is_common = |&index: &usize| {
                let first = part(self, &group[0], index);
                first.is_some() && group.iter().all(|other| part(self, other, index) == first)
            };
            let length = (0..).take_while(is_common).count();
            let (mut common, mut rests) = (Vec::new(), Vec::new());
            for branch in group {
                let mut start = self.parts(branch).to_vec();
                let end = start.split_off(if at_end { start.len() - length } else { length });
                let rest;
                (common, rest) = if at_end { (end, start) } else { (start, end) };
                rests.push(self.sequence(&rest));
            }
            let rest = self.choice_within(rests, depth);
            common.insert(if at_end { 0 } else { length }, rest);
            let whole = self.sequence(&common);
            // New brackets must earn their place: `(Explore|Collecto)r` helps no reader.
            let apart =
                group.iter().fold(0usize, |sum, &branch| sum.saturating_add(self.size(branch)));
            let has_brackets = matches!(self.node(self.as_repeat(rest).0), Node::Choice(_));
            if has_brackets && self.size(whole).saturating_add(BRACKET_COST) > apart {
                factored.extend(group);
            } else {
                factored.push(whole);
            }
        }
        factored
    }
}

impl Footprint for Expressions {
    fn bytes(&self) -> usize {
        self.entries.bytes() + self.numbers.bytes() + self.heap_bytes
    }
}
