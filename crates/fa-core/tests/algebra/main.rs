//! The algebra of automata, against worked values, brute force and the `regex` crate.

#![cfg(all(feature = "regex", feature = "count"))]

mod alphabets;
mod decisions;
mod limits;
mod operations;
mod oracle;
mod regexes;
mod textbook;
mod words;
