//! What the classical matchers of [`single`](crate::single) and
//! [`dictionary`](crate::dictionary) share: one way to run them, resume them and watch them.
//!
//! A matcher is immutable. A [`Run`] holds its place in the text, so the text may arrive in
//! chunks of any size. Every comparison or transition is reported to an [`Observer`]; the
//! default observer, `()`, compiles to nothing.
//!
//! ```
//! use fa_string::matcher::Matcher;
//! use fa_string::single::MorrisPratt;
//!
//! let matcher = MorrisPratt::new(["to", "be"]);
//! let text = "to be or not to be".split(' ');
//! assert_eq!(matcher.find_all(text.clone())[1].start, 4);
//! assert_eq!(matcher.count_steps(text), 6);
//! ```

mod table;

use std::borrow::Borrow;
use std::fmt::Display;

pub(crate) use table::{Table, check_letters};

/// A pattern found in the text. Offsets count letters from 0.
///
/// ```
/// use fa_string::{matcher::Matcher, single::Naive};
///
/// let found = Naive::new("né".chars()).find_all("ané".chars())[0];
/// assert_eq!((found.pattern, found.start, found.end), (0, 1, 3));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// The index of the word in its dictionary; 0 for a single pattern.
    pub pattern: usize,
    /// The offset of the first letter.
    pub start: usize,
    /// The offset just past the last letter.
    pub end: usize,
}

/// One comparison of letters, or one transition.
///
/// A state is the number of letters matched so far or, in a dictionary, the index of a state of
/// its trie.
///
/// ```
/// use fa_string::matcher::{Matcher, Move, Step};
/// use fa_string::single::LazyDfa;
///
/// let mut moves = Vec::new();
/// let lazy = LazyDfa::new("ab".chars());
/// lazy.run().observed(|step: Step| moves.push(step.kind)).feed("ac".chars(), |_| {});
/// assert_eq!(moves, [Move::Hit, Move::Stay, Move::Miss]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The offset of the letter under the head.
    pub position: usize,
    /// The state before the step.
    pub from: usize,
    /// The state after it.
    pub to: usize,
    /// What the head does.
    pub kind: Move,
}

/// What the head does in a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// The letter extends what was matched, and the head moves on.
    Hit,
    /// It does not, and the head moves on.
    Miss,
    /// It does not, and the head stays put while the matcher falls back.
    Stay,
    /// It does not, and the head goes back to try the next start. Only the naive search does so.
    Restart,
}

/// Watches a [`Run`]. Any closure that takes a [`Step`] is an observer, and `()` ignores all.
pub trait Observer {
    /// Called once for each step, in order.
    fn step(&mut self, step: Step);
}

impl Observer for () {
    #[inline]
    fn step(&mut self, _: Step) {}
}

impl<F: FnMut(Step)> Observer for F {
    #[inline]
    fn step(&mut self, step: Step) {
        self(step);
    }
}

/// A letter as a drawing shows it, so that a space can be seen.
pub(crate) fn label(letter: &impl Display) -> String {
    letter.to_string().replace(' ', "␣")
}

pub(crate) mod sealed {
    use super::{Move, Observer, Step};

    /// The reading head, which reports the steps taken at its position.
    pub struct Head<O> {
        pub(crate) position: usize,
        pub(crate) observer: O,
    }

    impl<O: Observer> Head<O> {
        /// Reports a step, and returns the state that it leads to.
        #[inline]
        pub(crate) fn step(&mut self, from: usize, kind: Move, to: usize) -> usize {
            self.observer.step(Step { position: self.position, from, to, kind });
            to
        }
    }

    /// The algorithm behind a [`Matcher`](super::Matcher).
    pub trait Engine<L> {
        /// All that is remembered of the text.
        type State: Default;

        /// Takes in the letter under the head.
        fn read(&self, state: &mut Self::State, letter: &L, head: &mut Head<impl Observer>);

        /// Gives the index and length of each pattern that ends here, longest first.
        fn endings(&self, state: &Self::State, found: impl FnMut(usize, usize));
    }
}

/// A classical matcher over letters of type `L`. See the [module](self) for an example.
///
/// It finds every occurrence, overlapping or not, in the order of their ends and then the
/// longest first. The empty pattern occurs at every offset, the end of the text included.
pub trait Matcher<L>: sealed::Engine<L> + Sized {
    /// Starts a run at the beginning of a text.
    fn run(&self) -> Run<'_, L, Self> {
        let head = sealed::Head { position: 0, observer: () };
        Run { matcher: self, state: Self::State::default(), head, started: false }
    }

    /// Every occurrence in `text`.
    fn find_all(&self, text: impl IntoIterator<Item: Borrow<L>>) -> Vec<Occurrence> {
        let mut all = Vec::new();
        self.run().feed(text, |occurrence| all.push(occurrence));
        all
    }

    /// The number of comparisons or transitions that searching `text` takes.
    fn count_steps(&self, text: impl IntoIterator<Item: Borrow<L>>) -> u64 {
        let mut steps = 0;
        self.run().observed(|_| steps += 1).feed(text, |_| {});
        steps
    }
}

/// A search in progress.
///
/// ```
/// use fa_string::{matcher::Matcher, single::KnuthMorrisPratt};
///
/// let matcher = KnuthMorrisPratt::new(*b"nano");
/// let (mut run, mut starts) = (matcher.run(), Vec::new());
/// for chunk in [b"ban", b"ana", b"not"] {
///     run.feed(chunk, |found| starts.push(found.start));
/// }
/// assert_eq!(starts, [4]);
/// ```
pub struct Run<'a, L, M: Matcher<L>, O = ()> {
    matcher: &'a M,
    state: M::State,
    head: sealed::Head<O>,
    started: bool,
}

impl<'a, L, M: Matcher<L>, O: Observer> Run<'a, L, M, O> {
    /// Reports the steps from here on to `observer`.
    pub fn observed<P: Observer>(self, observer: P) -> Run<'a, L, M, P> {
        let head = sealed::Head { position: self.head.position, observer };
        Run { matcher: self.matcher, state: self.state, head, started: self.started }
    }

    /// Reads the next chunk of the text, and reports the occurrences that end in it.
    pub fn feed(
        &mut self,
        chunk: impl IntoIterator<Item: Borrow<L>>,
        mut found: impl FnMut(Occurrence),
    ) {
        if !std::mem::replace(&mut self.started, true) {
            self.report(&mut found);
        }
        for letter in chunk {
            self.matcher.read(&mut self.state, letter.borrow(), &mut self.head);
            self.head.position += 1;
            self.report(&mut found);
        }
    }

    fn report(&self, found: &mut impl FnMut(Occurrence)) {
        let end = self.head.position;
        self.matcher.endings(&self.state, |pattern, length| {
            found(Occurrence { pattern, start: end - length, end });
        });
    }
}
