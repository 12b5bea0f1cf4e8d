//! Finite automata, regexes and transducers.

mod budget;
pub mod draw;

pub use budget::{Budget, LimitError, Progress};
