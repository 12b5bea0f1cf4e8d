//! `fa compile`: a list of fixed strings, built once and stored for `fa search --dict`.

use std::path::PathBuf;

use fa_string::Patterns;

use super::lists;
use super::matcher::Matching;
use super::plan::{boundary, threads};
use crate::context::Context;
use crate::error::{Error, Outcome, Result};
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  fa compile -f ids.txt -o ids.fad            store a list, to search with it many times
  fa compile -i -w -f names.txt -o names.fad  the flags are stored with it
  fa search --dict ids.fad big.log            use it";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The fixed strings, one a line; may be repeated
    #[arg(short, long, value_name = "LIST", required = true)]
    file: Vec<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Ignore case, by Unicode simple case folding
    #[arg(short, long)]
    ignore_case: bool,
    /// Match whole words only
    #[arg(short, long)]
    word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long)]
    line_regexp: bool,
    /// Accepted as in `fa search`; the strings are always fixed
    #[arg(short = 'F', long, hide = true)]
    fixed_strings: bool,
    /// Take the list as grep does: a byte-order mark, CR and empty lines count
    #[arg(long)]
    raw: bool,
    /// Use N threads [default: one a core]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<usize>,
}

pub fn run(args: &Args, context: &Context) -> Result<Outcome> {
    let target = args.output.canonicalize().ok();
    if target.is_some() && args.file.iter().any(|list| list.canonicalize().ok() == target) {
        let error = Error::new("this would overwrite the list").in_file(args.output.display());
        return Err(error.help("name another file after -o, such as list.fad"));
    }
    let mut out = Output::create(&args.output)?;
    if out.is_terminal() {
        return Err(Error::new("a compiled list is not text").help("name a file after -o"));
    }
    let mut patterns = Patterns::new();
    for path in &args.file {
        let list = lists::split(lists::read(path, args.raw, None, context)?, path, args.raw)?;
        patterns.append(list)?;
    }
    let boundary = boundary(args.word_regexp, args.line_regexp);
    let matching = Matching::new(args.ignore_case, boundary, threads(args.threads));
    matching.fixed(context.budget()).build(patterns)?.write_to(&mut out)?;
    out.finish()?;
    Ok(Outcome::Yes)
}
