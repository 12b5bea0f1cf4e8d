//! `fa replace`: leftmost-longest matches of many fixed strings, replaced in one pass.
//!
//! A big plain file is cut into blocks of lines for all threads, since no pattern holds a line
//! end. Anything else is streamed, in memory that does not depend on the length of its lines.

mod map;
mod store;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use self::map::Map;
use super::args::FixedFlags;
use crate::context::Context;
use crate::error::{Error, Outcome, Result};
use crate::input;
use crate::output::Output;
use crate::scan::{self, Block, Crew, Desk, Reading, Source, Work};

const USAGE: &str = "fa replace [OPTIONS] (-f MAP.tsv | -f LIST --with TEXT) [PATH...]";

const EXAMPLES: &str = "\
Examples:
  fa replace -f map.tsv old.txt > new.txt           each line of the map is PATTERN<TAB>REPLACEMENT
  fa replace -w -i -f names.txt --with XXX app.log  hide the words of a list
  fa replace -w -f map.tsv --in-place src/*.c       rename in files, each changed whole or not at all";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub struct Args {
    /// The files [default: standard input]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// PATTERN<TAB>REPLACEMENT a line or, with --with, a pattern a line; may be repeated
    #[arg(short, long, value_name = "MAP.tsv|LIST", required = true)]
    file: Vec<PathBuf>,
    /// Replace every pattern with TEXT
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    with: Option<OsString>,
    /// Rewrite each file, keeping its mode, encoding and packing
    #[arg(long, requires = "paths")]
    in_place: bool,
    #[command(flatten)]
    flags: FixedFlags,
}

pub fn run(args: &Args, context: &Context) -> Result<Outcome> {
    let (matching, raw) = (args.flags.matching(), args.flags.raw);
    let replacer = Replacer {
        map: Map::read(&args.file, args.with.as_deref(), raw, &matching, context)?,
        reading: Reading { raw, strict: args.in_place, ..Reading::new(context) },
        crew: Crew::new(matching.threads),
    };
    let mut out = Watched { out: Output::stdout(), failed: false };
    let mut outcome = Outcome::Yes;
    let stdin = [PathBuf::from("-")];
    for path in if args.paths.is_empty() { &stdin[..] } else { &args.paths } {
        let done =
            if args.in_place { replacer.rewrite(path) } else { replacer.print(path, &mut out) };
        if let Err(error) = done {
            if out.failed {
                return Err(error);
            }
            out.flush()?;
            error.in_file(input::name(path)).report();
            outcome = Outcome::Failed;
        }
    }
    out.out.finish()?;
    Ok(outcome)
}

struct Replacer {
    map: Map,
    reading: Reading,
    crew: Crew,
}

impl Replacer {
    fn print(&self, path: &Path, out: &mut Watched) -> Result<()> {
        let mut file = if path == "-" { input::stdin() } else { File::open(path) }?;
        let metadata = file.metadata()?;
        if scan::is_standard_output(&metadata) {
            let help = "change a file with `--in-place`";
            return Err(Error::new("input file is also the output").help(help));
        }
        let start = if metadata.is_file() { file.stream_position()? } else { 0 };
        self.replace(Source::open(file, &metadata, start, &self.reading)?.0, out)?;
        Ok(())
    }

    fn rewrite(&self, path: &Path) -> Result<()> {
        // Asked before opening, which would wait on a named pipe.
        if path == "-" || !fs::metadata(path)?.is_file() {
            let help = "name files, or leave out `--in-place` to print the result";
            return Err(Error::new("only a regular file can be changed in place").help(help));
        }
        let file = File::open(path)?;
        let before = file.metadata()?;
        let (source, _) = Source::open(file, &before, 0, &self.reading)?;
        let mut out = Output::create(path)?;
        let form = source.form();
        // Without a match, the copy is dropped and the file keeps its time of last change.
        if !store::write_as(form, &mut out, |out| self.replace(source, out))? {
            return Ok(());
        }
        let after = fs::metadata(path)?;
        if (after.len(), after.modified().ok()) != (before.len(), before.modified().ok()) {
            let help = "it is left as it is; try again when nothing else writes to it";
            return Err(Error::new("the file changed while it was being read").help(help));
        }
        out.finish()
    }

    /// Writes the text with its matches replaced, and tells whether there were any.
    fn replace(&self, mut source: Source, out: &mut (dyn Write + Send)) -> io::Result<bool> {
        let mut changed = false;
        match source.as_reader() {
            Some(reader) => {
                let mut reader = BufReader::new(reader);
                let bom = self.reading.bom(reader.fill_buf()?);
                out.write_all(&reader.buffer()[..bom])?;
                reader.consume(bom);
                self.map.searcher.replace_stream(reader, out, |found, _, out| {
                    changed = true;
                    out.write_all(self.map.replacement(found))
                })?;
            }
            None => {
                let mut written = Ok(());
                let consume = |block: &Block, replaced: &mut Replaced, (): &mut ()| {
                    changed |= replaced.rest > 0;
                    written = (out.write_all(&replaced.bytes))
                        .and_then(|()| out.write_all(&block.text_as_read()[replaced.rest..]));
                    if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                };
                scan::in_order(&source, &self.crew, &self.map, &mut Desk::default(), consume)?;
                written?;
            }
        }
        Ok(changed)
    }
}

/// A block up to the end of its last match, with the replacements made.
#[derive(Default)]
pub struct Replaced {
    bytes: Vec<u8>,
    /// Where the unchanged rest of the block starts.
    rest: usize,
}

impl Work for Map {
    type Found = Replaced;
    type Scratch = ();

    fn run(&self, block: &Block, replaced: &mut Replaced, (): &mut ()) {
        let (text, bom) = (block.text_as_read(), block.bom());
        replaced.bytes.clear();
        replaced.rest = 0;
        for found in self.searcher.find_iter(&text[bom..]) {
            replaced.bytes.extend_from_slice(&text[replaced.rest..bom + found.start()]);
            replaced.bytes.extend_from_slice(self.replacement(found));
            replaced.rest = bom + found.end();
        }
    }
}

/// Standard output, which remembers failing: that ends the run, where a bad input does not.
struct Watched {
    out: Output,
    failed: bool,
}

impl Write for Watched {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(bytes).map(|()| bytes.len()).inspect_err(|_| self.failed = true)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().inspect_err(|_| self.failed = true)
    }
}
