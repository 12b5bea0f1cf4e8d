//! The classical matchers for one pattern, over any type of letter.
//!
//! They are here to be studied, counted and drawn; for speed on bytes, use the crate's
//! `Searcher`. All run through [`Matcher`](crate::matcher::Matcher). For a pattern of `m` letters,
//! `k` of them distinct, and a text of `n`:
//!
//! | matcher | built in | steps, at most |
//! | --- | --- | --- |
//! | [`Naive`] | O(m) | `m(n-m+1)` comparisons |
//! | [`MorrisPratt`], [`KnuthMorrisPratt`] | O(m) | `2n-1` comparisons |
//! | [`PatternDfa`] | O(mk) | `n` transitions |
//! | [`LazyDfa`] | O(m) | `2n` transitions |
//!
//! ```
//! use fa_string::matcher::Matcher;
//! use fa_string::single::{MorrisPratt, Naive};
//!
//! let text = [b'a'; 100];
//! assert_eq!(Naive::new(*b"aaaaaaaaab").count_steps(text), 910);
//! assert_eq!(MorrisPratt::new(*b"aaaaaaaaab").count_steps(text), 191);
//! ```

mod border;
mod chain;
mod dfa;
mod lazy;
mod morris_pratt;
mod naive;

pub use border::{border_table, borders, strict_border_table};
pub use dfa::PatternDfa;
pub use lazy::LazyDfa;
pub use morris_pratt::{KnuthMorrisPratt, MorrisPratt};
pub use naive::Naive;
