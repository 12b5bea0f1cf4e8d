//! The trie and the dictionary automaton of Aho and Corasick, over any type of letter.
//!
//! They are here to be studied, counted and drawn; for speed on bytes, use the crate's
//! `Searcher`. The automaton D(X) recognises Σ\*X, and its states are the prefixes of the words
//! of X. It runs through [`Matcher`](crate::matcher::Matcher) on any of three tables. For words
//! of `m` letters in all, `k` of them distinct, and a text of `n`:
//!
//! | matcher | table | built in | steps, at most |
//! | --- | --- | --- | --- |
//! | [`Dictionary`] | failure | O(m) | `2n` |
//! | [`Optimized`] | optimised failure | O(m) | as many as with the failure table |
//! | [`FullTable`] | every transition | O(mk) | `n` |
//!
//! ```
//! use fa_string::{dictionary::Dictionary, matcher::Matcher};
//!
//! let dictionary = Dictionary::new(["he", "she", "hers"].map(str::chars));
//! let found = dictionary.find_all("ushers".chars());
//! let found: Vec<_> = found.iter().map(|found| (found.pattern, found.start)).collect();
//! assert_eq!(found, [(1, 1), (0, 2), (2, 2)]);
//! ```

mod automaton;
mod full;
mod trie;

pub use automaton::{Dictionary, Optimized};
pub use full::FullTable;
pub use trie::Trie;
