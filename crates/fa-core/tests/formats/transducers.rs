//! Transducers against arithmetic, and against their relations as sets of pairs.

use std::collections::BTreeSet;

use fa_core::format::{Format, Reader};
use fa_core::transducer::{Pair, Reach, Track, Transducer, TransducerBuilder};
use fa_core::{Alphabet, Budget, Error, LimitError, Nfa, SymbolSet};

use crate::{Rng, difference};

/// n/2 for even n and 3n+1 for odd n, least significant bit first.
const COLLATZ: &str = "
           0:0    0:1    1:0    1:1
-> start   half0  half1  carry2 -
#  half0   half0  half1  -      -
   half1   -      -      half0  half1
#  carry0  carry0 -      -      carry1
   carry1  -      carry0 carry2 -
   carry2  carry1 -      -      carry2";
const THREES: &str = "0 1\n-> # r0 r0 r1\nr1 r2 r0\nr2 r1 r2";

fn read(format: Format, text: &str) -> Transducer {
    Reader::new().read(format, text, &Budget::new()).unwrap().into_transducer()
}

fn regex(pattern: &str) -> Transducer {
    Transducer::from_regex(pattern, &Alphabet::unicode(), &Budget::new()).unwrap()
}

fn binary(n: u32) -> String {
    format!("{n:b}").trim_start_matches('0').chars().rev().collect()
}

fn outputs(relation: &Transducer, input: &str) -> Vec<String> {
    let (word, budget) = (Alphabet::unicode().parse_word(input).unwrap(), Budget::new());
    let language = relation.apply(&word, &budget).unwrap();
    language.words(&budget).unwrap().take(100).map(|word| word.unwrap().to_string()).collect()
}

#[test]
fn the_collatz_image_of_the_multiples_of_three() {
    let (collatz, budget) = (read(Format::Table, COLLATZ).padded("0").unwrap(), Budget::new());
    let threes = Format::Table.read(THREES).unwrap();
    let (image, sources) =
        (collatz.post(&threes, &budget).unwrap(), collatz.pre(&threes, &budget).unwrap());
    let twice = collatz.join(&collatz, &budget).unwrap();
    let step = |n: u32| if n.is_multiple_of(2) { n / 2 } else { 3 * n + 1 };
    for n in 0..200 {
        for word in [binary(n), binary(n) + "000"] {
            assert_eq!(image.accepts(&word), n % 3 == 0 || n % 18 == 10, "{n}");
            assert_eq!(sources.accepts(&word), n % 6 == 0, "{n}");
        }
        if n < 40 {
            assert_eq!(outputs(&collatz, &binary(n)), [binary(step(n))]);
            assert_eq!(outputs(&twice, &binary(n)), [binary(step(step(n)))]);
        }
    }
}

#[test]
fn reach_finds_a_fixed_point_or_a_shortest_path() {
    let (collatz, budget) = (read(Format::Table, COLLATZ).padded("0").unwrap(), Budget::new());
    let number = |n| Nfa::from_regex(&binary(n)).unwrap();
    let Ok(Reach::Path(path)) = collatz.reach(&number(3), Some(&number(1)), 7, &budget) else {
        panic!()
    };
    assert!(path.iter().map(ToString::to_string).eq([3, 10, 5, 16, 8, 4, 2, 1].map(binary)));
    let Ok(Reach::FixedPoint { reachable, steps: 7, .. }) =
        collatz.reach(&number(3), Some(&number(7)), 7, &budget)
    else {
        panic!()
    };
    assert_eq!(difference(&reachable, &Nfa::from_regex("(0{0,4}1|11|0?101)0*").unwrap()), None);

    let (grow, start) = (regex("a*ε:a"), Nfa::from_regex("").unwrap());
    assert!(matches!(grow.reach(&start, None, 5, &budget), Ok(Reach::Unfinished)));
    let limited = grow.reach(&start, None, 1000, &budget.with_max_states(20));
    assert_eq!(limited.err(), Some(Error::Limit(LimitError::States(20))));
}

#[test]
fn regexes_over_pairs() {
    assert_eq!(outputs(&regex("(a:b|c)*"), "acca"), ["bccb"]);
    assert_eq!(outputs(&regex("a:b*c{2}"), "aacc"), ["bbcc"]);
    assert_eq!(outputs(&regex(r"(\d:#| :ε|[^\d ])*ε:!"), "é 42"), ["é##!"]);
    assert_eq!(outputs(&regex(r"\::[xy]"), ":"), ["x", "y"]);
    for (pattern, column) in
        [("a:", 3), ("(ab):c", 5), ("a:b(c", 4), ("a:b[z-a]", 5), (r"a\b", 2), ("(?i)a", 1)]
    {
        match Transducer::from_regex(pattern, &Alphabet::unicode(), &Budget::new()) {
            Err(Error::Regex(error)) => assert_eq!(error.column(), column, "{pattern}"),
            other => panic!("{pattern}: {other:?}"),
        }
    }
}

