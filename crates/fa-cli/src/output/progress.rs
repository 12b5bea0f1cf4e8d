//! One line of progress on standard error.
//!
//! It appears only on a terminal, and only after a second in which nothing else was printed.
//! Whatever prints calls [`clear`] first, so the line never mixes with results.

use std::io::{self, IsTerminal};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

struct Line {
    started: Instant,
    due: Instant,
    bar: Option<ProgressBar>,
}

static LINE: LazyLock<Option<Mutex<Line>>> = LazyLock::new(|| {
    let started = Instant::now();
    let line = Line { started, due: started + DELAY, bar: None };
    io::stderr().is_terminal().then(|| Mutex::new(line))
});

/// Whether anybody would see progress. The first call starts the clock.
pub fn is_wanted() -> bool {
    LINE.is_some()
}

/// Shows `message` if a redraw is due. Costs one reading of the clock otherwise.
pub fn show(message: impl FnOnce() -> String) {
    let Some(Ok(mut line)) = LINE.as_ref().map(Mutex::try_lock) else { return };
    let now = Instant::now();
    if now < line.due {
        return;
    }
    line.due = now + REDRAW;
    let text = format!("{} s: {}", (now - line.started).as_secs(), message());
    let bar = line.bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{spinner} {wide_msg}");
        ProgressBar::new_spinner().with_style(style.expect("the template is valid"))
    });
    bar.set_message(text);
    bar.tick();
}

/// Removes the line, and keeps it away for a second.
pub fn clear() {
    let Some(line) = LINE.as_ref() else { return };
    let mut line = line.lock().unwrap_or_else(PoisonError::into_inner);
    line.due = Instant::now() + DELAY;
    if let Some(bar) = line.bar.take() {
        bar.finish_and_clear();
    }
}
