//! `fa search` against ripgrep, ugrep and GNU grep, as whole processes.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{is_wanted, texts, words};
use crate::bench::harness::{Bench, Race, Row, Target, Unit, inputs};
use crate::process::{Cmd, Run};

/// A peer that is stopped counts as taking its cap, so a short one can only understate a ratio.
/// The full one is for the row whose target a short one could not show.
const SHORT_CAP: f64 = 15.0;
const FULL_CAP: f64 = 60.0;

const GNU_GREP: &str = "GNU grep";

/// A name, a program, and where it comes from.
type Peer = (&'static str, &'static str, &'static str);

const PEERS: [Peer; 3] = [
    ("ripgrep", "rg", "pip install ripgrep"),
    ("ugrep", "ugrep", "apt install ugrep"),
    (GNU_GREP, "grep", "apt install grep"),
];

/// A text, and samples of words to look for in it.
struct Corpus {
    prefix: &'static str,
    name: &'static str,
    text: fn() -> Result<PathBuf>,
    words: fn(usize, usize) -> Result<PathBuf>,
    /// The largest sample.
    most: usize,
    /// The peers whose `-w -i` is right for its letters. That of ugrep 3 is only for ASCII.
    folding: &'static [Peer],
}

const CORPORA: [Corpus; 2] = [
    Corpus {
        prefix: "words",
        name: "English",
        text: inputs::english,
        words: inputs::words,
        most: 100_000,
        folding: &PEERS,
    },
    Corpus {
        prefix: "foreign",
        name: "Russian, German and Japanese",
        text: inputs::foreign,
        words: inputs::foreign_words,
        most: 50_000,
        folding: &[PEERS[0], PEERS[2]],
    },
];

pub fn rows(bench: &mut Bench) {
    for Corpus { prefix, name, text, words: sample, most, folding } in CORPORA {
        for (count, times) in [(1, 1.0), (10, 1.0), (1000, 2.0), (most, 3.0)] {
            bench.row(&format!("{prefix}-{count}"), |bench| {
                let race = race(bench, search(&["-c"], &sample(count, 6)?, &text()?))?.agree()?;
                let work = format!("{} in {name}", words(count));
                Ok(vec![race.seconds(&work).target(Target::Better(times))])
            });
        }
        bench.row(&format!("{prefix}-{most}-wi"), |bench| {
            let (list, text) = (sample(most, 6)?, text()?);
            let race =
                race_among(bench, folding, SHORT_CAP, search(&["-c", "-w", "-i"], &list, &text))?;
            let work = format!("{} in {name}, -w -i", words(most));
            Ok(vec![race.agree()?.seconds(&work).target(Target::Better(20.0))])
        });
    }
    bench.row("words-100000-pipe", words_from_a_pipe);
    bench.row("words-100000-o", every_match);
    bench.row("ids-1m", ids);
    bench.row("ids-1m-pipe", ids_from_a_pipe);
    bench.row("ids-10m", ten_times_the_ids);
    bench.row("ids-1m-dict", compiled_ids);
    bench.row("lines-1m", new_lines);
}

/// The same arguments for every tool.
fn search(flags: &[&str], list: &Path, text: &Path) -> impl Fn(Cmd) -> Cmd {
    move |tool| tool.args(flags).args(["-a", "-F", "-f"]).arg(list).arg(text)
}

fn piped(list: &Path, text: &Path) -> impl Fn(Cmd) -> Cmd {
    move |tool| search(&["-c"], list, Path::new("-"))(tool).stdin_pipe(text)
}

fn ours(bench: &Bench) -> Result<Cmd> {
    Ok(bench.tools.fa()?.arg("search"))
}

fn race(bench: &Bench, work: impl Fn(Cmd) -> Cmd) -> Result<Race> {
    race_among(bench, &PEERS, SHORT_CAP, work)
}

fn race_among(bench: &Bench, peers: &[Peer], cap: f64, work: impl Fn(Cmd) -> Cmd) -> Result<Race> {
    let peers =
        peers.iter().copied().filter(|(name, ..)| is_wanted(name)).map(|(name, program, from)| {
            // Without this, ripgrep prints nothing where the others print 0.
            let zero = (program == "rg").then_some("--include-zero");
            (name, bench.tools.peer(program, from).map(|peer| work(peer.args(zero).cap(cap))))
        });
    bench.race(&work(ours(bench)?), peers)
}

/// Checks a count against the one its input was made to have, since no peer may finish.
fn counted(run: &Run, expected: usize) -> Result<()> {
    ensure!(run.text() == expected.to_string(), "we count `{}`, not {expected}", run.text());
    Ok(())
}

fn megabytes(run: &Run) -> f64 {
    run.megabytes.unwrap_or(f64::NAN)
}

fn words_from_a_pipe(bench: &Bench) -> Result<Vec<Row>> {
    let race = race(bench, piped(&inputs::words(100_000, 6)?, &inputs::english()?))?.agree()?;
    let work = "100,000 words in English, from a pipe";
    Ok(vec![
        race.seconds(work).target(Target::Better(3.0)),
        race.memory(&format!("{work}: memory")).against(GNU_GREP).target(Target::Better(1.0)),
    ])
}

fn every_match(bench: &Bench) -> Result<Vec<Row>> {
    let (list, text) = (texts::longest_first(100_000)?, inputs::english()?);
    let race = race(bench, search(&["-o"], &list, &text))?.agree()?;
    Ok(vec![race.seconds("100,000 words of any length in English, -o").target(Target::Better(2.0))])
}

fn ids(bench: &Bench) -> Result<Vec<Row>> {
    let (list, log) = (texts::ids(1)?, texts::log()?);
    let race = race_among(bench, &PEERS, FULL_CAP, search(&["-c"], &list, &log))?.agree()?;
    counted(&race.ours, texts::LOG_HITS)?;
    let work = "1M ids in an 83 MB log";
    Ok(vec![
        race.seconds(work).target(Target::Better(100.0)),
        race.memory(&format!("{work}: memory")),
    ])
}

fn ids_from_a_pipe(bench: &Bench) -> Result<Vec<Row>> {
    let list = texts::ids(1)?;
    let run = bench.time(&piped(&list, &texts::log()?)(ours(bench)?))?;
    counted(&run, texts::LOG_HITS)?;
    let size = fs::metadata(&list)?.len() as f64 / f64::from(1 << 20);
    let work = "1M ids in an 83 MB log, from a pipe";
    let memory = Row::new(&format!("{work}: memory"), Unit::Megabytes, megabytes(&run));
    Ok(vec![
        Row::new(work, Unit::Seconds, run.seconds),
        memory.peer("the list", size).target(Target::Within(3.0)),
    ])
}

fn ten_times_the_ids(bench: &Bench) -> Result<Vec<Row>> {
    let (log, lists) = (texts::log()?, [texts::ids(1)?, texts::ids(10)?]);
    let time = |list| {
        let run = bench.time(&search(&["-c"], list, &log)(ours(bench)?))?;
        counted(&run, texts::LOG_HITS).map(|()| run)
    };
    let (one, ten) = (time(&lists[0])?, time(&lists[1])?);
    let row = |work, unit, figure: fn(&Run) -> f64| {
        Row::new(work, unit, figure(&ten)).peer("1M ids", figure(&one)).target(Target::Within(12.0))
    };
    Ok(vec![
        row("10M ids in an 83 MB log", Unit::Seconds, |run| run.seconds),
        row("10M ids in an 83 MB log: memory", Unit::Megabytes, megabytes),
    ])
}

fn compiled_ids(bench: &Bench) -> Result<Vec<Row>> {
    let (list, log, folder) = (texts::ids(1)?, texts::log()?, tempfile::tempdir()?);
    let stored = folder.path().join("ids.fad");
    let compile = bench.tools.fa()?.args(["compile", "-f"]).arg(&list).arg("-o").arg(&stored);
    bench.once(&compile)?.succeeded()?;
    let built = search(&["-c"], &list, &log)(ours(bench)?);
    let mapped = ours(bench)?.args(["-c", "-a", "--dict"]).arg(&stored).arg(&log);
    let race = bench.race(&mapped, [("fa with -f", Some(built))])?.agree()?;
    counted(&race.ours, texts::LOG_HITS)?;
    Ok(vec![race.seconds("1M ids in an 83 MB log, with --dict")])
}

fn new_lines(bench: &Bench) -> Result<Vec<Row>> {
    let [old, new] = texts::tables()?;
    let race = race(bench, search(&["-c", "-x", "-v"], &old, &new))?.agree()?;
    counted(&race.ours, texts::TABLE_NEWS)?;
    Ok(vec![race.seconds("1M lines against 1M lines, -x -v").target(Target::Better(3.0))])
}
