//! Joins the objects of a document into a net: reads their labels, follows reference nodes and
//! turns capacities into inhibitor arcs. Linear in the size of the document.

use std::num::{IntErrorKind, NonZeroU64};

use hashbrown::{HashMap, HashSet};

use super::Fault;
use super::scan::{Document, Key, Kind, Object, UNFOLD, Unit};
use crate::petri::{Net, Place, Transition};

const CHECK_IDS: &str = "check the spelling of the id";
const ONLY_PLAIN: &str = "model it with ordinary and inhibitor arcs";
const UNTIMED: &str = "export the net without its time constraints";

#[derive(Clone, Copy)]
enum Node<'a> {
    Place(Place),
    Transition(Transition),
    /// A reference that was not followed yet.
    Reference(&'a Object),
}

impl Object {
    /// The labels of one kind that are not blank, each with its offset.
    fn texts(&self, key: Key) -> impl Iterator<Item = (&str, usize)> {
        let labels = self.labels.iter().filter(move |label| label.key == key);
        labels.map(|label| (label.text.trim(), label.offset)).filter(|(text, _)| !text.is_empty())
    }

    fn required(&self, key: Key, name: &str) -> Result<&str, Fault> {
        let missing =
            || Fault::new(self.offset, format!("the element has no `{name}`"), "add the attribute");
        let texts = self.texts(key).map(|(text, offset)| Ok((text, offset)));
        agreed(texts, name)?.ok_or_else(missing)
    }

    fn number(&self, key: Key, name: &str) -> Result<Option<u64>, Fault> {
        // TAPAAL writes the ages that an arc accepts where others write its weight.
        let numbers = self.texts(key).filter(|(text, _)| key != Key::Weight || !is_any_age(text));
        agreed(numbers.map(|(text, offset)| Ok((number(text, name, offset)?, offset))), name)
    }
}

/// The one value that all the labels give, if there are any.
fn agreed<T: PartialEq>(
    values: impl Iterator<Item = Result<(T, usize), Fault>>,
    name: &str,
) -> Result<Option<T>, Fault> {
    let mut first = None;
    for value in values {
        let (value, offset) = value?;
        if first.as_ref().is_some_and(|first| *first != value) {
            return Err(Fault::new(
                offset,
                format!("the {name} is given twice, and differently"),
                "remove one of them",
            ));
        }
        first = Some(value);
    }
    Ok(first)
}

fn is_any_age(text: &str) -> bool {
    matches!(text.replace(' ', "").as_str(), "[0,inf)" | "<inf")
}

/// Reads `5`, or PIPE's `Default,5`.
fn number(text: &str, name: &str, offset: usize) -> Result<u64, Fault> {
    let fault = |cause: &str, help| {
        let shown: String = text.chars().take(40).collect();
        Err(Fault::new(offset, format!("the {name} `{}` {cause}", shown.escape_debug()), help))
    };
    let fields: Vec<_> = text.split(',').map(str::trim).collect();
    let digits = match fields[..] {
        _ if text.starts_with(['[', '(']) => {
            return fault("is a time interval, and timed nets are not supported", UNTIMED);
        }
        ["Default", digits] => digits,
        [colour, _, ..] if colour.starts_with(char::is_alphabetic) => {
            return fault("names token colours, and coloured nets are not supported", UNFOLD);
        }
        _ => text,
    };
    match digits.parse::<u64>() {
        Ok(number) => Ok(number),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            fault("is too large", "numbers go up to 18446744073709551615")
        }
        Err(_) => fault("is not a whole number", "write it in plain digits, such as 1000"),
    }
}

struct Linker<'a> {
    net: Net,
    nodes: HashMap<&'a str, Node<'a>>,
    capacities: HashMap<usize, u64>,
    priority: Option<u64>,
}

impl<'a> Linker<'a> {
    fn add_node(&mut self, object: &'a Object) -> Result<(), Fault> {
        let id = object.required(Key::Id, "id")?;
        let node = match object.kind {
            Kind::Place => Node::Place(self.add_place(id, object)?),
            Kind::Transition => {
                if let Some((_, offset)) =
                    object.texts(Key::Guard).find(|(text, _)| !text.eq_ignore_ascii_case("true"))
                {
                    return Err(Fault::new(offset, "guards on data are not supported", ONLY_PLAIN));
                }
                // Editors that know priorities leave out the default of 1.
                let priority = object.number(Key::Priority, "priority")?.unwrap_or(1);
                if *self.priority.get_or_insert(priority) != priority {
                    let cause = format!(
                        "transition priorities are not supported, and that of `{id}` differs from the others"
                    );
                    return Err(Fault::new(object.offset, cause, ONLY_PLAIN));
                }
                Node::Transition(self.net.add_transition(id))
            }
            _ => Node::Reference(object),
        };
        match self.nodes.insert(id, node) {
            Some(_) => Err(Fault::new(
                object.offset,
                format!("the id `{id}` is used twice"),
                "give each node an id of its own",
            )),
            None => Ok(()),
        }
    }

    fn add_place(&mut self, id: &str, object: &Object) -> Result<Place, Fault> {
        if let Some((_, offset)) = object.texts(Key::Age).find(|(text, _)| !is_any_age(text)) {
            return Err(Fault::new(
                offset,
                "timed nets (age invariants) are not supported",
                UNTIMED,
            ));
        }
        let tokens = object.number(Key::Marking, "initial marking")?.unwrap_or(0);
        let place = self.net.add_place(id, tokens);
        // Editors write a capacity of 0 for none.
        if let Some(capacity) =
            object.number(Key::Capacity, "capacity")?.filter(|&capacity| capacity > 0)
        {
            if tokens > capacity {
                let cause = format!(
                    "place `{id}` starts with {tokens} tokens, above its capacity of {capacity}"
                );
                return Err(Fault::new(object.offset, cause, "raise the capacity"));
            }
            self.capacities.insert(place.index(), capacity);
        }
        Ok(place)
    }

