//! From positions in decoded text back to byte offsets in the file.
//!
//! Blocks are entered in order. Within one, a look-up costs the distance from the last one.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::Block;
use super::pipeline::lock;

/// For each decoded byte not yet passed, the bytes of the file that it stands for.
#[derive(Clone, Default)]
pub(super) struct Widths(Arc<Mutex<Record>>);

#[derive(Default)]
struct Record {
    widths: VecDeque<u8>,
    /// Bytes of the file that have given no output yet.
    owed: u8,
}

impl Widths {
    /// Feeds `input` to `decode` a byte at a time, noting how many bytes each time gives.
    pub fn record(
        &self,
        input: &[u8],
        mut decode: impl FnMut(&[u8]) -> io::Result<usize>,
    ) -> io::Result<()> {
        let record = &mut *lock(&self.0);
        for piece in input.chunks(1).chain(input.is_empty().then_some(input)) {
            record.owed = record.owed.saturating_add(piece.len() as u8);
            let count = decode(piece)?;
            // The byte just read goes with the last output, for it may be an ASCII letter that
            // also showed the bytes before it to be malformed.
            for left in (0..count).rev() {
                let width = if left == 0 { record.owed } else { record.owed.saturating_sub(1) };
                record.widths.push_back(width);
                record.owed -= width;
            }
        }
        Ok(())
    }
}

enum Scale {
    Unchanged,
    Utf16,
    SingleByte,
    /// No rule gives the width of a character in the East Asian encodings.
    Recorded(Widths),
}

/// A position in the current block, and its offset in the file.
pub struct Offsets {
    scale: Scale,
    position: usize,
    offset: u64,
}

impl Offsets {
    pub(super) fn unchanged() -> Self {
        Self { scale: Scale::Unchanged, position: 0, offset: 0 }
    }

    pub(super) fn utf16(bom: u64) -> Self {
        Self { scale: Scale::Utf16, position: 0, offset: bom }
    }

    pub(super) fn single_byte() -> Self {
        Self { scale: Scale::SingleByte, position: 0, offset: 0 }
    }

    pub(super) fn recorded(widths: Widths) -> Self {
        Self { scale: Scale::Recorded(widths), position: 0, offset: 0 }
    }

    /// The offset in the file of `position` in `block`.
    pub fn at(&mut self, block: &Block, position: usize) -> u64 {
        if position >= self.position {
            self.offset += self.width(block, self.position..position);
        } else {
            self.offset -= self.width(block, position..self.position);
        }
        self.position = position;
        self.offset
    }

    /// Moves past the end of `block`, to the start of the next.
    pub fn leave(&mut self, block: &Block) {
        let length = block.text_as_read().len();
        self.at(block, length);
        self.position = 0;
        if let Scale::Recorded(widths) = &self.scale {
            lock(&widths.0).widths.drain(..length);
        }
    }

    fn width(&self, block: &Block, range: Range<usize>) -> u64 {
        let text = block.text_as_read();
        let range = range.start.min(text.len())..range.end.min(text.len());
        let starts_letter = |byte: u8| u64::from(byte & 0xC0 != 0x80);
        match &self.scale {
            Scale::Unchanged => range.len() as u64,
            Scale::Utf16 => {
                let units = |&byte: &u8| starts_letter(byte) + u64::from(byte >= 0xF0);
                2 * text[range].iter().map(units).sum::<u64>()
            }
            Scale::SingleByte => text[range].iter().copied().map(starts_letter).sum(),
            Scale::Recorded(widths) => {
                lock(&widths.0).widths.range(range).copied().map(u64::from).sum()
            }
        }
    }
}
