//! Lines as editors save them: ended by LF, CRLF or CR, after an optional byte-order mark.

/// The lines that are not blank, each with its number from 1.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut rest = unwrap(text);
    let mut number = 0;
    std::iter::from_fn(move || {
        while !rest.is_empty() {
            let end = rest.bytes().position(|byte| byte == b'\n' || byte == b'\r');
            let (line, tail) = rest.split_at(end.unwrap_or(rest.len()));
            rest = tail.strip_prefix("\r\n").or(tail.get(1..)).unwrap_or_default();
            number += 1;
            if !line.trim_start().is_empty() {
                return Some((number, line));
            }
        }
        None
    })
}

/// `text` without a byte-order mark, or the end-of-file mark of DOS.
pub(super) fn unwrap(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches('\x1a')
}

/// The number of the line that holds the byte at `offset`.
#[cfg(any(feature = "xml", feature = "json"))]
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset.min(text.len())];
    let count = |end: u8| before.iter().filter(|&&byte| byte == end).count();
    1 + count(b'\n').max(count(b'\r'))
}
