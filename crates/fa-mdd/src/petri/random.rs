//! A small seeded generator (SplitMix64), so that every search is the same on every run.

pub(super) struct Random(u64);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub(super) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// A number below `bound`, which is not 0.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    /// The numbers below `length`, shuffled.
    pub(super) fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut numbers: Vec<_> = (0..length).collect();
        (1..length).for_each(|index| numbers.swap(index, self.below(index + 1)));
        numbers
    }
}
