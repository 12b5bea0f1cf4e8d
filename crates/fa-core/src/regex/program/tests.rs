use std::collections::BTreeSet;

use super::*;
use crate::regex::Syntax;
use crate::{Budget, LimitError};

fn compile(pattern: &str, direction: Direction, budget: &Budget) -> Result<Program, LimitError> {
    Compiler::new().compile([&Syntax::new().parse(pattern).unwrap()], direction, budget)
}

/// Whether a program without assertions accepts the whole of `word`.
fn accepts(program: &Program, word: impl Iterator<Item = u8>) -> bool {
    let close = |mut pending: Vec<StateId>| {
        let mut set = BTreeSet::new();
        while let Some(id) = pending.pop() {
            if let (true, State::Split(choices)) = (set.insert(id), program.state(id)) {
                pending.extend(choices);
            }
        }
        set
    };
    let mut set = close(vec![program.start(0)]);
    for byte in word {
        let moves = set.iter().flat_map(|&id| match program.state(id) {
            State::Bytes(transitions) => transitions,
            _ => &[],
        });
        set = close(moves.filter(|to| to.bytes().contains(&byte)).map(|to| to.target()).collect());
    }
    set.iter().any(|&id| program.state(id) == State::Match(0))
}

fn assert_same_language(pattern: &str, words: &[String]) {
    let oracle = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
    let [forward, reverse] = [Direction::Forward, Direction::Reverse]
        .map(|direction| compile(pattern, direction, &Budget::new()).unwrap());
    for word in words {
        let expected = oracle.is_match(word);
        assert_eq!(accepts(&forward, word.bytes()), expected, "{pattern} on {word:?}");
        assert_eq!(accepts(&reverse, word.bytes().rev()), expected, "{pattern} back on {word:?}");
    }
}

#[test]
fn both_directions_accept_the_language() {
    let mut words = vec![String::new()];
    for index in 0..121 {
        words.extend(['a', 'b', 'é'].map(|letter| format!("{}{letter}", words[index])));
    }
    let patterns =
        ["", "aé", "(a|bé)*", "(a*)*b", "(|a)+é?", "a{2,}b{0,2}?", "(a?b){2}", "[^a]{1,3}"];
    patterns.iter().for_each(|pattern| assert_same_language(pattern, &words));
}

#[test]
fn classes_hold_their_characters() {
    let sample = ('\0'..=char::MAX).filter(|&c| c < '\u{100}' || (c as u32).is_multiple_of(1021));
    let words: Vec<_> = sample.map(String::from).collect();
    [r"\w", r"\PL", "(?s:.)", "[a&&b]"]
        .iter()
        .for_each(|class| assert_same_language(class, &words));
}

#[test]
fn the_estimate_is_close() {
    for pattern in [r"\w{20}", ".{1,200}", "(foo|ba[rz]){30,}", r"\d+\s"] {
        let estimate = Compiler::estimate(&Syntax::new().parse(pattern).unwrap());
        let size = compile(pattern, Direction::Forward, &Budget::new()).unwrap().memory_usage();
        assert!(size / 2 < estimate && estimate < size * 3, "{pattern}: {estimate} for {size}");
    }
}

#[test]
fn limits_refuse() {
    let huge = compile("((a{9999}){9999}){9999}", Direction::Forward, &Budget::new());
    assert_eq!(huge.unwrap_err(), LimitError::Memory(2 << 30));
    let few = Budget::new().with_max_states(10);
    assert_eq!(compile("a{50}", Direction::Reverse, &few).unwrap_err(), LimitError::States(10));
}
