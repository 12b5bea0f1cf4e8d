//! Lines as editors save them: ended by LF, CRLF or CR, after an optional byte-order mark.

/// The lines that are not blank, each with its number from 1.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    /// The text from the start of the next line.
    pub(super) rest: &'a str,
    /// The number of the line before `rest`.
    pub(super) number: usize,
}

pub(super) fn lines(text: &str) -> Lines<'_> {
    Lines { rest: unwrap(text), number: 0 }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let end = self.rest.bytes().position(|byte| byte == b'\n' || byte == b'\r');
            let (line, tail) = self.rest.split_at(end.unwrap_or(self.rest.len()));
            self.rest = tail.strip_prefix("\r\n").or(tail.get(1..)).unwrap_or_default();
            self.number += 1;
            if !line.trim_start().is_empty() {
                return Some((self.number, line));
            }
        }
        None
    }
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
