//! The one way from a pattern to its syntax tree.
//!
//! A tree that leaves here nests at most [`Syntax::NEST_LIMIT`] groups, repetitions, alternations
//! and concatenations deep, so walking it recursively is safe. Counted repetitions are not yet
//! expanded: whoever expands them checks a budget.

use regex_syntax::ast::{self, Ast, Span};
use regex_syntax::hir::{self, Hir};

/// What the two trees cost for each byte of a pattern.
const BYTES_PER_BYTE: usize = 160;
/// What a class such as `\w` or `\pL` costs.
const BYTES_PER_NAMED_CLASS: usize = 8 << 10;

/// The flags that a pattern starts with, and the bound on its size.
///
/// ```
/// use fa_core::regex::Syntax;
///
/// let tree = Syntax::new().case_insensitive(true).parse("ab+")?;
/// assert_eq!(tree.properties().minimum_len(), Some(2));
///
/// let error = Syntax::new().parse("foo(?=bar)").unwrap_err();
/// assert_eq!(error.to_string(), "look-ahead `(?=` is not supported");
/// assert_eq!(error.column(), 4);
/// # Ok::<(), fa_core::regex::RegexError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Syntax {
    case_insensitive: bool,
    multi_line: bool,
    dot_matches_new_line: bool,
    crlf: bool,
    unicode: bool,
    utf8: bool,
    line_terminator: u8,
    size_limit: usize,
}

impl Default for Syntax {
    fn default() -> Self {
        Self {
            case_insensitive: false,
            multi_line: false,
            dot_matches_new_line: false,
            crlf: false,
            unicode: true,
            utf8: true,
            line_terminator: b'\n',
            size_limit: 512 << 20,
        }
    }
}

impl Syntax {
    /// How deep a pattern may nest.
    pub const NEST_LIMIT: u32 = 250;

    /// The flags of the `regex` crate: Unicode on, all others off.
    pub fn new() -> Self {
        Self::default()
    }

    /// The flag `i`: letters match in either case.
    pub fn case_insensitive(self, yes: bool) -> Self {
        Self { case_insensitive: yes, ..self }
    }

    /// The flag `m`: `^` and `$` match at the ends of lines.
    pub fn multi_line(self, yes: bool) -> Self {
        Self { multi_line: yes, ..self }
    }

    /// The flag `s`: `.` matches a line end too.
    pub fn dot_matches_new_line(self, yes: bool) -> Self {
        Self { dot_matches_new_line: yes, ..self }
    }

    /// The flag `R`: CR, LF and CRLF each end a line.
    pub fn crlf(self, yes: bool) -> Self {
        Self { crlf: yes, ..self }
    }

    /// The flag `u`: classes, case and word boundaries follow Unicode.
    pub fn unicode(self, yes: bool) -> Self {
        Self { unicode: yes, ..self }
    }

    /// Whether to refuse a pattern that can match invalid UTF-8, as is the default.
    pub fn utf8(self, yes: bool) -> Self {
        Self { utf8: yes, ..self }
    }

    /// The byte that `.` does not match.
    pub fn line_terminator(self, byte: u8) -> Self {
        Self { line_terminator: byte, ..self }
    }

    /// Refuses a pattern whose syntax tree would take more bytes than this. The default is 512 MiB.
    pub fn size_limit(self, bytes: usize) -> Self {
        Self { size_limit: bytes, ..self }
    }

    /// Parses `pattern`.
    pub fn parse(&self, pattern: &str) -> Result<Hir, RegexError> {
        if tree_size(pattern) > self.size_limit {
            let limit = crate::LimitError::Memory(self.size_limit);
            let message = format!("the regex is too large: {limit}");
            return Err(RegexError { message, column: 1, help: Some("split it into several") });
        }
        let mut parser = ast::parse::ParserBuilder::new().nest_limit(Self::NEST_LIMIT).build();
        let tree: Ast = parser.parse(pattern).map_err(|error| explain(pattern, &error))?;
        hir::translate::TranslatorBuilder::new()
            .case_insensitive(self.case_insensitive)
            .multi_line(self.multi_line)
            .dot_matches_new_line(self.dot_matches_new_line)
            .crlf(self.crlf)
            .unicode(self.unicode)
            .utf8(self.utf8)
            .line_terminator(self.line_terminator)
            .build()
            .translate(pattern, &tree)
            .map_err(|error| RegexError::at(pattern, error.span(), error.kind().to_string(), None))
    }
}

