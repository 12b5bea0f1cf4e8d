//! The kernels in plain Rust, a byte at a time.

use super::{ByteSet, Fingerprints};

#[inline(always)]
fn mark(count: usize, bits: &mut [u64], test: impl Fn(usize) -> bool) {
    for (index, word) in bits.iter_mut().enumerate() {
        let offsets = 64 * index..count.min(64 * index + 64);
        *word = offsets.rev().fold(0, |word, at| word << 1 | u64::from(test(at)));
    }
}

/// Below this many bytes, a table of all 256 answers costs more than it saves.
const TABLE_PAYS: usize = 512;

pub(super) fn members(set: &ByteSet, text: &[u8], bits: &mut [u64]) {
    if text.len().min(64 * bits.len()) < TABLE_PAYS {
        return mark(text.len(), bits, |at| set.contains(text[at]));
    }
    let table: [bool; 256] = std::array::from_fn(|byte| set.contains(byte as u8));
    mark(text.len(), bits, |at| table[usize::from(text[at])]);
}

pub(super) fn fingerprints(prints: &Fingerprints, text: &[u8], bits: &mut [u64]) {
    let count = text.len().saturating_sub(prints.reach()).min(64 * bits.len());
    if count < TABLE_PAYS {
        return mark(count, bits, |at| {
            let columns = prints.columns.iter();
            columns.fold(0xFF, |all, column| all & column.buckets(text[at + column.offset])) != 0
        });
    }
    let columns: [(&[u8], [u8; 256]); Fingerprints::MAX_COLUMNS] = std::array::from_fn(|i| {
        let column = prints.columns[i % prints.columns.len()];
        (&text[column.offset..][..count], std::array::from_fn(|byte| column.buckets(byte as u8)))
    });
    mark(count, bits, |at| {
        columns.iter().fold(0xFF, |all, (text, table)| all & table[usize::from(text[at])]) != 0
    });
}
