//! `cargo xtask spark`: the recipe of docs/spark.md on pyspark in local mode, against one process.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::Cmd;
use crate::rng::Rng;
use crate::tools::{Tools, capture, root};

const IDS: usize = 100_000;
const LINES: usize = 200_000;
const PARTITIONS: usize = 8;

pub fn run(tools: &Tools) -> Result<()> {
    capture(Command::new("python3").args(["-c", "import pyspark"]))
        .context("this needs Java 17 and `pip install pyspark`")?;
    let fa = tools.binary("fa-cli", "fa", &[])?;
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let (ids, log) = inputs();
    fs::write(folder.join("ids.txt"), ids)?;
    fs::write(folder.join("big.log"), log)?;

    let single = Cmd::new(&fa).in_folder(folder);
    single.args(["compile", "-w", "-f", "ids.txt", "-o", "ids.fad"]).run()?.succeeded()?;
    let expected =
        single.args(["search", "-a", "--dict", "ids.fad", "big.log"]).run()?.succeeded()?;

    let local = "--master local[2] --conf spark.ui.enabled=false \
                 --conf spark.driver.bindAddress=127.0.0.1 --conf spark.driver.host=127.0.0.1 \
                 pyspark-shell";
    let job = Cmd::new("python3").arg(root().join("docs/examples/spark_search.py")).arg(&fa);
    let job = job.args(["ids.fad", "big.log", "hits", "--partitions", &PARTITIONS.to_string()]);
    let job = job.env("PYSPARK_SUBMIT_ARGS", local).env("SPARK_LOCAL_IP", "127.0.0.1");
    job.in_folder(folder).cap(900.0).run()?.succeeded()?;

    let parts =
        (0..).map_while(|index| fs::read(folder.join(format!("hits/part-{index:05}"))).ok());
    let parts: Vec<_> = parts.collect();
    ensure!(parts.len() >= PARTITIONS, "Spark made only {} partitions", parts.len());
    ensure!(parts.iter().any(Vec::is_empty), "every partition had a match");
    ensure!(parts.concat() == expected.stdout, "Spark's lines differ from one process's");
    let found = expected.text().lines().count();
    println!("{} partitions gave the same {found} lines as one process", parts.len());
    Ok(())
}

/// A list of ids and a log. The log's second half holds none of them, so that some runs of `fa`
/// end with status 1, and some lines hold a NUL, which makes grep's output differ without `-a`.
fn inputs() -> (String, String) {
    let mut rng = Rng::new(1);
    let ids: Vec<_> = (0..IDS).map(|_| format!("{:016x}", rng.next_u64())).collect();
    let line = |index| {
        let id = match index < LINES / 2 && rng.one_in(20) {
            true => rng.pick(&ids).clone(),
            false => format!("{:016x}", rng.next_u64()),
        };
        format!("{index} user={} session={id}\n", rng.pick(&["zoë", "ivan", "美咲", "nul\0"]))
    };
    (ids.join("\n"), (0..LINES).map(line).collect())
}
