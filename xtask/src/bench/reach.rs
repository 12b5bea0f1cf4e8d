//! State spaces of Petri nets: the contest instances, and saturation against breadth-first search.

use std::fs::File;
use std::io;

use anyhow::{Context, Result, ensure};
use flate2::read::GzDecoder;

use super::harness::{Bench, Row, Target, Unit, inputs};
use crate::pnml::{Instance, instances};
use crate::process::{Cmd, Run};

const BASELINE: &str = "breadth-first post";
/// A baseline that is stopped gives a lower bound on the ratio.
const BASELINE_CAP_SECONDS: f64 = 20.0;
const CAP_SECONDS: f64 = 60.0;
const CAP_MEGABYTES: f64 = 4096.0;

pub fn run(bench: &mut Bench) -> Result<()> {
    for (row, name) in [("kanban", "Kanban-PT-00100"), ("philosophers", "Philosophers-PT-001000")] {
        bench.row(row, |bench| {
            let net = instance(name)?;
            let run = bench.time(&reach(bench, &net)?)?;
            net.check(&run)?;
            Ok(vec![Row::new(name, Unit::Seconds, run.seconds).target(Target::Bound(2.0))])
        });
    }
    for (row, name) in [
        ("saturation-kanban", "Kanban-PT-00050"),
        ("saturation-philosophers", "Philosophers-PT-000100"),
    ] {
        bench.row(row, |bench| against_breadth_first(bench, &instance(name)?));
    }
    bench.row("contest", contest);
    Ok(())
}

fn instance(name: &str) -> Result<Instance> {
    let all = instances(&inputs::public("pnml")?)?;
    all.into_iter().find(|net| net.name == name).with_context(|| format!("no instance {name}"))
}

fn reach(bench: &Bench, net: &Instance) -> Result<Cmd> {
    Ok(bench
        .tools
        .fa()?
        .args(["reach", "--json", "--max-memory", "4G"])
        .arg(&net.path)
        .cap(CAP_SECONDS))
}

/// The fixed point alone, on the whole net, with a level for each place and one order for both.
fn against_breadth_first(bench: &Bench, net: &Instance) -> Result<Vec<Row>> {
    let unpacked = inputs::cached(&format!("{}.pnml", net.name), |out| {
        io::copy(&mut GzDecoder::new(File::open(&net.path)?), out)?;
        Ok(())
    })?;
    let driver = bench.tools.driver("reach", &[])?.arg(unpacked);
    let seconds = |method: &str, run: Run| {
        let answer = run.succeeded()?.json()?;
        ensure!(answer["states"] == net.cell("states"), "{method} counts {}", answer["states"]);
        answer["seconds"].as_f64().context("the driver gave no time")
    };
    let ours = seconds("saturation", bench.once(&driver.arg("saturation"))?)?;
    let row = Row::new(&format!("{}, saturation alone", net.name), Unit::Seconds, ours);
    let baseline = bench.once(&driver.arg("breadth-first").cap(BASELINE_CAP_SECONDS))?;
    let row = match baseline.capped {
        true => row.capped_peer(BASELINE, baseline.seconds),
        false => row.peer(BASELINE, seconds(BASELINE, baseline)?),
    };
    Ok(vec![row.target(Target::Better(100.0))])
}

fn contest(bench: &Bench) -> Result<Vec<Row>> {
    let all = instances(&inputs::public("pnml")?)?;
    let mut rows = Vec::new();
    let mut solved = 0;
    for net in &all {
        let run = bench.once(&reach(bench, net)?)?;
        let megabytes = run.megabytes.context("measuring memory needs GNU time")?;
        let gave_up = run.capped || run.stderr.contains("memory limit");
        if !gave_up {
            net.check(&run).with_context(|| net.name.clone())?;
        }
        let within = !gave_up && megabytes <= CAP_MEGABYTES;
        solved += usize::from(within);
        let mut row = Row::new(&net.name, Unit::Seconds, run.seconds);
        if let (Ok(best), true) = (net.cell("best_seconds").parse(), within) {
            row = row.peer(&format!("{} in the contest", net.cell("best_tool")), best);
        }
        rows.push(
            row.note(format!("{}{megabytes:.0} MB", if within { "" } else { "not solved; " })),
        );
    }
    let share = Row::new(
        "Contest instances solved in 60 s and 4 GB each",
        Unit::Percent,
        100.0 * solved as f64 / all.len() as f64,
    );
    let note =
        format!("{solved} of {}; the contest's times below are from other hardware", all.len());
    rows.insert(0, share.target(Target::Bound(90.0)).note(note));
    Ok(rows)
}
