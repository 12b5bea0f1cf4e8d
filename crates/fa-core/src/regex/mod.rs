//! Regexes, in the syntax of the `regex` crate.

pub mod program;
mod syntax;

pub use regex_syntax::hir;
pub use syntax::{RegexError, Syntax};
