//! Determinisation, inclusion and overlap.
//!
//! Every driver times its own jobs, so neither reading files nor starting Python or Java counts.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Context, Result, ensure};

use super::harness::{Bench, Row, Target, Unit, inputs};
use crate::process::{Cmd, Run};

/// The seconds that a tool gets for one public file, pair or list of rules.
const CAP: f64 = 10.0;
/// The seconds that it gets for a million states.
const LONG_CAP: f64 = 30.0;
const MILLION: &str = "(0|1)*1(0|1){19}";

pub fn run(bench: &mut Bench) -> Result<()> {
    bench.row("million-states", million_states);
    bench.row("sixteen-million-states", sixteen_million_states);
    bench.row("inclusion", inclusion);
    bench.row("minimal", minimal);
    bench.row("overlap", |b| overlap(b, "uap-core", |_| true, "regexes of uap-core"));
    // The peers do not finish the whole list, so this row is where the answers are compared.
    let what = "of them that have no count of 50 or more";
    bench.row("overlap-small", |b| overlap(b, "uap-core-small", has_small_counts, what));
    bench.row("no-blow-up", no_blow_up);
    Ok(())
}

/// Operands, and the answer if it is known.
#[derive(Clone)]
struct Job {
    operands: Vec<String>,
    expected: Option<String>,
}

/// A job's answer, or none if it was stopped.
struct Outcome {
    answer: Option<String>,
    seconds: f64,
}

fn ours(b: &Bench) -> Result<Cmd> {
    Ok(b.tools.driver("decide", &[])?.arg("fa"))
}

fn brics(b: &Bench) -> Option<Cmd> {
    b.tools.java_peer(
        "Brics.java",
        "/usr/share/java/automaton.jar",
        "apt install libautomaton-java",
    )
}

fn peers(b: &Bench) -> Vec<(&'static str, Cmd)> {
    let python = |module, package| b.tools.python_peer("automata.py", module, package);
    let mata = python("libmata", "pip install libmata==1.15.1").map(|cmd| cmd.arg("mata"));
    let openfst = b.tools.peer("fstcompile", "apt install libfst-tools");
    let openfst = openfst.and_then(|_| python("sys", "python3")).map(|cmd| cmd.arg("openfst"));
    let all = [("Mata", mata), ("OpenFst", openfst), ("dk.brics", brics(b))];
    all.into_iter().filter_map(|(name, cmd)| Some((name, cmd?))).collect()
}

/// Runs `jobs` and checks their answers. A driver ends at a job that passes `cap`, and is started
/// again after it, unless the seconds so far are `enough` to have lost.
fn work(
    b: &Bench,
    cmd: &Cmd,
    task: &str,
    jobs: &[Job],
    cap: f64,
    enough: f64,
) -> Result<Vec<Outcome>> {
    let mut outcomes: Vec<Outcome> = Vec::new();
    while outcomes.len() < jobs.len() && total(&outcomes) < enough {
        let rest = &jobs[outcomes.len()..];
        let cmd =
            cmd.arg(cap.to_string()).arg(task).args(rest.iter().flat_map(|job| &job.operands));
        let run = b.once(&cmd.cap(60.0 + cap * rest.len() as f64))?;
        ensure!(run.code != Some(1), "`{cmd}` failed: {}", run.stderr.trim());
        for (line, job) in run.text().lines().zip(rest) {
            let (answer, seconds) = line.split_once(' ').context("a driver's line has no time")?;
            let is_right = job.expected.as_ref().is_none_or(|expected| expected == answer);
            ensure!(is_right, "`{cmd:.60}` answers {answer} for {}", job.operands[0]);
            outcomes.push(Outcome { answer: Some(answer.into()), seconds: seconds.parse()? });
        }
        if outcomes.len() < jobs.len() {
            outcomes.push(Outcome { answer: None, seconds: cap });
        }
    }
    Ok(outcomes)
}

/// All of our `jobs`, none of which may be stopped.
fn work_ours(b: &Bench, task: &str, jobs: &[Job]) -> Result<Vec<Outcome>> {
    let outcomes = work(b, &ours(b)?, task, jobs, LONG_CAP, f64::INFINITY)?;
    ensure!(outcomes.iter().all(|outcome| outcome.answer.is_some()), "we were stopped at the cap");
    Ok(outcomes)
}

fn total<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> f64 {
    outcomes.into_iter().map(|outcome| outcome.seconds).sum()
}

fn with_peer(row: Row, name: &str, outcomes: &[Outcome]) -> Row {
    match outcomes.iter().all(|outcome| outcome.answer.is_some()) {
        true => row.peer(name, total(outcomes)),
        false => row.capped_peer(name, total(outcomes)),
    }
}

fn job(operands: &[&str], expected: Option<&str>) -> [Job; 1] {
    let operands = operands.iter().map(|&operand| operand.into()).collect();
    [Job { operands, expected: expected.map(String::from) }]
}

