//! State spaces of Petri nets.

use anyhow::Result;

use super::harness::Bench;

pub fn run(_bench: &mut Bench) -> Result<()> {
    Ok(())
}
