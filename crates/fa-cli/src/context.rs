//! The options that every command shares, and what follows from them.
//!
//! Nothing here reads a file or starts a thread until a command asks, so a short run pays
//! only for what it uses.

use std::ffi::OsString;
use std::sync::OnceLock;
use std::time::Duration;
use std::{io, process, thread};

use anstream::{AutoStream, ColorChoice};
use fa_core::{Budget, LimitError};

use crate::error::{Error, Outcome};
use crate::limits;
use crate::output::{interrupt, progress};

/// How long past `--timeout` a command may take to stop by itself and say what it has.
const GRACE: Duration = Duration::from_secs(2);

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Limits and colour", next_display_order = 900)]
pub struct Options {
    /// Stop when a construction needs more than N states
    #[arg(long, global = true, value_name = "N")]
    max_states: Option<usize>,
    /// Stop at this much memory, such as 512M or 4G [default: 3/4 of what is free]
    #[arg(long, global = true, value_name = "SIZE", value_parser = limits::parse_size)]
    max_memory: Option<usize>,
    /// Stop after this many seconds
    #[arg(long, global = true, value_name = "SECONDS", value_parser = limits::parse_seconds)]
    timeout: Option<Duration>,
    /// When to colour the output; NO_COLOR turns `auto` off
    #[arg(long, alias = "colour", global = true, value_name = "WHEN", value_enum)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: Option<When>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum When {
    #[value(alias = "tty", alias = "if-tty")]
    Auto,
    #[value(alias = "yes", alias = "force")]
    Always,
    #[value(alias = "no", alias = "none")]
    Never,
}

/// Reads `--color never` as `--color=never`, except in `fa search`: there, as in grep, a word
/// after a bare `--color` is the pattern.
pub fn arguments(mut words: Vec<OsString>) -> Vec<OsString> {
    let end = words.iter().position(|word| word == "search" || word == "--").unwrap_or(words.len());
    for at in (1..end).rev() {
        let is = |at: usize, names: &[&str]| {
            words.get(at).is_some_and(|word| names.iter().any(|name| word == name))
        };
        if is(at - 1, &["--color", "--colour"]) && is(at, &["auto", "always", "never"]) {
            let when = words.remove(at);
            words[at - 1] = format!("--color={}", when.display()).into();
        }
    }
    words
}

/// The limits and terminal settings of this run.
#[derive(Default)]
pub struct Context {
    /// The bounds on states and time. The clock starts with the run.
    budget: Budget,
    max_memory: OnceLock<usize>,
}

impl Context {
    pub fn new(options: Options) -> Self {
        match options.color {
            Some(When::Always) => ColorChoice::Always.write_global(),
            Some(When::Never) => ColorChoice::Never.write_global(),
            Some(When::Auto) | None => {}
        }
        let mut budget = Budget::new();
        if let Some(states) = options.max_states {
            budget = budget.with_max_states(states);
        }
        if let Some(timeout) = options.timeout {
            budget = budget.with_timeout(timeout);
            enforce(timeout);
        }
        Self { budget, max_memory: options.max_memory.map(OnceLock::from).unwrap_or_default() }
    }

    /// The limits as a budget, which also shows progress on a terminal.
    pub fn budget(&self) -> Budget {
        let budget = self.budget.clone().with_max_bytes(self.max_memory());
        if !progress::is_wanted() {
            return budget;
        }
        budget.with_progress(|now| {
            progress::show(|| format!("{} states, {} MB", now.states, now.bytes >> 20));
        })
    }

    /// The memory limit in bytes.
    pub fn max_memory(&self) -> usize {
        *self.max_memory.get_or_init(limits::default_memory)
    }

    /// Whether standard output is to be coloured.
    pub fn color(&self) -> bool {
        AutoStream::choice(&io::stdout()) != ColorChoice::Never
    }
}

/// Ends a run that cannot check its budget, such as one that waits on a silent pipe.
fn enforce(timeout: Duration) {
    thread::spawn(move || {
        thread::sleep(timeout.saturating_add(GRACE));
        let _no_more_files = interrupt::discard_unfinished();
        Error::from(LimitError::Time(timeout)).report();
        process::exit(Outcome::Failed as i32);
    });
}
