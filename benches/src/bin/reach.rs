//! Times one fixed-point method on a Petri net: `reach NET.pnml saturation|breadth-first`.
//!
//! Both methods get the same system, so reading and ordering are left out of the time.

use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Result, bail};
use fa_core::Budget;
use fa_mdd::petri::Net;
use fa_mdd::reach::Error;

/// The last result of `work` and its best time, over the runs that fit in half a second.
fn best<T>(work: impl Fn() -> Result<T, Error>) -> Result<(T, Duration)> {
    let (begun, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = work()?;
        best = best.min(start.elapsed());
        if begun.elapsed() > Duration::from_millis(500) {
            return Ok((result, best));
        }
    }
}

fn main() -> Result<()> {
    let [_, path, method] = &env::args().collect::<Vec<_>>()[..] else {
        bail!("usage: reach NET.pnml saturation|breadth-first");
    };
    let (system, _) = Net::from_pnml(&fs::read_to_string(path)?)?.to_system();
    let budget = Budget::new();
    let (states, time) = match method.as_str() {
        "saturation" => {
            best(|| system.saturate(&budget)).map(|(states, time)| (states.count(), time))?
        }
        "breadth-first" => {
            let (layers, time) = best(|| system.breadth_first(&budget))?;
            (layers.count()?, time)
        }
        _ => bail!("no method is called `{method}`"),
    };
    println!(
        "{}",
        serde_json::json!({ "states": states.to_string(), "seconds": time.as_secs_f64() })
    );
    Ok(())
}
