//! The lessons on one pattern: naive, Morris-Pratt, Knuth-Morris-Pratt, the DFA, the lazy DFA.

use std::iter::once;

use fa_core::Budget;
use fa_core::draw::Diagram;
use fa_string::matcher::{Move, Step};
use fa_string::single::{KnuthMorrisPratt, LazyDfa, MorrisPratt, Naive, PatternDfa, border_table};
use serde_json::{Value, json};

use super::grid::{self, Grid};
use super::slide::Narrator;
use super::{Algorithm, Lesson, Session, counted};
use crate::error::{Outcome, Result};

enum Machine<'a> {
    Naive(&'a Naive<char>),
    Mp(&'a MorrisPratt<char>),
    Kmp(&'a KnuthMorrisPratt<char>),
    Dfa(&'a PatternDfa<char>),
    Lazy(&'a LazyDfa<char>),
}

struct Single<'a> {
    pattern: &'a [char],
    machine: Machine<'a>,
    one_based: bool,
}

pub fn explain(session: &Session) -> Result<Outcome> {
    let pattern: Vec<char> = session.arguments.patterns[0].chars().collect();
    session.budget.check(pattern.len() + 1, 0)?;
    let letters = pattern.iter().copied();
    let one_based = session.arguments.one_based;
    macro_rules! teach {
        ($machine:path, $matcher:expr) => {{
            let matcher = &$matcher;
            session.teach(
                matcher,
                &Single { pattern: &pattern, machine: $machine(matcher), one_based },
            )
        }};
    }
    match session.arguments.algorithm {
        Algorithm::Naive => teach!(Machine::Naive, Naive::new(letters)),
        Algorithm::Mp => teach!(Machine::Mp, MorrisPratt::new(letters)),
        Algorithm::Kmp => teach!(Machine::Kmp, KnuthMorrisPratt::new(letters)),
        Algorithm::Dfa => teach!(Machine::Dfa, PatternDfa::new(letters, &session.budget)?),
        Algorithm::Lazy => teach!(Machine::Lazy, LazyDfa::new(letters)),
        Algorithm::Dictionary => unreachable!("a dictionary has its own lesson"),
    }
}

/// A table as the books print it, with -1 for no border, and `shift` added to each entry.
fn numbers(table: &[Option<usize>], shift: i64) -> Vec<i64> {
    table.iter().map(|entry| entry.map_or(-1, |length| length as i64) + shift).collect()
}

fn or_dash(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| "-".into())
}

impl Single<'_> {
    /// The tables counted from `first`, each with its name.
    fn fallback_grid(
        &self,
        first: usize,
        tables: &[(&str, &[Option<usize>])],
        budget: &Budget,
    ) -> Result<Grid> {
        let mut grid = Grid::numeric();
        let offsets = (0..=self.pattern.len()).map(|index| (index + first).to_string());
        grid.push(once("i".into()).chain(offsets), budget)?;
        let letters = self.pattern.iter().map(|&letter| grid::letter(letter));
        grid.push(once("p[i]".into()).chain(letters), budget)?;
        for &(name, table) in tables {
            let cells = numbers(table, first as i64).into_iter().map(|cell| cell.to_string());
            grid.push(once(name.into()).chain(cells), budget)?;
        }
        Ok(grid)
    }

    fn fallback_grids(
        &self,
        strict: Option<&[Option<usize>]>,
        budget: &Budget,
    ) -> Result<Vec<Grid>> {
        let border = border_table(self.pattern);
        let names = [["border β(i)", "failure γ(i)"], ["s(i)", "r(i)"]];
        let grid = |(first, names): (usize, [&str; 2])| {
            let tables: Vec<_> = names.into_iter().zip(once(&border[..]).chain(strict)).collect();
            self.fallback_grid(first, &tables, budget)
        };
        names.into_iter().enumerate().take(1 + usize::from(self.one_based)).map(grid).collect()
    }

    fn state_cell(&self, state: usize) -> String {
        grid::marked(&state.to_string(), state == 0, state == self.pattern.len())
    }

    fn dfa_grid(&self, dfa: &PatternDfa<char>, budget: &Budget) -> Result<Grid> {
        let mut grid = Grid::default();
        let heading = ["    head", "subset", "tail", "hit", "|"].map(String::from).into_iter();
        let letters = dfa.letters().iter().map(|&letter| grid::letter(letter));
        grid.push(heading.chain(letters).chain(["other".into()]), budget)?;
        let set = |state| {
            let members: Vec<_> = dfa.subset(state).map(|member| member.to_string()).collect();
            format!("{{{}}}", members.join(","))
        };
        for state in 0..dfa.state_count() {
            let hit = or_dash(dfa.hit(state).map(|&hit| grid::letter(hit)));
            let tail = or_dash(dfa.tail(state).map(set));
            let about = [self.state_cell(state), set(state), tail, hit, "|".into()];
            let next = dfa.letters().iter().map(|letter| dfa.next(state, letter).to_string());
            grid.push(about.into_iter().chain(next).chain(["0".into()]), budget)?;
        }
        Ok(grid)
    }

    fn lazy_grid(&self, lazy: &LazyDfa<char>, budget: &Budget) -> Result<Grid> {
        let mut grid = Grid::default();
        grid.push(["    state", "hit", "on a hit", "on a miss"], budget)?;
        for state in 0..lazy.state_count() {
            let hit = or_dash(lazy.hit(state).map(|&hit| grid::letter(hit)));
            let on_miss = lazy.tail(state).map_or("0, move".into(), |tail| format!("{tail}, stay"));
            let on_hit = or_dash(lazy.hit(state).map(|_| format!("{}, move", state + 1)));
            grid.push([self.state_cell(state), hit, on_hit, on_miss], budget)?;
        }
        Ok(grid)
    }
}

impl Lesson for Single<'_> {
    fn title(&self) -> String {
        let (pattern, states) =
            (grid::word(self.pattern), counted(self.pattern.len() + 1, "state"));
        match self.machine {
            Machine::Naive(_) => {
                format!("Naive search for {pattern}: no table; every start is tried")
            }
            Machine::Mp(_) => {
                format!("Morris-Pratt for {pattern}: a mismatch at i falls back to β(i)")
            }
            Machine::Kmp(_) => {
                format!("Knuth-Morris-Pratt for {pattern}: a mismatch at i falls back to γ(i)")
            }
            Machine::Dfa(_) => format!("The DFA for Σ*{pattern}: {states}"),
            Machine::Lazy(_) => format!("The lazy DFA for Σ*{pattern}: {states}"),
        }
    }

    fn tables(&self, budget: &Budget) -> Result<Vec<Grid>> {
        match self.machine {
            Machine::Naive(_) => Ok(Vec::new()),
            Machine::Mp(_) => self.fallback_grids(None, budget),
            Machine::Kmp(kmp) => self.fallback_grids(Some(kmp.failure()), budget),
            Machine::Dfa(dfa) => Ok(vec![self.dfa_grid(dfa, budget)?]),
            Machine::Lazy(lazy) => Ok(vec![self.lazy_grid(lazy, budget)?]),
        }
    }

    fn json(&self, _: &Budget) -> Result<Value> {
        let border = border_table(self.pattern);
        let fallback = |failure| {
            let mut object =
                json!({ "border": numbers(&border, 0), "failure": numbers(failure, 0) });
            if self.one_based {
                object["s"] = numbers(&border, 1).into();
                if matches!(self.machine, Machine::Kmp(_)) {
                    object["r"] = numbers(failure, 1).into();
                }
            }
            object
        };
        let automaton = |transitions: usize| json!({ "states": border.len(), "transitions": transitions, "tails": border });
        Ok(match self.machine {
            Machine::Naive(_) => json!({}),
            Machine::Mp(mp) => fallback(mp.failure()),
            Machine::Kmp(kmp) => fallback(kmp.failure()),
            Machine::Dfa(dfa) => automaton(dfa.state_count() * (dfa.letters().len() + 1)),
            Machine::Lazy(lazy) => automaton(lazy.transition_count()),
        })
    }

    fn diagram(&self) -> Diagram {
        match self.machine {
            Machine::Naive(naive) => naive.to_diagram(),
            Machine::Mp(mp) => mp.to_diagram(),
            Machine::Kmp(kmp) => kmp.to_diagram(),
            Machine::Dfa(dfa) => dfa.to_diagram(),
            Machine::Lazy(lazy) => lazy.to_diagram(),
        }
    }
}

