//! Vector kernels: loops over every byte of a block.
//!
//! Each has a portable twin with the same results, which also finishes the bytes that do not
//! fill a vector. Results are bitmaps, where bit `i % 64` of word `i / 64` stands for byte `i`.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;
mod sets;
#[cfg(test)]
mod tests;

pub(super) use sets::{ByteSet, Fingerprints};

/// The instruction set in use. `Avx2` cannot be made on a processor that lacks it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kernel {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
}

impl Kernel {
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = avx2::Avx2::detect() {
            return Self::Avx2(avx2);
        }
        Self::Portable
    }

    /// Runs `work`; whatever is inlined into it may use the instruction set.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            Self::Portable => work(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.run(work),
        }
    }

    /// Marks the bytes of `text` that are in `set`. Bits past the text are cleared.
    pub fn members(self, set: &ByteSet, text: &[u8], bits: &mut [u64]) {
        let done = match self {
            Self::Portable => 0,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.members(set, text, bits),
        };
        portable::members(set, &text[64 * done..], &mut bits[done..]);
    }

    /// Marks the offsets of `text` at which a whole fingerprint fits.
    pub fn fingerprints(self, prints: &Fingerprints, text: &[u8], bits: &mut [u64]) {
        let done = match self {
            Self::Portable => 0,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.fingerprints(prints, text, bits),
        };
        portable::fingerprints(prints, &text[64 * done..], &mut bits[done..]);
    }
}

/// Asks for the cache line of `value`, without waiting for it.
#[inline(always)]
pub(super) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch changes no memory.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// Lists the set bits, ascending. `offsets` only grows; the result is its used part.
#[inline(always)]
pub(super) fn set_bits<'a>(bits: &[u64], offsets: &'a mut Vec<u32>) -> &'a mut [u32] {
    let total: usize = bits.iter().map(|word| word.count_ones() as usize).sum();
    if offsets.len() < total + 16 {
        offsets.resize(total + 16, 0);
    }
    let mut used = 0;
    if total < bits.len() / 2 {
        // Few words have a bit: list those first, since a branch on each would mispredict.
        for (group, words) in bits.chunks(64).enumerate() {
            let mut filled = words.iter().rev().fold(0, |m, &word| m << 1 | u64::from(word != 0));
            while filled != 0 {
                let index = filled.trailing_zeros() as usize;
                used += spill::<2>(words[index], 64 * group + index, &mut offsets[used..]);
                filled &= filled - 1;
            }
        }
    } else if total < 3 * bits.len() {
        for (index, &word) in bits.iter().enumerate() {
            used += spill::<5>(word, index, &mut offsets[used..]);
        }
    } else {
        for (index, &word) in bits.iter().enumerate() {
            used += spill::<16>(word, index, &mut offsets[used..]);
        }
    }
    &mut offsets[..used]
}

/// Writes the offsets of one word `STEP` at a time, needed or not, and returns their number.
#[inline(always)]
fn spill<const STEP: usize>(mut word: u64, index: usize, out: &mut [u32]) -> usize {
    let count = word.count_ones() as usize;
    for chunk in out.as_chunks_mut::<STEP>().0 {
        for offset in chunk {
            *offset = 64 * index as u32 + word.trailing_zeros();
            word &= word.wrapping_sub(1);
        }
        if word == 0 {
            break;
        }
    }
    count
}
