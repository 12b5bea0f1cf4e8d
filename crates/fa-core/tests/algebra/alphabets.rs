//! Sets of symbols, and operands over different alphabets.

use std::collections::BTreeSet;

use fa_core::{Alphabet, AlphabetKind, Error, Nfa, NfaBuilder, Symbol, SymbolSet, decide};
use proptest::prelude::*;

use crate::oracle::{config, free, regex};

/// Sets at both ends of the range of symbols.
fn sets() -> impl Strategy<Value = BTreeSet<Symbol>> {
    prop::collection::btree_set(prop_oneof![0..10u32, u32::MAX - 4..].prop_map(Symbol::new), 0..12)
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn symbol_sets_are_sets(a in sets(), b in sets()) {
        let set = |members: BTreeSet<Symbol>| members.into_iter().collect::<SymbolSet>();
        let (x, y) = (set(a.clone()), set(b.clone()));
        prop_assert_eq!(x.union(&y), set(&a | &b));
        prop_assert_eq!(x.intersection(&y), set(&a & &b));
        prop_assert_eq!(x.difference(&y), set(&a - &b));
        prop_assert!(x.iter().eq(a.iter().copied()) && (0..).map_while(|i| x.nth(i)).eq(x.iter()));
        prop_assert!(b.iter().all(|symbol| x.contains(*symbol) == a.contains(symbol)));
    }

    #[test]
    fn inserting_names_gives_their_set(values in prop::collection::vec(0..12u32, 0..16)) {
        let mut alphabet = Alphabet::numbers(SymbolSet::new());
        for &value in &values {
            prop_assert_eq!(alphabet.insert(&value.to_string())?, Symbol::new(value));
        }
        prop_assert_eq!(alphabet.symbols(), &values.into_iter().map(Symbol::new).collect());
    }

    #[test]
    fn classes_are_the_coarsest_that_labels_allow(labels in prop::collection::vec(sets(), 0..4)) {
        let mut builder = NfaBuilder::new();
        let state = builder.add_state();
        for label in &labels {
            builder.add_transition(state, label.iter().copied().collect::<SymbolSet>(), state);
        }
        let all = SymbolSet::from_ranges([0..=11, u32::MAX - 4..=u32::MAX].map(|r| Symbol::new(*r.start())..=Symbol::new(*r.end())));
        let classes = builder.build(Alphabet::numbers(&all)).symbol_classes(&free())?;
        let profile = |symbol| labels.iter().map(|label| label.contains(&symbol)).collect::<Vec<_>>();
        for symbol in all.iter() {
            let alike: SymbolSet = all.iter().filter(|&other| profile(other) == profile(symbol)).collect();
            prop_assert!(classes.contains(&alike));
        }
        prop_assert_eq!(classes.iter().map(SymbolSet::len).sum::<u64>(), all.len());
    }
}

fn difference(left: &Nfa, right: &Nfa) -> Option<Vec<String>> {
    let verdict = decide::equivalent(left, right, &free()).unwrap();
    verdict.witness().map(|word| word.names().map(String::from).collect())
}

fn words(words: &[&str], alphabet: Alphabet) -> Nfa {
    Nfa::from_words(words, &alphabet).unwrap()
}

#[test]
fn tokens_are_matched_by_name() {
    let left = words(&["open close"], Alphabet::tokens(["open", "close"]));
    let right = |list| words(list, Alphabet::tokens(["read", "close", "x", "open"]));
    assert_eq!(difference(&left, &right(&["open close"])), None);
    assert_eq!(difference(&left, &right(&["open close", "x read"])).unwrap(), ["x", "read"]);
}

#[test]
fn characters_meet_tokens_bytes_and_numbers() {
    let numbers = || Alphabet::numbers(Symbol::new(0)..=Symbol::new(u32::MAX));
    assert_eq!(difference(&words(&["01"], Alphabet::tokens(["0", "1"])), &regex("01")), None);
    assert_eq!(
        difference(&words(&["a\n"], Alphabet::bytes()), &words(&["a\n"], Alphabet::chars("a\n"))),
        None
    );
    assert_eq!(
        difference(&words(&["7 12"], numbers()), &words(&["7 12"], Alphabet::tokens(["12", "7"]))),
        None
    );
    let mismatch = Error::AlphabetMismatch(AlphabetKind::Bytes, AlphabetKind::Chars);
    assert_eq!(Alphabet::bytes().merge(&Alphabet::chars("é")), Err(mismatch));
    assert!(numbers().merge(&Alphabet::tokens(["007"])).is_err());
}

#[test]
fn universality_depends_on_the_alphabet() {
    let nfa = regex("(0|1)*");
    assert_eq!(decide::universal(&nfa, &free()).unwrap().witness().unwrap().to_string(), "a");
    assert!(
        decide::universal(&nfa.with_alphabet(&Alphabet::chars("01")), &free()).unwrap().holds()
    );
}

#[test]
fn every_name_reads_back() {
    for alphabet in [Alphabet::bytes(), Alphabet::tokens(["a", "a,b", "é", "\\x41"])] {
        for symbol in alphabet.symbols().iter() {
            assert_eq!(alphabet.symbol(&alphabet.name(symbol)), Some(symbol));
        }
    }
}
