//! The formats of Mata and OpenFst, and JSON.

use fa_core::format::Format::{Att, Json, Mata};
use fa_core::format::{FormatError, Reader};
use fa_core::{Budget, LimitError, Nfa, Symbol};

use crate::{Rng, assert_reads_as, assert_refused, warnings};

#[test]
fn mata_files_in_each_published_dialect() {
    for text in [
        "@NFA-explicit\n%Alphabet-auto\n%Initial q0\n%Final q1\nq0 a q1\nq1 b q1\n",
        "# old\n@NFA\n%Alphabet a b\n%Initial 0\n%Final 1 # end\n0 a 1\n1 b 1 # loop",
        "@NFA-explicit\r\n%Initial p | \\\r\n r\r\n%Final !p & !r\r\np a \\\r\n q \r\nq\tb\tq",
        "@NFA-explicit\n\"p \\\"\" \"a\" q\nq e r\nr b q\n%Epsilon e\n%Initial \"p \\\"\"\n%Final (q | r)",
    ] {
        assert_reads_as(Mata, text, "ab*");
    }
    assert!(Mata.read("@NFA-explicit\n%Initial q0\n%Final\nq0 1 q0").unwrap().is_empty());
    let padded = Mata.read("@NFA-explicit\n%Initial q0\n%Final q1\nq0 007 q1\nq0 7 q0").unwrap();
    assert!(padded.accepts("7 007") && !padded.accepts("007 7"));
    let doubts = warnings(&Reader::new(), Mata, "@NFA-explicit\n%initial q0");
    assert!(
        doubts[0].starts_with("Some(2) the key `%initial`")
            && doubts[1].contains("no state is initial")
    );
}

#[test]
fn plain_lines_and_indented_ones_give_one_automaton() {
    let mut rng = Rng(9);
    let mut word =
        |stem: &str| format!("{}{stem}{}", rng.pick(&["", "", "x", "longprefix"]), rng.below(40));
    let moves: Vec<String> =
        (0..600).map(|_| [word("q"), word(""), word("state_")].join(" ")).collect();
    let [plain, indented] = ["\n", "\n "].map(|end| {
        let nfa = Mata.read(&format!("@NFA-explicit{end}{}{end}", moves.join(end))).unwrap();
        Json.write(&nfa, &Budget::new()).unwrap()
    });
    assert_eq!(plain, indented);
    assert_refused(Mata, "@NFA-explicit\r\nq0 a q1\r\nq0 a q1 \nq0 a\n", Some(4), "not a move");
}

#[test]
fn mata_faults() {
    for (text, line, cause) in [
        ("", 1, "not a Mata file"),
        ("\n@AFA-bits", 2, "`@AFA-bits` is not supported"),
        ("@NFA-explicit\nq0 a", 2, "not a move"),
        ("@NFA-explicit\nq0 a b q1", 2, "not a move"),
        ("@NFA-explicit\nq0 \"a q1", 2, "never closed"),
        ("@NFA-explicit\n%Alphabet-enum a\nq0 b q1", 3, "not in the alphabet"),
        ("@NFA-explicit\n%Initial q0 & q1", 2, "not a set of states"),
        ("@NFA-explicit\n@NFA-explicit", 2, "second automaton"),
        ("@NFA-bits\nq0 a1 q1\nq0 (a1 & ) q1", 3, "not a formula"),
        ("@NFA-bits\nq0 (a1 q1", 2, "not a formula"),
    ] {
        assert_refused(Mata, text, Some(line), cause);
    }
}

fn bits(formula: &str) -> String {
    format!("@NFA-bits\n%Initial q0\n%Final q1\nq0 {formula} q1\n")
}

/// A formula over a8 to a12, with its truth table and how tightly it binds.
fn formula(rng: &mut Rng, depth: usize) -> (String, u32, u8) {
    let operand = |rng: &mut Rng, binding| match formula(rng, depth - 1) {
        (text, table, own) if own < binding || rng.below(4) == 0 => (format!("({text})"), table),
        (text, table, _) => (text, table),
    };
    match if depth == 0 { 0 } else { rng.below(6) } {
        0 => match rng.below(7) {
            5 => ("\\true".into(), u32::MAX, 2),
            6 => ("\\false".into(), 0, 2),
            bit => (format!("a{}", 8 + bit), (0..32).map(|v| (v >> bit & 1) << v).sum(), 2),
        },
        1 => {
            let (text, table) = operand(rng, 2);
            (format!("!{text}"), !table, 2)
        }
        kind => {
            let binding = kind as u8 % 2;
            let ((left, a), (right, b)) = (operand(rng, binding), operand(rng, binding));
            if binding == 1 {
                (format!("{left} & {right}"), a & b, 1)
            } else {
                (format!("{left}|{right}"), a | b, 0)
            }
        }
    }
}

