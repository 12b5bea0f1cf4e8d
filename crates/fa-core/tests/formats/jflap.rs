//! JFLAP files of each layout.

use fa_core::format::Format::Jflap;
use fa_core::format::Reader;
use fa_core::{Budget, Nfa};

use crate::{assert_reads_as, assert_refused, difference, warnings};

pub const VERSION_8: &str = r#"<structure type="editor_panel"><structure type="transition_graph">
<structure type="fsa">
<structure type="final_states"><state><name>end</name><id>1</id></state></structure>
<structure type="input_alph"><symbol>a</symbol><symbol>z</symbol></structure>
<structure type="start_state"><state><name>q0</name><id>0</id></state></structure>
<structure type="state_set"><state><name>q0</name><id>0</id></state>
<state><name>end</name><id>1</id></state></structure>
<structure type="transition_set">
<fsa_trans><input>a</input><from><name>q0</name><id>0</id></from><to><id>1</id></to></fsa_trans>
<fsa_trans><input/><from><id>1</id></from><to><id>0</id></to></fsa_trans>
</structure></structure></structure></structure>"#;

/// A version 7 file with one move, on line 5.
fn one_move(read: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?><structure>&#13;\n<type>fa</type><automaton>\n\
         <state id=\"0\" name=\"p\"><initial/></state>\n<state id=\"7\"><final/></state>\n\
         <transition><from>0</from><to> 7 </to><read>{read}</read></transition>\n\
         </automaton></structure>"
    )
}

#[test]
fn every_layout_is_read() {
    assert_reads_as(Jflap, &one_move("a"), "a");
    assert_reads_as(
        Jflap,
        &one_move("a").replace("<automaton>", "").replace("</automaton>", ""),
        "a",
    );
    assert_reads_as(Jflap, &format!("\u{feff}\n  {}", one_move("a")), "a");
    assert_reads_as(Jflap, VERSION_8, "a+");
    assert_eq!(Jflap.read(VERSION_8).unwrap().alphabet().symbols().len(), 2);
}

#[test]
fn labels_mean_what_they_mean_in_jflap() {
    for (read, pattern, warning) in [
        ("", "", ""),
        ("&lt;é<!-- -->b", "<éb", ""),
        ("[0-9]", "[0-9]", ""),
        (",", ",", ""),
        ("0,1", "0,1", "--split-commas"),
        ("[a-zA-Z]", r"\[a-zA-Z\]", "garbles"),
        ("a ", "a ", "blank"),
        ("λ", "λ", "empty word"),
    ] {
        assert_reads_as(Jflap, &one_move(read), pattern);
        let doubts = warnings(&Reader::new(), Jflap, &one_move(read));
        assert_eq!(doubts.len(), usize::from(!warning.is_empty()), "{read}");
        assert!(doubts.iter().all(|doubt| doubt.starts_with("Some(5)") && doubt.contains(warning)));
    }
    let text = one_move("0, 1,ab,[x-z]");
    let split = Reader::new().split_commas(true).read(Jflap, &text, &Budget::new()).unwrap();
    assert_eq!((split.warnings().len(), split.declared_states()), (0, 2));
    assert_eq!(
        difference(&split.into_nfa().unwrap(), &Nfa::from_regex("0|1|ab|[x-z]").unwrap()),
        None
    );
}

#[test]
fn other_files_are_refused_by_name() {
    for (old, new, line, cause) in [
        (">fa<", ">pda<", Some(2), "`pda`, a pushdown automaton"),
        (">fa<", ">turing<", Some(2), "`turing`, a Turing machine"),
        ("<initial/>", "", None, "no initial state"),
        ("> 7 <", ">8<", Some(5), "no state has the id `8`"),
        ("id=\"7\"", "id=\"0\"", Some(4), "two states"),
        ("</structure>", "", Some(6), "not well-formed"),
        ("structure", "html", Some(1), "not a JFLAP file"),
        ("<final/>", &"<a b='/>'><!--</a>-->".repeat(100_000), Some(4), "limit of 64"),
    ] {
        assert_refused(Jflap, &one_move("a").replace(old, new), line, cause);
    }
    assert_refused(Jflap, &VERSION_8.replace("\"fsa\"", "\"pda\""), Some(2), "`pda`");
}

#[test]
fn written_states_do_not_lie_on_each_other() {
    let text = Jflap.write(&Nfa::from_regex("(ab|c)*d|e+").unwrap(), &Budget::new()).unwrap();
    let tree = roxmltree::Document::parse(&text).unwrap();
    let values = |tag| tree.descendants().filter(move |node| node.has_tag_name(tag));
    let number = |node: roxmltree::Node| node.text().unwrap().parse::<f64>().unwrap();
    let points: Vec<_> = values("x").map(number).zip(values("y").map(number)).collect();
    assert_eq!(points.len(), values("state").count());
    for (index, &(x, y)) in points.iter().enumerate() {
        assert!(
            x > 0.0 && y > 0.0 && points[..index].iter().all(|p| (p.0 - x).hypot(p.1 - y) > 100.0)
        );
    }
}
