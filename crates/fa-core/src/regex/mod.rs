//! Regexes, in the syntax of the `regex` crate.

mod compile;
mod eliminate;
mod expression;
mod look;
mod print;
pub mod program;
mod syntax;

pub(crate) use print::set_text;
pub use regex_syntax::hir;
pub use syntax::{RegexError, Syntax};
