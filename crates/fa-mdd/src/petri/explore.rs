//! The questions that are asked of a net: its counts and bounds, and whether it can get stuck.

use std::num::NonZeroUsize;

use fa_core::Budget;
use num_bigint::BigUint;

use super::model::{Model, Pooling, rule};
use super::net::{Effect, Net, Place, Transition};
use super::order::Planner;
use super::{Error, race, trace};
use crate::reach::{States, System};

/// More threads than this would only try orders that have little chance.
const MOST_THREADS: usize = 8;

/// The size of a net's reachability graph, and its bounds.
///
/// ```
/// use fa_core::Budget;
///
/// let mut net = fa_mdd::petri::Net::new();
/// let (full, empty) = (net.add_place("full", 3), net.add_place("empty", 0));
/// let pour = net.add_transition("pour");
/// net.add_input(full, pour, 1)?;
/// net.add_output(pour, empty, 2)?;
///
/// let space = net.state_space(&Budget::new())?;
/// assert_eq!((space.states(), space.arcs()), (&4u8.into(), &3u8.into()));
/// assert_eq!((space.max_tokens_in_place(), space.max_tokens_per_marking()), (6, 6));
/// assert_eq!(space.bound(full), 3);
/// # Ok::<(), fa_mdd::petri::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateSpace {
    states: BigUint,
    arcs: BigUint,
    bounds: Vec<u64>,
    max_tokens_per_marking: u128,
}

impl StateSpace {
    pub(super) fn new(
        net: &Net,
        model: &Model,
        reached: &States,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (states, arcs) = reached.count_enabled(&model.guards, &model.parts, budget)?;
        let places = || model.variables.iter().zip(net.initial_marking());
        let maxima = reached.maxima();
        let bounds =
            places().map(|(variable, &tokens)| variable.map_or(tokens, |v| maxima[v])).collect();
        let fullest = reached.cheapest(|_, tokens| [-i128::from(tokens), 0]);
        let constants =
            places().filter(|(variable, _)| variable.is_none()).map(|(_, &tokens)| tokens);
        let max_tokens_per_marking = fullest.into_iter().chain(constants).map(u128::from).sum();
        Ok(Self { states, arcs, bounds, max_tokens_per_marking })
    }

    /// The number of reachable markings.
    pub fn states(&self) -> &BigUint {
        &self.states
    }

    /// The number of pairs of a reachable marking and a transition that it enables.
    pub fn arcs(&self) -> &BigUint {
        &self.arcs
    }

    /// The most tokens that `place` ever holds. Panics if it belongs to another, larger net.
    pub fn bound(&self, place: Place) -> u64 {
        self.bounds[place.index()]
    }

    /// The most tokens that any place ever holds.
    pub fn max_tokens_in_place(&self) -> u64 {
        self.bounds.iter().copied().max().unwrap_or(0)
    }

    /// The most tokens that all the places together ever hold.
    pub fn max_tokens_per_marking(&self) -> u128 {
        self.max_tokens_per_marking
    }
}

/// Explores nets within a budget, racing variable orders on several threads.
///
/// The results are the same for any number of threads. The budget's bound on states counts the
/// nodes of a diagram; if it has one, a single thread is used.
///
/// ```
/// use std::num::NonZeroUsize;
/// use fa_core::Budget;
/// use fa_mdd::petri::{Explorer, Net};
///
/// let mut net = Net::new();
/// let (fuel, burn) = (net.add_place("fuel", 5), net.add_transition("burn"));
/// net.add_input(fuel, burn, 2)?;
///
/// let explorer = Explorer::new(Budget::new()).with_threads(NonZeroUsize::MIN);
/// let (space, trace) = explorer.state_space_and_deadlock(&net)?;
/// assert_eq!(space, explorer.state_space(&net)?);
/// assert_eq!(trace, Some(vec![burn, burn]));
/// # Ok::<(), fa_mdd::petri::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explorer {
    budget: Budget,
    threads: usize,
}

impl Explorer {
    /// An explorer with a thread for each core, up to eight.
    pub fn new(budget: Budget) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Self { budget, threads: cores.min(MOST_THREADS) }
    }

    /// Sets the number of threads, the caller's among them. At most 256 are used.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: threads.get().min(256), ..self }
    }

    /// The counts and bounds of `net`.
    pub fn state_space(&self, net: &Net) -> Result<StateSpace, Error> {
        let model = Model::new(net, Pooling::Free);
        let reached = race::race(net, &model, self.threads, &self.budget)?;
        StateSpace::new(net, &model, &reached, &self.budget)
    }

    /// The counts and bounds of `net`, and a firing sequence from its initial marking to one
    /// that enables no transition, if there is one. In a small net it is a shortest one.
    pub fn state_space_and_deadlock(
        &self,
        net: &Net,
    ) -> Result<(StateSpace, Option<Vec<Transition>>), Error> {
        let model = Model::new(net, Pooling::KeepingDeadlocks);
        let reached = race::race(net, &model, self.threads, &self.budget)?;
        let space = StateSpace::new(net, &model, &reached, &self.budget)?;
        Ok((space, trace::deadlock(net, &model, &reached, &self.budget)?))
    }
}

impl Net {
    /// The counts and bounds of this net. [`Explorer`] has more to offer.
    pub fn state_space(&self, budget: &Budget) -> Result<StateSpace, Error> {
        Explorer::new(budget.clone()).state_space(self)
    }

    /// This net as a [`System`], with a rule for each transition, and the place of each variable.
    ///
    /// The variables are in the order that would enter the race first.
    ///
    /// ```
    /// use fa_core::Budget;
    ///
    /// let mut net = fa_mdd::petri::Net::new();
    /// let (fuel, burn) = (net.add_place("fuel", 5), net.add_transition("burn"));
    /// net.add_input(fuel, burn, 2)?;
    ///
    /// let (system, places) = net.to_system();
    /// assert_eq!(places, [fuel]);
    /// assert_eq!(system.saturate(&Budget::new())?.iter().collect::<Vec<_>>(), [[1], [3], [5]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_system(&self) -> (System, Vec<Place>) {
        let model = Model::new(self, Pooling::Off);
        let [plan, _] = Planner::new(&model).plans(0, None, &Budget::new());
        let (changing, constant): (Vec<_>, Vec<_>) =
            self.places().partition(|place| model.variables[place.index()].is_some());
        let places: Vec<_> = plan
            .levels
            .concat()
            .into_iter()
            .map(|variable| changing[variable])
            .chain(constant)
            .collect();
        let mut variables = vec![0; places.len()];
        places.iter().enumerate().for_each(|(variable, place)| variables[place.index()] = variable);
        let renamed = |effect: Effect| Effect { place: variables[effect.place], ..effect };
        let rules = self
            .transitions()
            .map(|transition| rule(self.effects(transition).map(renamed)))
            .collect();
        let initial = places.iter().map(|place| self.initial_marking()[place.index()]).collect();
        (System::from_parts(initial, rules), places)
    }
}
