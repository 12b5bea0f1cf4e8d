//! `fa reach`: the state space of a Petri net.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use fa_core::LimitError;
use fa_mdd::petri::{self, Explorer, Net, PnmlError, StateSpace};

use crate::context::Context;
use crate::error::{Error, Outcome, Result};
use crate::input;
use crate::output::{Output, progress};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Count the reachable markings of a Petri net, and look for a deadlock
    #[command(after_help = "Examples:
  fa reach net.pnml
  fa reach net.pnml.gz --deadlock --json
  fa reach model.pnml --mcc --timeout 3600 --max-memory 16G")]
    Reach(Reach),
}

#[derive(clap::Args)]
pub struct Reach {
    /// A place/transition net in PNML, plain or gzipped; `-` for standard input
    net: PathBuf,
    /// Also tell whether the net can get stuck, and by which firings (exit 0 either way)
    #[arg(long)]
    deadlock: bool,
    /// Print the Model Checking Contest's STATE_SPACE lines
    #[arg(long, conflicts_with = "json")]
    mcc: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Race variable orders on N threads [default: the cores, up to 8]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

/// What was asked and found about deadlocks.
enum Deadlock<'a> {
    NotAsked,
    Never,
    After(Vec<&'a str>),
}

pub fn run(Command::Reach(reach): Command, context: &Context) -> Result<Outcome> {
    let name = input::name(&reach.net);
    let net = Net::from_pnml(&input::read_text(&reach.net, context)?);
    let net = net.map_err(|error| Error::from(error).in_file(&name))?;
    let (space, deadlock) =
        explore(&net, &reach, context).map_err(|error| Error::from(error).in_file(&name))?;
    let mut out = Output::stdout();
    if reach.json {
        write_json(&mut out, &space, &deadlock)?;
    } else if reach.mcc {
        write_mcc(&mut out, &space, &deadlock)?;
    } else {
        write_text(&mut out, &net, &space, &deadlock)?;
    }
    out.finish()?;
    Ok(Outcome::Yes)
}

fn explore<'a>(
    net: &'a Net,
    reach: &Reach,
    context: &Context,
) -> Result<(StateSpace, Deadlock<'a>), petri::Error> {
    let mut budget = context.budget();
    if progress::is_wanted() {
        budget = budget.with_progress(|now| match (now.states, now.bytes >> 20) {
            (0, 0) => {}
            (0, megabytes) => progress::show(|| format!("reading the diagram, {megabytes} MB")),
            (nodes, megabytes) => progress::show(|| format!("{nodes} nodes, {megabytes} MB")),
        });
    }
    let mut explorer = Explorer::new(budget);
    if let Some(threads) = reach.threads {
        explorer = explorer.with_threads(threads);
    }
    if !reach.deadlock {
        return Ok((explorer.state_space(net)?, Deadlock::NotAsked));
    }
    let (space, trace) = explorer.state_space_and_deadlock(net)?;
    let ids = trace.map(|trace| trace.into_iter().map(|step| net.transition_id(step)).collect());
    Ok((space, ids.map_or(Deadlock::Never, Deadlock::After)))
}

fn write_text(
    out: &mut Output,
    net: &Net,
    space: &StateSpace,
    deadlock: &Deadlock,
) -> io::Result<()> {
    writeln!(out, "places                  {}", net.places().len())?;
    writeln!(out, "transitions             {}", net.transitions().len())?;
    writeln!(out, "states                  {}", space.states())?;
    writeln!(out, "arcs                    {}", space.arcs())?;
    writeln!(out, "max tokens in a place   {}", space.max_tokens_in_place())?;
    writeln!(out, "max tokens per marking  {}", space.max_tokens_per_marking())?;
    let (verdict, trace) = match deadlock {
        Deadlock::NotAsked => return Ok(()),
        Deadlock::Never => ("no", &[][..]),
        Deadlock::After(trace) if trace.is_empty() => ("yes, in the initial marking", &[][..]),
        Deadlock::After(trace) => ("yes, after firing", &trace[..]),
    };
    writeln!(out, "deadlock                {verdict}")?;
    // An id stays on its line, and cannot drive the terminal.
    let printable =
        |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    trace
        .iter()
        .try_for_each(|id| writeln!(out, "  {}", id.chars().map(printable).collect::<String>()))
}

/// Written by hand, since the tokens of a marking can pass the 64 bits of a `serde_json` number.
fn write_json(out: &mut Output, space: &StateSpace, deadlock: &Deadlock) -> io::Result<()> {
    write!(out, r#"{{"states":"{}","arcs":"{}""#, space.states(), space.arcs())?;
    write!(out, r#","max_tokens_in_place":{}"#, space.max_tokens_in_place())?;
    write!(out, r#","max_tokens_per_marking":{}"#, space.max_tokens_per_marking())?;
    match deadlock {
        Deadlock::NotAsked => {}
        Deadlock::Never => write!(out, r#","deadlock":false,"trace":null"#)?,
        Deadlock::After(trace) => {
            write!(out, r#","deadlock":true,"trace":{}"#, serde_json::to_string(trace)?)?
        }
    }
    writeln!(out, "}}")
}

fn write_mcc(out: &mut Output, space: &StateSpace, deadlock: &Deadlock) -> io::Result<()> {
    const HOW: &str = "TECHNIQUES DECISION_DIAGRAMS STRUCTURAL_REDUCTION";
    writeln!(out, "STATE_SPACE STATES {} {HOW}", space.states())?;
    writeln!(out, "STATE_SPACE TRANSITIONS {} {HOW}", space.arcs())?;
    writeln!(out, "STATE_SPACE MAX_TOKEN_IN_PLACE {} {HOW}", space.max_tokens_in_place())?;
    writeln!(out, "STATE_SPACE MAX_TOKEN_PER_MARKING {} {HOW}", space.max_tokens_per_marking())?;
    match deadlock {
        Deadlock::NotAsked => Ok(()),
        Deadlock::Never => writeln!(out, "FORMULA ReachabilityDeadlock FALSE {HOW}"),
        Deadlock::After(_) => writeln!(out, "FORMULA ReachabilityDeadlock TRUE {HOW}"),
    }
}

impl From<PnmlError> for Error {
    fn from(error: PnmlError) -> Self {
        Self::new(&error).at_line(error.line()).at_column(error.column()).help(error.help())
    }
}

impl From<petri::Error> for Error {
    fn from(error: petri::Error) -> Self {
        match error {
            petri::Error::Limit(limit @ LimitError::States(_)) => {
                Self::new(limit).help("here it counts the nodes of a diagram; raise it with `--max-states N`")
            }
            petri::Error::Limit(limit) => limit.into(),
            petri::Error::Unbounded { .. } => {
                Self::new(error).help("there is no finite count; bound the place with an inhibitor arc or a complementary place")
            }
            _ => Self::new(error).help("scale down the initial marking and the weights"),
        }
    }
}
