//! From an automaton to a regex, by eliminating states.
//!
//! The state whose removal adds the least text goes first. The same is tried on the minimal DFAs
//! of the language and of its reversal, where they are small, and the shortest result wins. A regex
//! can be exponentially longer than its automaton.

use std::collections::{BTreeMap, BTreeSet};

use super::Syntax;
use super::expression::{EPSILON, Expr, Expressions};
use crate::meter::{Footprint, Meter};
use crate::{AlphabetKind, Budget, Error, LimitError, Nfa};

/// A longer regex is of no use to a reader, and [`Syntax`] would refuse it.
const LONGEST: usize = 2 << 20;

/// An automaton whose moves read regexes. Parallel moves wait in a list until they are needed.
struct Graph {
    all: Expressions,
    leaving: Vec<BTreeMap<u32, Vec<Expr>>>,
    entering: Vec<BTreeSet<u32>>,
    /// The total size of the moves that enter and leave each state, loops apart.
    sizes: Vec<[usize; 2]>,
    moves: usize,
}

impl Graph {
    fn add(&mut self, from: u32, expr: Expr, to: u32) {
        self.leaving[from as usize].entry(to).or_default().push(expr);
        self.moves += 1;
        if from != to {
            self.entering[to as usize].insert(from);
            self.sizes[to as usize][0] += self.all.size(expr);
            self.sizes[from as usize][1] += self.all.size(expr);
        }
    }

    /// Removes the moves from one state to another, and returns their choice.
    fn take(&mut self, from: u32, to: u32) -> Option<Expr> {
        let branches = self.leaving[from as usize].remove(&to)?;
        self.moves -= branches.len();
        if from != to {
            let size: usize = branches.iter().map(|&expr| self.all.size(expr)).sum();
            self.entering[to as usize].remove(&from);
            self.sizes[to as usize][0] -= size;
            self.sizes[from as usize][1] -= size;
        }
        Some(self.all.choice(branches))
    }

    /// The text that eliminating `state` adds, then the text that it touches, which makes a chain
    /// fold up as a balanced tree.
    fn weight(&self, state: u32) -> (usize, usize) {
        let leaving = &self.leaving[state as usize];
        let loops = leaving.get(&state);
        let loop_size: usize = loops.into_iter().flatten().map(|&expr| self.all.size(expr)).sum();
        let sources = self.entering[state as usize].len();
        let targets = leaving.len() - usize::from(loops.is_some());
        let [size_in, size_out] = self.sizes[state as usize];
        let copies = [(size_in, targets), (size_out, sources), (loop_size, sources * targets)];
        let added = copies.map(|(size, copies)| size.saturating_mul(copies.saturating_sub(1)));
        (added.into_iter().fold(0, usize::saturating_add), size_in + size_out + loop_size)
    }

    /// Bridges `state`, and returns its neighbours.
    fn eliminate(&mut self, state: u32, longest: usize, meter: &Meter) -> Result<Vec<u32>, Error> {
        let repeated = self.take(state, state).map_or(EPSILON, |expr| self.all.star(expr));
        let sources: Vec<_> = self.entering[state as usize].iter().copied().collect();
        let targets: Vec<_> = self.leaving[state as usize].keys().copied().collect();
        let exits: Vec<_> =
            targets.iter().filter_map(|&to| Some((self.take(state, to)?, to))).collect();
        for &from in &sources {
            let Some(entry) = self.take(from, state) else { continue };
            for &(exit, to) in &exits {
                let path = self.all.sequence(&[entry, repeated, exit]);
                self.require_readable(path, longest)?;
                self.add(from, path, to);
                meter.tick(64 + self.all.size(path), 0, || self.bytes())?;
            }
        }
        Ok([sources, targets].concat())
    }

    fn require_readable(&self, expr: Expr, longest: usize) -> Result<(), Error> {
        if self.all.size(expr) > longest {
            return Err(too_long());
        }
        if self.all.depth(expr) > Syntax::NEST_LIMIT {
            return Err(too_deep());
        }
        Ok(())
    }
}

impl Footprint for Graph {
    fn bytes(&self) -> usize {
        // A B-tree allocates eleven entries at a time.
        self.all.bytes() + 560 * self.leaving.len() + 112 * self.moves
    }
}

fn too_long() -> Error {
    Error::NoRegex(format!("it would be longer than {} MiB", LONGEST >> 20))
}

fn too_deep() -> Error {
    Error::NoRegex(format!("it would nest deeper than {} levels", Syntax::NEST_LIMIT))
}

