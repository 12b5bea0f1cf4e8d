//! Library benchmarks and conformance drivers, beside their peers.
