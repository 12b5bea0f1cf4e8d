//! Finite automata, regexes and transducers.

mod budget;

pub use budget::{Budget, LimitError, Progress};
