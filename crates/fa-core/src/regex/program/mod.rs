//! Byte-level Thompson programs with priorities, for searching.
