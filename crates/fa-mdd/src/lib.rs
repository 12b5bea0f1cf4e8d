//! Huge finite sets as hash-consed minimal automata.

mod error;
#[cfg(feature = "count")]
pub mod petri;
pub mod reach;
mod relation;
mod table;

pub use error::Error;
pub use fa_core::{Budget, LimitError};
#[cfg(feature = "count")]
pub use num_bigint::BigUint;
pub use relation::Relation;
pub use table::{Node, Op, Table, Words};