/// An upper estimate of the bytes that parsing `pattern` takes.
pub(super) fn tree_size(pattern: &str) -> usize {
    let is_named_class = |pair: &&[u8]| pair[0] == b'\\' && b"wWdDpP".contains(&pair[1]);
    let classes = pattern.as_bytes().windows(2).filter(is_named_class).count();
    (pattern.len().saturating_mul(BYTES_PER_BYTE))
        .saturating_add(classes.saturating_mul(BYTES_PER_NAMED_CLASS))
}

/// Why a pattern was refused, and where.
///
/// ```
/// let error = fa_core::regex::Syntax::new().parse(r"(é)\1").unwrap_err();
/// assert_eq!(error.to_string(), r"back-reference `\1` is not supported");
/// assert_eq!(error.column(), 4);
/// assert!(error.help().is_some());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct RegexError {
    message: String,
    column: usize,
    help: Option<&'static str>,
}

impl RegexError {
    pub(crate) fn new(message: String, column: usize, help: Option<&'static str>) -> Self {
        Self { message, column, help }
    }

    pub(crate) fn at_column(self, column: usize) -> Self {
        Self { column, ..self }
    }

    fn at(pattern: &str, span: &Span, message: String, help: Option<&'static str>) -> Self {
        Self { message, column: pattern[..span.start.offset].chars().count() + 1, help }
    }

    pub(super) fn unicode_boundary_in_bytes(pattern: &str) -> Self {
        let first = [r"\b", r"\B", r"\<", r"\>"].iter().filter_map(|text| pattern.find(text)).min();
        Self {
            message: "a Unicode word boundary is not supported over bytes".into(),
            column: pattern[..first.unwrap_or(0)].chars().count() + 1,
            help: Some(r"write `(?-u:\b)` for a boundary of ASCII words"),
        }
    }

    /// Where the fault starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// A way out, if one is known.
    pub fn help(&self) -> Option<&str> {
        self.help
    }
}

fn explain(pattern: &str, error: &ast::Error) -> RegexError {
    use ast::ErrorKind as Kind;
    const INTERSECT: &str = "intersect the two patterns with `fa combine inter`";
    const SUBTRACT: &str = "subtract one pattern from the other with `fa combine diff`";
    const NO_MEMORY: &str = "an automaton cannot recall a group's text; spell out the alternatives";
    const ESCAPE: &str = "put a backslash before it to match the character itself";

    let span = error.span();
    let (before, rest) = pattern.split_at(span.start.offset);
    let text = &pattern[span.start.offset..span.end.offset];
    let back_reference =
        |text| (format!("back-reference `{text}` is not supported"), Some(NO_MEMORY));
    let too_deep = || {
        let message =
            format!("the regex nests deeper than the limit of {} levels", Syntax::NEST_LIMIT);
        (message, Some("remove brackets that are not needed"))
    };
    let open_groups = before.matches('(').count().saturating_sub(before.matches(')').count());
    let (message, help) = match error.kind() {
        Kind::UnsupportedLookAround => {
            let name = if text.contains('<') { "look-behind" } else { "look-ahead" };
            let help = if text.ends_with('!') { SUBTRACT } else { INTERSECT };
            (format!("{name} `{text}` is not supported"), Some(help))
        }
        Kind::UnsupportedBackreference => back_reference(text),
        Kind::EscapeUnrecognized if matches!(text, r"\k" | r"\g") => back_reference(text),
        Kind::FlagUnrecognized if before.ends_with("(?") && rest.starts_with("P=") => {
            back_reference("(?P=")
        }
        Kind::FlagUnrecognized if before.ends_with("(?") && text == ">" => {
            ("atomic group `(?>` is not supported".into(), Some("use a plain group, `(?:`"))
        }
        Kind::NestLimitExceeded(_) => too_deep(),
        // The parser looks at the depth only once every group is closed.
        Kind::GroupUnclosed if open_groups > Syntax::NEST_LIMIT as usize => too_deep(),
        kind @ (Kind::GroupUnclosed
        | Kind::GroupUnopened
        | Kind::ClassUnclosed
        | Kind::RepetitionMissing) => (kind.to_string(), Some(ESCAPE)),
        kind => (kind.to_string(), None),
    };
    RegexError::at(pattern, span, message, help)
}
