//! The kernels for AVX2, 64 bytes a step.

use std::arch::x86_64::{
    __m256i, _mm_loadu_si128, _mm256_and_si256, _mm256_broadcastsi128_si256, _mm256_cmpeq_epi8,
    _mm256_loadu_si256, _mm256_movemask_epi8, _mm256_or_si256, _mm256_set1_epi8,
    _mm256_set1_epi64x, _mm256_setzero_si256, _mm256_shuffle_epi8, _mm256_srli_epi16,
    _mm256_xor_si256,
};

use super::{ByteSet, Fingerprints};

/// Proof that the processor has AVX2, BMI1, BMI2 and POPCNT.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    #[inline(always)]
    pub(super) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only where these features were detected.
        unsafe { enabled(work) }
    }

    pub(super) fn members(self, set: &ByteSet, text: &[u8], bits: &mut [u64]) {
        // SAFETY: `self` exists only where AVX2 was detected.
        to_the_end(text, 0, bits, |text, bits| unsafe { members(set, text, bits) });
    }

    pub(super) fn fingerprints(self, prints: &Fingerprints, text: &[u8], bits: &mut [u64]) {
        // SAFETY: `self` exists only where AVX2 was detected.
        to_the_end(text, prints.reach(), bits, |text, bits| unsafe {
            match prints.columns.len() {
                1 => fingerprints::<1>(prints, text, bits),
                2 => fingerprints::<2>(prints, text, bits),
                3 => fingerprints::<3>(prints, text, bits),
                _ => fingerprints::<4>(prints, text, bits),
            }
        });
    }
}

/// Runs a kernel that fills only whole words and returns their number, then once more on a padded
/// copy of the rest. The kernel looks `reach` bytes ahead, which is less than 64.
#[inline(always)]
fn to_the_end(
    text: &[u8],
    reach: usize,
    bits: &mut [u64],
    kernel: impl Fn(&[u8], &mut [u64]) -> usize,
) {
    let done = kernel(text, bits);
    let (text, bits) = (&text[64 * done..], &mut bits[done..]);
    bits.fill(0);
    if text.len() > reach && !bits.is_empty() {
        let mut padded = [0; 128];
        padded[..text.len()].copy_from_slice(text);
        kernel(&padded, &mut bits[..1]);
        bits[0] &= (1 << (text.len() - reach)) - 1;
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn halves(bytes: &[u8; 64]) -> [__m256i; 2] {
    let first = bytes.as_ptr().cast::<__m256i>();
    // SAFETY: both unaligned loads lie within the 64 bytes.
    unsafe { [_mm256_loadu_si256(first), _mm256_loadu_si256(first.add(1))] }
}

#[inline]
#[target_feature(enable = "avx2")]
fn table(entries: &[u8; 16]) -> __m256i {
    // SAFETY: the unaligned load reads exactly the 16 bytes.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(entries.as_ptr().cast()) })
}

#[inline]
#[target_feature(enable = "avx2")]
fn high_nibbles(bytes: __m256i) -> __m256i {
    _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15))
}

/// A bit for each byte that is not zero.
#[inline]
#[target_feature(enable = "avx2")]
fn nonzero(first: __m256i, second: __m256i) -> u64 {
    let zeros = |half| _mm256_movemask_epi8(_mm256_cmpeq_epi8(half, _mm256_setzero_si256())) as u32;
    !(u64::from(zeros(first)) | u64::from(zeros(second)) << 32)
}

#[target_feature(enable = "avx2")]
fn members(set: &ByteSet, text: &[u8], bits: &mut [u64]) -> usize {
    let (lower, upper) = (table(&set.0[0]), table(&set.0[1]));
    let powers = _mm256_set1_epi64x(i64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]));
    let test = |bytes| {
        // A shuffle gives 0 where the top bit is set, so each row answers for its own half.
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        let row =
            _mm256_or_si256(_mm256_shuffle_epi8(lower, bytes), _mm256_shuffle_epi8(upper, flipped));
        _mm256_and_si256(row, _mm256_shuffle_epi8(powers, high_nibbles(bytes)))
    };
    let chunks = text.as_chunks().0;
    for (chunk, word) in chunks.iter().zip(bits.iter_mut()) {
        let [first, second] = halves(chunk);
        *word = nonzero(test(first), test(second));
    }
    chunks.len().min(bits.len())
}

#[target_feature(enable = "avx2")]
fn fingerprints<const N: usize>(prints: &Fingerprints, text: &[u8], bits: &mut [u64]) -> usize {
    let words = (text.len().saturating_sub(prints.reach()) / 64).min(bits.len());
    if words == 0 {
        return 0;
    }
    let columns: [(&[[u8; 64]], __m256i, __m256i); N] = std::array::from_fn(|i| {
        let column = &prints.columns[i];
        (&text[column.offset..].as_chunks().0[..words], table(&column.low), table(&column.high))
    });
    for (index, word) in bits[..words].iter_mut().enumerate() {
        let mut fits = [_mm256_set1_epi8(-1); 2];
        for &(chunks, low, high) in &columns {
            for (fit, bytes) in fits.iter_mut().zip(halves(&chunks[index])) {
                let low = _mm256_shuffle_epi8(low, _mm256_and_si256(bytes, _mm256_set1_epi8(15)));
                let high = _mm256_shuffle_epi8(high, high_nibbles(bytes));
                *fit = _mm256_and_si256(*fit, _mm256_and_si256(low, high));
            }
        }
        *word = nonzero(fits[0], fits[1]);
    }
    words
}
