//! The worked examples of the textbooks.

use fa_core::{Alphabet, DfaBuilder, Nfa, StateId};

use crate::oracle::{free, regex};

fn ends_in_01() -> Nfa {
    Nfa::keywords(["01"], &Alphabet::chars("01")).unwrap()
}

#[test]
fn even_zeros_and_even_ones() {
    let mut builder = DfaBuilder::new();
    let q = [(); 4].map(|()| builder.add_state());
    for i in 0..4 {
        builder.add_transition(q[i], '0', q[i ^ 1]).add_transition(q[i], '1', q[i ^ 2]);
    }
    builder.set_final(q[0]);
    let dfa = builder.build(q[0], Alphabet::chars("01")).unwrap();
    let word = dfa.alphabet().parse_word("110101").unwrap();
    assert_eq!(dfa.run(&word).map(StateId::index).collect::<Vec<_>>(), [0, 2, 0, 1, 3, 2, 0]);
    assert!(dfa.accepts("110101") && !dfa.accepts("11010"));
    assert_eq!(dfa.minimize(&free()).unwrap().state_count(), 4);
}

#[test]
fn a_run_by_sets() {
    let nfa = ends_in_01();
    let word = nfa.alphabet().parse_word("00101").unwrap();
    let sets: Vec<Vec<_>> =
        nfa.run(&word).map(|set| set.iter().map(|s| s.index()).collect()).collect();
    assert_eq!(sets, [&[0][..], &[0, 1], &[0, 1], &[0, 2], &[0, 1], &[0, 2]]);
}

#[test]
fn accessible_and_full_subset_constructions() {
    let names = |subsets: fa_core::dfa::Subsets| {
        let dfa = subsets.into_dfa();
        dfa.states().map(|state| dfa.name(state).unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(ends_in_01().subsets(&free()).unwrap()), "{0} {0,1} {0,2}");
    let full = ends_in_01().all_subsets(&free()).unwrap();
    assert!(full.dfa().is_complete());
    assert_eq!(names(full), "{} {0} {1} {2} {0,1} {0,2} {1,2} {0,1,2}");
}

#[test]
fn the_subset_construction_can_be_exponential() {
    for n in 1..=10 {
        let nfa = regex(&format!("(0|1)*1(0|1){{{}}}", n - 1));
        assert_eq!(nfa.state_count(), n + 1);
        assert_eq!(nfa.minimal_dfa(&free()).unwrap().state_count(), 1 << n);
    }
}

#[test]
fn signed_decimals() {
    let nfa = regex(r"[+-]?([0-9]+\.[0-9]*|\.[0-9]+)");
    assert!(nfa.has_epsilons());
    let dfa = nfa.determinize(&free()).unwrap();
    for (word, is_member) in [("5.6", true), ("5.", true), (".6", true), (".", false)] {
        assert_eq!((nfa.accepts(word), dfa.accepts(word)), (is_member, is_member), "{word}");
    }
    assert_eq!(dfa.minimize(&free()).unwrap().state_count(), 5);
}

#[test]
fn keywords() {
    let nfa = Nfa::keywords(["const", "continue"], &Alphabet::unicode()).unwrap();
    let verdict = fa_core::decide::equivalent(&nfa, &regex("(?s).*(const|continue)"), &free());
    assert!(verdict.unwrap().holds());
}