type Relation = BTreeSet<(String, String)>;

/// A transducer without cycles, with its relation found by following every path.
fn finite(rng: &mut Rng) -> (Transducer, Relation) {
    let mut builder = TransducerBuilder::new();
    let states = [(); 4].map(|()| builder.add_state());
    let mut arriving = [(); 4].map(|()| Relation::new());
    arriving[0].insert(Default::default());
    for (from, to) in [(0, 1), (0, 1), (0, 2), (1, 2), (1, 2), (1, 3), (2, 3), (2, 3)] {
        let (input, output) = (rng.pick(&["a", ":", "a:"]), rng.pick(&["a", ":", "a:"]));
        let set = |text: &str| text.chars().collect::<SymbolSet>();
        let each = |text: &str| text.chars().map(String::from).collect::<Vec<_>>();
        let (pair, inputs, outputs) = match rng.below(8) {
            0 => (None, vec![String::new()], vec![String::new()]),
            1 => (Some(Pair::Delete(set(input))), each(input), vec![String::new()]),
            2 => (Some(Pair::Insert(set(output))), vec![String::new()], each(output)),
            3 | 4 => (Some(Pair::Copy(set(input))), each(input), each(input)),
            _ => (Some(Pair::Replace(set(input), set(output))), each(input), each(output)),
        };
        for (u, v) in arriving[from].clone() {
            let steps = inputs.iter().flat_map(|x| outputs.iter().map(move |y| (x, y)));
            let steps = steps.filter(|(x, y)| x == y || !matches!(pair, Some(Pair::Copy(_))));
            arriving[to].extend(steps.map(|(x, y)| (format!("{u}{x}"), format!("{v}{y}"))));
        }
        match pair {
            Some(pair) => builder.add_transition(states[from], pair, states[to]),
            None => builder.add_epsilon(states[from], states[to]),
        };
    }
    let other = rng.below(4);
    builder.set_initial(states[0]).set_final(states[3]).set_final(states[other]);
    (builder.build(Alphabet::chars("a:")), &arriving[3] | &arriving[other])
}

fn words(language: &Nfa) -> BTreeSet<String> {
    language.words(&Budget::new()).unwrap().map(|word| word.unwrap().to_string()).collect()
}

fn pairs(relation: &Transducer) -> Relation {
    let related = |input: String| {
        outputs(relation, &input).into_iter().map(move |output| (input.clone(), output))
    };
    words(&relation.project(Track::Input)).into_iter().flat_map(related).collect()
}

#[test]
fn operations_agree_with_sets_of_pairs() {
    let (mut rng, budget) = (Rng(2), Budget::new());
    for _ in 0..crate::fuzz::rounds(25) {
        let ((r, r_pairs), (s, s_pairs)) = (finite(&mut rng), finite(&mut rng));
        let linked = r_pairs.iter().flat_map(|(u, w)| {
            s_pairs.iter().filter(move |p| p.0 == *w).map(move |p| (u, w, &p.1))
        });
        let joined: Relation = linked.clone().map(|(u, _, v)| (u.clone(), v.clone())).collect();
        assert_eq!(pairs(&r.join(&s, &budget).unwrap()), joined);
        assert_eq!(
            pairs(&r.inverse()),
            r_pairs.iter().map(|(u, v)| (v.clone(), u.clone())).collect()
        );
        let image = s.post(&r.project(Track::Output), &budget).unwrap();
        assert_eq!(words(&image), joined.iter().map(|pair| pair.1.clone()).collect());
        let sources = r.pre(&s.project(Track::Input), &budget).unwrap();
        assert_eq!(words(&sources), joined.iter().map(|pair| pair.0.clone()).collect());

        let simple = r.simplify(&budget).unwrap();
        assert_eq!(pairs(&regex(&simple.to_regex(&budget).unwrap())), r_pairs);
        for format in [Format::Table, Format::Att, Format::Json] {
            assert_eq!(
                pairs(&read(format, &format.write_transducer(&r, &budget).unwrap())),
                r_pairs
            );
        }
    }
}
