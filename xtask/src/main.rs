//! Tests, conformance checks and benchmarks of the workspace.

fn main() {}
