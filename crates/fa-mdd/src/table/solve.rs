//! Runs a memoised recurrence on nodes with a stack on the heap.
//!
//! Every operation that builds a language has one shape: for each run of letters, the residual
//! of the result is the same operation on other operands. A [`Recurrence`] says which, and
//! [`solve`] does the rest, so the length of the words never becomes depth of the call stack.

use fa_core::LimitError;

use super::Heap;
use super::apply::Op;
use super::cache::Tag;
use super::store::{EMPTY, Edge, Id, Store, push_edge};

/// On the letters `first..=last`, the result holds the operation's value at `(a, b)`.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub(crate) first: u32,
    pub(crate) last: u32,
    pub(crate) a: Id,
    pub(crate) b: Id,
}

impl Call {
    /// A call on the letters of `edge`.
    pub(crate) fn on(edge: &Edge, a: Id, b: Id) -> Self {
        Self { first: edge.first, last: edge.last, a, b }
    }
}

/// An operation on two ids, defined by its residuals.
pub(crate) trait Recurrence {
    /// Whether calls may come in any order and share letters, on which their values are united.
    const OVERLAPS: bool = false;

    /// The operation's name in the cache; `None` if it keeps its own results.
    fn tag(&self) -> Option<Tag>;

    /// The value, if it takes no work.
    fn shortcut(&self, a: Id, b: Id) -> Option<Id>;

    /// Appends the calls that make up the value, and returns the length of its words.
    fn expand(&mut self, store: &Store, a: Id, b: Id, calls: &mut Vec<Call>) -> u32;

    /// Told of every value worked out.
    fn solved(&mut self, _a: Id, _b: Id, _value: Id) {}

    /// Memory that the operation holds outside the store.
    fn bytes(&self) -> usize {
        0
    }
}

#[derive(Clone, Copy)]
struct Frame {
    call: Call,
    length: u32,
    first_call: usize,
    next_call: usize,
    first_edge: usize,
}

/// The stacks of one running operation.
#[derive(Default)]
pub(crate) struct Scratch {
    frames: Vec<Frame>,
    calls: Vec<Call>,
    edges: Vec<Edge>,
}

/// The value of `rule` at `(a, b)`.
#[inline]
pub(crate) fn solve<R: Recurrence>(
    store: &mut Store,
    rule: &mut R,
    a: Id,
    b: Id,
) -> Result<Id, LimitError> {
    if let Some(value) = known(store, rule, a, b) {
        return Ok(value);
    }
    let mut scratch = store.scratch.pop().unwrap_or_default();
    let value = run(store, rule, Call { first: 0, last: 0, a, b }, &mut scratch)?;
    store.scratch.push(scratch);
    Ok(value)
}

#[inline]
fn known<R: Recurrence>(store: &Store, rule: &R, a: Id, b: Id) -> Option<Id> {
    rule.shortcut(a, b).or_else(|| store.cache.get(rule.tag()?, a, b))
}

fn run<R: Recurrence>(
    store: &mut Store,
    rule: &mut R,
    mut call: Call,
    Scratch { frames, calls, edges }: &mut Scratch,
) -> Result<Id, LimitError> {
    let mut check_at = 1 << 20;
    'descend: loop {
        let first_call = calls.len();
        let length = rule.expand(store, call.a, call.b, calls);
        store.spend(1 + calls.len() - first_call)?;
        let outside = rule.bytes() + size_of_val(&calls[..]) + size_of_val(&frames[..]);
        if outside > check_at {
            store.budget.check(store.node_count(), store.bytes() + outside)?;
            check_at = outside + outside / 8;
        }
        let mut frame =
            Frame { call, length, first_call, next_call: first_call, first_edge: edges.len() };
        loop {
            while let Some(&next) = calls.get(frame.next_call) {
                frame.next_call += 1;
                let Some(target) = known(store, rule, next.a, next.b) else {
                    frames.push(frame);
                    call = next;
                    continue 'descend;
                };
                let edge = Edge { first: next.first, last: next.last, target };
                push_edge(edges, frame.first_edge, edge);
            }
            if R::OVERLAPS {
                overlay(store, edges, frame.first_edge)?;
            }
            let target = store.make_at(frame.length, &edges[frame.first_edge..])?;
            let Call { first, last, a, b } = frame.call;
            if let Some(tag) = rule.tag() {
                store.cache.put(tag, a, b, target);
            }
            rule.solved(a, b, target);
            edges.truncate(frame.first_edge);
            calls.truncate(frame.first_call);
            let Some(parent) = frames.pop() else { return Ok(target) };
            frame = parent;
            push_edge(edges, frame.first_edge, Edge { first, last, target });
        }
    }
}

/// Makes `edges[start..]` canonical. They may come in any order; a letter on several of them
/// leads to the union of their targets.
pub(crate) fn overlay(
    store: &mut Store,
    edges: &mut Vec<Edge>,
    start: usize,
) -> Result<(), LimitError> {
    if edges[start..].len() < 2 {
        return Ok(());
    }
    edges[start..].sort_unstable_by_key(|edge| edge.first);
    let end = edges.len();
    // The result grows past `end`. The edges in `open..next` have begun and not ended.
    let (mut open, mut next, mut first) = (start, start, 0);
    while open < end {
        if open == next {
            first = edges[next].first;
        }
        next += edges[next..end].iter().take_while(|edge| edge.first == first).count();
        let mut last = if next < end { edges[next].first - 1 } else { u32::MAX };
        let mut target = EMPTY;
        store.spend(next - open)?;
        for edge in &edges[open..next] {
            last = last.min(edge.last);
            target = store.apply(Op::Union, target, edge.target)?;
        }
        push_edge(edges, end, Edge { first, last, target });
        let begun = open..next;
        for index in begun {
            if edges[index].last == last {
                edges.swap(index, open);
                open += 1;
            }
        }
        first = last + 1;
    }
    edges.drain(start..end);
    Ok(())
}
