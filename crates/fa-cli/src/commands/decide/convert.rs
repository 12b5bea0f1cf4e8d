//! `fa convert` and `fa combine`: automata made from automata.

use std::io::Write;

use fa_core::format::Format;
use fa_core::{Budget, Nfa};

use super::destination::{Destination, Target, tidy};
use super::operands::{Machine, Operands, ReadOptions, Sources};
use super::show;
use crate::context::Context;
use crate::error::{Error, Outcome, Result};
use crate::output::Output;

const CONVERT_EXAMPLES: &str = "\
Changes are made in the order in which they are listed here.

Examples:
  fa convert '(a|b)*abb' --minimize -o abb.svg    draw the minimal DFA
  fa convert ends-in-01.fa --steps                the table of the subset construction
  fa convert homework.jff --to regex              a regex for an automaton
  fa convert 'a*' --alphabet ab --complement      the words that do not match";

const COMBINE_EXAMPLES: &str = "\
Examples:
  fa combine inter '.*[0-9].*' '[a-z0-9]{2}' --to regex    the words that match both
  fa combine diff spec.fa homework.jff -o missing.svg      the first less all the others";

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Changes")]
struct Changes {
    /// Accept the words read backwards
    #[arg(long)]
    reverse: bool,
    /// Remove ε-moves, keeping the states
    #[arg(long)]
    remove_epsilon: bool,
    /// Make a DFA by the subset construction
    #[arg(long, alias = "determinise")]
    determinize: bool,
    /// Accept the other words over the alphabet
    #[arg(long)]
    complement: bool,
    /// Make the minimal DFA, without a dead state
    #[arg(long, alias = "minimise")]
    minimize: bool,
    /// Remove the states that lie on no accepting run
    #[arg(long)]
    trim: bool,
    /// Make a DFA with a move on every symbol, adding a dead state if need be
    #[arg(long)]
    complete: bool,
}

/// Transform a regex or an automaton, write it in another format, or draw it
#[derive(clap::Args)]
#[command(override_usage = "fa convert [OPTIONS] LANG", after_help = CONVERT_EXAMPLES)]
pub struct ConvertArgs {
    #[command(flatten)]
    operands: Operands,
    /// Determinize, and print the table of the subset construction
    #[arg(long)]
    steps: bool,
    /// Like --steps, with a row for every subset, reachable or not
    #[arg(long)]
    all_subsets: bool,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: ReadOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Operation {
    /// The words of any operand
    Union,
    /// The words of every operand
    Inter,
    /// The words of the first operand and of no other
    Diff,
    /// The words of an odd number of operands
    Xor,
    /// A word of each operand, in order
    Concat,
}

/// Unite, intersect, subtract or concatenate languages
#[derive(clap::Args)]
#[command(override_usage = "fa combine [OPTIONS] OPERATION LANG LANG...", after_help = COMBINE_EXAMPLES)]
pub struct CombineArgs {
    #[arg(value_enum)]
    operation: Operation,
    #[command(flatten)]
    operands: Operands,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: ReadOptions,
}

impl Changes {
    /// The changes that come before the subset construction.
    fn prepare(&self, mut nfa: Nfa, budget: &Budget) -> Result<Nfa> {
        if self.reverse {
            nfa = nfa.reverse();
        }
        Ok(if self.remove_epsilon { nfa.remove_epsilons(budget)? } else { nfa })
    }

    fn finish(&self, mut nfa: Nfa, budget: &Budget) -> Result<Nfa> {
        if self.complement {
            nfa = nfa.complement(budget)?.into();
        }
        if self.minimize {
            nfa = nfa.minimal_dfa(budget)?.into();
        } else if self.determinize && !nfa.is_deterministic() {
            nfa = nfa.determinize(budget)?.into();
        }
        if self.trim {
            nfa = nfa.trim();
        }
        Ok(if self.complete { nfa.determinize(budget)?.complete(budget)?.into() } else { nfa })
    }
}

pub fn convert(args: ConvertArgs, context: &Context) -> Result<Outcome> {
    let ConvertArgs { changes, destination, .. } = &args;
    let (operands, budget) = (args.operands.expect(1..=1, "convert LANG")?, context.budget());
    let (target, shows_steps) = (destination.target()?, args.steps || args.all_subsets);
    let mut nfa = match Sources::open(operands, &args.reading, context)?.machine(0)? {
        Machine::Language(nfa, _) => changes.prepare(nfa, &budget)?,
        Machine::Relation(relation) if *changes == Changes::default() && !shows_steps => {
            return destination.write_relation(&relation, &budget).map(|()| Outcome::Yes);
        }
        Machine::Relation(_) => {
            let error = Error::new("this is a relation, which can be converted but not changed");
            return Err(error
                .in_file(operands[0].name())
                .help("take one side of it with `fa relation project`"));
        }
    };
    if shows_steps {
        let subsets =
            if args.all_subsets { nfa.all_subsets(&budget)? } else { nfa.subsets(&budget)? };
        let is_as_typed = operands[0].is_file() && !changes.reverse && !changes.remove_epsilon;
        let mut steps = preamble(&nfa, is_as_typed, &budget)?;
        nfa = subsets.into_dfa().into();
        steps += &Format::Table.write(&nfa, &budget)?;
        let is_printed = destination.output.is_none();
        let is_changed = changes.complement || changes.minimize || changes.trim || changes.complete;
        if is_printed && target != Target::Table {
            // Standard output must stay readable in its format.
            std::io::stderr().write_all(steps.as_bytes())?;
        } else {
            let mut out = Output::stdout();
            write!(out, "{steps}{}", if is_printed && is_changed { "\n" } else { "" })?;
            out.finish()?;
            if is_printed && !is_changed {
                return Ok(Outcome::Yes);
            }
        }
    }
    destination.write(&changes.finish(nfa, &budget)?, &budget).map(|()| Outcome::Yes)
}

/// Comments that help to follow the construction: the NFA if the user has not seen it, and its
/// ε-closures.
fn preamble(nfa: &Nfa, is_as_typed: bool, budget: &Budget) -> Result<String> {
    let mut text = String::new();
    if !is_as_typed {
        text.extend(Format::Table.write(nfa, budget)?.lines().map(|line| format!("// {line}\n")));
    }
    for state in nfa.states().filter(|&state| !nfa.epsilons(state).is_empty()) {
        let (name, closure) = (show::plain(&show::state(nfa, state)), nfa.closure(&[state]));
        text += &format!("// ε-closure({name}) = {}\n", show::state_set(nfa, &closure));
        budget.check(0, 2 * text.len())?;
    }
    Ok(if text.is_empty() { text } else { text + "\n" })
}

pub fn combine(args: CombineArgs, context: &Context) -> Result<Outcome> {
    let operands = args.operands.expect(2..=usize::MAX, "combine OPERATION LANG LANG...")?;
    args.destination.target()?;
    let (mut sources, budget) =
        (Sources::open(operands, &args.reading, context)?, context.budget());
    let operation = match args.operation {
        Operation::Union => Nfa::union,
        Operation::Inter => Nfa::intersection,
        Operation::Diff => Nfa::difference,
        Operation::Xor => Nfa::symmetric_difference,
        Operation::Concat => Nfa::concat,
    };
    let mut result = sources.language(0)?;
    for index in 1..operands.len() {
        result = operation(&result, &sources.language(index)?, &budget)?;
    }
    let result = args.changes.prepare(tidy(&result, &budget), &budget)?;
    args.destination.write(&args.changes.finish(result, &budget)?, &budget).map(|()| Outcome::Yes)
}
