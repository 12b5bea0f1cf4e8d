//! Why a searcher could not be built or loaded.

use fa_core::LimitError;

/// Why a list of patterns gave no searcher.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// The patterns, with one byte between each two, take 4 GiB or more.
    #[error("the patterns pass the limit of 4 GiB")]
    TooLarge,
    /// Ignoring case and whole words need the cargo feature `unicode`.
    #[error("ignoring case and whole words need the `unicode` feature of fa-string")]
    NeedsUnicode,
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] LimitError),
}

/// Why stored bytes gave no searcher.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The bytes do not start as a compiled dictionary does.
    #[error("not a compiled dictionary")]
    NotADictionary,
    /// A later release wrote the dictionary, in this format version.
    #[error("the dictionary has format version {0}, which needs a newer release")]
    Version(u32),
    /// The end of the dictionary is missing.
    #[error("the dictionary is cut short")]
    Truncated,
    /// The dictionary is not as it was written.
    #[error("the dictionary is damaged")]
    Damaged,
    /// The stored patterns could not be indexed.
    #[error(transparent)]
    Build(#[from] BuildError),
}
