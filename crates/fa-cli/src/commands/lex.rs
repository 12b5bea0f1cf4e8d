//! `fa lex`.

use crate::context::Context;
use crate::error::{Outcome, Result};

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command, _context: &Context) -> Result<Outcome> {
    match command {}
}
