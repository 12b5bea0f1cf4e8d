//! Each construction has the language that its definition gives.

use std::collections::HashSet;

use fa_core::{Budget, Dfa, Nfa, StateId, decide};
use proptest::prelude::*;

use crate::oracle::{LETTERS, all_words, config, free, models, regex};

#[track_caller]
fn assert_language(nfa: &Nfa, is_member: impl Fn(&str) -> bool) {
    for word in all_words(LETTERS, 3).iter().chain(&all_words("ab", 5)[15..]) {
        assert_eq!(nfa.accepts(word), is_member(word), "{word:?}");
    }
}

/// The number of distinct non-empty residuals of `dfa`, by Moore's rounds.
fn residuals(dfa: &Dfa) -> usize {
    let complete = dfa.complete(&free()).unwrap();
    let mut names: Vec<_> =
        complete.states().map(|state| usize::from(complete.is_final(state))).collect();
    for _ in complete.states() {
        let row = |state: StateId| {
            let targets = complete.transitions(state).map(|(_, to)| names[to.index()]);
            targets.chain([names[state.index()]]).collect::<Vec<_>>()
        };
        let rows: Vec<_> = complete.states().map(row).collect();
        names =
            rows.iter().map(|row| rows.iter().position(|other| other == row).unwrap()).collect();
    }
    dfa.useful_states().iter().map(|state| names[state.index()]).collect::<HashSet<_>>().len()
}

fn table(dfa: &Dfa) -> impl PartialEq + std::fmt::Debug + use<> {
    let nfa = dfa.to_nfa();
    nfa.states().map(|state| (nfa.is_final(state), nfa.arrows(state))).collect::<Vec<_>>()
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn conversions_keep_the_language(model in models()) {
        let nfa = model.nfa();
        let (plain, dfa) = (nfa.remove_epsilons(&free())?, nfa.determinize(&free())?);
        let complete = dfa.complete(&free())?;
        prop_assert!(!plain.has_epsilons() && dfa.to_nfa().is_deterministic() && complete.is_complete());
        prop_assert_eq!(nfa.trim().useful_states().len(), nfa.trim().state_count());
        let dfas = [complete.trim(), complete, nfa.minimal_dfa(&free())?, dfa].map(Nfa::from);
        for same in [nfa.trim(), plain, nfa].iter().chain(&dfas) {
            assert_language(same, |word| model.accepts(word));
        }
    }

    #[test]
    fn unary_operations(model in models()) {
        let nfa = model.nfa();
        assert_language(&nfa.reverse(), |word| model.accepts(&word.chars().rev().collect::<String>()));
        assert_language(&nfa.complement(&free())?.into(), |word| !model.accepts(word));
        fn in_star(word: &str, part: &dyn Fn(&str) -> bool) -> bool {
            word.is_empty() || (1..=word.len()).any(|cut| part(&word[..cut]) && in_star(&word[cut..], part))
        }
        assert_language(&nfa.star(), |word| in_star(word, &|part| model.accepts(part)));
    }

    #[test]
    fn binary_operations(a in models(), b in models()) {
        let (x, y, budget) = (a.nfa(), b.nfa(), free());
        assert_language(&x.union(&y, &budget)?, |word| a.accepts(word) || b.accepts(word));
        assert_language(&x.intersection(&y, &budget)?, |word| a.accepts(word) && b.accepts(word));
        assert_language(&x.difference(&y, &budget)?, |word| a.accepts(word) && !b.accepts(word));
        assert_language(&x.symmetric_difference(&y, &budget)?, |word| a.accepts(word) != b.accepts(word));
        assert_language(&x.concat(&y, &budget)?, |word| {
            (0..=word.len()).any(|cut| a.accepts(&word[..cut]) && b.accepts(&word[cut..]))
        });
    }

    #[test]
    fn minimal_dfas_are_minimal_and_canonical(a in models(), b in models()) {
        let nfa = a.nfa().concat(&b.nfa(), &free())?;
        let dfa = nfa.determinize(&free())?;
        let minimal = dfa.minimize(&free())?;
        prop_assert_eq!(minimal.useful_states().len(), residuals(&dfa));
        prop_assert_eq!(minimal.state_count(), residuals(&dfa).max(1));
        prop_assert_eq!(table(&minimal), table(&nfa.minimal_dfa(&free())?));
        prop_assert_eq!(table(&minimal), table(&dfa.complete(&free())?.minimize(&free())?));
    }

    #[test]
    fn each_state_knows_its_subset(model in models()) {
        let nfa = model.nfa().trim();
        for subsets in [nfa.subsets(&free())?, nfa.all_subsets(&free())?] {
            for word in all_words(LETTERS, 3) {
                let word = nfa.alphabet().parse_word(&word)?;
                let state = subsets.dfa().walk(subsets.dfa().initial_state(), &word);
                let subset = state.map_or(&[][..], |state| subsets.subset(state));
                prop_assert_eq!(subset, nfa.run(&word).last().unwrap());
            }
        }
    }
}

/// Each of these has a subset construction of 2^24 states or more.
#[test]
fn small_minimal_dfas_are_found_behind_huge_ones() {
    let budget = Budget::new().with_max_states(5000);
    for (pattern, states) in
        [("[01]*1[01]{24}|[01]*0[01]{24}", 26), ("[ab]*a[ab]{0,24}-[ab]{0,24}a[ab]*", 52)]
    {
        let dfa = regex(pattern).minimal_dfa(&budget).unwrap();
        assert_eq!(dfa.state_count(), states, "{pattern}");
        assert!(decide::equivalent(&regex(pattern), &dfa.to_nfa(), &free()).unwrap().holds());
    }
}

#[test]
fn names_follow_their_states() {
    let mut builder = fa_core::DfaBuilder::new();
    let [lost, start] = ["lost", "sink"].map(|name| builder.add_named_state(name));
    let (middle, end) = (builder.add_state(), builder.add_named_state("é"));
    builder.add_transition(lost, 'a', end).add_transition(start, 'a', middle);
    builder.add_transition(middle, 'a', end).set_final(end);
    let dfa = builder.build(start, fa_core::Alphabet::chars("a")).unwrap();
    let nfa = dfa.trim().complete(&free()).unwrap().to_nfa().reverse();
    let names: Vec<_> = nfa.states().map(|state| nfa.name(state)).collect();
    assert_eq!(names, [Some("sink"), None, Some("é"), Some("sink_")]);
}