impl Narrator for Single<'_> {
    fn unit(&self) -> &'static str {
        match self.machine {
            Machine::Dfa(_) | Machine::Lazy(_) => "transition",
            _ => "comparison",
        }
    }

    fn overlay(&self, step: Step, _: char) -> (Vec<char>, usize) {
        (self.pattern.to_vec(), step.from)
    }

    fn remark(&self, Step { from, to, kind, .. }: Step, letter: char) -> String {
        let letter = grid::letter(letter);
        let table = match (&self.machine, kind) {
            (Machine::Dfa(_) | Machine::Lazy(_), Move::Hit) => return format!("{from} → {to}"),
            (Machine::Dfa(_) | Machine::Lazy(_), Move::Miss) => {
                return format!("{from} → {to}, miss");
            }
            (Machine::Dfa(_) | Machine::Lazy(_), _) => return format!("{from} → {to}, miss, stay"),
            (_, Move::Hit) => return format!("{letter} = {letter}"),
            (Machine::Naive(_), _) => "next start".into(),
            (Machine::Mp(_), Move::Stay) => format!("β({from}) = {to}"),
            (Machine::Mp(_), _) => format!("β({from}) = -1"),
            (Machine::Kmp(_), Move::Stay) => format!("γ({from}) = {to}"),
            (Machine::Kmp(_), _) => format!("γ({from}) = -1"),
        };
        format!("{} ≠ {letter}, {table}", grid::letter(self.pattern[from]))
    }
}
