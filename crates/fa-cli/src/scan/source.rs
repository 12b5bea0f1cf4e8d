//! An open text, and the choice of how to read it.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use encoding_rs::Encoding;
use fa_core::Budget;

use super::pipe::{self, Pipe};
use super::pipeline::lock;
use super::slices::{Slices, read_at};
use super::stream::Stream;
use super::{BLOCK_SIZE, Block, Form, Offsets, decode};
use crate::context::Context;
use crate::input::Reader;
use crate::input::sniff::UTF8_BOM;

/// How texts are read.
pub struct Reading {
    /// Take the bytes as they are: no gzip, and no byte-order mark means anything.
    pub raw: bool,
    /// The encoding of a text without a byte-order mark.
    pub encoding: Option<&'static Encoding>,
    /// Fail on what is malformed in the encoding, rather than read it as U+FFFD.
    pub strict: bool,
    /// Whether [`Offsets`] will be asked, and told of every block.
    pub track_offsets: bool,
    /// The byte that ends a line.
    pub terminator: u8,
    /// Whether a NUL marks a block as binary, and ends a line too.
    pub detect_binary: bool,
    /// Whether to map big files, which pays when the work on a block costs little more than a copy.
    pub map: bool,
    /// The bytes read at a time.
    pub block_size: usize,
    /// The bounds on time, and on the length of a line.
    pub budget: Budget,
}

impl Reading {
    /// Lines that end in a line feed, unpacked and decoded where a mark asks for it.
    pub fn new(context: &Context) -> Self {
        Self {
            raw: false,
            encoding: None,
            strict: false,
            track_offsets: false,
            terminator: b'\n',
            detect_binary: false,
            map: false,
            block_size: BLOCK_SIZE,
            // The progress of a budget counts states, which means nothing here.
            budget: context.budget().with_progress(|_| ()),
        }
    }

    /// The length of the UTF-8 byte-order mark that a text starts with, unless it is to be matched.
    pub fn bom(&self, start: &[u8]) -> usize {
        if !self.raw && start.starts_with(UTF8_BOM) { UTF8_BOM.len() } else { 0 }
    }

    /// The position after the last line end in `bytes`.
    pub(super) fn last_line_end(&self, bytes: &[u8]) -> Option<usize> {
        let other = if self.detect_binary { 0 } else { self.terminator };
        memchr::memrchr2(self.terminator, other, bytes).map(|last| last + 1)
    }

    /// Fails if time is up, or a block of `bytes` bytes holds too long a line.
    pub(super) fn check_line(&self, bytes: usize) -> io::Result<()> {
        self.budget.check(0, bytes.saturating_sub(2 * self.block_size)).map_err(io::Error::other)
    }
}

enum Blocks {
    Slices(Slices),
    Stream(Mutex<Stream>),
}

/// A text that threads take blocks from.
pub struct Source<'a> {
    pub(super) reading: &'a Reading,
    blocks: Blocks,
    form: Form,
    live: bool,
    closed: Arc<AtomicBool>,
}

impl<'a> Source<'a> {
    /// Reads `file`, which `metadata` describes, from `start` on.
    ///
    /// `start` is the position of the file if it is a regular one.
    pub fn open(
        mut file: File,
        metadata: &Metadata,
        start: u64,
        reading: &'a Reading,
    ) -> io::Result<(Self, Offsets)> {
        let closed = Arc::new(AtomicBool::new(false));
        let live = !metadata.is_file();
        let length = metadata.len().saturating_sub(start);
        // Files under /proc claim to be empty, and may only be read once.
        let plain = !live && length > 0 && {
            let mut head = [0; 3];
            let count = read_at(&file, &mut head, start)?;
            if cfg!(windows) {
                file.seek(SeekFrom::Start(start))?;
            }
            Form::of(&head[..count], reading) == Form::default()
        };
        let stream = |reader| Blocks::Stream(Mutex::new(Stream::new(reader, live)));
        let (blocks, form, offsets) = if !plain {
            let reader: Reader = if live {
                Box::new(Pipe::new(file, closed.clone(), reading.budget.clone()))
            } else {
                Box::new(file)
            };
            let (reader, form, offsets) = decode::open(reader, reading)?;
            (stream(reader), form, offsets)
        } else if length > reading.block_size as u64 {
            let slices = Slices::new(file, start, length, reading);
            (Blocks::Slices(slices), Form::default(), Offsets::unchanged())
        } else {
            (stream(Box::new(file.take(length))), Form::default(), Offsets::unchanged())
        };
        Ok((Self { reading, blocks, form, live, closed }, offsets))
    }

    /// How the text was stored.
    pub fn form(&self) -> Form {
        self.form
    }

    /// Whether the text comes from a writer that may keep us waiting.
    pub fn is_live(&self) -> bool {
        self.live
    }

    /// The text as a reader, unless several threads can read it at once.
    pub fn as_reader(&mut self) -> Option<&mut Reader> {
        match &mut self.blocks {
            Blocks::Stream(stream) => Some(stream.get_mut().ok()?.reader()),
            Blocks::Slices(_) => None,
        }
    }

    /// Whether a second thread may ask for blocks.
    pub(super) fn is_shareable(&self) -> bool {
        !self.live || pipe::INTERRUPTIBLE
    }

    /// Fills `block` with the next block that no thread has taken, and returns its number.
    ///
    /// Calls `work` on it, a second time if the first call is void. `work` tells whether the
    /// bytes of the block will be looked at later, or only their number.
    pub(super) fn next(
        &self,
        block: &mut Block,
        mut work: impl FnMut(&Block) -> bool,
    ) -> Option<u64> {
        block.reset();
        match &self.blocks {
            Blocks::Slices(slices) => slices.next(block, self.reading, work),
            Blocks::Stream(stream) => {
                let number = lock(stream).next(block, self.reading)?;
                block.finish(self.reading);
                work(block);
                Some(number)
            }
        }
    }

    /// Tells a thread that waits for input that none is wanted any more.
    pub(super) fn close(&self) {
        self.closed.store(true, Ordering::Relaxed);
    }
}

/// Whether a file is the one that standard output writes to, so that reading it may never end.
#[cfg(unix)]
pub fn is_standard_output(metadata: &Metadata) -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    use std::sync::LazyLock;

    static OUTPUT: LazyLock<Option<(u64, u64)>> = LazyLock::new(|| {
        let output = File::from(io::stdout().as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
        output.is_file().then(|| (output.dev(), output.ino()))
    });
    *OUTPUT == Some((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
pub fn is_standard_output(_metadata: &Metadata) -> bool {
    false
}
