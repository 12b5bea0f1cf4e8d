//! Times one library's search for a list of fixed strings, on one thread.
//!
//! `search LIBRARY KIND LIST TEXT` prints one JSON object: the number of matches, the time to
//! build, and the best time to scan the text in memory.

use std::hint::black_box;
use std::time::Instant;
use std::{env, fs};

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use anyhow::{Result, anyhow, bail};
use daachorse::{DoubleArrayAhoCorasick, DoubleArrayAhoCorasickBuilder};
use fa_string::{MatchKind, Patterns, Searcher};

/// A scan is repeated until it has had this many seconds, or this many runs.
const SECONDS: f64 = 0.5;
const MAX_RUNS: usize = 10;

struct Timing {
    matches: usize,
    build_seconds: f64,
    scan_seconds: f64,
}

fn measure<S>(build: impl FnOnce() -> Result<S>, scan: impl Fn(&S) -> usize) -> Result<Timing> {
    let started = Instant::now();
    let searcher = build()?;
    let build_seconds = started.elapsed().as_secs_f64();
    let mut timing = Timing { matches: 0, build_seconds, scan_seconds: f64::INFINITY };
    let started = Instant::now();
    for _ in (0..MAX_RUNS).take_while(|_| started.elapsed().as_secs_f64() < SECONDS) {
        let started = Instant::now();
        timing.matches = black_box(scan(black_box(&searcher)));
        timing.scan_seconds = timing.scan_seconds.min(started.elapsed().as_secs_f64());
    }
    Ok(timing)
}

fn ours(patterns: &[&[u8]], text: &[u8], overlapping: bool) -> Result<Timing> {
    let kind = if overlapping { MatchKind::Overlapping } else { MatchKind::LeftmostLongest };
    let build = || {
        let mut list = Patterns::new();
        for pattern in patterns {
            list.push(pattern)?;
        }
        Ok(Searcher::builder().match_kind(kind).threads(1).build(list)?)
    };
    measure(build, |searcher| searcher.find_iter(text).count())
}

/// The faster of its two fast automata, since either can win.
fn aho_corasick(patterns: &[&[u8]], text: &[u8], overlapping: bool) -> Result<Timing> {
    use aho_corasick::MatchKind::{LeftmostLongest, Standard};
    let time = |automaton| {
        let mut builder = AhoCorasick::builder();
        builder.kind(Some(automaton));
        builder.match_kind(if overlapping { Standard } else { LeftmostLongest });
        let scan = |searcher: &AhoCorasick| match overlapping {
            true => searcher.find_overlapping_iter(text).count(),
            false => searcher.find_iter(text).count(),
        };
        measure(|| Ok(builder.build(patterns)?), scan)
    };
    let (dense, compact) = (time(AhoCorasickKind::DFA)?, time(AhoCorasickKind::ContiguousNFA)?);
    Ok(if dense.scan_seconds < compact.scan_seconds { dense } else { compact })
}

fn daachorse(patterns: &[&[u8]], text: &[u8], overlapping: bool) -> Result<Timing> {
    use daachorse::MatchKind::{LeftmostLongest, Standard};
    let kind = if overlapping { Standard } else { LeftmostLongest };
    let builder = DoubleArrayAhoCorasickBuilder::new().match_kind(kind);
    let scan = |searcher: &DoubleArrayAhoCorasick<u32>| match overlapping {
        true => searcher.find_overlapping_iter(text).count(),
        false => searcher.leftmost_find_iter(text).count(),
    };
    measure(|| builder.build(patterns).map_err(|error| anyhow!("{error}")), scan)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [library, kind, list, text] = &arguments[..] else {
        bail!("usage: search (fa|aho-corasick|daachorse) (overlapping|leftmost-longest) LIST TEXT");
    };
    let overlapping = match kind.as_str() {
        "overlapping" => true,
        "leftmost-longest" => false,
        _ => bail!("unknown kind `{kind}`"),
    };
    let time = match library.as_str() {
        "fa" => ours,
        "aho-corasick" => aho_corasick,
        "daachorse" => daachorse,
        _ => bail!("unknown library `{library}`"),
    };
    let (list, text) = (fs::read(list)?, fs::read(text)?);
    let patterns: Vec<&[u8]> =
        list.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).collect();
    let timing = time(&patterns, &text, overlapping)?;
    let report = serde_json::json!({
        "matches": timing.matches,
        "build_seconds": timing.build_seconds,
        "scan_seconds": timing.scan_seconds,
        "bytes": text.len(),
    });
    println!("{report}");
    Ok(())
}
