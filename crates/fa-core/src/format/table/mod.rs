//! Transition tables, as people write them: a header of symbols, then a row for each state.
//!
//! ```text
//!         0        1
//! -> q0   {q0,q1}  {q0}
//!    q1   {}       {q2}
//! #  q2   {}       {}
//! ```

mod cells;
mod columns;
mod rows;
mod write;

pub use columns::parse_alphabet;
pub(super) use rows::read;
pub(super) use write::write;
