//! From a bitmap to the offsets of its set bits, with few branches that depend on the bits.

/// For each byte, the offsets of its set bits, then anything.
const OFFSETS: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut cell = 0;
    while cell < 256 * 8 {
        let (byte, bit) = (cell / 8, cell % 8);
        table[byte][(byte & ((1 << bit) - 1)).count_ones() as usize] = bit as u32;
        cell += 1;
    }
    table
};

/// Writes the offsets to the front of `out`, and returns their number.
#[inline(always)]
pub(super) fn list(bits: &[u64], out: &mut Vec<u32>) -> usize {
    let total: usize = bits.iter().map(|word| word.count_ones() as usize).sum();
    if out.len() < total + 72 {
        out.resize(total + 72, 0);
    }
    let out = &mut out[..];
    let mut used = 0;
    if total <= bits.len() / 2 {
        // Few words have a bit: find those first, since a branch on each would mispredict.
        for (group, words) in bits.chunks(64).enumerate() {
            let mut filled = words.iter().rev().fold(0, |m, &word| m << 1 | u64::from(word != 0));
            while filled != 0 {
                let index = filled.trailing_zeros() as usize;
                used += by_bits::<2>(words[index], 64 * group + index, &mut out[used..]);
                filled &= filled - 1;
            }
        }
    } else if total < 2 * bits.len() {
        for (index, &word) in bits.iter().enumerate() {
            used += by_bits::<4>(word, index, &mut out[used..]);
        }
    } else {
        for (index, &word) in bits.iter().enumerate() {
            used += by_bytes(word, index, &mut out[used..used + 72]);
        }
    }
    total
}

/// Writes the offsets of one word `STEP` at a time, needed or not, and returns their number.
#[inline(always)]
fn by_bits<const STEP: usize>(mut word: u64, index: usize, out: &mut [u32]) -> usize {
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

/// Writes eight offsets for each byte of the word, each time over those not needed.
#[inline(always)]
fn by_bytes(word: u64, index: usize, out: &mut [u32]) -> usize {
    let mut used = 0;
    for (place, byte) in word.to_le_bytes().into_iter().enumerate() {
        let base = (64 * index + 8 * place) as u32;
        let mut offsets = OFFSETS[usize::from(byte)];
        for offset in &mut offsets {
            *offset += base;
        }
        out[used..used + 8].copy_from_slice(&offsets);
        used += byte.count_ones() as usize;
    }
    used
}
