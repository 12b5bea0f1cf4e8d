//! Blocks of a regular file, which threads take by position, all at the same time.
//!
//! The file is cut into slices of one size. Block `k` holds the lines that *end* in slice `k`,
//! so a thread finds its lines without a word with the others. A byte is read at most three
//! times, and only bytes of lines longer than [`LOOK_BACK`] more than twice.
//!
//! A mapping of the file is a short cut that spares the copy. Whenever it does not serve, as when
//! the file has shrunk, the block is read after all, and that read reports what is wrong.

use std::fs::File;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{BLOCK_SIZE, Block, Mapping, Reading};

/// The bytes read before a slice, in the hope that its first line starts there.
const LOOK_BACK: usize = 1024;

/// A file of fewer blocks is read in less time than it takes to map and unmap it.
const MAPPED_BLOCKS: u64 = 16;

/// A file, from some position on.
pub struct Slices {
    file: File,
    mapping: Option<Arc<Mapping>>,
    start: u64,
    /// The bytes after `start` when the file was opened.
    length: u64,
    next: AtomicU64,
}

impl Slices {
    pub fn new(file: File, start: u64, length: u64, reading: &Reading) -> Self {
        let mapping = (reading.map && length >= MAPPED_BLOCKS * reading.block_size as u64)
            .then(|| Mapping::new(&file).ok().map(Arc::new))
            .flatten();
        Self { file, mapping, start, length, next: AtomicU64::new(0) }
    }

    /// Fills `block` with the next block that no thread has taken, as [`Source::next`] does.
    ///
    /// [`Source::next`]: super::Source::next
    pub fn next(
        &self,
        block: &mut Block,
        reading: &Reading,
        mut work: impl FnMut(&Block) -> bool,
    ) -> Option<u64> {
        let number = self.next.fetch_add(1, Ordering::Relaxed);
        let slice = number * reading.block_size as u64;
        if slice >= self.length {
            return None;
        }
        if self.work_in_place(slice, block, reading, &mut work).is_none() {
            block.reset();
            if let Err(error) = self.read(slice, block, reading) {
                block.lines = 0..0;
                block.end = Some(Err(error));
            }
            block.finish(reading);
            work(block);
        }
        Some(number)
    }

    /// Works on a block where it is mapped, unless it needs a change: the last, or a binary one.
    fn work_in_place(
        &self,
        slice: u64,
        block: &mut Block,
        reading: &Reading,
        work: impl FnOnce(&Block) -> bool,
    ) -> Option<()> {
        let is_last = slice + reading.block_size as u64 >= self.length;
        let mapping = self.mapping.as_ref().filter(|_| !is_last)?;
        mapping.attempt(|bytes| {
            let (base, slice) = (self.start as usize, slice as usize);
            let (before, own) = bytes.get(base..base + slice + reading.block_size)?.split_at(slice);
            if reading.detect_binary && memchr::memchr(0, own).is_some() {
                return None;
            }
            if let Some(end) = reading.last_line_end(own) {
                let start = reading.last_line_end(before).unwrap_or(0);
                block.mapping = Some(mapping.clone());
                block.lines = base + start..base + slice + end;
                block.offset = start as u64;
                block.bom = if start == 0 { reading.bom(block.text()) } else { 0 };
            }
            if work(block) { block.detach(reading).ok() } else { Some(()) }
        })
    }

    fn read(&self, slice: u64, block: &mut Block, reading: &Reading) -> io::Result<()> {
        let size = (self.length - slice).min(reading.block_size as u64) as usize;
        let back = slice.min(LOOK_BACK as u64) as usize;
        let from = slice - back as u64;
        let base = block.place(back, size, reading)?;
        let bytes = &mut block.buffer[base..][..back + size];
        self.read_exact(bytes, from)?;

        let end = if slice + size as u64 == self.length {
            block.end = Some(Ok(()));
            bytes.len()
        } else if let Some(end) = reading.last_line_end(&bytes[back..]) {
            back + end
        } else {
            return Ok(());
        };
        if let Some(start) = reading.last_line_end(&bytes[..back]).or((from == 0).then_some(0)) {
            block.offset = from + start as u64;
            block.lines = base + start..base + end;
            return Ok(());
        }
        block.offset = self.line_start(from, reading)?;
        let length = (from - block.offset) as usize + end;
        block.buffer.clear();
        let base = block.place(0, length, reading)?;
        self.read_exact(&mut block.buffer[base..][..length], block.offset)?;
        block.lines.end += length;
        Ok(())
    }

    /// The start of the line that goes on at `position`.
    fn line_start(&self, mut position: u64, reading: &Reading) -> io::Result<u64> {
        let mut piece = Vec::new();
        while position > 0 {
            let size = (2 * piece.len()).clamp(4 * LOOK_BACK, BLOCK_SIZE);
            piece.resize(position.min(size as u64) as usize, 0);
            position -= piece.len() as u64;
            self.read_exact(&mut piece, position)?;
            if let Some(end) = reading.last_line_end(&piece) {
                return Ok(position + end as u64);
            }
        }
        Ok(0)
    }

    fn read_exact(&self, buffer: &mut [u8], position: u64) -> io::Result<()> {
        if read_at(&self.file, buffer, self.start + position)? < buffer.len() {
            return Err(io::Error::other("the file shrank while it was being read"));
        }
        Ok(())
    }
}

/// Fills `buffer` from `position` on, as far as the file goes.
pub fn read_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        let (rest, at) = (&mut buffer[filled..], position + filled as u64);
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(file, rest, at);
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(file, rest, at);
        match read {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
