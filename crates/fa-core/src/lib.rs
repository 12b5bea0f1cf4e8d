//! Finite automata, regexes and transducers.

pub mod alphabet;
mod budget;
pub mod decide;
pub mod dfa;
pub mod draw;
mod error;
pub mod format;
mod graph;
mod meter;
pub mod nfa;
mod powerset;
#[cfg(feature = "regex")]
pub mod regex;
pub mod transducer;
pub mod words;

pub use alphabet::{Alphabet, AlphabetKind, Symbol, SymbolSet, Word};
pub use budget::{Budget, LimitError, Progress};
pub use dfa::{Dfa, DfaBuilder};
pub use error::Error;
pub use graph::StateId;
pub use nfa::{Nfa, NfaBuilder};
