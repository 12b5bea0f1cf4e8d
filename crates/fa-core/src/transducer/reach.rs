//! The words that any number of steps of a relation reach from a language.
//!
//! Layer k holds the words first reached in k steps, as a minimal DFA. The search may never end,
//! since reachability is undecidable, so it takes a bound on the steps as well as a budget.

use super::join::singleton;
use super::{Track, Transducer};
use crate::meter::Footprint;
use crate::{Budget, Error, Nfa, Word};

/// How [`Transducer::reach`] ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reach {
    /// No step reaches anything new, and no word to avoid was met.
    #[non_exhaustive]
    FixedPoint {
        /// Every reachable word, as a minimal deterministic automaton.
        reachable: Box<Nfa>,
        /// The number of steps that reached a new word.
        steps: usize,
    },
    /// A path of the fewest steps from a start word to a word to avoid.
    Path(Vec<Word>),
    /// New words were still turning up after the last step allowed.
    Unfinished,
}

impl Transducer {
    /// Applies [`post`](Self::post) to `start` until nothing new is reached, a word of `avoid` is
    /// reached, or `max_steps` steps were not enough.
    ///
    /// ```
    /// # #[cfg(feature = "regex")] {
    /// use fa_core::transducer::{Reach, Transducer};
    /// use fa_core::{Alphabet, Budget, Nfa};
    ///
    /// let budget = Budget::new();
    /// let pass_token = Transducer::from_regex("n*t:nn:tn*", &Alphabet::unicode(), &budget)?;
    /// let (start, last) = (Nfa::from_regex("tnn")?, Nfa::from_regex("n*t")?);
    /// let Reach::Path(path) = pass_token.reach(&start, Some(&last), 100, &budget)? else {
    ///     panic!("the token gets to the end");
    /// };
    /// assert_eq!(path.iter().map(|word| word.to_string()).collect::<Vec<_>>(), ["tnn", "ntn", "nnt"]);
    /// # }
    /// # Ok::<(), fa_core::Error>(())
    /// ```
    pub fn reach(
        &self,
        start: &Nfa,
        avoid: Option<&Nfa>,
        max_steps: usize,
        budget: &Budget,
    ) -> Result<Reach, Error> {
        let minimal = |nfa: Nfa| nfa.minimal_dfa(budget).map(Nfa::from);
        let alphabet = self.alphabet.merge(start.alphabet())?;
        let step = self.with_alphabet(&alphabet);
        let start = Self::identity(&start.with_alphabet(&alphabet)).with_pad(step.pad);
        let mut layer = minimal(start.project(Track::Input))?;
        let mut seen = layer.clone();
        let (mut earlier, mut bytes) = (Vec::new(), 0);
        for steps in 0..=max_steps {
            if let Some(avoid) = avoid {
                if let Some(end) = layer.intersection(avoid, budget)?.shortest_word() {
                    return Ok(Reach::Path(step.path_to(end, &earlier, budget)?));
                }
                bytes += layer.bytes();
                earlier.push(layer.clone());
            }
            budget.check(seen.state_count(), bytes)?;
            layer = minimal(step.post(&layer, budget)?.difference(&seen, budget)?)?;
            if layer.is_empty() {
                return Ok(Reach::FixedPoint { reachable: Box::new(seen), steps });
            }
            seen = minimal(seen.union(&layer, budget)?)?;
        }
        Ok(Reach::Unfinished)
    }

    fn path_to(&self, end: Word, layers: &[Nfa], budget: &Budget) -> Result<Vec<Word>, Error> {
        let mut path = vec![end];
        for layer in layers.iter().rev() {
            let sources = self.pre(&singleton(&path[path.len() - 1]), budget)?;
            let source = sources.intersection(layer, budget)?.shortest_word();
            path.push(source.expect("each word of a layer has a source in the layer before"));
        }
        path.reverse();
        Ok(path)
    }
}
