//! Sets of states as bit sets without their empty words.
//!
//! A set is a slice of [`Block`]s in ascending order, none of them empty. It takes at most twice
//! the space of a plain bit set or of a list of ids, whichever is smaller, so one representation
//! serves automata of twenty states and of a million. A *dense* set is a plain bit set.

/// The members among 32 consecutive states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Block(u64);

impl Block {
    #[inline]
    pub fn new(index: u32, bits: u32) -> Self {
        Self(u64::from(index) << 32 | u64::from(bits))
    }

    #[inline]
    pub fn of(state: u32) -> Self {
        Self::new(state / 32, 1 << (state % 32))
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub fn bits(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub fn members(self) -> impl Iterator<Item = u32> {
        let mut bits = self.bits();
        std::iter::from_fn(move || {
            let low = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(self.index() as u32 * 32 + low)
        })
    }
}

pub(crate) fn members(set: &[Block]) -> impl Iterator<Item = u32> {
    set.iter().flat_map(|block| block.members())
}

/// The set of `states`, which are ascending.
pub(crate) fn from_sorted(states: impl IntoIterator<Item = u32>) -> Vec<Block> {
    let mut set: Vec<Block> = Vec::new();
    for block in states.into_iter().map(Block::of) {
        match set.last_mut() {
            Some(last) if last.index() == block.index() => last.0 |= block.0,
            _ => set.push(block),
        }
    }
    set
}

/// The dense set of `states`, which are below `count`.
pub(crate) fn dense(count: usize, states: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut words = vec![0; count.div_ceil(32)];
    states.into_iter().map(Block::of).for_each(|block| words[block.index()] |= block.bits());
    words
}

pub(crate) fn sparse(dense: &[u32]) -> impl Iterator<Item = Block> {
    (0..).zip(dense).filter(|&(_, &bits)| bits != 0).map(|(index, &bits)| Block::new(index, bits))
}

#[inline]
pub(crate) fn meets(set: &[Block], dense: &[u32]) -> bool {
    set.iter().any(|block| dense[block.index()] & block.bits() != 0)
}

/// The blocks of `a ∩ b`.
pub(crate) fn intersection(a: &[Block], b: &[Block]) -> impl Iterator<Item = Block> {
    a.iter().filter_map(|ours| {
        let theirs = b[b.binary_search_by_key(&ours.index(), |block| block.index()).ok()?];
        Some(Block(ours.0 & theirs.0)).filter(|both| both.bits() != 0)
    })
}

#[inline]
pub(crate) fn is_subset(small: &[Block], large: &[Block]) -> bool {
    let mut large = large.iter();
    small.iter().all(|ours| {
        let theirs = large.find(|theirs| theirs.index() >= ours.index());
        theirs.is_some_and(|theirs| {
            theirs.index() == ours.index() && ours.bits() & !theirs.bits() == 0
        })
    })
}

#[inline]
pub(crate) fn hash(set: &[Block]) -> u32 {
    let mix = |hash: u64, block: &Block| {
        let product = u128::from(hash ^ block.0) * 0x9E37_79B9_7F4A_7C15;
        (product >> 64) as u64 ^ product as u64
    };
    let hash = set.iter().fold(0x243F_6A88_85A3_08D3, mix);
    (hash >> 32) as u32 ^ hash as u32
}
