//! The recorded rows of a suite: `benches/results/SUITE.jsonl`, one JSON object a line.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::Row;
use crate::tools::root;

pub struct Stored {
    pub name: String,
    /// The cargo profile that was measured.
    pub profile: String,
    pub row: Row,
}

pub struct Results(pub Vec<Stored>);

impl Results {
    /// Puts `rows` in the place of those stored under `name`.
    pub fn replace(&mut self, name: &str, rows: Vec<Row>, profile: &str) {
        let at = self.0.iter().position(|stored| stored.name == name).unwrap_or(self.0.len());
        self.0.retain(|stored| stored.name != name);
        let stored = |row| Stored { name: name.into(), profile: profile.into(), row };
        self.0.splice(at..at, rows.into_iter().map(stored));
    }

    /// Sorts the rows as in `names`, and drops those that the suite no longer has.
    pub fn arrange(&mut self, names: &[String]) {
        self.0.retain(|stored| names.contains(&stored.name));
        self.0.sort_by_key(|stored| names.iter().position(|name| *name == stored.name));
    }
}

fn path(suite: &str) -> PathBuf {
    root().join("benches/results").join(suite).with_extension("jsonl")
}

pub fn load(suite: &str) -> Result<Results> {
    let path = path(suite);
    let text = if path.exists() { fs::read_to_string(&path)? } else { String::new() };
    let parse = |line: &str| {
        let value: Value = serde_json::from_str(line)?;
        let text = |key: &str| value[key].as_str().map(String::from).context("a key is missing");
        Ok(Stored {
            name: text("name")?,
            profile: text("profile")?,
            row: Row::from_json(&value["row"])?,
        })
    };
    let rows: Result<_> = text.lines().map(parse).collect();
    rows.map(Results).with_context(|| path.display().to_string())
}

pub fn update(suite: &str, change: impl FnOnce(&mut Results)) -> Result<()> {
    let mut results = load(suite)?;
    change(&mut results);
    let lines = results.0.iter().map(|Stored { name, profile, row }| {
        format!("{}\n", json!({ "name": name, "profile": profile, "row": row.to_json() }))
    });
    fs::create_dir_all(root().join("benches/results"))?;
    Ok(fs::write(path(suite), lines.collect::<String>())?)
}
