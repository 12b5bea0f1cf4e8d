//! From intervals of numbers to nodes and back, one byte to a letter.
//!
//! Intervals are dealt into 256 piles as they arrive, and each pile is sorted while it fits the
//! processor's cache. One pass over them then makes each node once, bottom-up, so building takes
//! linear time for 32-bit numbers. Recursion is as deep as a number has bytes.

use std::iter::Peekable;
use std::ops::{Add, BitAnd, BitOr, Not, Shl, Shr, Sub};

use fa_core::LimitError;

use crate::table::build::check_letters;
use crate::table::store::{EMPTY, EPSILON, Edge, Id, Store, push_edge};
use crate::{Error, Node, Table};

/// An unsigned number of a fixed width.
pub(super) trait Key:
    Copy
    + Ord
    + From<u32>
    + Into<u128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;

    fn trailing_zeros(self) -> u32;
    fn leading_zeros(self) -> u32;
    /// Sorts a pile, whose numbers share their first byte, by the starts of its intervals.
    fn sort(pile: &mut Vec<(Self, Self)>, scratch: &mut Vec<(Self, Self)>);

    /// The byte that lies `shift` bits up.
    #[inline]
    fn byte(self, shift: u32) -> u32 {
        (self >> shift).into() as u32 & 0xff
    }

    /// The number with its lowest `bits` bits set.
    #[inline]
    fn ones(bits: u32) -> Self {
        if bits == 0 { 0.into() } else { !Self::from(0) >> (Self::BITS - bits) }
    }
}

impl Key for u32 {
    const BITS: u32 = 32;

    fn trailing_zeros(self) -> u32 {
        self.trailing_zeros()
    }

    fn leading_zeros(self) -> u32 {
        self.leading_zeros()
    }

    fn sort(pile: &mut Vec<(Self, Self)>, scratch: &mut Vec<(Self, Self)>) {
        if pile.len() < 256 {
            return pile.sort_unstable();
        }
        scratch.resize(pile.len(), (0, 0));
        deal(pile, scratch, 0);
        deal(scratch, pile, 12);
    }
}

/// One pass of a radix sort, on the twelve bits that lie `shift` bits up.
fn deal(from: &[(u32, u32)], to: &mut [(u32, u32)], shift: u32) {
    let digit = |first: u32| (first >> shift) as usize & 0xfff;
    let mut places = [0usize; 0x1000];
    from.iter().for_each(|&(first, _)| places[digit(first)] += 1);
    let mut total = 0;
    for place in &mut places {
        total += std::mem::replace(place, total);
    }
    for &interval in from {
        let place = &mut places[digit(interval.0)];
        to[*place] = interval;
        *place += 1;
    }
}

impl Key for u128 {
    const BITS: u32 = 128;

    fn trailing_zeros(self) -> u32 {
        self.trailing_zeros()
    }

    fn leading_zeros(self) -> u32 {
        self.leading_zeros()
    }

    fn sort(pile: &mut Vec<(Self, Self)>, _: &mut Vec<(Self, Self)>) {
        pile.sort_unstable_by_key(|interval| interval.0);
    }
}

/// Inclusive intervals in any order. They may overlap.
#[derive(Clone, Debug)]
pub(super) struct Intervals<K> {
    piles: Box<[Vec<(K, K)>; 256]>,
}

impl<K: Key> Default for Intervals<K> {
    fn default() -> Self {
        Self { piles: Box::new(std::array::from_fn(|_| Vec::new())) }
    }
}

impl<K: Key> Intervals<K> {
    #[inline]
    pub(super) fn push(&mut self, first: K, last: K) {
        self.piles[first.byte(K::BITS - 8) as usize].push((first, last));
    }

    #[cfg(feature = "lists")]
    pub(super) fn bytes(&self) -> usize {
        self.piles.iter().map(|pile| size_of_val(&pile[..])).sum()
    }

    /// Does the part of [`into_node`](Self::into_node) that needs no table.
    pub(super) fn sort(&mut self) {
        let mut scratch = Vec::new();
        for pile in self.piles.iter_mut().filter(|pile| !pile.is_sorted_by_key(|pair| pair.0)) {
            K::sort(pile, &mut scratch);
        }
    }

    /// The language of the numbers in the intervals.
    pub(super) fn into_node(mut self, table: &mut Table) -> Result<Node, Error> {
        check_letters(table.letters(), &[0xff])?;
        self.sort();
        table.build(|store| {
            let mut rest = self.piles.iter().flatten().copied().peekable();
            let Some(current) = rest.next() else { return Ok(EMPTY) };
            let mut full = vec![EPSILON];
            for below in 0..K::BITS as usize / 8 - 1 {
                full.push(store.make(&[Edge { first: 0, last: 0xff, target: full[below] }])?);
            }
            let (edges, leaves) = (Vec::new(), [(0, EMPTY); LEAVES]);
            Fold { store, full, edges, leaves, current: Some(current), rest }.node(K::BITS - 8)
        })
    }
}

const LEAVES: usize = 512;

/// A pass over sorted intervals.
struct Fold<'a, K, I: Iterator> {
    store: &'a mut Store,
    /// All words of each number of bytes.
    full: Vec<Id>,
    edges: Vec<Edge>,
    /// Recent nodes for one run of last bytes. A sparse list has one for nearly every entry.
    leaves: [(u32, Id); LEAVES],
    /// What is left of the interval at hand.
    current: Option<(K, K)>,
    rest: Peekable<I>,
}

