//! Search text for one pattern or ten million.
