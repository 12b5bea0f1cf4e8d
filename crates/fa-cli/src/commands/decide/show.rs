//! Words, operands and verdicts as people and scripts read them.

use std::fmt;
use std::io::{self, Write};

use clap::builder::styling::{AnsiColor, Style};
use fa_core::{Nfa, StateId, Word};
use serde_json::Value;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::output::Output;

/// The most characters of a regex or a list that a message repeats.
const MAX_QUOTED: usize = 60;

/// `text` with its control characters spelled out, so that it stays on one line.
pub fn plain(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

pub fn cut(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED) {
        Some((end, _)) => plain(&text[..end]) + "…",
        None => plain(text),
    }
}

pub fn regex(pattern: &str) -> String {
    format!("`{}`", cut(pattern))
}

pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A word within a sentence.
pub fn word(word: &Word) -> String {
    if word.is_empty() { "the empty word".into() } else { format!("{:?}", word.to_string()) }
}

/// A string, or a list for named tokens.
pub fn word_json(word: &Word) -> Value {
    word.text().map_or_else(|| word.names().collect(), Value::from)
}

/// What a table calls `state`.
pub fn state(nfa: &Nfa, state: StateId) -> String {
    nfa.name(state).map_or_else(|| format!("q{state}"), String::from)
}

pub fn state_set(nfa: &Nfa, states: &[StateId]) -> String {
    let names: Vec<String> = states.iter().map(|&member| state(nfa, member)).collect();
    plain(&format!("{{{}}}", names.join(",")))
}

/// `text` in green or red, where colour is wanted.
pub fn verdict(text: &str, is_good: bool, context: &Context) -> String {
    let color = if is_good { AnsiColor::Green } else { AnsiColor::Red };
    let style = if context.color() { color.on_default().bold() } else { Style::new() };
    format!("{style}{text}{style:#}")
}

/// Standard output for a command whose exit status is its answer, and which therefore goes on
/// when its reader has gone.
pub struct Verdicts(Output);

impl Verdicts {
    pub fn stdout() -> Self {
        Self(Output::stdout())
    }

    pub fn write_fmt(&mut self, text: fmt::Arguments) -> Result<()> {
        unless_closed(self.0.write_fmt(text))
    }

    pub fn flush(&mut self) -> Result<()> {
        unless_closed(self.0.flush())
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}

fn unless_closed(written: io::Result<()>) -> Result<()> {
    written
        .map_err(Error::from)
        .or_else(|error| if error.is_closed_pipe() { Ok(()) } else { Err(error) })
}
