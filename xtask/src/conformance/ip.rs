//! Address lists against their published answers, and seeded lists against iprange.
//!
//! iprange looks up as a host name whatever is not an IPv4 literal, so it is given only the lists
//! made here.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::net::Ipv4Addr;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::Tally;
use crate::process::Cmd;
use crate::rng::Rng;
use crate::tools::Tools;

type Record = HashMap<String, String>;

const SEEDS: u64 = 25;

pub fn run(tools: &Tools, data: &Path, tally: &mut Tally) -> Result<()> {
    let (folder, scratch) = (data.join("ip").canonicalize()?, tempfile::tempdir()?);
    let set = tools.fa()?.arg("set").in_folder(&folder);
    for row in records(&folder.join("expected.tsv"))? {
        tally.record(&row["file"], one_file(&set, &row, scratch.path()));
    }
    for row in records(&folder.join("expected-ops.tsv"))? {
        let case = format!("{} {} {}", row["a"], row["op"], row["b"]);
        tally.record(case, two_files(&set, &row, scratch.path()));
    }
    match tools.peer("iprange", "apt install iprange") {
        Some(iprange) => (1..=SEEDS).for_each(|seed| {
            tally.record(
                format!("seed {seed}"),
                beside_iprange(&set, &iprange, seed, scratch.path()),
            );
        }),
        None => tally.skip("seeded lists", "iprange is not installed"),
    }
    Ok(())
}

/// The rows of a table with a header.
fn records(path: &Path) -> Result<Vec<Record>> {
    let text = fs::read_to_string(path).with_context(|| path.display().to_string())?;
    let mut rows = text.lines().map(|line| line.split('\t').map(String::from));
    let header = rows.next().context("no header")?;
    Ok(rows.map(|row| header.clone().zip(row).collect()).collect())
}

fn output(cmd: &Cmd) -> Result<String> {
    Ok(cmd.run()?.succeeded()?.text())
}

/// Checks the size of a set and the number of its blocks, and that its blocks are the same set.
fn check(
    set: &Cmd,
    file: &Path,
    flags: &[&str],
    expected: [&String; 2],
    scratch: &Path,
) -> Result<()> {
    let count = output(&set.arg("count").args(flags).arg(file))?;
    let blocks = output(&set.arg("union").args(flags).arg(file))?;
    let found = [&count, &blocks.lines().count().to_string()];
    ensure!(found == expected, "addresses and blocks {flags:?}: {found:?}, not {expected:?}");
    let printed = scratch.join("printed.txt");
    fs::write(&printed, blocks)?;
    output(&set.arg("equal").args(flags).arg(file).arg(printed)).map(drop)
}

fn one_file(set: &Cmd, row: &Record, scratch: &Path) -> Result<()> {
    let file = Path::new(&row["file"]);
    check(set, file, &[], [&row["addresses"], &row["minimal_cidrs"]], scratch)?;
    check(set, file, &["-4"], [&row["v4_addresses"], &row["v4_cidrs"]], scratch)?;
    check(set, file, &["-6"], [&row["v6_addresses"], &row["v6_cidrs"]], scratch)
}

fn two_files(set: &Cmd, row: &Record, scratch: &Path) -> Result<()> {
    let operation = match row["op"].as_str() {
        "intersection" => "inter",
        "difference" => "diff",
        "symmetric_difference" => "xor",
        other => other,
    };
    let stored = scratch.join("result.fas");
    output(&set.args([operation, &row["a"], &row["b"], "-o"]).arg(&stored))?;
    check(set, &stored, &[], [&row["addresses"], &row["minimal_cidrs"]], scratch)
}

fn beside_iprange(set: &Cmd, iprange: &Cmd, seed: u64, scratch: &Path) -> Result<()> {
    let mut rng = Rng::new(seed);
    // The lists share one part of the space, so that they overlap.
    let (base, bits) = (rng.next_u64() as u32, 12 + rng.below(21) as u32);
    let files = ["a.txt", "b.txt"].map(|name| scratch.join(name));
    for file in &files {
        fs::write(file, seeded_list(&mut rng, base, bits)?)?;
    }
    let flags = [None, Some("--common"), Some("--except"), Some("--diff")];
    for (operation, flag) in ["union", "inter", "diff", "xor"].into_iter().zip(flags) {
        let ours = output(&set.arg(operation).args(&files))?.replace("/32", "");
        let mut theirs = iprange.arg(&files[0]).args(flag).arg(&files[1]).run()?.text();
        if operation == "xor" {
            // There iprange leaves neighbouring blocks apart, until it reads them again.
            let unmerged = scratch.join("unmerged.txt");
            fs::write(&unmerged, theirs + "\n")?;
            theirs = iprange.arg(unmerged).run()?.text();
        }
        ensure!(ours == theirs, "{operation} differs from iprange's");
    }
    Ok(())
}

/// IPv4 literals in every spelling, which differ from `base` in their lowest `bits` bits.
fn seeded_list(rng: &mut Rng, base: u32, bits: u32) -> Result<String> {
    let mut list = String::new();
    for _ in 0..=rng.below(600) {
        let number = base ^ (rng.next_u64() >> (64 - bits)) as u32;
        let host = rng.below(bits as usize - 8) as u32;
        let address = Ipv4Addr::from(number);
        let last = Ipv4Addr::from(number.saturating_add(rng.below(1 << host) as u32));
        match rng.below(5) {
            0 => writeln!(list, "{address}"),
            1 => writeln!(list, "{address}/{}", 32 - host),
            2 => writeln!(list, "{address}/{}", Ipv4Addr::from(u32::MAX << host)),
            3 => writeln!(list, "{address}-{last}"),
            _ => writeln!(list, "{address} - {last}"),
        }?;
    }
    Ok(list)
}
