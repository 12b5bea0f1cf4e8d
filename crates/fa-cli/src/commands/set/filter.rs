//! `fa set filter`: the lines of a log that hold a member of a set.
//!
//! A log is searched a block of whole lines at a time, and only a match is widened to its line.
//! Whatever has arrived is answered before waiting for more, so a live log can be piped in.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use fa_core::Budget;
use fa_mdd::sets::Matcher;
use fa_mdd::{Op, Table};
use serde_json::json;

use super::read::{Reading, check_one_stdin};
use crate::context::Context;
use crate::error::{Error, Outcome, Result};
use crate::input::{Decoding, Input};
use crate::output::Output;

const BLOCK: usize = 256 << 10;

#[derive(Args)]
pub struct Filter {
    /// The list or stored set, which comes before the logs
    file: PathBuf,
    /// The logs [default: standard input]
    #[arg(value_name = "PATH")]
    logs: Vec<PathBuf>,
    /// Select the lines that hold no member
    #[arg(short = 'v', long)]
    invert_match: bool,
    /// Print only the number of selected lines, in all the logs together
    #[arg(short, long, conflicts_with_all = ["json", "with_filename"])]
    count: bool,
    /// Put the name of its log before each line
    #[arg(short = 'H', long)]
    with_filename: bool,
    /// Print a JSON object for each line: path, line, member and text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(mut args: Filter, table: &mut Table, context: &Context) -> Result<Outcome> {
    if args.logs.is_empty() {
        args.logs.push("-".into());
    }
    check_one_stdin(args.logs.iter().chain([&args.file]))?;
    let set = args.reading.combined(Op::Union, std::slice::from_ref(&args.file), table, context)?;
    let mut sieve = Sieve {
        args: &args,
        matcher: set.matcher(table)?,
        budget: context.budget(),
        out: Output::stdout(),
        name: String::new(),
        line: 0,
        selected: 0,
    };
    let mut failed = false;
    for path in &args.logs {
        if let Some(error) = sieve.log(path)? {
            error.report();
            failed = true;
        }
    }
    if args.count {
        writeln!(sieve.out, "{}", sieve.selected)?;
    }
    sieve.out.finish()?;
    Ok(if failed { Outcome::Failed } else { (sieve.selected > 0).into() })
}

struct Sieve<'a> {
    args: &'a Filter,
    matcher: Matcher<'a>,
    budget: Budget,
    out: Output,
    name: String,
    /// The lines of this log passed so far; kept up only for JSON.
    line: usize,
    selected: u64,
}

impl Sieve<'_> {
    /// Filters one log. An error in reading it is returned as a value, as the run goes on.
    fn log(&mut self, path: &Path) -> Result<Option<Error>> {
        let mut input = match Input::open(path, Decoding::Lenient) {
            Ok(input) => input,
            Err(error) => return Ok(Some(error)),
        };
        (self.name, self.line) = (input.name().into(), 0);
        let (mut buffer, mut kept) = (vec![0; BLOCK], 0);
        loop {
            let wanted = buffer.len().max(kept + BLOCK / 2);
            self.budget.check(0, wanted).map_err(|limit| Error::from(limit).in_file(&self.name))?;
            buffer.resize(wanted, 0);
            let end = match input.read(&mut buffer[kept..]) {
                Ok(0) => return self.block(&buffer[..kept]).map(|()| None),
                Ok(count) => kept + count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Ok(Some(error.into())),
            };
            let whole = memchr::memrchr(b'\n', &buffer[kept..end]).map_or(0, |at| kept + at + 1);
            if whole > 0 {
                self.block(&buffer[..whole])?;
                buffer.copy_within(whole..end, 0);
            }
            kept = end - whole;
        }
    }

    fn block(&mut self, mut text: &[u8]) -> Result<()> {
        while let Some(place) = self.matcher.find(text) {
            let start = memchr::memrchr(b'\n', &text[..place.start]).map_or(0, |at| at + 1);
            let rest = &text[place.end..];
            let end = memchr::memchr(b'\n', rest).map_or(text.len(), |at| place.end + at + 1);
            self.lines(&text[..start], None)?;
            self.lines(&text[start..end], Some(&text[place]))?;
            text = &text[end..];
        }
        self.lines(text, None)?;
        Ok(self.out.flush()?)
    }

    /// Deals with one line that holds `member`, or any number that hold none.
    fn lines(&mut self, mut text: &[u8], member: Option<&[u8]>) -> io::Result<()> {
        let Filter { invert_match, count, with_filename, json, .. } = *self.args;
        if member.is_some() == invert_match {
            self.line += if json { memchr::memchr_iter(b'\n', text).count() } else { 0 };
            return Ok(());
        }
        while !text.is_empty() {
            let (line, rest) = text.split_at(memchr::memchr(b'\n', text).unwrap_or(text.len()));
            text = rest.get(1..).unwrap_or_default();
            self.line += 1;
            self.selected += 1;
            if json {
                let shown = String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line));
                let member = member.map(String::from_utf8_lossy);
                let (path, line) = (&self.name, self.line);
                let object = json!({"path": path, "line": line, "member": member, "text": shown});
                writeln!(self.out, "{object}")?;
            } else if !count {
                if with_filename {
                    write!(self.out, "{}:", self.name)?;
                }
                self.out.write_all(line)?;
                self.out.write_all(b"\n")?;
            }
        }
        Ok(())
    }
}
