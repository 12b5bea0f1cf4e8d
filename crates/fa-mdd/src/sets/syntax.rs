//! Why an entry of a list could not be read.

use std::fmt::Display;

/// An entry that is not what it should be: the cause, and a way out.
///
/// ```
/// let error = "192.0.2.0/33".parse::<fa_mdd::sets::IpRange>().unwrap_err();
/// assert_eq!(error.to_string(), "`33` is not the length of an IPv4 prefix");
/// assert_eq!(error.help(), "write a length from 0 to 32 after the `/`");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct SyntaxError {
    cause: String,
    help: &'static str,
}

impl SyntaxError {
    /// The error "`text` `complaint`".
    #[cold]
    pub(super) fn new(text: &str, complaint: impl Display, help: &'static str) -> Self {
        Self { cause: format!("{} {complaint}", quoted(text)), help }
    }

    /// What to do about it.
    pub fn help(&self) -> &str {
        self.help
    }
}

/// `text` between backticks, cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(90) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
