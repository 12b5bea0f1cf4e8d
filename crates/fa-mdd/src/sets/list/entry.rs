//! From a line to its entry, and from entries to the kind of a list.

use std::borrow::Cow;

use crate::sets::{Kind, SyntaxError, address};

/// The first line of `text`, and what follows its LF, CRLF or CR.
pub(super) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    (line, rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or(rest))
}

/// The line without its comment and the spaces around it. Within a word, `#` and `;` are letters.
/// Bytes that are not UTF-8 are replaced, and the result is then owned.
pub(super) fn content(line: &[u8], kind: Kind) -> Cow<'_, str> {
    let starts_comment = |&at: &usize| {
        kind != Kind::Word
            || line[..at].last().is_none_or(u8::is_ascii_whitespace)
            || line[..at].ends_with("\u{feff}".as_bytes())
    };
    let end = memchr::memchr2_iter(b'#', b';', line).find(starts_comment).unwrap_or(line.len());
    // Joined files have byte-order marks inside, and text from the web has invisible spaces.
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a');
    match String::from_utf8_lossy(&line[..end]) {
        Cow::Borrowed(text) => Cow::Borrowed(text.trim_matches(is_blank)),
        Cow::Owned(text) => Cow::Owned(text.trim_matches(is_blank).into()),
    }
}

/// What an entry seems meant to be, valid or not. A host name counts as a bad address.
pub(super) fn looks_like(text: &str) -> Kind {
    if text.contains(['.', ':', '/']) {
        return Kind::Ip;
    }
    let is_number = |part: &str| {
        part.strip_prefix("0x").is_some_and(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))
            || part.bytes().all(|byte| byte.is_ascii_digit() || b" \t,+".contains(&byte))
    };
    match text.split('-').map(str::trim).all(is_number) {
        true => Kind::Int,
        false if text.contains(char::is_whitespace) => Kind::Ip,
        false => Kind::Word,
    }
}

/// The kind that most entries of `text` look like; `None` if there is no entry.
pub(super) fn vote(mut text: &[u8]) -> Option<Kind> {
    let mut votes = [(Kind::Word, 0), (Kind::Int, 0), (Kind::Ip, 0)];
    while !text.is_empty() {
        let (line, rest) = split_line(text);
        let entry = content(line, Kind::Ip);
        if !entry.is_empty() {
            let kind = looks_like(&entry);
            votes.iter_mut().filter(|vote| vote.0 == kind).for_each(|vote| vote.1 += 1);
        }
        text = rest;
    }
    votes.into_iter().filter(|vote| vote.1 > 0).max_by_key(|vote| vote.1).map(|vote| vote.0)
}

/// Whether a number in the entry has a leading zero, which a word would keep.
pub(super) fn is_padded(text: &str) -> bool {
    text.split('-').any(|part| matches!(part.trim().as_bytes(), [b'0', b'0'..=b'9', ..]))
}

/// Reads `N` or `FIRST-LAST`, in decimal or with `0x`.
pub(super) fn integers(text: &str) -> Result<(u128, u128), SyntaxError> {
    let number = |part: &str| {
        let (digits, radix) = part.strip_prefix("0x").map_or((part, 10), |hex| (hex, 16));
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            let help = "write N or FIRST-LAST, one a line, without signs or separators";
            return Err(SyntaxError::new(text, "is not an unsigned integer", help));
        }
        u128::from_str_radix(digits, radix)
            .map_err(|_| SyntaxError::new(part, "is too large", "integers stay below 2^128"))
    };
    let Some((left, right)) = text.split_once('-') else { return number(text).map(|n| (n, n)) };
    let (first, last) = (number(left.trim_end())?, number(right.trim_start())?);
    if first <= last { Ok((first, last)) } else { Err(address::backwards(text)) }
}
