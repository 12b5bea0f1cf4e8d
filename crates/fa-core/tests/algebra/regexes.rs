//! Regexes in both directions, against the `regex` crate.

use fa_core::regex::Syntax;
use fa_core::{Alphabet, Error, Nfa, Symbol, decide};
use proptest::prelude::*;

use crate::oracle::{all_words, config, free, models, regex};

const ATOMS: &[&str] = &[
    "a",
    "b",
    "ab",
    "é",
    " ",
    "",
    ".",
    "[ab]",
    "[^a]",
    r"\n",
    r"\r",
    r"\s",
    "(?i:A)",
    "(?i:É)",
    "(?s:.)",
    r"(?-u:\w)",
    "[a&&b]",
];
const LOOKS: &[&str] = &["^", "$", "(?m:^)", "(?m:$)", "(?mR:^)", "(?mR:$)", r"(?-u:\b)"];
const UNICODE_LOOKS: &[&str] = &[r"\b", r"\B", r"\<", r"\>", r"\b{start-half}", r"\b{end-half}"];
const COUNTS: &[&str] = &["*", "+", "?", "*?", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}"];

fn patterns(leaves: &[&[&'static str]]) -> impl Strategy<Value = String> + use<> {
    prop::sample::select(leaves.concat()).prop_map(String::from).prop_recursive(4, 14, 3, |inner| {
        let several = prop::collection::vec(inner.clone(), 2..4);
        prop_oneof![
            several.clone().prop_map(|parts| parts.concat()),
            several.prop_map(|parts| format!("({})", parts.join("|"))),
            (inner, prop::sample::select(COUNTS))
                .prop_map(|(body, count)| format!("({body}){count}")),
        ]
    })
}

fn samples() -> Vec<String> {
    [all_words("abé \n\r", 2), all_words("ab", 4), all_words("a \n", 3)].concat()
}

#[track_caller]
fn assert_reads_back(nfa: &Nfa) {
    let text = nfa.to_regex(&free()).unwrap();
    assert_eq!(decide::equivalent(nfa, &regex(&text), &free()).unwrap().witness(), None, "{text}");
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn whole_words_and_lines_agree_with_the_regex_crate(pattern in patterns(&[ATOMS, LOOKS, UNICODE_LOOKS])) {
        let whole = (regex(&pattern), ::regex::Regex::new(&format!(r"\A(?:{pattern})\z"))?);
        let nfa = Nfa::from_regex_search(&pattern, &Syntax::new(), &Alphabet::unicode(), &free())?;
        let search = (nfa, ::regex::Regex::new(&pattern)?);
        for word in samples() {
            prop_assert_eq!(whole.0.accepts(&word), whole.1.is_match(&word), "{:?}", word);
            let is_found = !word.contains('\n') && search.1.is_match(&word);
            prop_assert_eq!(search.0.accepts(&word), is_found, "in {:?}", word);
        }
    }

    #[test]
    fn bytes_agree_with_the_regex_crate(pattern in patterns(&[ATOMS, LOOKS, &[r"(?-u:\xC3)", "(?-u:.)"]])) {
        let compile = |pattern: &str| Nfa::from_regex_with(pattern, &Syntax::new(), &Alphabet::bytes(), &free());
        let nfa = compile(&pattern)?;
        let oracle = ::regex::bytes::Regex::new(&format!(r"\A(?:{pattern})\z"))?;
        for bytes in samples().into_iter().map(String::into_bytes).chain([vec![0xC3], vec![b'a', 0xFF]]) {
            let word: Vec<_> = bytes.iter().copied().map(Symbol::from).collect();
            prop_assert_eq!(nfa.accepts_word(&word), oracle.is_match(&bytes), "{:?}", bytes);
        }
        prop_assert!(decide::equivalent(&nfa, &compile(&nfa.to_regex(&free())?)?, &free())?.holds());
    }

    #[test]
    fn automata_read_back_from_their_regexes(model in models()) {
        assert_reads_back(&model.nfa());
    }

    #[test]
    fn regexes_read_back(pattern in patterns(&[ATOMS, LOOKS, &[r"\b", r"[\^\-\]\\&~:.]", r"\d"]])) {
        assert_reads_back(&regex(&pattern));
    }

    #[test]
    fn mangled_patterns_are_refused_or_compiled(
        pattern in patterns(&[ATOMS, LOOKS, UNICODE_LOOKS]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), r"[()\[\]{}\\?*|^,<=!>Pkp19é-]?"), 1..4),
    ) {
        let mut chars: Vec<_> = pattern.chars().map(String::from).chain([String::new()]).collect();
        edits.into_iter().for_each(|(at, text)| *at.get_mut(&mut chars) = text);
        let pattern = chars.concat();
        match Nfa::from_regex(&pattern) {
            Ok(_) => prop_assert!(regex_syntax::parse(&pattern).is_ok()),
            Err(Error::Regex(error)) => {
                prop_assert!(::regex::Regex::new(&pattern).is_err());
                prop_assert!((1..=pattern.chars().count() + 1).contains(&error.column()));
            }
            Err(error) => prop_assert!(matches!(error, Error::Limit(_))),
        }
    }
}

#[test]
fn printed_regexes_are_readable() {
    for (pattern, expected) in [
        ("aa*", "a+"),
        ("(a*b*)*", "[ab]*"),
        ("ab(ab)*", "(ab)+"),
        ("(0|1)*1(0|1){19}", "[01]*1[01]{19}"),
        (r"\d\d\d-\d{4}", r"\d{3}-\d{4}"),
        (".{0,200}", ".{0,200}"),
        ("colour|color", "colou?r"),
        (r"[^\W]\D[\w-]", r"\w\D[\w\-]"),
        (r"[\w&&[^a]]", r"[\w--a]"),
        ("Explorer|Collector", "Collector|Explorer"),
        (r"a.{0,9}\bb", r"a.{0,8}[^\w\n]b"),
        ("", "()"),
        ("a^b", r"[^\s\S]"),
    ] {
        assert_eq!(regex(pattern).to_regex(&free()).unwrap(), expected, "{pattern}");
    }
}

#[test]
fn tokens_have_no_regex() {
    let alphabet = Alphabet::tokens(["x", "open"]);
    let to_regex = |word| Nfa::from_words([word], &alphabet).unwrap().to_regex(&free());
    assert_eq!(to_regex("x x").unwrap(), "xx");
    assert!(to_regex("x open").unwrap_err().to_string().contains("`open`"));
}

#[test]
fn what_automata_lack_is_refused_by_name() {
    for (pattern, column, message) in [
        ("ab(?!c)", 3, "look-ahead `(?!`"),
        ("é(?<=a)", 2, "look-behind `(?<=`"),
        (r"(a)\1", 4, r"back-reference `\1`"),
        (r"(?<x>a)\k<x>", 8, r"back-reference `\k`"),
        ("(?P<x>a)(?P=x)", 11, "back-reference `(?P=`"),
        ("(?>a)", 3, "atomic group `(?>`"),
    ] {
        let error = Syntax::new().parse(pattern).unwrap_err();
        assert_eq!(
            (error.to_string(), error.column()),
            (format!("{message} is not supported"), column)
        );
        assert!(error.help().is_some());
    }
    let error =
        Nfa::from_regex_with(r"a\b", &Syntax::new(), &Alphabet::bytes(), &free()).unwrap_err();
    assert!(matches!(error, Error::Regex(error) if error.column() == 2));
}
