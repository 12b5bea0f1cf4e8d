//! The lesson on the dictionary automaton.

use fa_core::draw::Diagram;
use fa_core::{Budget, StateId};
use fa_string::dictionary::{Dictionary, FullTable};
use fa_string::matcher::{Move, Step};
use serde_json::{Value, json};

use super::grid::{self, Grid};
use super::slide::Narrator;
use super::{Lesson, Session, counted};
use crate::error::{Outcome, Result};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Table {
    /// F: fall back to the longest proper suffix that is a state
    #[default]
    Failure,
    /// F': skip the suffixes that offer no new letter
    #[value(alias = "optimised")]
    Optimized,
    /// Every transition written out: one step a letter
    Full,
}

struct Several<'a> {
    dictionary: &'a Dictionary<char>,
    table: Table,
    full: Option<&'a FullTable<'a, char>>,
}

pub fn explain(session: &Session) -> Result<Outcome> {
    let dictionary = &Dictionary::new(session.arguments.patterns.iter().map(|word| word.chars()));
    session.budget.check(dictionary.trie().state_count(), 0)?;
    let table = session.arguments.table.unwrap_or_default();
    let lesson = Several { dictionary, table, full: None };
    match table {
        Table::Failure => session.teach(dictionary, &lesson),
        Table::Optimized => session.teach(&dictionary.optimized(), &lesson),
        Table::Full => {
            let full = &dictionary.full_table(&session.budget)?;
            session.teach(full, &Several { full: Some(full), ..lesson })
        }
    }
}

impl Several<'_> {
    /// The states by length, and then alphabetically.
    fn states(&self) -> Vec<StateId> {
        let trie = self.dictionary.trie();
        let mut order = vec![trie.root()];
        for next in 0..trie.state_count() {
            let mut children: Vec<_> = trie.children(order[next]).collect();
            children.sort_unstable();
            order.extend(children.into_iter().map(|(_, child)| child));
        }
        order
    }

    fn name(&self, state: StateId) -> String {
        grid::word(self.dictionary.trie().prefix(state))
    }
}

impl Lesson for Several<'_> {
    fn title(&self) -> String {
        let trie = self.dictionary.trie();
        let words = trie.states().filter(|&state| trie.word_index(state).is_some()).count();
        let (words, states) = (counted(words, "word"), counted(trie.state_count(), "state"));
        format!("The dictionary automaton for {words}: {states}")
    }

    fn tables(&self, budget: &Budget) -> Result<Vec<Grid>> {
        let dictionary = self.dictionary;
        let mut letters = self.full.map_or(Vec::new(), |full| full.letters().to_vec());
        letters.sort_unstable();
        let mut heading = ["    state", "failure F", "optimised F'"].map(String::from).to_vec();
        if self.full.is_some() {
            heading.push("|".into());
            heading.extend(letters.iter().map(|&letter| grid::letter(letter)));
            heading.push("other".into());
        }
        let mut grid = Grid::default();
        grid.push(heading, budget)?;
        let link = |link: Option<StateId>| link.map_or("none".into(), |state| self.name(state));
        for state in self.states() {
            let is_root = state == dictionary.trie().root();
            let mut row = vec![
                grid::marked(&self.name(state), is_root, dictionary.is_final(state)),
                link(dictionary.failure(state)),
                link(dictionary.optimized_failure(state)),
            ];
            if let Some(full) = self.full {
                row.push("|".into());
                row.extend(letters.iter().map(|letter| self.name(full.next(state, letter))));
                row.push("ε".into());
            }
            grid.push(row, budget)?;
        }
        Ok(vec![grid])
    }

    fn json(&self, budget: &Budget) -> Result<Value> {
        let (dictionary, trie) = (self.dictionary, self.dictionary.trie());
        let word = |state| trie.prefix(state).into_iter().collect::<String>();
        let (mut nodes, mut bytes) = (Vec::new(), 0);
        for state in self.states() {
            // Three words of up to four bytes a letter, and the object around them.
            bytes += 12 * trie.depth(state) + 1024;
            budget.check(0, bytes)?;
            nodes.push(json!({
                "word": word(state),
                "final": dictionary.is_final(state),
                "failure": dictionary.failure(state).map(word),
                "optimized_failure": dictionary.optimized_failure(state).map(word),
            }));
        }
        let mut object = json!({ "states": trie.state_count() });
        object["nodes"] = nodes.into();
        Ok(object)
    }

    fn diagram(&self) -> Diagram {
        match (self.full, self.table) {
            (Some(full), _) => full.to_diagram(),
            (None, Table::Optimized) => self.dictionary.optimized().to_diagram(),
            (None, _) => self.dictionary.to_diagram(),
        }
    }
}

impl Narrator for Several<'_> {
    fn unit(&self) -> &'static str {
        "transition"
    }

    fn overlay(&self, step: Step, letter: char) -> (Vec<char>, usize) {
        let prefix = self.dictionary.trie().prefix(StateId::new(step.from));
        let shown = if step.kind == Move::Hit { letter } else { '·' };
        (prefix.iter().map(|&&letter| letter).chain([shown]).collect(), prefix.len())
    }

    fn remark(&self, step: Step, _: char) -> String {
        let [from, to] = [step.from, step.to].map(|state| self.name(StateId::new(state)));
        let what = match step.kind {
            Move::Hit => "",
            Move::Stay => ", fall back",
            _ => ", miss",
        };
        format!("{from} → {to}{what}")
    }
}
