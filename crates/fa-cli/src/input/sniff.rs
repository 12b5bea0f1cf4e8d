//! What the first bytes of a file say about the rest.

use encoding_rs::Encoding;

use crate::error::Error;

pub const GZIP: &[u8] = b"\x1f\x8b\x08";
pub const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

const RESAVE: &str = "save it as UTF-8 text";
const UNPACK: &str =
    "unpack it first, or pipe it in and name `-` as the file; gzip is read as it is";

/// Signatures of files that people mistake for text: the bytes, what they are, the way out.
const NOT_TEXT: [(&[u8], &str, &str); 7] = [
    (b"\x89FADICT\n", "a compiled dictionary", "search with it by `fa search --dict FILE`"),
    (b"\xff\xfe\0\0", "UTF-32", RESAVE),
    (b"\0\0\xfe\xff", "UTF-32", RESAVE),
    (b"PK\x03\x04", "a zip archive or a spreadsheet", "unpack it, or export it as UTF-8 text"),
    (b"\xd0\xcf\x11\xe0", "an Office document", RESAVE),
    (b"\x28\xb5\x2f\xfd", "packed with zstd", UNPACK),
    (b"\xfd7zXZ\0", "packed with xz", UNPACK),
];

/// Whether `head` is too short to tell from a mark. A finished line never is, so waiting for
/// more never holds back a line that has arrived on a pipe.
pub fn is_undecided(head: &[u8]) -> bool {
    let marks = [GZIP, UTF8_BOM, b"\xff\xfe", b"\xfe\xff"];
    marks.iter().any(|mark| head.len() < mark.len() && mark.starts_with(head))
}

/// Refuses a file that is plainly not text in an encoding it declares.
pub fn check_is_text(head: &[u8]) -> Result<(), Error> {
    if let Some((_, what, help)) = NOT_TEXT.iter().find(|entry| head.starts_with(entry.0)) {
        return Err(Error::new(format_args!("this is {what}, not UTF-8 text")).help(help));
    }
    match unmarked_utf16(head).filter(|_| Encoding::for_bom(head).is_none()) {
        Some(name) => {
            Err(Error::new(format_args!("this looks like {name} without a byte-order mark"))
                .help(format_args!("{RESAVE}, or convert it with `iconv -f {name} -t UTF-8`")))
        }
        None => Ok(()),
    }
}

/// UTF-16 has its zero bytes on one side of each pair, in ASCII letters and line ends.
fn unmarked_utf16(head: &[u8]) -> Option<&'static str> {
    let (units, _) = head[..head.len().min(512)].as_chunks::<2>();
    if units.len() < 2 || units.contains(&[0, 0]) {
        return None;
    }
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let fits = |high: usize, newline: [u8; 2]| {
        zeros(high) > 4 * zeros(1 - high)
            && (2 * zeros(high) > units.len() || units.contains(&newline))
    };
    [("UTF-16LE", 1, [b'\n', 0]), ("UTF-16BE", 0, [0, b'\n'])]
        .into_iter()
        .find_map(|(name, high, newline)| fits(high, newline).then_some(name))
}

/// The legacy encoding that an XML declaration names.
pub fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    (encoding.output_encoding() != encoding_rs::UTF_8).then_some(encoding)
}
