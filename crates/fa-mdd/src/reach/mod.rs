//! Reachable states of a system given as an initial set and local relations.
