//! The classical matchers: worked values, definitions by brute force, and proven bounds.

use fa_core::{Alphabet, Budget, Error, LimitError};
use fa_string::dictionary::{Dictionary, Trie};
use fa_string::matcher::{Matcher, Step};
use fa_string::single::{
    KnuthMorrisPratt, LazyDfa, MorrisPratt, Naive, PatternDfa, border_table, borders,
    strict_border_table,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn numbers(table: &[Option<usize>]) -> String {
    let cells = table.iter().map(|cell| cell.map_or("-1".into(), |length| length.to_string()));
    cells.collect::<Vec<_>>().join(" ")
}

#[test]
fn worked_border_tables() {
    assert_eq!(numbers(&border_table(b"abacabac")), "-1 0 0 1 0 1 2 3 4");
    assert_eq!(numbers(&strict_border_table(b"abacabac")), "-1 0 -1 1 -1 0 -1 1 4");
    assert_eq!(numbers(MorrisPratt::new(*b"abcababcac").failure()), "-1 0 0 0 1 2 1 2 3 4 0");
    assert_eq!(
        numbers(KnuthMorrisPratt::new(*b"abcababcac").failure()),
        "-1 0 0 -1 0 2 0 0 -1 4 0"
    );
}

#[test]
fn worked_failure_tables() {
    for (words, states, failure, optimized) in [
        (
            "aa abab abaab abba",
            "a aa ab aba abb abaa abab abba abaab",
            "ε a ε a ε aa ab a ab",
            "none a none none none a ab a ab",
        ),
        (
            "aab abb aaba abab",
            "a aa ab aab aba abb aaba abab",
            "ε a ε ab a ε aba ab",
            "none a none ab a ε aba ab",
        ),
    ] {
        let dictionary = Dictionary::new(words.split(' ').map(str::chars));
        let trie = dictionary.trie();
        let row = |link: fn(&Dictionary<char>, _) -> Option<_>| {
            let links =
                states.split(' ').map(|u| link(&dictionary, trie.state(u.chars()).unwrap()));
            let names = links.map(|link| match link {
                None => "none".into(),
                Some(state) if state == trie.root() => "ε".into(),
                Some(state) => trie.prefix(state).into_iter().collect::<String>(),
            });
            names.collect::<Vec<_>>().join(" ")
        };
        assert_eq!(row(Dictionary::failure), failure);
        assert_eq!(row(Dictionary::optimized_failure), optimized);
        assert_eq!(trie.state_count(), states.split(' ').count() + 1);
    }
}

#[test]
fn worked_dictionary_run() {
    let dictionary = Dictionary::new(["aa", "abab", "abaab", "abba"].map(str::bytes));
    let found = dictionary.find_all(b"abababaababbaaabbaba");
    let last_letters: Vec<_> = found.iter().map(|found| found.end - 1).collect();
    assert_eq!(last_letters, [3, 5, 7, 8, 10, 12, 13, 14, 17]);
}

#[test]
fn the_bounds_are_reached() {
    assert_eq!(MorrisPratt::new(*b"ab").count_steps([b'a'; 50]), 99);
    assert_eq!(KnuthMorrisPratt::new(*b"ab").count_steps([b'a'; 50]), 99);
    assert_eq!(Naive::new(*b"aaab").count_steps([b'a'; 50]), 4 * 47);
}

#[test]
fn tables_respect_the_budget_and_the_alphabet() {
    let budget = Budget::new().with_max_bytes(1 << 20);
    assert_eq!(PatternDfa::new(0..1000, &budget).unwrap_err(), LimitError::Memory(1 << 20));
    assert!(Dictionary::new([0..500, 500..1000]).full_table(&budget).is_err());
    let (alphabet, unknown) = (Alphabet::chars("ab"), Error::UnknownSymbol("c".into()));
    let dfa = PatternDfa::new("abc".chars(), &budget).unwrap();
    assert_eq!(dfa.to_dfa(&alphabet).unwrap_err(), unknown);
    assert_eq!(Trie::from_iter(["abc".chars()]).to_dfa(&alphabet).unwrap_err(), unknown);
}

#[test]
fn a_long_word_overflows_no_stack() {
    let dictionary = Dictionary::new([std::iter::repeat_n(b'a', 100_000)]);
    assert_eq!(dictionary.find_all(std::iter::repeat_n(b'a', 100_001)).len(), 2);
}

/// Checks `matcher` on `text` in chunks of `size`, and returns its steps.
fn replay(matcher: &impl Matcher<u8>, words: &[String], text: &str, size: usize) -> Vec<Step> {
    let mut expected = Vec::new();
    for end in 0..=text.len() {
        for start in 0..=end {
            let pattern = words.iter().position(|word| *word == text[start..end]);
            expected.extend(pattern.map(|pattern| (pattern, start, end)));
        }
    }
    let (mut found, mut steps) = (Vec::new(), Vec::new());
    let mut run = matcher.run().observed(|step| steps.push(step));
    for chunk in text.as_bytes().chunks(size).chain([&[][..]]) {
        run.feed(chunk, |hit| found.push((hit.pattern, hit.start, hit.end)));
    }
    drop(run);
    assert_eq!(found, expected);
    assert_eq!(steps.len() as u64, matcher.count_steps(text.bytes()));
    steps
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn borders_follow_their_definition(word in "[ab]{0,12}") {
        let word = word.as_bytes();
        let strict = strict_border_table(word);
        for (end, longest) in border_table(word).into_iter().enumerate() {
            let prefix = &word[..end];
            let all: Vec<_> =
                (0..end).rev().map(|length| &word[..length]).filter(|b| prefix.ends_with(b)).collect();
            prop_assert_eq!(&borders(prefix), &all);
            let mut lengths = all.iter().map(|border| border.len());
            prop_assert_eq!(longest, lengths.clone().next());
            prop_assert_eq!(strict[end], lengths.find(|&at| word.get(at) != word.get(end)));
        }
    }

    #[test]
    fn single_matchers_agree_within_their_bounds(
        word in "[ab]{0,7}", text in "[aaabbbc]{0,40}", size in 1..9usize,
    ) {
        let (m, n, words) = (word.len(), text.len(), [word.clone()]);
        let naive = replay(&Naive::new(word.bytes()), &words, &text, size);
        let mp = replay(&MorrisPratt::new(word.bytes()), &words, &text, size);
        let kmp = replay(&KnuthMorrisPratt::new(word.bytes()), &words, &text, size);
        let lazy = replay(&LazyDfa::new(word.bytes()), &words, &text, size);
        let dfa = PatternDfa::new(word.bytes(), &Budget::new()).unwrap();
        prop_assert!(naive.len() <= m * (n + 1).saturating_sub(m));
        prop_assert!(kmp.len() <= mp.len() && mp.len() <= (2 * n).saturating_sub(1));
        prop_assert!((n..=2 * n).contains(&lazy.len()));
        prop_assert_eq!(replay(&dfa, &words, &text, size).len(), n);
        // Knuth's bound on the comparisons spent on one letter: 1 + log m to the golden base.
        for delay in kmp.chunk_by(|a, b| a.position == b.position) {
            prop_assert!(delay.len() as f64 <= 1.0 + (m as f64).log(1.618));
        }
        for state in 0..=m {
            let members = (0..=state).rev().filter(|&length| word[..state].ends_with(&word[..length]));
            prop_assert!(dfa.subset(state).eq(members));
        }
        let converted = dfa.to_dfa(&Alphabet::bytes()).unwrap();
        prop_assert!(converted.is_complete());
        for end in 0..=n {
            prop_assert_eq!(converted.accepts(&text[..end]), text[..end].ends_with(&word));
        }
    }

    #[test]
    fn dictionary_tables_agree_within_their_bounds(
        words in prop::collection::vec("[aabbc]{0,5}", 0..7),
        text in "[aaabbbcd]{0,40}",
        size in 1..9usize,
    ) {
        let dictionary = Dictionary::new(words.iter().map(|word| word.bytes()));
        let full = dictionary.full_table(&Budget::new()).unwrap();
        let plain = replay(&dictionary, &words, &text, size).len();
        prop_assert!(plain <= 2 * text.len());
        prop_assert!(replay(&dictionary.optimized(), &words, &text, size).len() <= plain);
        prop_assert_eq!(replay(&full, &words, &text, size).len(), text.len());

        let trie = dictionary.trie();
        for state in trie.states() {
            let prefix = trie.prefix(state);
            let mut suffixes = (1..=prefix.len()).map(|skip| prefix[skip..].iter().copied());
            prop_assert_eq!(dictionary.failure(state), suffixes.find_map(|u| trie.state(u)));
        }
        let ends_in_word = full.to_dfa(&Alphabet::bytes()).unwrap();
        let is_word = trie.to_dfa(&Alphabet::bytes()).unwrap();
        for text in (0..=text.len()).map(|end| &text[..end]) {
            prop_assert_eq!(ends_in_word.accepts(text), words.iter().any(|w| text.ends_with(w)));
            prop_assert_eq!(is_word.accepts(text), words.iter().any(|w| text == w));
            prop_assert_eq!(trie.contains(text.bytes()), is_word.accepts(text));
        }
    }
}
