//! Automata and transducers as state diagrams: one arrow between two states, with every label.

use super::machine::Machine;
use super::spelling;
use crate::draw::{Diagram, Direction, Node, Stroke};
use crate::transducer::{Pair, Transducer};
use crate::{Alphabet, Nfa};

impl From<&Nfa> for Diagram {
    /// ```
    /// use fa_core::{draw::Diagram, format::Format};
    ///
    /// let nfa = Format::Table.read("a b\n-> * p p p")?;
    /// assert!(Diagram::from(&nfa).to_dot().contains(r#"0 -> 0 [label="a, b"]"#));
    /// # Ok::<(), fa_core::format::FormatError>(())
    /// ```
    fn from(nfa: &Nfa) -> Self {
        diagram(nfa.into(), label)
    }
}

impl From<&Transducer> for Diagram {
    fn from(transducer: &Transducer) -> Self {
        diagram(transducer.into(), label)
    }
}

pub(super) fn diagram(machine: Machine, label: fn(&Pair, &Alphabet) -> String) -> Diagram {
    let graph = machine.graph;
    let mut diagram = Diagram::new(Direction::LeftToRight);
    let node = |(state, name): (_, std::borrow::Cow<str>)| {
        diagram.add_node(
            Node::new(name).initial(graph.is_initial(state)).accepting(graph.is_final(state)),
        )
    };
    let nodes: Vec<_> = graph.states().zip(machine.names()).map(node).collect();
    let mut texts = hashbrown::HashMap::new();
    for from in graph.states() {
        for (pair, to) in machine.moves(from) {
            let text = texts.entry(pair).or_insert_with_key(|pair: &Option<Pair>| {
                pair.as_ref().map_or_else(|| "ε".into(), |pair| label(pair, machine.alphabet))
            });
            diagram.add_edge(nodes[from.index()], nodes[to.index()], text, Stroke::Solid);
        }
    }
    diagram
}

fn label(pair: &Pair, alphabet: &Alphabet) -> String {
    if matches!(pair, Pair::Copy(set) if set == alphabet.symbols() && set.len() > 16) {
        return "Σ".into();
    }
    // A lone dot is easily missed beside a line.
    let visible = |item: String| if item == "." { spelling::quote(&item) } else { item };
    spelling::pair_items(pair, alphabet).into_iter().map(visible).collect::<Vec<_>>().join(", ")
}
