//! Times determinisation and inclusion, in the protocol that the peers' drivers share.
//!
//! `decide TOOL CAP TASK OPERAND...` works through its operands, and prints `ANSWER SECONDS` for
//! each job. Reading a file is not timed. A job that passes CAP seconds ends the run.
//! An operand is a `.mata` file or a regex.
//!
//! `decide portable RULES` prints the rules in a syntax that every peer reads.

use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Result, bail};
use fa_core::format::Format;
use fa_core::regex::Syntax;
use fa_core::regex::hir::{Class, Hir, HirKind};
use fa_core::{Budget, Error, LimitError, Nfa, decide};
use regex_automata::dfa::{StartKind, dense};
use regex_automata::{MatchKind, nfa::thompson};

fn main() -> Result<()> {
    let args: Vec<String> = env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["fa", cap, task, ref operands @ ..] => ours(cap.parse()?, task, operands),
        ["regex-automata", _, "determinize", pattern] => regex_automata(pattern),
        ["portable", path] => {
            let syntax = Syntax::new().unicode(false).utf8(false);
            for line in fs::read_to_string(path)?.lines() {
                print!("{}\0", portable(&syntax.parse(line)?));
            }
            Ok(())
        }
        _ => bail!("usage: decide fa CAP (minimal|two-steps|subset) OPERAND..."),
    }
}

fn ours(cap: f64, task: &str, operands: &[&str]) -> Result<()> {
    let load = |operand: &&str| match operand.ends_with(".mata") {
        true => Ok(Format::Mata.read(&fs::read_to_string(operand)?)?),
        false => Ok(Nfa::from_regex(operand)?),
    };
    for job in operands.chunks(if task == "subset" { 2 } else { 1 }) {
        let nfas = job.iter().map(load).collect::<Result<Vec<_>>>()?;
        let budget = Budget::new().with_timeout(Duration::from_secs_f64(cap));
        let started = Instant::now();
        let answer = match &nfas[..] {
            [left, right] => decide::subset(left, right, &budget)
                .map(|verdict| if verdict.holds() { "yes" } else { "no" }.to_owned()),
            _ if task == "two-steps" => (nfas[0].determinize(&budget))
                .and_then(|dfa| dfa.minimize(&budget))
                .map(|dfa| dfa.state_count().to_string()),
            _ => nfas[0].minimal_dfa(&budget).map(|dfa| dfa.state_count().to_string()),
        };
        match answer {
            Err(Error::Limit(LimitError::Time(_))) => break,
            answer => println!("{} {}", answer?, started.elapsed().as_secs_f64()),
        }
    }
    Ok(())
}

/// Its DFAs report matches a step late and hold special states, so there is no count to compare.
fn regex_automata(pattern: &str) -> Result<()> {
    let config = dense::Config::new()
        .accelerate(false)
        .start_kind(StartKind::Anchored)
        .match_kind(MatchKind::All);
    let started = Instant::now();
    let nfa = thompson::Compiler::new()
        .configure(thompson::Config::new().which_captures(thompson::WhichCaptures::None))
        .build(pattern)?;
    std::hint::black_box(dense::Builder::new().configure(config).build_from_nfa(&nfa)?);
    println!("- {}", started.elapsed().as_secs_f64());
    Ok(())
}

/// `hir` over ASCII, without assertions, laziness or named classes.
fn portable(hir: &Hir) -> String {
    let escaped = |byte: u8| match byte.is_ascii_punctuation() {
        true => format!("\\{}", char::from(byte)),
        false => char::from(byte).to_string(),
    };
    let parts = || hir.kind().subs().iter().map(portable).collect::<Vec<_>>();
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => "()".into(),
        HirKind::Literal(literal) => literal.0.iter().copied().map(escaped).collect(),
        HirKind::Class(class) => {
            let mut class = match class {
                Class::Bytes(class) => class.clone(),
                Class::Unicode(class) => class.to_byte_class().expect("the rules are ASCII"),
            };
            let is_negated = !class.is_ascii();
            if is_negated {
                class.negate();
            }
            let ranges =
                class.iter().map(|r| format!("{}-{}", escaped(r.start()), escaped(r.end())));
            format!("[{}{}]", if is_negated { "^" } else { "" }, ranges.collect::<String>())
        }
        HirKind::Repetition(repetition) => {
            let max = repetition.max.map_or(String::new(), |max| max.to_string());
            format!("({}){{{},{max}}}", portable(&repetition.sub), repetition.min)
        }
        HirKind::Capture(_) | HirKind::Concat(_) => parts().concat(),
        HirKind::Alternation(_) => format!("({})", parts().join("|")),
    }
}
