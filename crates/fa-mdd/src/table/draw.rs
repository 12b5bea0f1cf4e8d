//! Diagrams of nodes, one row for each length.

use fa_core::draw::{Diagram, Direction, Node, Stroke};
use hashbrown::HashMap;

use super::count::{Nodes, inner_nodes};
use super::store::{EMPTY, EPSILON, Id};

/// The nodes below the named `roots`, without ∅. The others are numbered breadth first.
pub(crate) fn diagram(
    nodes: &impl Nodes,
    roots: &[(&str, Id)],
    letter: impl Fn(u32) -> String,
) -> Diagram {
    let mut diagram = Diagram::new(Direction::TopDown);
    let ids: Vec<Id> = roots.iter().map(|root| root.1).filter(|&id| id != EMPTY).collect();
    let Some(top) = ids.iter().map(|&id| nodes.length(id)).max() else {
        diagram.add_node(Node::new("∅").initial(true));
        return diagram;
    };
    let mut order = inner_nodes(nodes, &ids);
    order.push(EPSILON);
    let mut drawn = HashMap::new();
    for (number, &id) in order.iter().enumerate() {
        let name = roots.iter().find(|root| root.1 == id).map(|root| root.0);
        let label = name.filter(|name| !name.is_empty()).map_or(number.to_string(), String::from);
        let node = Node::new(label).initial(name.is_some()).accepting(id == EPSILON);
        drawn.insert(id, diagram.add_node(node.rank((top - nodes.length(id)) as usize)));
    }
    for id in &order {
        for edge in nodes.edges(*id) {
            let label = match edge.width() {
                1 => letter(edge.first),
                _ => format!("{}-{}", letter(edge.first), letter(edge.last)),
            };
            diagram.add_edge(drawn[id], drawn[&edge.target], &label, Stroke::Solid);
        }
    }
    diagram
}