fn million_states(b: &Bench) -> Result<Vec<Row>> {
    const WORK: &str = "determinise and minimise `(0|1)*1(0|1){19}`";
    let file = inputs::cached("twentieth-from-last.mata", |out| {
        writeln!(out, "@NFA-explicit\n%Initial q0\n%Final q20\nq0 0 q0\nq0 1 q0\nq0 1 q1")?;
        Ok((1..20).try_for_each(|q| writeln!(out, "q{q} 0 q{0}\nq{q} 1 q{0}", q + 1))?)
    })?;
    let (peers, states) = (peers(b), Some("1048576"));
    let seconds = total(&work_ours(b, "two-steps", &job(&[MILLION], states))?);
    let row = Row::new(WORK, Unit::Seconds, seconds);
    let mut rows = Vec::new();
    for (name, cmd) in peers {
        let times = match name {
            "Mata" => 5.0,
            "OpenFst" => 20.0,
            _ => continue,
        };
        let jobs = job(&[&file.to_string_lossy()], states);
        let theirs = work(b, &cmd, "minimal", &jobs, LONG_CAP, LONG_CAP)?;
        rows.push(with_peer(row.clone(), name, &theirs).target(Target::Better(times)));
    }
    let peer = b.tools.driver("decide", &[])?.arg("regex-automata");
    let theirs = work(b, &peer, "determinize", &job(&[MILLION], None), LONG_CAP, LONG_CAP)?;
    let row = with_peer(row, "regex-automata", &theirs).target(Target::Better(1.0));
    rows.push(row.note("regex-automata only determinises here"));
    let convert = b.once(&ours(b)?.args(["30", "two-steps", MILLION]))?.succeeded()?;
    let memory = Row::new(WORK, Unit::Megabytes, convert.megabytes.unwrap_or(f64::NAN));
    rows.push(memory.target(Target::Bound(300.0)));
    let info = b.race(&b.tools.fa()?.args(["info", MILLION]), [])?;
    rows.push(info.seconds("`fa info` on the same").note("by double reversal, with no minimising"));
    rows.push(info.memory("`fa info` on the same").target(Target::Bound(300.0)));
    Ok(rows)
}

/// How time and memory grow. The states double with each step, so there is no tenfold size.
fn sixteen_million_states(b: &Bench) -> Result<Vec<Row>> {
    let run = |regex: &str, states: usize| {
        let run = b.once(&ours(b)?.args(["60", "two-steps", regex]))?.succeeded()?;
        ensure!(run.text().starts_with(&format!("{states} ")), "we answer `{}`", run.text());
        Ok(run)
    };
    let (small, large) = (run(MILLION, 1 << 20)?, run("(0|1)*1(0|1){23}", 1 << 24)?);
    let row = |work: &str, unit, figure: fn(&Run) -> f64| {
        let row = Row::new(work, unit, figure(&large)).peer("2^20 states", figure(&small));
        row.target(Target::Within(2.0 * 16.0))
    };
    let work = "determinise and minimise 2^24 states, 16 times as many";
    Ok(vec![
        row(work, Unit::Seconds, |run| run.seconds),
        row(&format!("{work}: memory"), Unit::Megabytes, |run| run.megabytes.unwrap_or(f64::NAN)),
    ])
}

/// The rows of a table of the public data: `arity` files, then the answer.
fn public_jobs(table: &str, arity: usize) -> Result<Vec<Job>> {
    let folder = inputs::public("mata")?;
    let job = |line: &str| {
        let mut cells = line.split('\t');
        let path = |cell| folder.join::<&str>(cell).to_string_lossy().into_owned();
        let operands = cells.by_ref().take(arity).map(path).collect();
        Job { operands, expected: cells.next().filter(|&cell| cell != "unknown").map(String::from) }
    };
    Ok(fs::read_to_string(folder.join(table))?.lines().skip(1).map(job).collect())
}

/// The total over `jobs` against each peer, and again without the jobs that stop the best peer.
fn totals(b: &Bench, task: &str, jobs: &[Job], what: &str) -> Result<(Vec<Row>, Vec<Outcome>)> {
    let peers = peers(b);
    let ours = work_ours(b, task, jobs)?;
    let mut row =
        Row::new(&format!("{} {what}, in total", jobs.len()), Unit::Seconds, total(&ours));
    let mut best: Option<(&str, Vec<Outcome>)> = None;
    for (name, cmd) in peers {
        let enough = best.as_ref().map_or(f64::INFINITY, |(_, best)| total(best));
        let theirs = work(b, &cmd, task, jobs, CAP, enough)?;
        row = with_peer(row, name, &theirs);
        if total(&theirs) < enough {
            best = Some((name, theirs));
        }
    }
    let note = format!("a peer gets {CAP} s for each, and is stopped once it is behind another");
    let mut rows = vec![row.target(Target::Better(2.0)).note(note)];
    if let Some((name, theirs)) = best {
        let solved = ours.iter().zip(&theirs).filter(|(_, theirs)| theirs.answer.is_some());
        let (ours, theirs): (Vec<_>, Vec<_>) = solved.unzip();
        if ours.len() < jobs.len() {
            let row = Row::new(
                &format!("the {} of them that {name} solves", ours.len()),
                Unit::Seconds,
                total(ours),
            );
            rows.push(row.peer(name, total(theirs)).target(Target::Better(2.0)));
        }
    }
    Ok((rows, ours))
}