/// A regex for `nfa`, which is trim and not empty, unless it passes `longest` bytes.
fn eliminate_all(nfa: &Nfa, longest: usize, meter: &Meter) -> Result<String, Error> {
    let count = nfa.state_count();
    meter.check(0, 560 * count + 112 * nfa.transition_count())?;
    let mut graph = Graph {
        all: Expressions::new(),
        leaving: vec![BTreeMap::new(); count + 2],
        entering: vec![BTreeSet::new(); count + 2],
        sizes: vec![[0; 2]; count + 2],
        moves: 0,
    };
    let (start, end) = (count as u32, count as u32 + 1);
    nfa.initial.iter().for_each(|state| graph.add(start, EPSILON, state.0));
    for state in nfa.states() {
        for (label, to) in nfa.arrows(state) {
            let label = graph.all.set(label);
            graph.add(state.0, label, to.0);
        }
        nfa.epsilons(state).iter().for_each(|to| graph.add(state.0, EPSILON, to.0));
        if nfa.is_final(state) {
            graph.add(state.0, EPSILON, end);
        }
    }
    let mut weights: Vec<_> = (0..start).map(|state| graph.weight(state)).collect();
    let mut queue: BTreeSet<_> = weights.iter().copied().zip(0..).collect();
    while let Some((_, state)) = queue.pop_first() {
        for neighbour in graph.eliminate(state, longest, meter)?.into_iter().filter(|&s| s < start)
        {
            let weight = &mut weights[neighbour as usize];
            queue.remove(&(*weight, neighbour));
            *weight = graph.weight(neighbour);
            queue.insert((*weight, neighbour));
        }
    }
    let whole = graph.take(start, end).expect("a path leads from the start to the end");
    graph.require_readable(whole, longest)?;
    let is_bytes = nfa.alphabet.kind() == AlphabetKind::Bytes;
    let (text, nesting) =
        super::print::print(&graph.all, whole, is_bytes, longest).ok_or_else(too_long)?;
    if nesting > Syntax::NEST_LIMIT { Err(too_deep()) } else { Ok(text) }
}

impl Nfa {
    /// A regex for the same language, simplified for reading.
    ///
    /// [`from_regex`](Self::from_regex) reads it back, or for an automaton over bytes,
    /// [`from_regex_with`](Self::from_regex_with) over bytes. It fails with [`Error::NoRegex`] if a
    /// word holds a token of several characters, or if the regex would be too long or too deep to
    /// read back.
    ///
    /// ```
    /// use fa_core::{Budget, Nfa};
    ///
    /// let budget = Budget::new();
    /// let nfa = Nfa::from_regex(r"\w+")?.intersection(&Nfa::from_regex(r"v\d.*")?, &budget)?;
    /// assert_eq!(nfa.to_regex(&budget)?, r"v\d\w*");
    /// # Ok::<(), fa_core::Error>(())
    /// ```
    pub fn to_regex(&self, budget: &Budget) -> Result<String, Error> {
        let meter = Meter::new(budget).holding(4 * self.bytes());
        meter.check(0, 0)?;
        let nfa = self.trim().spelled_in_characters()?;
        if nfa.state_count() == 0 {
            return Ok(r"[^\s\S]".into());
        }
        // A DFA much larger than the automaton will not give a shorter regex.
        let most = 2 * nfa.state_count() + 16;
        let small =
            budget.clone().with_max_states(budget.max_states().map_or(most, |max| max.min(most)));
        let mut best = eliminate_all(&nfa, LONGEST, &meter);
        for backwards in [false, true] {
            let turn = |nfa: Nfa| if backwards { nfa.reverse() } else { nfa };
            let other = turn(nfa.clone()).minimal_dfa(&small).and_then(|dfa| {
                let longest = best.as_ref().map_or(LONGEST, |text| LONGEST.min(4 * text.len()));
                eliminate_all(&turn(dfa.into()), longest, &meter)
            });
            match other {
                Ok(text) if best.as_ref().ok().is_none_or(|best| text.len() < best.len()) => {
                    best = Ok(text)
                }
                Err(stop @ Error::Limit(LimitError::Time(_) | LimitError::Cancelled)) => {
                    return Err(stop);
                }
                _ => {}
            }
        }
        best
    }

    /// The automaton over characters or bytes, if all that it reads are such.
    fn spelled_in_characters(self) -> Result<Nfa, Error> {
        if matches!(self.alphabet.kind(), AlphabetKind::Chars | AlphabetKind::Bytes) {
            return Ok(self);
        }
        let unicode = crate::Alphabet::unicode();
        let spellable = self.alphabet.translate(unicode.symbols(), &unicode);
        let labels = self.edges.items.iter().map(|edge| &self.labels[edge.label as usize]);
        match labels.filter_map(|label| label.difference(&spellable).first()).next() {
            Some(token) => {
                let name = self.alphabet.name(token);
                Err(Error::NoRegex(format!("the symbol `{name}` is not a single character")))
            }
            None => Ok(self.with_alphabet(&unicode)),
        }
    }
}
