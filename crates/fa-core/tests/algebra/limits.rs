//! What blows up stops at its budget, and depth of input is not depth of the stack.

use std::time::Duration;

use fa_core::regex::Syntax;
use fa_core::{Alphabet, Budget, Error, LimitError, Nfa, NfaBuilder, decide};

use crate::oracle::{free, regex};

#[test]
fn each_bound_stops_each_construction() {
    let (nfa, all) = (regex("(0|1)*1(0|1){40}"), regex("(0|1)*"));
    let (left, right) = (regex("(a{701})+"), regex("(a{709})+|a{1,708}(a{709})*"));
    for (budget, limit) in [
        (Budget::new().with_max_states(1000), LimitError::States(1000)),
        (Budget::new().with_max_bytes(1 << 19), LimitError::Memory(1 << 19)),
        (Budget::new().with_timeout(Duration::ZERO), LimitError::Time(Duration::ZERO)),
    ] {
        let errors = [
            nfa.determinize(&budget).err(),
            nfa.minimal_dfa(&budget).err(),
            nfa.subsets(&budget).err(),
            nfa.complement(&budget).err(),
            all.difference(&nfa, &budget).err(),
            left.intersection(&right, &budget).err(),
            decide::disjoint(&left, &regex("(a{709})+"), &budget).err(),
        ];
        assert_eq!(errors, [(); 7].map(|()| Some(Error::Limit(limit))));
    }
}

#[test]
fn the_bound_on_states_is_exact() {
    let nfa = regex("(0|1)*1(0|1){5}");
    assert!(nfa.determinize(&Budget::new().with_max_states(64)).is_ok());
    assert!(nfa.determinize(&Budget::new().with_max_states(63)).is_err());
}

#[test]
fn huge_regexes_are_refused_before_they_are_built() {
    for pattern in ["a{1000}{1000}{1000}", "(a{4000000000}){4000000000}{4000000000}"] {
        assert_eq!(Nfa::from_regex(pattern).unwrap_err(), LimitError::Memory(1 << 30).into());
    }
    let nested = format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000));
    assert!(Nfa::from_regex(&nested).unwrap_err().to_string().contains("limit of 250 levels"));
    let error = Syntax::new().size_limit(1 << 20).parse(&r"\w".repeat(1000)).unwrap_err();
    assert!(error.to_string().contains("limit of 1M"));
    assert!(matches!(regex("a{40}").all_subsets(&free()), Err(Error::Limit(_))));
}

#[test]
fn the_deepest_regex_compiles() {
    let pattern = (0..82).fold(String::from("a"), |inner, _| format!("(b{inner})*"));
    assert!(regex(&pattern).accepts("bbb"));
}

#[test]
fn long_chains_need_no_stack() {
    const LENGTH: usize = 6_000;
    let work = || {
        let mut builder = NfaBuilder::new();
        let states: Vec<_> = (0..=2 * LENGTH).map(|_| builder.add_state()).collect();
        for (index, pair) in states.windows(2).enumerate() {
            match index < LENGTH {
                true => builder.add_epsilon(pair[0], pair[1]),
                false => builder.add_transition(pair[0], 'a', pair[1]),
            };
        }
        builder.set_initial(states[0]).set_final(states[2 * LENGTH]);
        let (nfa, budget) = (builder.build(Alphabet::chars("a")), free());
        let dfa = nfa.remove_epsilons(&budget)?.minimal_dfa(&budget)?;
        assert!(nfa.is_finite() && dfa.state_count() == LENGTH + 1);
        assert_eq!(dfa.count_words(&budget)?, Some(1u8.into()));
        assert_eq!(nfa.words(&budget)?.next().transpose()?, nfa.shortest_word());
        assert_eq!(dfa.sampler(None, 0, &budget)?.next(), nfa.shortest_word());
        assert!(decide::equivalent(&nfa, &dfa.into(), &budget)?.holds());
        assert_eq!(nfa.to_regex(&budget)?, format!("a{{{LENGTH}}}"));
        Ok::<(), Error>(())
    };
    // Too small for even the least frame for each state.
    std::thread::Builder::new().stack_size(96 << 10).spawn(work).unwrap().join().unwrap().unwrap();
}