#[test]
fn formulas_over_bits_agree_with_their_truth_tables() {
    let (mut reader, mut rng) = (Reader::new(), Rng(1));
    reader.survey(Mata, &bits("a12 & a11 & a10 & a9 & a8"));
    for _ in 0..400 {
        let (text, table, _) = formula(&mut rng, 4);
        let nfa = reader.read(Mata, &bits(&text), &Budget::new()).unwrap().into_nfa().unwrap();
        let found: u32 = (0..32).map(|v| u32::from(nfa.accepts_word(&[Symbol::new(v)])) << v).sum();
        assert_eq!((found, nfa.alphabet().symbols().len()), (table, 32), "{text}");
    }
}

#[test]
fn formulas_are_bounded_in_depth_and_size() {
    let deep = format!("{}a0{}", "(!".repeat(100_000), ")".repeat(100_000));
    assert!(Mata.read(&bits(&deep)).unwrap().accepts("1"));
    let cube = |count| (0..count).map(|bit| format!("a{bit}")).collect::<Vec<_>>().join(" & ");
    assert!(Mata.read(&bits(&cube(32))).unwrap().accepts(&u32::MAX.to_string()));
    assert_refused(Mata, &bits(&cube(33)), None, "limit of 32");
    let scattered = bits(&cube(32)) + "q0 a0 q0";
    let result = Reader::new().read(Mata, &scattered, &Budget::new().with_max_bytes(1 << 20));
    assert_eq!(result.err(), Some(FormatError::Limit(LimitError::Memory(1 << 20))));
}

#[test]
fn att_files_as_fstcompile_reads_them() {
    for text in [
        "0 1 a a\n1 1 b b\n1",
        "5\t1\ta\n1\t2\t<eps>\n2\t1\tb\t0\n1\t0\n5\tInfinity\n",
        "0 1 97 97\n1 2 0 0\n2 1 98 98 0.0\n1 1 99 99 Infinity\n1",
    ] {
        assert_reads_as(Att, text, "ab*");
        assert_eq!(warnings(&Reader::new(), Att, text), [""; 0]);
    }
    let small = "0 1 1\n1 2 0\n2";
    assert_reads_as(Att, small, "1");
    assert!(warnings(&Reader::new(), Att, small)[0].contains("--keep-zero"));
    let read =
        |reader: Reader| reader.read(Att, small, &Budget::new()).unwrap().into_nfa().unwrap();
    assert!(read(Reader::new().keep_zero(true)).accepts("10"));
    let mut beside_text = Reader::new();
    beside_text.survey(Att, "0 1 97\n1");
    assert!(read(beside_text).accepts("\u{1}"));

    assert_refused(Att, "0 1 a\n1 2 a b\n2", Some(2), "neither a move nor");
    assert_refused(Att, "0,1,a,a\n1", Some(1), "neither a move nor");
    assert_refused(Att, "0 1 55296\n1", Some(1), "not the code point");
    assert_refused(Att, "0 1 a b\n1", None, "relation");
}

#[test]
fn a_label_too_wide_to_spell_out_is_refused() {
    for format in [Mata, Att] {
        let error = format.write(&Nfa::from_regex(".").unwrap(), &Budget::new()).unwrap_err();
        assert!(error.to_string().contains("limit of 65536"), "{error}");
    }
}

pub const VERSION_1: &str = include_str!("fixtures/version-1.json");

#[test]
fn json_of_version_1_is_read_and_written() {
    let nfa = Json.read(VERSION_1).unwrap();
    assert!(nfa.accepts("- 4 2 end") && nfa.accepts("end") && !nfa.accepts("+ + end"));
    assert_eq!(Json.write(&nfa, &Budget::new()).unwrap(), VERSION_1.replace('\r', ""));
}

#[test]
fn json_faults() {
    for (old, new, line, cause) in [
        ("\"version\": 1", "\"version\": 2", 2, "version `2` is not known"),
        ("\"version\": 1", "\"version\": \"1\"", 2, "expected a number"),
        ("\"version\": 1,", "", 1, "\"version\" is missing"),
        ("\"to\": \"done\"", "\"to\": \"gone\"", 12, "`gone` is not in"),
        ("[\"end\"]", "[\"stop\"]", 12, "not in \"alphabet\""),
        ("[\"sign\"]", "\"sign\"", 6, "expected a list"),
        ("null", "nul", 9, "not valid JSON"),
    ] {
        assert_refused(Json, &VERSION_1.replace(old, new), Some(line), cause);
    }
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    assert_refused(Json, &VERSION_1.replace("null", &deep), Some(9), "expected a range");
}
