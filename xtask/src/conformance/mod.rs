//! `cargo xtask conformance`: our answers against published ones and against other tools.

mod automata;
mod grep;
mod ip;
mod pnml;
mod regex;

use std::fmt::{self, Display};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::tools::Tools;

/// A suite gets the programs, the data folder as an absolute path, and the tally to add to.
type Suite = fn(&Tools, &Path, &mut Tally) -> Result<()>;

const SUITES: [(&str, Suite); 5] = [
    ("grep", grep::run),
    ("regex", regex::run),
    ("automata", automata::run),
    ("ip", ip::run),
    ("pnml", pnml::run),
];

/// The cases so far. Each failed or skipped case is printed with its reason.
#[derive(Default)]
pub struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
}

impl Tally {
    pub fn pass(&mut self) {
        self.passed += 1;
    }

    pub fn fail(&mut self, case: impl Display, why: impl Display) {
        self.failed += 1;
        println!("FAILED {case}: {why}");
    }

    pub fn skip(&mut self, case: impl Display, why: impl Display) {
        self.skipped += 1;
        println!("skipped {case}: {why}");
    }

    /// Counts a case that passes unless it gave an error.
    pub fn record(&mut self, case: impl Display, result: Result<()>) {
        match result {
            Ok(()) => self.pass(),
            Err(error) => self.fail(case, format_args!("{error:#}")),
        }
    }
}

impl Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)
    }
}

pub fn run(tools: &Tools, data: &Path, wanted: Option<&str>) -> Result<()> {
    let data = data.canonicalize().with_context(|| format!("no data at {}", data.display()))?;
    let mut total = Tally::default();
    for (name, suite) in crate::select(&SUITES, wanted)? {
        let mut tally = Tally::default();
        if let Err(error) = suite(tools, &data, &mut tally) {
            tally.fail(name, format_args!("{error:#}"));
        }
        println!("{name}: {tally}");
        total.passed += tally.passed;
        total.failed += tally.failed;
        total.skipped += tally.skipped;
    }
    println!("{total}");
    ensure!(total.failed == 0, "some cases failed");
    Ok(())
}
