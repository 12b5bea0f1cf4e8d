//! Writing a text back in the form it was read in: packed with gzip, or as UTF-16.

use std::io::{self, BufWriter, Write};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::scan::{BLOCK_SIZE, Form};

type Writer<'a> = &'a mut (dyn Write + Send);

/// Calls `write` with a writer of UTF-8 whose bytes reach `out` in `form`.
pub fn write_as<T>(
    form: Form,
    out: Writer,
    write: impl FnOnce(Writer) -> io::Result<T>,
) -> io::Result<T> {
    if !form.gzip {
        return encoded(form, out, write);
    }
    let mut packed =
        BufWriter::with_capacity(BLOCK_SIZE, GzEncoder::new(out, Compression::default()));
    let result = encoded(form, &mut packed, write)?;
    packed.into_inner()?.finish()?;
    Ok(result)
}

fn encoded<T>(
    form: Form,
    out: Writer,
    write: impl FnOnce(Writer) -> io::Result<T>,
) -> io::Result<T> {
    if !form.is_utf16() {
        return write(out);
    }
    let mut utf16 = Utf16 {
        out,
        big_endian: form.encoding == Some(UTF_16BE),
        decoder: UTF_8.new_decoder_without_bom_handling(),
    };
    if form.bom {
        utf16.write_all("\u{FEFF}".as_bytes())?;
    }
    let result = write(&mut utf16)?;
    utf16.convert(&[], true)?;
    Ok(result)
}

/// A writer that takes UTF-8, cut anywhere, and writes UTF-16.
struct Utf16<'a> {
    out: Writer<'a>,
    big_endian: bool,
    decoder: Decoder,
}

impl Utf16<'_> {
    fn convert(&mut self, bytes: &[u8], last: bool) -> io::Result<usize> {
        let mut units = [0; 256];
        let (result, read, written) =
            self.decoder.decode_to_utf16_without_replacement(bytes, &mut units, last);
        if let DecoderResult::Malformed(..) = result {
            return Err(io::Error::other("the map is not UTF-8, so its text has no UTF-16 form"));
        }
        let pairs = units.map(if self.big_endian { u16::to_be_bytes } else { u16::to_le_bytes });
        self.out.write_all(pairs[..written].as_flattened())?;
        Ok(read)
    }
}

impl Write for Utf16<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.convert(bytes, false)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
