//! Rules: the local relations that a system is made of.
//!
//! A rule is a list of actions, each on one variable, so it is a product of partial
//! functions. Every finite relation is a union of such products.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

/// One way for a state to change. Variables that the rule does not name keep their values.
///
/// Actions apply in the order given, and the rule fires only if all of them can. A choice
/// among several outcomes is several rules.
///
/// ```
/// use fa_core::Budget;
/// use fa_mdd::reach::{Rule, System};
///
/// // Trade two of variable 0 for one of variable 1, while there are fewer than three.
/// let mut system = System::new([10, 0]);
/// system.add_rule(Rule::new().take(0, 2).when(1, ..3).give(1, 1))?;
/// let states = system.saturate(&Budget::new())?;
/// assert!(states.contains(&[4, 3]) && !states.contains(&[2, 4]));
/// # Ok::<(), fa_mdd::reach::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Rule {
    pub(crate) actions: Vec<(usize, Action)>,
}

/// A partial function on the values of one variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    /// Keeps a value between these two, both included.
    Within(u64, u64),
    Take(u64),
    Give(u64),
    Set(u64),
    Map(Function),
}

/// A caller's function, equal only to its own clones.
#[derive(Clone)]
pub(crate) struct Function(Arc<dyn Fn(u64) -> Option<u64> + Send + Sync>);

/// What a list of actions did to some values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Fired,
    Disabled,
    /// No action refused, but the value at this index passed `u64::MAX`.
    Overflow(usize),
}

impl Rule {
    /// The rule that always fires and changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fires only while `variable` lies in `range`.
    pub fn when(self, variable: usize, range: impl RangeBounds<u64>) -> Self {
        let low = match range.start_bound() {
            Bound::Included(&low) => Some(low),
            Bound::Excluded(&low) => low.checked_add(1),
            Bound::Unbounded => Some(0),
        };
        let high = match range.end_bound() {
            Bound::Included(&high) => Some(high),
            Bound::Excluded(&high) => high.checked_sub(1),
            Bound::Unbounded => Some(u64::MAX),
        };
        let (low, high) = low.zip(high).unwrap_or((1, 0));
        self.then(variable, Action::Within(low, high))
    }

    /// Subtracts `amount` from `variable`, and fires only if it holds that much.
    pub fn take(self, variable: usize, amount: u64) -> Self {
        self.then(variable, Action::Take(amount))
    }

    /// Adds `amount` to `variable`. Reaching a value past `u64::MAX` is an error.
    pub fn give(self, variable: usize, amount: u64) -> Self {
        self.then(variable, Action::Give(amount))
    }

    /// Sets `variable` to `value`.
    pub fn set(self, variable: usize, value: u64) -> Self {
        self.then(variable, Action::Set(value))
    }

    /// Replaces `variable` by what `function` makes of it, and fires only if that is `Some`.
    ///
    /// The function must be pure. It is called as values are found, so their range need not
    /// be known.
    ///
    /// ```
    /// use fa_core::Budget;
    /// use fa_mdd::reach::{Rule, System};
    ///
    /// let mut collatz = System::new([27]);
    /// collatz.add_rule(Rule::new().map(0, |n| Some(if n % 2 == 0 { n / 2 } else { 3 * n + 1 })))?;
    /// assert_eq!(collatz.saturate(&Budget::new())?.maxima(), [9232]);
    /// # Ok::<(), fa_mdd::reach::Error>(())
    /// ```
    pub fn map(
        self,
        variable: usize,
        function: impl Fn(u64) -> Option<u64> + Send + Sync + 'static,
    ) -> Self {
        self.then(variable, Action::Map(Function(Arc::new(function))))
    }

    fn then(mut self, variable: usize, action: Action) -> Self {
        self.actions.push((variable, action));
        self
    }
}

/// Runs `actions` on `values`, which are meaningless afterwards unless they fired.
pub(crate) fn apply(actions: &[(usize, Action)], values: &mut [u64]) -> Outcome {
    let mut outcome = Outcome::Fired;
    for (index, action) in actions {
        let value = values[*index];
        let next = match *action {
            Action::Within(low, high) => (low..=high).contains(&value).then_some(value),
            Action::Take(amount) => value.checked_sub(amount),
            Action::Give(amount) => value.checked_add(amount).or_else(|| {
                outcome = Outcome::Overflow(*index);
                Some(u64::MAX)
            }),
            Action::Set(value) => Some(value),
            Action::Map(ref function) => function.0(value),
        };
        let Some(next) = next else { return Outcome::Disabled };
        values[*index] = next;
    }
    outcome
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).cast::<()>().hash(state);
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Function")
    }
}
