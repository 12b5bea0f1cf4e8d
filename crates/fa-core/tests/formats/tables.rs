//! Transition tables, as people type them.

use fa_core::format::{Format::Table, parse_alphabet};
use fa_core::{Alphabet, Budget, Nfa};

use crate::{assert_reads_as, assert_refused, difference};

const ENDS_IN_01: &str = "        0        1
-> q0   {q0,q1}  {q0}
   q1   {}       {q2}
#  q2   {}       {}
";

#[test]
fn every_way_to_type_a_table_gives_its_language() {
    for text in [
        ENDS_IN_01,
        "\u{feff}0 1\r\n\r\n→q0 q0,q1 q0\r\nq1 ∅ q2 \r\n*q2 - -\r\n\x1a",
        "0 1\r->q0 { q0, q1 } q0\rq1 - q2\r* q2 — Ø",
        "\t0\t1\n->q0\tq0 q1\tq0\nq1\t\tq2\n*q2\t\t\n\t\t\n",
        "δ\t\t0\t\t1\n-> q0\t\tq0, q1\tq0\nq1\t\t-\t\tq2\n# q2\t\t-\t\t-",
        "| | 0 | 1 |\n|-|:-:|-|\n| -> q0 | q0, q1 | q0 |\n| q1 | | q2 |\n| *q2 | | |",
        "| |State|0|1|\n|---|---|---|---|\n|->|q0|q0 q1|q0|\n| |q1||q2|\n|*|q2|||",
        "Zustand | 0  1\n--------+-----\n->q0 | {q0,q1} q0\nq1 | {} q2\n#q2 | {} {}",
        "   || 0 | 1\n==========\n->q0 || q0,q1 | q0\nq1 || | q2\n#q2 || |",
        "// ends in 01\nQ\\Σ '0' \"1\"\n> q' {q',q''} q' // guess\nq'' - “the end”\n<- \"the end\" - -",
        "0\u{a0}1\n->\u{a0}[a] [a],[a,b] [a]\n[a,b] - c\n* c - -",
        "0 1\n-> {a} {b, a} {a}\n{a,b} {a,b} {a,c}\n# {c,a} {a,b} {a}",
    ] {
        assert_reads_as(Table, text, "[01]*01");
    }
}

#[test]
fn columns_hold_lists_ranges_classes_and_epsilon() {
    for header in ["ε +,- . 0..9", "eps +, - \".\" 0-9", "λ {+,-} '.' [0-9]", "EPS -,+ . 0…4,5...9"]
    {
        let rows = "-> a b b - -\nb - - c b,e\nc - - - d\nd f - - d\ne - - d -\n* f - - - -";
        assert_reads_as(Table, &format!("{header}\n{rows}"), r"[+-]?([0-9]+\.[0-9]*|\.[0-9]+)");
    }
    assert_reads_as(Table, "\\d , other\n->* p p - q\nq - p -", r"(\d|[^\d,],)*");
    assert_reads_as(Table, "{ } \"|\" : [\n<-> p p p p p p", r"[{}|:\[]*");
    assert!(Table.read("open close\n->* p q -\nq - p").unwrap().accepts("open close"));
    assert!(Table.read("symbols: numbers\n10..200\n->* p p").unwrap().accepts("10 77 200"));
}

#[test]
fn faults_name_their_line_and_cause() {
    for (text, line, cause) in [
        ("", None, "empty"),
        ("\n a b", Some(2), "no rows"),
        ("a\n p p", None, "no state is initial"),
        ("a b\n-> p p\n", Some(2), "has 1 cell, but the header has 2 columns"),
        ("a b c\n-> p p p\nq p p", Some(2), "has 2 cells"),
        ("a\n-> p p\n\n q r", Some(4), "`r` has no row"),
        ("a\n-> p p\n p p", Some(3), "second row"),
        ("a\n-> p {p", Some(2), "`{p` has no row"),
        ("z..a\n-> p p", Some(1), "backwards"),
        ("10..20\n-> p p", Some(1), "between two characters"),
        ("a,,b\n-> p p", Some(1), "not a list"),
        ("\"\\q\"\n-> p p", Some(1), "unknown escape"),
        (",0,1\n->p,p,p", Some(1), "not a list"),
        ("a:b\n-> p p", None, "relation"),
    ] {
        assert_refused(Table, text, line, cause);
    }
}

#[test]
fn tables_are_written_as_books_print_them() {
    let (nfa, budget) = (Table.read(ENDS_IN_01).unwrap(), Budget::new());
    let written = Table.write(&nfa, &budget).unwrap();
    assert_eq!(
        written,
        "       0        1\n-> q0  {q0,q1}  {q0}\n   q1  {}       {q2}\n#  q2  {}       {}\n"
    );
    for subsets in [nfa.subsets(&budget), nfa.all_subsets(&budget)] {
        let dfa: Nfa = subsets.unwrap().into_dfa().into();
        let steps = Table.write(&dfa, &budget).unwrap();
        assert!(steps.contains("#  {q0,q2}") && !steps.contains('"'), "{steps}");
        let back = Table.read(&steps).unwrap();
        assert!(back.is_deterministic() && back.state_count() == dfa.state_count());
        assert_eq!(difference(&back, &nfa), None);
    }
    let word = Nfa::from_regex(r"\w+").unwrap().minimal_dfa(&budget).unwrap().into();
    assert!(Table.write(&word, &budget).unwrap().starts_with("       \\w  other\n"));
}

#[test]
fn alphabets_as_people_name_them() {
    for text in ["abc+", "+a-c", "a..c+", "a,b,c,+", "a b c +", "[a-c+]", "{a..c,+}"] {
        assert_eq!(parse_alphabet(text).unwrap(), Alphabet::chars("abc+"), "{text}");
    }
    assert_eq!(parse_alphabet("+-,").unwrap(), Alphabet::chars("+-,"));
    assert_eq!(parse_alphabet("if,fi").unwrap(), Alphabet::tokens(["if", "fi"]));
    assert!(parse_alphabet("z-a").is_err());
}
