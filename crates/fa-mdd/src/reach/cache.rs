//! A lossy memo of a binary operation on ids.
//!
//! A bucket is one cache line of five entries, newest first. The table doubles as it fills, up
//! to a cap, so that little is forgotten until memory is short.

const WAYS: usize = 5;
/// A table of up to this many buckets stays in the processor's cache.
const NEAR_BUCKETS: usize = 1 << 13;

/// Two operands and their result. A first operand of 0 marks a free entry.
pub(super) type Entry = [u32; 3];

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Bucket([Entry; WAYS]);

pub(super) struct Cache {
    buckets: Vec<Bucket>,
    /// Entries written since the table was last rebuilt, and those that it kept then.
    load: usize,
    max_buckets: usize,
}

impl Cache {
    pub(super) fn new() -> Self {
        Self { buckets: vec![Bucket::default(); 64], load: 0, max_buckets: usize::MAX }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.buckets.as_slice())
    }

    /// Stops the table from growing past `bytes`.
    pub(super) fn cap(&mut self, bytes: usize) {
        self.max_buckets = bytes / size_of::<Bucket>();
    }

    #[inline]
    fn index(&self, a: u32, b: u32) -> usize {
        let hash = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((hash ^ hash >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as usize
            & (self.buckets.len() - 1)
    }

    /// Reads from the buckets of `keys`, so that their trips to memory overlap. The look-ups
    /// that follow lie between branches that no processor predicts, and would each wait alone.
    #[inline]
    pub(super) fn warm(&self, keys: impl Iterator<Item = (u32, u32)>) {
        if self.buckets.len() > NEAR_BUCKETS {
            std::hint::black_box(
                keys.fold(0, |sum, (a, b)| sum ^ self.buckets[self.index(a, b)].0[0][0]),
            );
        }
    }

    #[inline]
    pub(super) fn get(&self, a: u32, b: u32) -> Option<u32> {
        let bucket = &self.buckets[self.index(a, b)];
        bucket.0.iter().find(|entry| entry[0] == a && entry[1] == b).map(|entry| entry[2])
    }

    #[inline]
    pub(super) fn insert(&mut self, a: u32, b: u32, result: u32) {
        if self.load > 3 * self.buckets.len() && 2 * self.buckets.len() <= self.max_buckets {
            self.rebuild(2 * self.buckets.len(), Some);
        }
        self.put([a, b, result]);
    }

    #[inline]
    fn put(&mut self, entry: Entry) {
        let index = self.index(entry[0], entry[1]);
        let bucket = &mut self.buckets[index].0;
        *bucket = [entry, bucket[0], bucket[1], bucket[2], bucket[3]];
        self.load += 1;
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry> {
        self.buckets.iter().flat_map(|bucket| bucket.0).filter(|entry| entry[0] != 0)
    }

    /// Replaces each entry by what `rename` makes of it.
    pub(super) fn rename(&mut self, rename: impl Fn(Entry) -> Option<Entry>) {
        self.rebuild(self.buckets.len(), rename);
    }

    #[cold]
    fn rebuild(&mut self, buckets: usize, rename: impl Fn(Entry) -> Option<Entry>) {
        let old = std::mem::replace(&mut self.buckets, vec![Bucket::default(); buckets]);
        self.load = 0;
        let oldest_first = old.iter().flat_map(|bucket| bucket.0.into_iter().rev());
        for entry in oldest_first.filter(|entry| entry[0] != 0).filter_map(rename) {
            self.put(entry);
        }
    }
}
