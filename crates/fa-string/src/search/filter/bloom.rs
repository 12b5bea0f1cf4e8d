//! A Bloom filter that sets two bits of one word for each hash, so a test is one load.

use crate::search::LoadError;
use crate::search::buffer::Buffer;
use crate::search::sections::Reader;

/// A power of two of zeroed words for `keys` hashes: 16 bits or more for each, and more than
/// that while the first-level cache has room.
pub(super) fn blank(keys: usize) -> Vec<[u8; 8]> {
    vec![[0; 8]; (keys / 4).max(keys.min(512) * 4).next_power_of_two()]
}

/// The word for `hash`, in a table whose length is a power of two.
#[inline(always)]
pub(super) fn slot(hash: u64, len: usize) -> usize {
    (hash >> 32) as usize & (len - 1)
}

#[inline(always)]
pub(super) fn insert(words: &mut [[u8; 8]], hash: u64) {
    let word = &mut words[slot(hash, words.len())];
    *word = (u64::from_le_bytes(*word) | 1 << (hash & 63) | 1 << (hash >> 16 & 63)).to_le_bytes();
}

/// Whether `hash` may have been inserted.
#[inline(always)]
pub(super) fn test(words: &[[u8; 8]], hash: u64) -> bool {
    let word = u64::from_le_bytes(words[slot(hash, words.len())]);
    word >> (hash & 63) & word >> (hash >> 16 & 63) & 1 == 1
}

/// Reads a table of a power of two of 8-byte words.
pub(super) fn read(input: &mut Reader) -> Result<Buffer, LoadError> {
    let table = input.bytes()?;
    (table.len() >= 8 && table.len().is_power_of_two()).then_some(table).ok_or(LoadError::Damaged)
}
