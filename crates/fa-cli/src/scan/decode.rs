//! Decoding a text to UTF-8 as its bytes arrive, keeping track of how it was stored.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{CoderResult, Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::offsets::{Offsets, Widths};
use super::{BLOCK_SIZE, Reading};
use crate::input::{self, Reader};

/// How a text was stored.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Form {
    /// Whether it was packed with gzip.
    pub gzip: bool,
    /// Its encoding, unless its bytes are taken as they are.
    pub encoding: Option<&'static Encoding>,
    /// Whether the decoder took a byte-order mark off it.
    pub bom: bool,
}

impl Form {
    /// The outermost layer of a text that starts with `head`.
    pub(super) fn of(head: &[u8], reading: &Reading) -> Self {
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding).filter(|_| !reading.raw);
        if !reading.raw && head.starts_with(input::sniff::GZIP) {
            return Self { gzip: true, ..Self::default() };
        }
        let encoding = marked.or(reading.encoding).filter(|&encoding| encoding != UTF_8);
        Self { gzip: false, encoding, bom: encoding.is_some() && marked.is_some() }
    }

    /// Whether the text is UTF-16, in either byte order.
    pub fn is_utf16(&self) -> bool {
        self.encoding.is_some_and(|encoding| encoding == UTF_16LE || encoding == UTF_16BE)
    }
}

/// The text inside `reader`, the way it was stored, and the way back to offsets in it.
pub fn open(reader: Reader, reading: &Reading) -> io::Result<(Reader, Form, Offsets)> {
    let (head, rest, gzip) =
        if reading.raw { (Vec::new(), reader, false) } else { input::unpack(reader)? };
    let form = Form { gzip, ..Form::of(&head, reading) };
    let mut reader: Reader = Box::new(Cursor::new(head).chain(rest));
    let Some(encoding) = form.encoding else { return Ok((reader, form, Offsets::unchanged())) };
    if form.bom {
        reader.read_exact(&mut [0; 2])?;
    }
    let mut widths = None;
    let offsets = if form.is_utf16() {
        Offsets::utf16(if form.bom { 2 } else { 0 })
    } else if encoding.is_single_byte() {
        Offsets::single_byte()
    } else if reading.track_offsets {
        Offsets::recorded(widths.insert(Widths::default()).clone())
    } else {
        Offsets::unchanged()
    };
    let decoded = Decoded {
        input: BufReader::with_capacity(BLOCK_SIZE / 2, reader),
        decoder: Some(encoding.new_decoder_without_bom_handling()),
        strict: reading.strict,
        widths,
        output: Cursor::default(),
    };
    Ok((Box::new(decoded), form, offsets))
}

/// A reader of UTF-8 over a reader of some other encoding.
struct Decoded {
    input: BufReader<Reader>,
    /// `None` once the input has ended.
    decoder: Option<Decoder>,
    /// Whether a malformed sequence is an error, rather than U+FFFD.
    strict: bool,
    widths: Option<Widths>,
    output: Cursor<Vec<u8>>,
}

impl Decoded {
    fn refill(&mut self) -> io::Result<()> {
        let Some(decoder) = &mut self.decoder else { return Ok(()) };
        let input = self.input.fill_buf()?;
        let (length, last) = (input.len(), input.is_empty());
        let output = self.output.get_mut();
        output.resize(decoder.max_utf8_buffer_length(length).unwrap_or(usize::MAX), 0);
        let mut written = 0;
        let mut decode = |piece: &[u8]| {
            let room = &mut output[written..];
            let (done, count) = if self.strict {
                let (result, _, count) =
                    decoder.decode_to_utf8_without_replacement(piece, room, last);
                (result == DecoderResult::InputEmpty, count)
            } else {
                let (result, _, count, _) = decoder.decode_to_utf8(piece, room, last);
                (result == CoderResult::InputEmpty, count)
            };
            written += count;
            let name = decoder.encoding().name();
            let malformed = || io::Error::other(format!("the text is not valid {name}"));
            done.then_some(count).ok_or_else(malformed)
        };
        match &self.widths {
            Some(widths) => widths.record(input, decode)?,
            None => drop(decode(input)?),
        }
        output.truncate(written);
        self.output.set_position(0);
        self.input.consume(length);
        if last {
            self.decoder = None;
        }
        Ok(())
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoder.is_some() && self.output.fill_buf()?.is_empty() {
            self.refill()?;
        }
        self.output.read(buffer)
    }
}
