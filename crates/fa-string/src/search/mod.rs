//! The tuned search for fixed strings.
//!
//! Every engine answers one question: which patterns *start* in this block of text? `scan`
//! asks it block by block, and `iter` turns the answers into the matches of one kind.
//!
//! The `filter`s answer quickly on ordinary text and count their work. When the work passes a
//! constant per byte, the `automaton` answers instead, so a search costs O(n + m + matches).

mod automaton;
mod boundary;
mod buffer;
mod builder;
mod error;
mod filter;
mod fold;
mod hash;
mod index;
mod iter;
mod kernel;
mod matches;
mod patterns;
mod scan;
mod searcher;
mod sections;
mod sink;
mod store;
mod stream;
mod table;
#[cfg(all(test, feature = "unicode"))]
mod tests;

pub use boundary::Boundary;
pub use builder::SearcherBuilder;
pub use error::{BuildError, LoadError};
pub use iter::{FindIter, MatchingLines};
pub use matches::{Match, MatchKind, PatternId};
pub use patterns::Patterns;
pub use searcher::{Searcher, Strategy};
pub use stream::Stream;
