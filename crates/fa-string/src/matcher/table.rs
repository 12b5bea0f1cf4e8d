//! A full transition table: a column for each letter of the patterns, a row for each state.
//!
//! Any other letter leads to state 0, and needs no column. A step is one hash look-up and one
//! read; the table takes four bytes a cell.

use std::hash::Hash;

use fa_core::{Alphabet, Budget, Dfa, DfaBuilder, Error, LimitError, Symbol, SymbolSet};
use hashbrown::HashMap;

#[derive(Clone, Debug)]
pub(crate) struct Table<L> {
    letters: Vec<L>,
    columns: HashMap<L, usize>,
    states: usize,
    cells: Vec<u32>,
}

impl<L: Clone + Eq + Hash> Table<L> {
    /// A table in which every transition leads to state 0.
    pub fn new<'a>(
        states: usize,
        used: impl IntoIterator<Item = &'a L>,
        budget: &Budget,
    ) -> Result<Self, LimitError>
    where
        L: 'a,
    {
        let (mut letters, mut columns) = (Vec::new(), HashMap::new());
        for letter in used {
            columns.entry(letter.clone()).or_insert_with(|| {
                letters.push(letter.clone());
                letters.len() - 1
            });
        }
        let cells = states.saturating_mul(letters.len());
        budget.check(states, cells.saturating_mul(size_of::<u32>()))?;
        Ok(Self { letters, columns, states, cells: vec![0; cells] })
    }

    /// The letters that have a column, in the order of their first use.
    pub fn letters(&self) -> &[L] {
        &self.letters
    }

    pub fn next(&self, state: usize, letter: &L) -> usize {
        assert!(state < self.states, "there is no state {state}");
        let row = state * self.letters.len();
        self.columns.get(letter).map_or(0, |column| self.cells[row + column] as usize)
    }

    pub fn set(&mut self, state: usize, letter: &L, next: usize) {
        let next = u32::try_from(next).expect("states are numbered in 32 bits");
        self.cells[state * self.letters.len() + self.columns[letter]] = next;
    }

    pub fn copy_row(&mut self, from: usize, to: usize) {
        let width = self.letters.len();
        self.cells.copy_within(from * width..(from + 1) * width, to * width);
    }

    /// The complete DFA over `alphabet` with the same state numbers.
    pub fn to_dfa(
        &self,
        alphabet: &Alphabet,
        is_final: impl Fn(usize) -> bool,
    ) -> Result<Dfa, Error>
    where
        L: Into<Symbol>,
    {
        let others = alphabet.symbols().difference(&check_letters(&self.letters, alphabet)?);
        let mut builder = DfaBuilder::new();
        let states: Vec<_> = (0..self.states).map(|_| builder.add_state()).collect();
        for (index, &state) in states.iter().enumerate() {
            for letter in &self.letters {
                let symbol: Symbol = letter.clone().into();
                builder.add_transition(state, symbol, states[self.next(index, letter)]);
            }
            if !others.is_empty() {
                builder.add_transition(state, &others, states[0]);
            }
            if is_final(index) {
                builder.set_final(state);
            }
        }
        builder.build(states[0], alphabet.clone())
    }
}

/// The set of `letters`, which must all be in `alphabet`.
pub(crate) fn check_letters<'a, L: Clone + Into<Symbol> + 'a>(
    letters: impl IntoIterator<Item = &'a L>,
    alphabet: &Alphabet,
) -> Result<SymbolSet, Error> {
    let used: SymbolSet = letters.into_iter().cloned().collect();
    match used.difference(alphabet.symbols()).first() {
        Some(symbol) => Err(Error::UnknownSymbol(alphabet.name(symbol).into())),
        None => Ok(used),
    }
}
