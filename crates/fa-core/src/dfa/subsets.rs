//! The subset construction as textbooks show it: each state of the DFA knows its subset.

use std::sync::Arc;

use super::Dfa;
use super::determinize::Construction;
use crate::alphabet::Classes;
use crate::graph::Rows;
use crate::meter::{Footprint, Meter};
use crate::powerset::{Powerset, blocks};
use crate::{Budget, Error, LimitError, Nfa, StateId};

/// A DFA whose states are sets of an NFA's states, and are named after them.
///
/// ```
/// use fa_core::{Alphabet, Budget, Nfa, StateId};
///
/// let ends_in_01 = Nfa::keywords(["01"], &Alphabet::chars("01"))?;
/// let subsets = ends_in_01.subsets(&Budget::new())?;
/// let last = StateId::new(2);
/// assert_eq!(subsets.subset(last), [0, 2].map(StateId::new));
/// assert_eq!(subsets.dfa().name(last), Some("{0,2}"));
/// assert_eq!(ends_in_01.all_subsets(&Budget::new())?.dfa().state_count(), 8);
/// # Ok::<(), fa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Subsets {
    dfa: Dfa,
    subsets: Rows<StateId>,
}

impl Subsets {
    /// Completes `construction`, and names its states.
    fn new(
        nfa: &Nfa,
        mut construction: Construction,
        classes: Classes,
        meter: &Meter,
    ) -> Result<Self, LimitError> {
        construction.advance(usize::MAX, meter)?;
        let meter = meter.holding(construction.bytes());
        let mut dfa = construction.take_dfa(&nfa.alphabet, Arc::new(classes));
        let mut subsets = Rows::default();
        for state in dfa.states() {
            subsets
                .items
                .extend(blocks::members(construction.powerset.sets.get(state.0)).map(StateId));
            subsets.end_row();
            let name =
                |&member: &StateId| nfa.name(member).map_or(member.to_string(), String::from);
            let members: Vec<_> = subsets.row(state.0).iter().map(name).collect();
            let name = format!("{{{}}}", members.join(","));
            dfa.names.push(state, &name);
            meter.tick(name.len(), 0, || subsets.bytes() + dfa.names.bytes())?;
        }
        Ok(Self { dfa, subsets })
    }

    /// The DFA. Written as a transition table, it is the table of the construction.
    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// The DFA, without the subsets.
    pub fn into_dfa(self) -> Dfa {
        self.dfa
    }

    /// The NFA's states that `state` of the DFA stands for, ascending.
    pub fn subset(&self, state: StateId) -> &[StateId] {
        self.subsets.row(state.0)
    }
}

impl Nfa {
    /// The accessible subset construction, in order of discovery and without the empty set.
    pub fn subsets(&self, budget: &Budget) -> Result<Subsets, Error> {
        let meter = Meter::new(budget).holding(self.bytes());
        let (construction, classes) = Construction::textbook(self, &meter)?;
        Ok(Subsets::new(self, construction, classes, &meter)?)
    }

    /// The full subset construction: a complete DFA of all 2^n subsets, ordered by size, then by
    /// members.
    pub fn all_subsets(&self, budget: &Budget) -> Result<Subsets, Error> {
        let meter = Meter::new(budget).holding(self.bytes());
        let count = u32::try_from(self.state_count()).ok().and_then(|n| 1usize.checked_shl(n));
        let count = count.unwrap_or(usize::MAX);
        // This refuses 32 states and more, whatever the budget.
        meter.check(count, count.saturating_mul(64))?;
        let mut masks: Vec<u32> = (0..count as u32).collect();
        masks.sort_unstable_by_key(|mask| (mask.count_ones(), !mask.reverse_bits()));

        let (mut construction, classes) = Construction::textbook(self, &meter)?;
        let accessible = std::mem::take(&mut construction.powerset.sets);
        let sets = &mut construction.powerset.sets;
        for mask in masks {
            sets.intern(&blocks::sparse(&[mask]).collect::<Vec<_>>());
        }
        let initial = StateId(sets.intern(accessible.get(Powerset::INITIAL)));
        let mut subsets = Subsets::new(self, construction, classes, &meter)?;
        subsets.dfa.initial = initial;
        subsets.dfa.edges = subsets.dfa.moves_completed(StateId(0), &meter)?;
        Ok(subsets)
    }
}