fn inclusion(b: &Bench) -> Result<Vec<Row>> {
    let jobs = public_jobs("inclusion.tsv", 2)?;
    let (mut rows, ours) = totals(b, "subset", &jobs, "inclusion pairs of nfa-bench")?;
    let slowest = ours.iter().map(|outcome| outcome.seconds).fold(0.0, f64::max);
    rows.push(Row::new("the slowest pair", Unit::Seconds, slowest).target(Target::Bound(CAP)));
    Ok(rows)
}

fn minimal(b: &Bench) -> Result<Vec<Row>> {
    Ok(totals(b, "minimal", &public_jobs("singles.tsv", 1)?, "minimal DFAs of nfa-bench")?.0)
}

fn has_small_counts(rule: &str) -> bool {
    let bound = |text: &str| text.rsplit([',', '{']).next()?.parse::<u32>().ok();
    rule.split('}').filter_map(bound).all(|count| count < 50)
}

/// All pairs of the public rules that `keep` picks.
fn overlap(b: &Bench, name: &str, keep: fn(&str) -> bool, what: &str) -> Result<Vec<Row>> {
    let text = fs::read_to_string(inputs::public("regexes")?.join("uap-core.txt"))?;
    let lines: Vec<_> = text.lines().filter(|line| keep(line)).collect();
    let rules =
        inputs::cached(&format!("{name}.txt"), |out| Ok(writeln!(out, "{}", lines.join("\n"))?))?;
    let driver = b.tools.driver("decide", &[])?;
    let portable = inputs::cached(&format!("{name}.portable"), |out| {
        Ok(out.write_all(&driver.arg("portable").arg(&rules).run()?.succeeded()?.stdout)?)
    })?;
    let interegular = b.tools.python_peer("automata.py", "interegular", "pip install interegular");
    let peers =
        [("dk.brics", brics(b)), ("interegular", interegular.map(|c| c.arg("interegular")))];

    let run = b.time(&b.tools.fa()?.args(["overlap", "--json"]).arg(&rules))?;
    let mut pairs = Vec::new();
    for line in run.text().lines() {
        let finding: serde_json::Value = serde_json::from_str(line)?;
        ensure!(finding["kind"] != "undecided", "a rule was left undecided: {line}");
        pairs.extend(finding["rules"][0].as_u64().zip(finding["rules"][1].as_u64()));
    }
    let ours = comparable(&lines, pairs);
    let mut row = Row::new(
        &format!("`fa overlap` on the {} {what}", lines.len()),
        Unit::Seconds,
        run.seconds,
    );
    for (name, cmd) in peers.into_iter().filter_map(|(name, cmd)| Some((name, cmd?))) {
        let jobs = job(&[&portable.to_string_lossy()], None);
        let theirs = work(b, &cmd, "overlap", &jobs, CAP, CAP)?;
        if let Some(answer) = &theirs[0].answer {
            let pairs = answer.split(',').filter_map(|pair| pair.split_once('-'));
            let pairs = pairs.map(|(a, b)| Ok((a.parse()?, b.parse()?))).collect::<Result<_>>()?;
            let theirs = comparable(&lines, pairs);
            ensure!(theirs == ours, "{name} differs on the pairs {:?}", &theirs ^ &ours);
        }
        row = with_peer(row, name, &theirs);
    }
    Ok(vec![row.target(Target::Better(10.0)).note("the peers do not look for shadowed rules")])
}

/// The pairs of rules whose meaning the peers' syntax keeps: it has no assertions, which matter
/// unless they are anchors at the ends.
fn comparable(rules: &[&str], pairs: Vec<(u64, u64)>) -> BTreeSet<(u64, u64)> {
    let is_plain = |rule: &str| {
        let inside = rule.trim_start_matches('^').trim_end_matches('$').replace("[^", "");
        !inside.contains(['^', '$']) && !inside.contains(r"\b")
    };
    let plain: BTreeSet<u64> =
        (1..).zip(rules).filter(|(_, rule)| is_plain(rule)).map(|(n, _)| n).collect();
    pairs.into_iter().filter(|(a, b)| plain.contains(a) && plain.contains(b)).collect()
}

fn no_blow_up(b: &Bench) -> Result<Vec<Row>> {
    let run = b.time(&b.tools.fa()?.args(["subset", "(0|1)*1(0|1){40}", "(0|1)*"]))?.succeeded()?;
    let row = Row::new("`fa subset '(0|1)*1(0|1){40}' '(0|1)*'`", Unit::Seconds, run.seconds);
    Ok(vec![row.target(Target::Bound(0.1))])
}
