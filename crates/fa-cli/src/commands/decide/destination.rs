//! Where a resulting automaton goes, and in which format.

use std::io::Write;
use std::path::PathBuf;

use fa_core::draw::Diagram;
use fa_core::format::{Format, symbol_table};
use fa_core::transducer::Transducer;
use fa_core::{Budget, Nfa};

use crate::error::{Error, Result};
use crate::output::Output;

/// What a diagram takes for each state and each move.
const DIAGRAM_BYTES: usize = 300;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Target {
    #[value(alias = "fa", alias = "txt")]
    Table,
    #[value(alias = "re")]
    Regex,
    #[value(alias = "gv")]
    Dot,
    Svg,
    Mata,
    #[value(alias = "jflap")]
    Jff,
    Att,
    Json,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Writing")]
pub struct Destination {
    /// The format of the result [default: by the extension of -o, or else table]
    #[arg(long, value_name = "FORMAT", value_enum, ignore_case = true)]
    to: Option<Target>,
    /// Write the result to FILE
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// With AT&T output, also write the symbol table that fstcompile needs for named tokens
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
}

impl Destination {
    /// Whether the user asked for a format or a file.
    pub fn is_named(&self) -> bool {
        self.to.is_some() || self.output.is_some()
    }

    pub fn target(&self) -> Result<Target> {
        if self.json && self.output.is_none() && self.to.is_some_and(|to| to != Target::Json) {
            let error = Error::new("`--json` and `--to` ask for two formats on standard output");
            return Err(error.help("drop one of them, or write the result to a file with `-o`"));
        }
        let extension = self.output.as_ref().and_then(|path| Some((path, path.extension()?)));
        match (self.to, extension) {
            (Some(target), _) => Ok(target),
            (None, Some((path, extension))) => {
                clap::ValueEnum::from_str(&extension.to_string_lossy(), true).map_err(|_| {
                    Error::new("the extension names no format").in_file(path.display()).help(
                    "end it in .fa, .dot, .svg, .mata, .jff, .att or .json, or pass `--to FORMAT`",
                )
                })
            }
            (None, None) => Ok(if self.json { Target::Json } else { Target::Table }),
        }
    }

    pub fn write(&self, nfa: &Nfa, budget: &Budget) -> Result<()> {
        if self.target()? == Target::Mata && nfa.has_epsilons() {
            let doubt =
                Error::new("ε-moves are written with `%Epsilon`, which Mata itself may ignore");
            doubt.help("remove them with `fa convert --remove-epsilon`").warn();
        }
        let size = nfa.state_count() + nfa.transition_count();
        self.deliver(&match self.format()? {
            Some(format) => format.write(nfa, budget)?,
            None if self.target()? == Target::Regex => nfa.to_regex(budget)? + "\n",
            None => self.draw(size, budget, || nfa.into())?,
        })
    }

    pub fn write_relation(&self, relation: &Transducer, budget: &Budget) -> Result<()> {
        self.deliver(&match self.format()? {
            Some(format) => format.write_transducer(relation, budget)?,
            None if self.target()? == Target::Regex => relation.to_regex(budget)? + "\n",
            None => self.draw(3 * relation.state_count(), budget, || relation.into())?,
        })
    }

    fn format(&self) -> Result<Option<Format>> {
        Ok(match self.target()? {
            Target::Table => Some(Format::Table),
            Target::Mata => Some(Format::Mata),
            Target::Jff => Some(Format::Jflap),
            Target::Att => Some(Format::Att),
            Target::Json => Some(Format::Json),
            Target::Regex | Target::Dot | Target::Svg => None,
        })
    }

    fn draw(
        &self,
        size: usize,
        budget: &Budget,
        diagram: impl FnOnce() -> Diagram,
    ) -> Result<String> {
        budget.check(0, DIAGRAM_BYTES * size)?;
        if self.target()? == Target::Dot {
            return Ok(diagram().to_dot());
        }
        diagram()
            .to_svg()
            .map_err(|error| Error::new(error).help("try `--minimize`, or write `--to dot`"))
    }

    fn deliver(&self, text: &str) -> Result<()> {
        let table = (self.target()? == Target::Att).then(|| symbol_table(text)).flatten();
        let mut out = Output::to(self.output.as_deref())?;
        match (&self.symbols, table) {
            (Some(path), Some(table)) => {
                let mut symbols = Output::create(path)?;
                symbols.write_all(table.as_bytes())?;
                symbols.finish()?;
            }
            (Some(path), None) => {
                Error::new("not written: only AT&T labels that are names need a symbol table")
                    .in_file(path.display())
                    .warn();
            }
            (None, Some(_)) => {
                Error::new("the labels are names, so fstcompile will need a symbol table")
                    .help("write one with `--symbols FILE`, for its --isymbols and --osymbols")
                    .warn()
            }
            (None, None) => {}
        }
        out.write_all(text.as_bytes())?;
        out.finish()
    }
}

/// The minimal DFA of `nfa` if that is no larger and quickly found, or else `nfa` trimmed.
pub fn tidy(nfa: &Nfa, budget: &Budget) -> Nfa {
    let trimmed = nfa.trim();
    let effort = (2 * trimmed.state_count() + 1000).min(budget.max_states().unwrap_or(usize::MAX));
    match trimmed.minimal_dfa(&budget.clone().with_max_states(effort)) {
        Ok(minimal) if minimal.state_count() <= trimmed.state_count().max(20) => minimal.into(),
        _ => trimmed,
    }
}
