//! Verdicts are right, and witnesses are shortest and printable where they can be.

use fa_core::decide::{self, Finding, Side};
use fa_core::regex::Syntax;
use fa_core::{Alphabet, Budget, LimitError, Nfa, Word};
use proptest::prelude::*;

use crate::oracle::{LETTERS, Model, config, free, models, regex, shortest};

#[track_caller]
fn assert_witness(witness: Option<&Word>, models: &[&Model], wanted: impl Fn(&[bool]) -> bool) {
    let length = shortest(models, LETTERS, &wanted);
    assert_eq!(witness.map(|word| word.len()), length);
    if let Some(text) = witness.map(Word::to_string) {
        assert!(wanted(&models.iter().map(|model| model.accepts(&text)).collect::<Vec<_>>()));
        assert_eq!(!text.contains('\0'), shortest(models, "ab", &wanted) == length, "{text:?}");
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn verdicts_match_brute_force(a in models(), b in models()) {
        let (x, y, budget) = (a.nfa(), b.nfa(), free());
        assert_witness(x.shortest_word().as_ref(), &[&a], |is| is[0]);
        prop_assert_eq!(x.is_empty(), x.shortest_word().is_none());
        assert_witness(decide::universal(&x, &budget)?.witness(), &[&a], |is| !is[0]);
        assert_witness(decide::subset(&x, &y, &budget)?.witness(), &[&a, &b], |is| is[0] && !is[1]);
        assert_witness(decide::disjoint(&x, &y, &budget)?.witness(), &[&a, &b], |is| is[0] && is[1]);
        let verdict = decide::equivalent(&x, &y, &budget)?;
        assert_witness(verdict.witness(), &[&a, &b], |is| is[0] != is[1]);
        let side = |word: &Word| if x.accepts_word(word) { Side::Left } else { Side::Right };
        prop_assert_eq!(verdict.accepted_by(), verdict.witness().map(side));
    }

    #[test]
    fn overlap_matches_brute_force(rules in prop::collection::vec(models(), 0..5)) {
        let nfas: Vec<_> = rules.iter().map(Model::nfa).collect();
        let mut findings = decide::overlap(&nfas, &free())?;
        for (rule, model) in rules.iter().enumerate() {
            for (earlier, rival) in rules[..rule].iter().enumerate() {
                if shortest(&[rival, model], LETTERS, |is| is[0] && is[1]).is_some() {
                    let Some(Finding::Overlap { first, second, witness }) = findings.next() else {
                        panic!("rules {earlier} and {rule} overlap");
                    };
                    prop_assert_eq!((first, second), (earlier, rule));
                    assert_witness(Some(&witness), &[rival, model], |is| is[0] && is[1]);
                }
            }
            let fires = |is: &[bool]| is.iter().position(|&is| is) == Some(rule);
            if shortest(&rules.iter().collect::<Vec<_>>()[..=rule], LETTERS, fires).is_none() {
                prop_assert_eq!(findings.next(), Some(Finding::Shadowed { rule }));
            }
        }
        prop_assert_eq!(findings.next(), None);
    }
}

fn witness(left: &str, right: &str) -> Option<String> {
    // Determinising any operand below would pass this bound by far.
    let budget = Budget::new().with_max_states(200_000);
    decide::subset(&regex(left), &regex(right), &budget).unwrap().witness().map(Word::to_string)
}

#[test]
fn inclusion_does_not_determinise() {
    assert_eq!(witness("(0|1)*1(0|1){40}", "(0|1)*"), None);
    assert_eq!(witness("(0|1)*", "(0|1)*1(0|1){40}"), Some(String::new()));
    assert_eq!(witness("(0|1)*1(0|1){40}", "(0|1)*1(0|1){39}").map(|word| word.len()), Some(41));
}

#[test]
fn inclusion_that_is_easy_in_one_direction_only() {
    assert_eq!(witness("[01]{41,}", "[01]*1[01]{40}|[01]*0[01]{40}"), None);
    assert_eq!(witness("[01]{41,}", "[01]{40}1[01]*|[01]{40}0[01]*"), None);
}

#[test]
fn inclusion_that_needs_simulation() {
    let hard = "([01]*1[01]{30}a|[01]*0[01]{30}b)-(a[01]{30}1[01]*|b[01]{30}0[01]*)";
    assert_eq!(witness(hard, hard), None);
}

#[test]
fn witnesses_are_readable() {
    for (left, right, expected) in [
        (".", "b", "a"),
        (r"\w", "[a-zA-Z]", "0"),
        (r"\s", "x", " "),
        (r"a\x00|bb", "x", "bb"),
        (r"\x00|bb", "x", "\0"),
        (r"[^\x00-\x7F]", "x", "¡"),
    ] {
        assert_eq!(witness(left, right).as_deref(), Some(expected), "{left}");
    }
}

fn shadowed(rules: &[Nfa], budget: &Budget) -> Vec<Finding> {
    let findings = decide::overlap(rules, budget).unwrap();
    findings.filter(|finding| !matches!(finding, Finding::Overlap { .. })).collect()
}

#[test]
fn rules_shadow_together() {
    let rules = ["[a-m]+", "[a-z]*[n-z][a-z]*", "[a-z]{3}", "[a-z]*"].map(regex);
    assert_eq!(shadowed(&rules, &free()), [Finding::Shadowed { rule: 2 }]);
}

#[test]
fn searching_rules_shadow_what_contains_them() {
    let search = |rule| Nfa::from_regex_search(rule, &Syntax::new(), &Alphabet::unicode(), &free());
    let rules =
        [r"\bfox", "firefox", "^fox.{0,200}y", "a.b", "a[^x]b"].map(|rule| search(rule).unwrap());
    assert_eq!(shadowed(&rules, &free()), [2, 4].map(|rule| Finding::Shadowed { rule }));
}

#[test]
fn a_rule_that_outgrows_the_budget_does_not_stop_the_rest() {
    let rules = ["(a{31})+", "(a{37})+", "b+", "bb"].map(regex);
    let undecided = Finding::Undecided { rule: 1, limit: LimitError::States(500) };
    let findings = shadowed(&rules, &Budget::new().with_max_states(500));
    assert_eq!(findings, [undecided, Finding::Shadowed { rule: 3 }]);
}