    /// Replaces `reference`, and those it leads through, by the place or transition at the end.
    fn follow(&mut self, reference: &'a Object) -> Result<(), Fault> {
        let mut chain = Vec::new();
        let mut node = self.nodes[reference.required(Key::Id, "id")?];
        while let Node::Reference(object) = node {
            if chain.len() > self.nodes.len() {
                return Err(Fault::new(
                    reference.offset,
                    "reference nodes refer to each other in a circle",
                    CHECK_IDS,
                ));
            }
            chain.push(object);
            node = self.find(object.required(Key::Reference, "ref")?, "reference", object)?;
        }
        for object in chain {
            if matches!(node, Node::Place(_)) != (object.kind == Kind::PlaceReference) {
                return Err(Fault::new(
                    object.offset,
                    "the reference leads to a node of the other kind",
                    CHECK_IDS,
                ));
            }
            self.nodes.insert(object.required(Key::Id, "id")?, node);
        }
        Ok(())
    }

    fn find(&self, id: &str, what: &str, user: &Object) -> Result<Node<'a>, Fault> {
        let cause = || format!("the {what} names `{id}`, which is no place or transition");
        self.nodes.get(id).copied().ok_or_else(|| Fault::new(user.offset, cause(), CHECK_IDS))
    }

    fn add_arc(&mut self, arc: &Object) -> Result<(), Fault> {
        let fault = |cause: &str, help| Fault::new(arc.offset, cause, help);
        let mut inhibits = false;
        for (name, offset) in arc.texts(Key::Type) {
            match name.to_ascii_lowercase().as_str() {
                "normal" | "regular" | "timed" => {}
                "inhibitor" | "inhibition" | "inhibit" | "tapninhibitor" => inhibits = true,
                _ => {
                    return Err(Fault::new(
                        offset,
                        format!("arcs of type `{name}` are not supported"),
                        ONLY_PLAIN,
                    ));
                }
            }
        }
        let source = self.find(arc.required(Key::Source, "source")?, "arc", arc)?;
        let target = self.find(arc.required(Key::Target, "target")?, "arc", arc)?;
        let weight = arc.number(Key::Weight, "weight")?.unwrap_or(1);
        let added = match (source, target, inhibits) {
            (Node::Place(place), Node::Transition(transition), true) => {
                let never = || {
                    fault(
                        "an inhibitor arc of weight 0 never lets its transition fire",
                        "weight 1 tests for an empty place",
                    )
                };
                self.net.add_inhibitor(
                    place,
                    transition,
                    NonZeroU64::new(weight).ok_or_else(never)?,
                );
                Ok(())
            }
            (Node::Place(place), Node::Transition(transition), _) => {
                self.net.add_input(place, transition, weight)
            }
            (Node::Transition(transition), Node::Place(place), false) => {
                self.net.add_output(transition, place, weight)
            }
            (Node::Transition(_), Node::Place(_), true) => {
                return Err(fault(
                    "an inhibitor arc must lead from a place to a transition",
                    "swap its source and target",
                ));
            }
            _ => return Err(fault("an arc must join a place and a transition", CHECK_IDS)),
        };
        added.map_err(|_| {
            fault(
                "the weights of parallel arcs add up to more than 18446744073709551615",
                "use smaller weights",
            )
        })
    }

    /// Disables each transition where it would leave a place above its capacity.
    fn apply_capacities(&mut self) {
        for transition in self.net.transitions() {
            let gains: Vec<_> =
                self.net.effects(transition).filter(|effect| effect.change() > 0).collect();
            for effect in gains {
                if let Some(capacity) = self.capacities.get(&effect.place) {
                    self.net.limit(
                        Place(effect.place as u32),
                        transition,
                        capacity.checked_sub(effect.give - effect.take),
                    );
                }
            }
        }
    }

    /// The places of each unit, parents before their subunits. Units only guide the variable
    /// order, so faults in them are passed over.
    fn units(&self, units: &[Unit]) -> Vec<Vec<usize>> {
        let by_id: HashMap<_, _> = units.iter().map(|unit| (unit.id.as_str(), unit)).collect();
        let nested: HashSet<_> =
            units.iter().flat_map(|unit| unit.subunits.split_whitespace()).collect();
        let roots = units.iter().map(|unit| unit.id.as_str()).filter(|id| !nested.contains(id));
        let mut stack: Vec<_> = roots.rev().collect();
        let mut seen = HashSet::new();
        let mut ordered = Vec::new();
        while let Some(id) = stack.pop() {
            let Some(unit) = by_id.get(id).filter(|_| seen.insert(id)) else { continue };
            let place = |id| match self.nodes.get(id) {
                Some(Node::Place(place)) => Some(place.index()),
                _ => None,
            };
            ordered.push(unit.places.split_whitespace().filter_map(place).collect());
            stack.extend(unit.subunits.split_whitespace().rev());
        }
        ordered
    }
}

pub(super) fn link(document: Document) -> Result<Net, Fault> {
    let mut linker = Linker {
        net: Net::new(),
        nodes: HashMap::new(),
        capacities: HashMap::new(),
        priority: None,
    };
    let (arcs, nodes): (Vec<_>, Vec<_>) =
        document.objects.iter().partition(|object| object.kind == Kind::Arc);
    nodes.iter().try_for_each(|node| linker.add_node(node))?;
    nodes.iter().try_for_each(|node| linker.follow(node))?;
    arcs.iter().try_for_each(|arc| linker.add_arc(arc))?;
    linker.apply_capacities();
    linker.net.units = linker.units(&document.units);
    Ok(linker.net)
}
