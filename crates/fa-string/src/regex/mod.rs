//! Regex search.
