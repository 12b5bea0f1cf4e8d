//! What a lexer yields: tokens and errors, each with its place.

use fa_core::LimitError;

/// A place in a text.
///
/// ```
/// let lexer = fa_string::lexer::Lexer::new([r"(?s:.)"])?;
/// let place = lexer.tokens("a\néb".as_bytes()).last().unwrap()?.position();
/// assert_eq!((place.offset(), place.line(), place.column()), (4, 2, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    offset: u64,
    line: u64,
    column: u64,
}

impl Position {
    pub(super) const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// In bytes, from 0.
    pub fn offset(self) -> u64 {
        self.offset
    }

    /// From 1. An LF ends a line.
    pub fn line(self) -> u64 {
        self.line
    }

    /// In characters, from 1.
    pub fn column(self) -> u64 {
        self.column
    }

    pub(super) fn pass(&mut self, text: &[u8]) {
        self.offset += text.len() as u64;
        for &byte in text {
            self.line += u64::from(byte == b'\n');
            self.column =
                if byte == b'\n' { 1 } else { self.column + u64::from(byte & 0xC0 != 0x80) };
        }
    }
}

/// A stretch of text, and the rule that won it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'t> {
    pub(super) rule: usize,
    pub(super) text: &'t [u8],
    pub(super) position: Position,
}

impl<'t> Token<'t> {
    /// The rule's index.
    pub fn rule(&self) -> usize {
        self.rule
    }

    /// The text, never empty.
    pub fn text(&self) -> &'t [u8] {
        self.text
    }

    /// Where it starts.
    pub fn position(&self) -> Position {
        self.position
    }
}

/// Why there is no token at some place. It displays as the cause alone.
///
/// ```
/// let lexer = fa_string::lexer::Lexer::new([r"\d+", r"\s+"])?;
/// let error = lexer.tokens(b"1\n23 x4").find_map(Result::err).unwrap();
/// assert_eq!(error.to_string(), "no rule matches the text at `x`");
/// assert_eq!((error.position().line(), error.position().column()), (2, 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct LexError {
    pub(super) position: Position,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Cause {
    #[error("no rule matches the text at `{}`", shown(*.0))]
    Character(char),
    #[error("no rule matches the byte 0x{0:02X}, which is not UTF-8")]
    Byte(u8),
    #[error("the token that starts here is too long: {0}")]
    Limit(LimitError),
}

fn shown(c: char) -> String {
    if matches!(c, '\'' | '"' | '\\') { c.into() } else { c.escape_debug().to_string() }
}

impl LexError {
    /// Where the token would have started.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The character there, if no rule matches and it is one.
    pub fn character(&self) -> Option<char> {
        if let Cause::Character(c) = self.cause { Some(c) } else { None }
    }

    /// The bound on memory, if a token outgrew it.
    pub fn limit(&self) -> Option<LimitError> {
        if let Cause::Limit(limit) = self.cause { Some(limit) } else { None }
    }
}