impl<K: Key, I: Iterator<Item = (K, K)>> Fold<'_, K, I> {
    /// The node that holds the start of the current interval and reads the byte `shift` bits up.
    fn node(&mut self, shift: u32) -> Result<Id, LimitError> {
        let (start, below) = (self.edges.len(), K::ones(shift));
        let top = self.current.map_or(0.into(), |(first, _)| first | K::ones(shift + 8));
        while let Some((first, last)) = self.current.filter(|&(first, _)| first <= top) {
            let letter = first.byte(shift);
            let edge = if (first & below == 0.into()) & (last >= first | below) {
                // The interval covers whole letters.
                let end = last.min(top);
                let end = if end & below == below { end } else { (end & !below) - 1.into() };
                self.skip_past(end, last);
                Edge { first: letter, last: end.byte(shift), target: self.full[shift as usize / 8] }
            } else if shift == 8 && self.is_alone(first, last) {
                self.skip_past(last, last);
                Edge::single(letter, self.leaf(first.byte(0), last.byte(0))?)
            } else {
                Edge::single(letter, self.node(shift - 8)?)
            };
            push_edge(&mut self.edges, start, edge);
        }
        let node = self.store.make_at(shift / 8 + 1, &self.edges[start..]);
        self.edges.truncate(start);
        node
    }

    /// Whether the interval is all that there is among the numbers that differ in the last byte.
    #[inline]
    fn is_alone(&mut self, first: K, last: K) -> bool {
        let top = first | K::ones(8);
        last <= top && self.rest.peek().is_none_or(|next| next.0 > top)
    }

    #[inline]
    fn leaf(&mut self, first: u32, last: u32) -> Result<Id, LimitError> {
        let key = first << 8 | last;
        // Aligned blocks all have different sums.
        let slot = &mut self.leaves[(first + last) as usize];
        if slot.0 != key || slot.1 == EMPTY {
            *slot = (key, self.store.make_at(1, &[Edge { first, last, target: EPSILON }])?);
        }
        Ok(slot.1)
    }

    /// Drops the numbers up to `end`. The current interval ends at `last`.
    #[inline]
    fn skip_past(&mut self, end: K, last: K) {
        let next = if last > end { Some((end, last)) } else { self.rest.find(|next| next.1 > end) };
        self.current = next.map(|(first, last)| (first.max(end + 1.into()), last));
    }
}

/// Whether the node accepts the bytes of `number`.
#[inline]
pub(super) fn contains<K: Key>(store: &Store, root: Id, number: K) -> bool {
    let step =
        |id, byte| Some(store.successor(id, number.byte(8 * byte))).filter(|&id| id != EMPTY);
    (0..K::BITS / 8).rev().try_fold(root, step).is_some()
}

/// The longest runs of numbers that a node accepts, ascending.
pub(super) struct Runs<'a, K> {
    store: &'a Store,
    /// The nodes above the one being read.
    path: Vec<Place<'a, K>>,
    place: Place<'a, K>,
    /// The run that later numbers may still extend.
    open: Option<(K, K)>,
}

/// The edges left in a node, the next letter of the first of them, and the bytes read before.
#[derive(Clone, Copy)]
struct Place<'a, K> {
    edges: &'a [Edge],
    letter: u32,
    prefix: K,
}

impl<'a, K: Key> Runs<'a, K> {
    pub(super) fn new(table: &'a Table, node: &Node) -> Result<Self, Error> {
        let place =
            Place { edges: table.store.edges(table.id(node)?), letter: 0, prefix: 0.into() };
        Ok(Self { store: &table.store, path: Vec::new(), place, open: None })
    }

    #[inline]
    fn is_full(&self, mut id: Id) -> bool {
        while let [Edge { first: 0, last: 0xff, target }] = self.store.edges(id) {
            id = *target;
        }
        id == EPSILON
    }

    /// The next run of letters after which every word is accepted.
    #[inline(always)]
    fn piece(&mut self) -> Option<(K, K)> {
        loop {
            let Place { edges, letter, prefix } = self.place;
            let Some((edge, later)) = edges.split_first() else {
                self.place = self.path.pop()?;
                continue;
            };
            let shift = K::BITS - 8 - 8 * self.path.len() as u32;
            let letter = letter.max(edge.first);
            let first = prefix | K::from(letter) << shift;
            if self.is_full(edge.target) {
                self.place.edges = later;
                return Some((first, prefix | K::from(edge.last) << shift | K::ones(shift)));
            }
            let edges = if letter == edge.last { later } else { edges };
            if let (8, [leaf]) = (shift, self.store.edges(edge.target)) {
                self.place = Place { edges, letter: letter + 1, prefix };
                return Some((first | leaf.first.into(), first | leaf.last.into()));
            }
            self.path.push(Place { edges, letter: letter + 1, prefix });
            self.place = Place { edges: self.store.edges(edge.target), letter: 0, prefix: first };
        }
    }
}

impl<K: Key> Iterator for Runs<'_, K> {
    type Item = (K, K);

    #[inline]
    fn next(&mut self) -> Option<(K, K)> {
        let (first, mut last) = self.open.take().or_else(|| self.piece())?;
        loop {
            match self.piece() {
                Some(next) if next.0 - 1.into() == last => last = next.1,
                next => {
                    self.open = next;
                    return Some((first, last));
                }
            }
        }
    }
}

/// The fewest aligned blocks that make up a run: the start of each, and its prefix length.
#[inline]
pub(super) fn blocks<K: Key>((first, last): (K, K)) -> impl Iterator<Item = (K, u8)> {
    let mut next = Some(first);
    std::iter::from_fn(move || {
        let first = next?;
        let span = last - first;
        let width = K::BITS - span.leading_zeros();
        let bits = (width - u32::from(span != K::ones(width))).min(first.trailing_zeros());
        let end = first | K::ones(bits);
        next = (end < last).then(|| end + 1.into());
        Some((first, (K::BITS - bits) as u8))
    })
}
