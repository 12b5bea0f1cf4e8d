//! Audits a list of routes: which overlap, and which can never be the first to match.
//!
//! `cargo run --example rules [REGEX...]`

use fa_core::decide::{self, Finding};
use fa_core::{Budget, Error, Nfa};

const ROUTES: [&str; 4] = ["/users/[0-9]+", "/users/[a-z]+", "/users/(me|42)", r"/\w+/[0-9]{4}"];

fn main() -> Result<(), Error> {
    let mut patterns: Vec<String> = std::env::args().skip(1).collect();
    if patterns.is_empty() {
        patterns = ROUTES.map(String::from).into();
    }
    let rules =
        patterns.iter().map(|pattern| Nfa::from_regex(pattern)).collect::<Result<Vec<_>, _>>()?;
    for finding in decide::overlap(&rules, &Budget::new().with_max_bytes(1 << 30))? {
        match finding {
            Finding::Overlap { first, second, witness } => {
                println!("{} and {} both match {witness}", patterns[first], patterns[second]);
            }
            Finding::Shadowed { rule } => println!("{} never fires", patterns[rule]),
            other => println!("{other:?}"),
        }
    }
    Ok(())
}
