//! The public Petri nets and their published answers, for conformance and for the benchmarks.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::process::Run;

/// One line of an `expected.tsv`.
pub struct Instance {
    pub name: String,
    pub path: PathBuf,
    cells: HashMap<String, String>,
}

/// The instances that `folder/expected.tsv` lists.
pub fn instances(folder: &Path) -> Result<Vec<Instance>> {
    let path = folder.join("expected.tsv");
    let table = fs::read_to_string(&path).with_context(|| format!("reading {}", path.display()))?;
    let mut lines =
        table.lines().map(|line| line.split('\t').map(str::to_owned).collect::<Vec<_>>());
    let header = lines.next().context("the table of answers is empty")?;
    let instance = |cells: Vec<String>| {
        let name = cells[0].trim_end_matches(".pnml.gz").to_owned();
        Instance {
            path: folder.join(format!("{name}.pnml.gz")),
            name,
            cells: header.iter().cloned().zip(cells).collect(),
        }
    };
    Ok(lines.map(instance).collect())
}

impl Instance {
    /// The cell in `column`, or `-`, which the tables also use for no value.
    pub fn cell(&self, column: &str) -> &str {
        self.cells.get(column).map_or("-", String::as_str)
    }

    /// Fails unless `run`, of `fa reach --json`, gave the published answer.
    pub fn check(&self, run: &Run) -> Result<()> {
        ensure!(!run.capped, "stopped after {} s", run.seconds);
        let refusal = match (self.cell("states"), self.cell("places")) {
            ("+inf", _) => Some("unbounded"),
            (_, "-") => Some("coloured"),
            _ => None,
        };
        if let Some(word) = refusal {
            let refused = run.code == Some(2) && run.stdout.is_empty() && run.stderr.contains(word);
            ensure!(refused, "not refused as {word}: {}{}", run.text(), run.stderr);
            return Ok(());
        }
        ensure!(run.code == Some(0), "exit {:?}: {}", run.code, run.stderr.trim());
        let answer = run.json()?;
        for key in ["states", "arcs", "max_tokens_in_place", "max_tokens_per_marking"] {
            let ours = answer[key].as_str().map_or_else(|| answer[key].to_string(), str::to_owned);
            ensure!(ours == self.cell(key), "{key} is {ours}, not {}", self.cell(key));
        }
        Ok(())
    }
}
