//! The one place that opens users' files.
//!
//! `-` is standard input. What a file marks (gzip, a byte-order mark) is undone here, so that
//! commands see UTF-8. Line ends are left alone. Every error names the file. An [`Input`] reads
//! in constant memory; reading a whole file stays within the memory limit.

pub mod sniff;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use fa_core::LimitError;
use flate2::read::MultiGzDecoder;

use crate::context::Context;
use crate::error::{Error, Result, naming};

const BUFFER: usize = 64 << 10;
/// The most that the first read takes, which is as much as GNU grep looks at first.
const HEAD: usize = 96 << 10;

pub type Reader = Box<dyn Read + Send>;

/// How much of what a file marks is undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoding {
    /// Nothing: the bytes as they are.
    Raw,
    /// For text to search: unpack gzip and decode UTF-16 with a mark. A UTF-8 mark stays, and
    /// no content is refused.
    Lenient,
    /// For lists and other files to parse: also drop a UTF-8 mark, and refuse what is plainly
    /// not UTF-8, such as UTF-16 without a mark.
    Text,
}

/// An open file, decoded as it is read. Reads of 64 KB or more bypass the buffer.
pub struct Input {
    reader: BufReader<Named>,
    plain: Option<(File, u64)>,
}

struct Named {
    name: String,
    inner: Reader,
}

/// What messages call `path`.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "(standard input)".into() } else { path.display().to_string() }
}

/// The whole of a file as [`Decoding::Text`], not checked to be UTF-8.
pub fn read_bytes(path: &Path, context: &Context) -> Result<Vec<u8>> {
    Input::open(path, Decoding::Text)?.into_bytes(context)
}

/// The whole of a file as [`Decoding::Text`], checked to be UTF-8.
pub fn read_text(path: &Path, context: &Context) -> Result<String> {
    Input::open(path, Decoding::Text)?.into_text(context)
}

/// The error for bytes that are not UTF-8, with their line and column within `bytes`.
pub fn invalid_utf8(bytes: &[u8], error: std::str::Utf8Error) -> Error {
    if bytes.starts_with(&fa_mdd::sets::MAGIC) {
        return Error::new("this is a stored set, not text")
            .help("list it with `fa set union FILE`");
    }
    let (valid, rest) = bytes.split_at(error.valid_up_to());
    let line = &valid[memchr::memrchr(b'\n', valid).map_or(0, |end| end + 1)..];
    Error::new(format_args!("byte 0x{:02X} is not valid UTF-8", rest[0]))
        .at_line(memchr::memchr_iter(b'\n', valid).count() + 1)
        .at_column(String::from_utf8_lossy(line).chars().count() + 1)
        .help("save the file as UTF-8, or convert it, as with `iconv -f WINDOWS-1252 -t UTF-8`")
}

impl Input {
    pub fn open(path: &Path, decoding: Decoding) -> Result<Self> {
        let file = if path == Path::new("-") { stdin() } else { File::open(path) };
        let input =
            file.map_err(Error::from).and_then(|file| Self::new(file, name(path), decoding));
        input.map_err(|error| error.in_file(name(path)))
    }

    fn new(mut file: File, name: String, decoding: Decoding) -> Result<Self> {
        let mut plain = None;
        if file.metadata()?.is_file() {
            plain = Some((file.try_clone()?, file.stream_position()?));
        }
        let mut inner: Reader = Box::new(file);
        if decoding != Decoding::Raw {
            let (mut head, rest, was_gzip) = unpack(inner)?;
            plain = plain.filter(|_| !was_gzip);
            if decoding == Decoding::Text {
                sniff::check_is_text(&head)?;
                // Tools that each add a mark leave several.
                while head.starts_with(sniff::UTF8_BOM) {
                    head.drain(..sniff::UTF8_BOM.len());
                    plain = plain.map(|(file, start)| (file, start + sniff::UTF8_BOM.len() as u64));
                }
            }
            let encoding = Encoding::for_bom(&head).map(|(encoding, _)| encoding);
            inner = Box::new(Cursor::new(head).chain(rest));
            if let Some(encoding) = encoding.filter(|&encoding| encoding != encoding_rs::UTF_8) {
                let mut builder = DecodeReaderBytesBuilder::new();
                inner = Box::new(builder.encoding(Some(encoding)).strip_bom(true).build(inner));
                plain = None;
            }
        }
        Ok(Self { reader: BufReader::with_capacity(BUFFER, Named { name, inner }), plain })
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.reader.get_ref().name
    }

    /// The file and the offset at which the input starts in it, if it is a regular file that
    /// needs no decoding. Map it or read it at offsets: its cursor belongs to this reader.
    pub fn plain_file(&self) -> Option<(&File, u64)> {
        self.plain.as_ref().map(|(file, start)| (file, *start))
    }

    /// Reads to the end, within the memory limit.
    pub fn into_bytes(mut self, context: &Context) -> Result<Vec<u8>> {
        let limit = context.max_memory();
        let size = match self.plain_file() {
            Some((file, start)) => file.metadata()?.len().saturating_sub(start),
            None => 0,
        };
        let mut bytes = Vec::new();
        let fits = size <= limit as u64 && bytes.try_reserve_exact(size as usize).is_ok() && {
            self.by_ref().take((limit as u64).saturating_add(1)).read_to_end(&mut bytes)? <= limit
        };
        if !fits {
            return Err(Error::from(LimitError::Memory(limit)).in_file(self.name()));
        }
        Ok(bytes)
    }

    /// Reads to the end as UTF-8, or in the encoding that an XML declaration names.
    pub fn into_text(self, context: &Context) -> Result<String> {
        let name = self.name().to_owned();
        String::from_utf8(self.into_bytes(context)?).or_else(|error| {
            let bytes = error.as_bytes();
            sniff::declared_in_xml(bytes)
                .and_then(|legacy| {
                    legacy.decode_without_bom_handling_and_without_replacement(bytes)
                })
                .map(String::from)
                .ok_or_else(|| invalid_utf8(bytes, error.utf8_error()).in_file(name))
        })
    }
}

/// Standard input as a file, which it may well be.
pub fn stdin() -> io::Result<File> {
    #[cfg(unix)]
    let owned = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let owned = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    owned.map(File::from)
}

/// Undoes gzip. Gives the first bytes that arrived, the rest, and whether it was gzip.
pub fn unpack(mut reader: Reader) -> io::Result<(Vec<u8>, Reader, bool)> {
    let head = read_head(&mut reader)?;
    if !head.starts_with(sniff::GZIP) {
        return Ok((head, reader, false));
    }
    reader = Box::new(Gunzip(MultiGzDecoder::new(Cursor::new(head).chain(reader))));
    Ok((read_head(&mut reader)?, reader, true))
}

/// Reads what has arrived, and more only while that could be the start of a mark.
fn read_head(reader: &mut Reader) -> io::Result<Vec<u8>> {
    let mut head = vec![0; HEAD];
    let mut filled = 0;
    while sniff::is_undecided(&head[..filled]) {
        match reader.read(&mut head[filled..]) {
            Ok(0) => {
                // A terminal would wait for a second end of input.
                *reader = Box::new(io::empty());
                break;
            }
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    head.truncate(filled);
    Ok(head)
}

/// Says that it is the gzip layer that failed.
struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() {
                return error;
            }
            let cause = format!("the gzip data is damaged or cut short ({error})");
            io::Error::other(Error::new(cause).help("fetch or pack the file again"))
        })
    }
}

impl Read for Named {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).map_err(|error| naming(&self.name, error))
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer)
    }
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.reader.consume(count);
    }
}

#[cfg(test)]
mod tests;
