//! `fa search` against GNU grep.

use std::path::Path;

use anyhow::Result;

use super::Tally;
use crate::tools::Tools;

pub fn run(_tools: &Tools, _data: &Path, _tally: &mut Tally) -> Result<()> {
    Ok(())
}
