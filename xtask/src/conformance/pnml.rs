//! Petri nets against their published counts: the quick contest instances, and one file of each
//! editor. Each is also run with `--deadlock` on one thread and on three, which must agree.

use std::path::Path;

use anyhow::{Result, ensure};

use super::Tally;
use crate::pnml::{Instance, instances};
use crate::process::Cmd;
use crate::tools::Tools;

/// An instance is quick if the contest's best tool took at most this many seconds.
const QUICK: f64 = 1.0;

pub fn run(tools: &Tools, data: &Path, tally: &mut Tally) -> Result<()> {
    let reach = tools.fa()?.args(["reach", "--json"]);
    let mut chosen = instances(&data.join("pnml"))?;
    chosen.retain(|net| net.cell("best_seconds").parse().is_ok_and(|best: f64| best <= QUICK));
    chosen.extend(instances(&data.join("pnml/other"))?);
    for net in chosen {
        tally.record(&net.name, check(&net, &reach.arg(&net.path)));
    }
    Ok(())
}

fn check(net: &Instance, reach: &Cmd) -> Result<()> {
    net.check(&reach.run()?)?;
    let alone = reach.args(["--deadlock", "-j", "1"]).run()?;
    net.check(&alone)?;
    let raced = reach.args(["--deadlock", "-j", "3"]).run()?;
    ensure!(
        (&raced.stdout, &raced.stderr) == (&alone.stdout, &alone.stderr),
        "the output depends on the threads"
    );
    if let Ok(dead) = net.cell("dead_markings").parse::<u64>() {
        ensure!(
            alone.json()?["deadlock"] == (dead > 0),
            "there are {dead} dead markings, but: {}",
            alone.text()
        );
    }
    Ok(())
}
