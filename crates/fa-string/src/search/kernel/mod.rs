//! Vector kernels: loops over every byte of a block.
//!
//! Each has a portable twin with the same results. Results are bitmaps, where bit `i % 64` of
//! word `i / 64` stands for byte `i`.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod offsets;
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

    /// Lists the set bits, ascending. `offsets` only grows; the result is its used part.
    pub fn set_bits<'a>(self, bits: &[u64], offsets: &'a mut Vec<u32>) -> &'a mut [u32] {
        let count = self.run(
            #[inline(always)]
            || offsets::list(bits, offsets),
        );
        &mut offsets[..count]
    }

    /// Marks the bytes of `text` that are in `set`. Bits past the text are cleared.
    pub fn members(self, set: &ByteSet, text: &[u8], bits: &mut [u64]) {
        match self {
            Self::Portable => portable::members(set, text, bits),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.members(set, text, bits),
        }
    }

    /// Marks the offsets of `text` at which a whole fingerprint fits.
    pub fn fingerprints(self, prints: &Fingerprints, text: &[u8], bits: &mut [u64]) {
        match self {
            Self::Portable => portable::fingerprints(prints, text, bits),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(avx2) => avx2.fingerprints(prints, text, bits),
        }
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
