//! Listing, counting and sampling.

use std::collections::BTreeMap;

use fa_core::words::BigUint;
use fa_core::{Error, Word};
use proptest::prelude::*;

use crate::oracle::{LETTERS, all_words, config, free, models, regex};

fn texts(words: impl Iterator<Item = Result<Word, Error>>) -> Vec<String> {
    words.map(|word| word.unwrap().to_string()).collect()
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn lists_and_counts_match_brute_force(model in models()) {
        let (nfa, budget) = (model.nfa(), free());
        let dfa = nfa.determinize(&budget)?;
        let mut members = all_words(LETTERS, 5);
        members.retain(|word| model.accepts(word));
        prop_assert_eq!(&texts(nfa.words(&budget)?.take(members.len())), &members);
        // With six states, a word of six letters can be pumped.
        let is_finite = nfa.words(&budget)?.nth(members.len()).is_none();
        prop_assert_eq!(nfa.is_finite(), is_finite);
        prop_assert_eq!(dfa.count_words(&budget)?, is_finite.then(|| members.len().into()));
        for length in 0..=4 {
            let expected: Vec<_> = members.iter().filter(|word| word.len() == length).cloned().collect();
            prop_assert_eq!(&texts(nfa.words_of_length(length, &budget)?), &expected);
            prop_assert_eq!(dfa.count_words_of_length(length, &budget)?, expected.len().into());
            let drawn: Vec<_> = dfa.sampler(Some(length), 1, &budget)?.take(3).collect();
            prop_assert_eq!(drawn.is_empty(), expected.is_empty());
            prop_assert!(drawn.iter().all(|word| expected.contains(&word.to_string())));
        }
    }
}

#[test]
fn samples_are_uniform_over_words_not_over_paths() {
    for (pattern, length, words) in [("|a|b[a-c][xy]|b", None, 9), ("a*|b[a-d]+", Some(2), 5)] {
        let dfa = regex(pattern).minimal_dfa(&free()).unwrap();
        let mut tally = BTreeMap::new();
        for word in dfa.sampler(length, 42, &free()).unwrap().take(400 * words) {
            *tally.entry(word.to_string()).or_insert(0) += 1;
        }
        assert_eq!(tally.len(), words);
        assert!(tally.values().all(|count| (320..480).contains(count)), "{tally:?}");
    }
}

#[test]
fn a_seed_fixes_the_sample() {
    let dfa = regex("[a-z]+").minimal_dfa(&free()).unwrap();
    let draw = |seed| dfa.sampler(Some(30), seed, &free()).unwrap().next();
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
    assert_eq!(dfa.sampler(None, 1, &free()).unwrap_err(), Error::Infinite);
}

#[test]
fn unicode_is_counted_without_surrogates() {
    let dfa = regex("(?s).{3}").minimal_dfa(&free()).unwrap();
    assert_eq!(dfa.count_words(&free()).unwrap(), Some(BigUint::from(0x11_0000u32 - 0x800).pow(3)));
    assert_eq!(dfa.count_words_of_length(usize::MAX, &free()).unwrap(), BigUint::ZERO);
}

#[test]
fn listing_does_not_determinise() {
    let first = texts(regex("(0|1)*1(0|1){40}").words(&free()).unwrap().take(2));
    assert_eq!(first, [format!("1{:040}", 0), format!("1{:040}", 1)]);
}
