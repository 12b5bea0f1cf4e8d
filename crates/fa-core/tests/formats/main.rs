//! File formats, drawings and transducers, through the public interface.
#![cfg(all(feature = "regex", feature = "xml", feature = "json", feature = "svg"))]

mod drawings;
mod fuzz;
mod jflap;
mod round_trips;
mod tables;
mod tools;
mod transducers;

use fa_core::format::{Format, FormatError, Reader};
use fa_core::{Budget, Nfa, decide};

const FORMATS: [Format; 5] =
    [Format::Table, Format::Mata, Format::Jflap, Format::Att, Format::Json];

struct Rng(u64);

impl Rng {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound.max(1)
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}

fn difference(left: &Nfa, right: &Nfa) -> Option<String> {
    let verdict = decide::equivalent(left, right, &Budget::new()).unwrap();
    verdict.witness().map(ToString::to_string)
}

#[track_caller]
fn assert_reads_as(format: Format, text: &str, pattern: &str) {
    let nfa = format.read(text).unwrap_or_else(|error| panic!("{error} in:\n{text}"));
    assert_eq!(difference(&nfa, &Nfa::from_regex(pattern).unwrap()), None, "in:\n{text}");
}

#[track_caller]
fn assert_refused(format: Format, text: &str, line: Option<usize>, cause: &str) {
    let Err(FormatError::Invalid(fault)) = format.read(text) else { panic!("read:\n{text}") };
    assert!(fault.line() == line && fault.to_string().contains(cause), "{fault:?} in:\n{text}");
}

/// Each warning as its line, its cause and its help.
fn warnings(reader: &Reader, format: Format, text: &str) -> Vec<String> {
    let document = reader.read(format, text, &Budget::new()).unwrap();
    let show = |w: &fa_core::format::Diagnostic| format!("{:?} {w} {:?}", w.line(), w.help());
    document.warnings().iter().map(show).collect()
}
