//! The lossy cache of operations.
//!
//! A key has one slot, and a newer result overwrites an older one. Losing too many results would
//! make a memoised operation exponential, so the cache doubles whenever one operation has
//! written more results than it has slots, as far as the memory budget lets it.

use super::store::{EMPTY, Id, ODD};

/// Which operation a cached result belongs to. Zero marks a free slot.
pub(crate) type Tag = u32;

#[derive(Clone, Copy)]
struct Slot {
    tag: Tag,
    a: Id,
    b: Id,
    result: Id,
}

const FREE: Slot = Slot { tag: 0, a: EMPTY, b: EMPTY, result: EMPTY };
const FIRST_SLOTS: usize = 1 << 10;
const MOST_SLOTS: usize = 1 << 26;

pub(crate) struct Cache {
    slots: Vec<Slot>,
    writes: usize,
}

impl Cache {
    pub(crate) fn new() -> Self {
        Self { slots: vec![FREE; FIRST_SLOTS], writes: 0 }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    #[inline]
    fn place(&self, tag: Tag, a: Id, b: Id) -> usize {
        let key = (u64::from(a.0) << 32 | u64::from(b.0)) ^ u64::from(tag) << 26;
        let mixed = u128::from(key) * u128::from(ODD);
        ((mixed >> 64) as u64 ^ mixed as u64 >> 32) as usize & (self.slots.len() - 1)
    }

    #[inline]
    pub(crate) fn get(&self, tag: Tag, a: Id, b: Id) -> Option<Id> {
        let slot = self.slots[self.place(tag, a, b)];
        (slot.tag == tag && slot.a == a && slot.b == b).then_some(slot.result)
    }

    #[inline]
    pub(crate) fn put(&mut self, tag: Tag, a: Id, b: Id, result: Id) {
        let place = self.place(tag, a, b);
        self.slots[place] = Slot { tag, a, b, result };
        self.writes += 1;
    }

    /// Starts counting the writes of a new operation.
    pub(crate) fn begin(&mut self) {
        self.writes = 0;
    }

    /// Doubles the cache if it is crowded and that takes at most a quarter of `room` bytes.
    pub(crate) fn grow_if_crowded(&mut self, room: Option<usize>) {
        let slots = self.slots.len();
        if self.writes <= slots
            || slots >= MOST_SLOTS
            || room.is_some_and(|room| room / 4 < self.bytes())
        {
            return;
        }
        // A key's new slot is its old one or that slot's copy.
        self.slots.extend_from_within(..);
    }
}
