//! Search text for one pattern or ten million.

pub mod dictionary;
pub mod matcher;
pub mod single;
