use fa_core::{Alphabet, Budget, Nfa, NfaBuilder, StateId};
use fa_mdd::{Error, LimitError};

use super::*;

/// Letters that are not neighbours, so that symbols and letters differ.
const SYMBOLS: [char; 3] = ['a', 'b', 'x'];

/// State 0 is initial. A move reads a symbol, or nothing.
fn nfa(moves: &[(usize, Option<char>, usize)], finals: &[usize]) -> Nfa {
    let mut nfa = NfaBuilder::new();
    let last = moves.iter().map(|m| m.0.max(m.2)).chain(finals.iter().copied()).max();
    let states: Vec<StateId> = (0..=last.unwrap_or(0)).map(|_| nfa.add_state()).collect();
    nfa.set_initial(states[0]);
    for &state in finals {
        nfa.set_final(states[state]);
    }
    for &(from, symbol, to) in moves {
        match symbol {
            Some(symbol) => nfa.add_transition(states[from], symbol, states[to]),
            None => nfa.add_epsilon(states[from], states[to]),
        };
    }
    nfa.build(Alphabet::chars("abx"))
}

fn spelled(word: &[u32]) -> String {
    word.iter().map(|&letter| SYMBOLS[letter as usize]).collect()
}

fn converted(nfa: &Nfa) -> Result<Language, Error> {
    let mut table = Table::new(3);
    table.from_nfa(nfa, nfa.alphabet()).map(|node| listed(&table, &node))
}

#[test]
fn cycles_and_mixed_lengths_are_errors_only_where_they_count() {
    let (a, b) = (Some('a'), Some('b'));
    assert_eq!(converted(&nfa(&[(0, a, 1), (1, b, 0)], &[1])), Err(Error::Cycle));
    assert_eq!(converted(&nfa(&[(0, a, 1), (1, b, 2)], &[1, 2])), Err(Error::MixedLengths(1, 2)));
    let idle = nfa(&[(0, a, 1), (1, None, 2), (2, None, 1), (0, b, 3), (3, b, 3)], &[2]);
    assert_eq!(converted(&idle), Ok([vec![0]].into()));
}

#[test]
fn alphabets_must_fit() {
    let (mut table, x) = (Table::new(2), nfa(&[(0, Some('x'), 1)], &[1]));
    assert_eq!(table.from_nfa(&x, &Alphabet::chars("ab")), Err(Error::UnknownSymbol("x".into())));
    assert_eq!(table.from_nfa(&x, x.alphabet()), Err(Error::UnknownLetter(2)));
    let node = table.from_nfa(&x, &Alphabet::chars("ax")).unwrap();
    assert_eq!(table.to_dfa(&node, &Alphabet::chars("a")).err(), Some(Error::UnknownLetter(1)));
}

#[test]
fn the_subset_construction_keeps_to_the_budget() {
    // Some letter is `a`, and so is the one 20 places later.
    let state = |place: usize, since: usize| place * 22 + since;
    let mut moves = Vec::new();
    for (place, since) in (0..40).flat_map(|place| (0..22).map(move |since| (place, since))) {
        let steps = match since {
            0 => vec![('a', 0), ('b', 0), ('a', 1)],
            20 => vec![('a', 21)],
            _ => vec![('a', (since + 1).min(21)), ('b', (since + 1).min(21))],
        };
        moves.extend(steps.iter().map(|s| (state(place, since), Some(s.0), state(place + 1, s.1))));
    }
    let nfa = nfa(&moves, &[state(40, 21)]);
    let mut table = Table::new(3).with_budget(Budget::new().with_max_states(500));
    assert_eq!(table.from_nfa(&nfa, nfa.alphabet()), Err(LimitError::States(500).into()));
}

#[test]
fn long_words_need_no_call_stack() {
    let moves: Vec<_> = (0..LONG).map(|state| (state, Some('b'), state + 1)).collect();
    assert_eq!(converted(&nfa(&moves, &[LONG])), Ok([vec![1; LONG]].into()));
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn nodes_are_minimal_automata((_, _, words, _) in two_languages()) {
        let (mut table, alphabet) = (Table::new(4), Alphabet::chars("abxz"));
        let node = table.from_words(&words)?;
        let dfa = table.to_dfa(&node, &alphabet)?;
        prop_assert_eq!(dfa.state_count(), table.size(&node)? + 1);
        prop_assert_eq!(dfa.state_count(), dfa.minimize(&Budget::new())?.state_count());
        prop_assert_eq!(table.from_nfa(&dfa.into(), &alphabet)?, node);
    }

    /// Three states for each of five levels, with ε-moves inside a level and a few stray moves.
    #[test]
    fn an_nfa_gives_its_words_or_has_no_one_length(
        moves in prop::collection::vec((0..12usize, 0..4usize, 0..3usize, 0..40), 0..40),
    ) {
        let moves: Vec<_> = (moves.into_iter())
            .map(|(from, symbol, to, stray)| {
                let symbol = SYMBOLS.get(symbol).copied();
                let step = usize::from(symbol.is_some()) + usize::from(stray == 0);
                (from, symbol, (from / 3 + step).min(4) * 3 + to)
            })
            .collect();
        let nfa = nfa(&moves, &[12, 13]);
        let candidates = (0..5).flat_map(|length| all_words(3, length));
        let words: Language = candidates.filter(|word| nfa.accepts(&spelled(word))).collect();
        let lengths: BTreeSet<usize> = words.iter().map(Vec::len).collect();
        let mut table = Table::new(3);
        match table.from_nfa(&nfa, nfa.alphabet()) {
            Ok(node) => {
                prop_assert_eq!(&listed(&table, &node), &words);
                let (ours, theirs) = (table.to_dfa(&node, nfa.alphabet())?, nfa.minimal_dfa(&Budget::new())?);
                prop_assert_eq!(ours.state_count(), theirs.state_count());
                prop_assert!(words.iter().all(|word| ours.accepts(&spelled(word))));
            }
            Err(Error::MixedLengths(a, b)) => {
                prop_assert!(a != b && lengths.contains(&a) && lengths.contains(&b));
            }
            Err(other) => prop_assert!(false, "{other}"),
        }
    }
}
