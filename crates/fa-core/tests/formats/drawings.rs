//! DOT and SVG.

use fa_core::draw::{Diagram, Direction, Node, Stroke};
use fa_core::format::Format;

use crate::Rng;

fn texts(svg: &str) -> Vec<String> {
    let tree = roxmltree::Document::parse(svg).unwrap();
    let shapes = ["svg", "g", "rect", "circle", "path", "polygon", "text"];
    assert!(
        tree.descendants()
            .filter(|node| node.is_element())
            .all(|node| shapes.contains(&node.tag_name().name()))
    );
    let texts = tree.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or_default().into()).collect()
}

#[test]
fn names_stay_text() {
    let mut diagram = Diagram::new(Direction::LeftToRight);
    let node = diagram.add_node(Node::new("\"><script>"));
    diagram.add_edge(node, node, "&lt;\\N\0]]>", Stroke::Solid);
    assert_eq!(texts(&diagram.to_svg().unwrap()), [r"&lt;\N\u{0}]]>", "\"><script>"]);
    let dot = diagram.to_dot();
    assert!(
        dot.contains(r#"[label="\"><script>""#) && dot.contains(r#""&amp;lt;\\N\\u{0}]]>""#),
        "{dot}"
    );
}

#[test]
fn an_automaton_has_merged_labels_and_double_rings() {
    let nfa = Format::Table.read("ε a b 0..9\n-> p q q q -\n* q - - - q").unwrap();
    let svg = Diagram::from(&nfa).to_svg().unwrap();
    assert_eq!(texts(&svg), ["ε, a, b", "0..9", "p", "q"]);
    assert_eq!((svg.matches("<circle").count(), svg.matches("<polygon").count()), (3, 3));
}

#[test]
fn a_label_with_most_of_the_alphabet_names_the_rest() {
    let nfa = Format::Table.read("c,o a,b,d..n,p..z\n-> p q p\n* q q q").unwrap();
    assert_eq!(texts(&Diagram::from(&nfa).to_svg().unwrap()), ["Σ−{c,o}", "c, o", "Σ", "p", "q"]);
}

#[test]
fn any_graph_is_drawn_whole() {
    let mut rng = Rng(11);
    for size in [0, 1, 2, 3, 4, 5, 6, 66] {
        let mut diagram = Diagram::new(rng.pick(&[Direction::LeftToRight, Direction::TopDown]));
        let node = |index: usize| {
            let node = Node::new("n".repeat(index % 9)).initial(rng.below(4) == 0);
            diagram.add_node(if size == 5 { node.rank(rng.below(3) * 1000).boxed() } else { node })
        };
        let nodes: Vec<_> = (0..size).map(node).collect();
        for edge in 0..size + size / 2 {
            diagram.add_edge(
                rng.pick(&nodes),
                rng.pick(&nodes),
                &format!("e{edge};"),
                Stroke::Solid,
            );
        }
        let svg = diagram.to_svg().unwrap();
        assert!(!svg.contains("NaN") && !svg.contains("inf"));
        assert_eq!(texts(&svg).concat().matches(';').count(), size + size / 2);
    }
}

#[test]
fn a_picture_too_large_to_read_is_refused() {
    let mut diagram = Diagram::new(Direction::LeftToRight);
    (0..1001).for_each(|_| _ = diagram.add_node(Node::new("")));
    assert!(diagram.to_svg().unwrap_err().to_string().contains("1001 nodes"));
}
