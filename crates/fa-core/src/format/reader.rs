//! The options of reading.

use std::collections::BTreeSet;

use super::{Document, Format, FormatError, att, lines, mata, table};
use crate::Budget;

/// Reads automata and transducers, with warnings and within a budget.
///
/// ```
/// use fa_core::format::{Format, Reader};
/// use fa_core::{Budget, decide};
///
/// // Neither file names every variable, so each has to know of the other.
/// let texts = ["a0 & a1", "a0"].map(|f| format!("@NFA-bits\n%Initial p\n%Final q\np {f} q"));
/// let (mut reader, budget) = (Reader::new(), Budget::new());
/// texts.iter().for_each(|text| reader.survey(Format::Mata, text));
/// let left = reader.read(Format::Mata, &texts[0], &budget)?.into_nfa()?;
/// let right = reader.read(Format::Mata, &texts[1], &budget)?.into_nfa()?;
/// assert!(decide::subset(&left, &right, &budget)?.holds());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    #[cfg(feature = "xml")]
    pub(super) split_commas: bool,
    pub(super) keep_zero: bool,
    /// The variables of the surveyed `@NFA-bits` files.
    pub(super) variables: BTreeSet<String>,
    /// Whether a surveyed AT&T file has code points for labels.
    pub(super) code_points: bool,
}

impl Reader {
    /// A reader that takes each format as its own tool does.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the JFLAP label `0,1` as "0 or 1". JFLAP reads it as three characters in a row.
    #[cfg(feature = "xml")]
    pub fn split_commas(self, yes: bool) -> Self {
        Self { split_commas: yes, ..self }
    }

    /// Reads the label 0 as a symbol, not as ε, in an AT&T file whose labels are small numbers.
    pub fn keep_zero(self, yes: bool) -> Self {
        Self { keep_zero: yes, ..self }
    }

    /// Takes note of a text that will be compared with others, before any of them is read, so that
    /// all give their symbols the same meaning: `@NFA-bits` files then share their variables, and
    /// AT&T files the reading of their numbers.
    pub fn survey(&mut self, format: Format, text: &str) {
        match format {
            Format::Mata => mata::collect_variables(text, &mut self.variables),
            Format::Att => self.code_points |= att::has_code_points(text),
            _ => {}
        }
    }

    /// Reads `text`.
    pub fn read(
        &self,
        format: Format,
        text: &str,
        budget: &Budget,
    ) -> Result<Document, FormatError> {
        let text = lines::unwrap(text);
        match format {
            Format::Table => table::read(text, budget),
            Format::Mata => mata::read(text, self, budget),
            #[cfg(feature = "xml")]
            Format::Jflap => super::jflap::read(text, self, budget),
            Format::Att => att::read(text, self, budget),
            #[cfg(feature = "json")]
            Format::Json => super::json::read(text, budget),
        }
    }
}
