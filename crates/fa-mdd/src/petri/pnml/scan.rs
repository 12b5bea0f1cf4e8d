//! The XML pass: finds the objects of the net and the raw text of their labels.
//!
//! An element counts only where the grammar puts it, so the `<place>` inside a final marking
//! or a tool's own data is no place. Nesting lives in a vector, never on the call stack.

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::Fault;

const REPAIR: &str = "save the net again from its editor, as PNML";
pub(super) const UNFOLD: &str = "unfold it to a place/transition net first";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Place,
    Transition,
    PlaceReference,
    TransitionReference,
    Arc,
}

/// What an attribute or a child element says about an object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    Id,
    Reference,
    Source,
    Target,
    Marking,
    Capacity,
    Weight,
    Type,
    Priority,
    /// A condition on variables, in a net with data.
    Guard,
    /// A bound on the age of tokens, in a timed-arc net.
    Age,
}

pub(super) struct Label {
    pub(super) key: Key,
    pub(super) text: String,
    pub(super) offset: usize,
}

pub(super) struct Object {
    pub(super) kind: Kind,
    pub(super) offset: usize,
    pub(super) labels: Vec<Label>,
}

/// A NUPN unit. Both lists are ids between white space.
#[derive(Default)]
pub(super) struct Unit {
    pub(super) id: String,
    pub(super) places: String,
    pub(super) subunits: String,
}

#[derive(Default)]
pub(super) struct Document {
    pub(super) objects: Vec<Object>,
    pub(super) units: Vec<Unit>,
    has_net: bool,
}

/// What the innermost open element is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Top,
    Pnml,
    /// The net or one of its pages.
    Page,
    Object,
    /// A label of the last object, or the element that holds the label's text.
    Label,
    PlaceType,
    Nupn,
    Unit,
    UnitPlaces,
    Subunits,
    /// An element that the grammar does not know. It must not hide a part of the net.
    Unknown,
    Skipped,
}

/// A start tag with its attributes decoded.
struct Tag<'a> {
    name: &'a [u8],
    attributes: Vec<(&'a [u8], String)>,
    offset: usize,
}

fn malformed(offset: usize, cause: impl std::fmt::Display) -> Fault {
    Fault::new(offset, format!("the XML is not well formed: {cause}"), REPAIR)
}

impl<'a> Tag<'a> {
    fn new(start: &'a BytesStart, offset: usize) -> Result<Self, Fault> {
        let mut attributes = Vec::new();
        // The reader's own check for repeated attributes takes quadratic time.
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(offset, error))?;
            let value = String::from_utf8_lossy(&attribute.value);
            let value =
                quick_xml::escape::unescape(&value).map_err(|error| malformed(offset, error))?;
            attributes.push((attribute.key.into_inner(), value.trim().to_owned()));
        }
        Ok(Self { name: start.local_name().into_inner(), attributes, offset })
    }

    fn get(&self, name: &[u8]) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| value.as_str())
    }

    fn refuse(&self, what: &str, help: &'static str) -> Fault {
        let name = String::from_utf8_lossy(self.name);
        Fault::new(self.offset, format!("{what} (`<{name}>`) are not supported"), help)
    }
}

fn key(kind: Kind, name: &[u8]) -> Option<Key> {
    Some(match (kind, name) {
        (_, b"id") => Key::Id,
        (Kind::PlaceReference | Kind::TransitionReference, b"ref") => Key::Reference,
        (Kind::Place, b"initialMarking" | b"initialmarking" | b"marking") => Key::Marking,
        (Kind::Place, b"capacity") => Key::Capacity,
        (Kind::Place, b"invariant") => Key::Age,
        (Kind::Transition, b"priority") => Key::Priority,
        (Kind::Transition, b"guard") => Key::Guard,
        (Kind::Arc, b"source") => Key::Source,
        (Kind::Arc, b"target") => Key::Target,
        (Kind::Arc, b"inscription" | b"weight") => Key::Weight,
        (Kind::Arc, b"type" | b"arctype" | b"arcType" | b"kind") => Key::Type,
        _ => return None,
    })
}

impl Document {
    /// Takes note of an element that opens inside `context`, and tells what it is.
    fn open(&mut self, context: Context, tag: &Tag) -> Result<Context, Fault> {
        Ok(match (context, tag.name) {
            (Context::Top, b"pnml") => Context::Pnml,
            (Context::Top | Context::Pnml, b"net") => self.open_net(tag)?,
            (Context::Top, b"workspaceElements") => return Err(tag.refuse("coloured nets", UNFOLD)),
            (Context::Top, name) => {
                let name = String::from_utf8_lossy(name);
                let cause = format!("this is not PNML: the document is a `<{name}>`");
                return Err(Fault::new(tag.offset, cause, REPAIR));
            }
            (Context::Pnml | Context::Page, b"module" | b"instance") => {
                return Err(tag.refuse("modules", "flatten the net in its editor"));
            }
            (Context::Page, b"page" | b"net") => Context::Page,
            (Context::Page, b"toolspecific") if tag.get(b"tool") == Some("nupn") => Context::Nupn,
            (_, b"toolspecific") => Context::Skipped,
            (Context::Page, _) => self.open_object(tag),
            (
                Context::Pnml | Context::Unknown | Context::Object,
                b"place" | b"transition" | b"arc",
            ) if tag.get(b"idref").is_none() => {
                return Err(tag.refuse("nodes and arcs outside a net or page", REPAIR));
            }
            (Context::Pnml | Context::Unknown, _) => Context::Unknown,
            (Context::Object, b"hlinitialMarking" | b"hlinscription" | b"condition")
            | (Context::Label | Context::PlaceType, b"structure") => {
                return Err(tag.refuse("coloured nets", UNFOLD));
            }
            (Context::Object, b"type")
                if self.objects.last().is_some_and(|object| object.kind == Kind::Place) =>
            {
                Context::PlaceType
            }
            (Context::Object, _) => self.open_label(tag),
            (Context::Label, b"text" | b"value" | b"token") => Context::Label,
            (Context::Label, b"graphics") => Context::Skipped,
            (Context::Label, _) => return Err(tag.refuse("labels of this form", REPAIR)),
            (Context::Nupn, b"structure") => Context::Nupn,
            (Context::Nupn, b"unit") => {
                self.units
                    .push(Unit { id: tag.get(b"id").unwrap_or("").to_owned(), ..Unit::default() });
                Context::Unit
            }
            (Context::Unit, b"places") => Context::UnitPlaces,
            (Context::Unit, b"subunits") => Context::Subunits,
            _ => Context::Skipped,
        })
    }

    fn open_net(&mut self, tag: &Tag) -> Result<Context, Fault> {
        if std::mem::replace(&mut self.has_net, true) {
            return Err(Fault::new(
                tag.offset,
                "the file holds more than one net",
                "save each net to a file of its own",
            ));
        }
        let grammar = tag.get(b"type").unwrap_or("");
        let name = grammar.rsplit('/').next().unwrap_or(grammar);
        let lower = name.to_ascii_lowercase();
        if ["symmetric", "highlevel", "hlpn", "hlcore", "colo"]
            .iter()
            .any(|mark| lower.contains(mark))
        {
            return Err(Fault::new(
                tag.offset,
                format!("coloured nets (type `{name}`) are not supported"),
                UNFOLD,
            ));
        }
        Ok(Context::Page)
    }

    fn open_object(&mut self, tag: &Tag) -> Context {
        let (kind, arc_type) = match tag.name {
            b"place" => (Kind::Place, None),
            b"transition" => (Kind::Transition, None),
            b"referencePlace" => (Kind::PlaceReference, None),
            b"referenceTransition" => (Kind::TransitionReference, None),
            b"arc" | b"inputArc" | b"outputArc" => (Kind::Arc, None),
            name => match name.strip_suffix(b"Arc") {
                Some(arc_type) => (Kind::Arc, Some(String::from_utf8_lossy(arc_type).into_owned())),
                None => return Context::Unknown,
            },
        };
        let label = |key, text| Label { key, text, offset: tag.offset };
        let attributes = tag
            .attributes
            .iter()
            .filter_map(|(name, text)| Some(label(key(kind, name)?, text.clone())));
        let labels = attributes.chain(arc_type.map(|text| label(Key::Type, text))).collect();
        self.objects.push(Object { kind, offset: tag.offset, labels });
        Context::Object
    }

    fn open_label(&mut self, tag: &Tag) -> Context {
        let Some(object) = self.objects.last_mut() else { return Context::Skipped };
        let Some(key) = key(object.kind, tag.name) else { return Context::Skipped };
        let text = tag.get(b"value").unwrap_or("").to_owned();
        object.labels.push(Label { key, text, offset: tag.offset });
        Context::Label
    }

    /// Where the text inside `context` goes, if it matters.
    fn text(&mut self, context: Context) -> Option<&mut String> {
        match context {
            Context::Label => Some(&mut self.objects.last_mut()?.labels.last_mut()?.text),
            Context::UnitPlaces => Some(&mut self.units.last_mut()?.places),
            Context::Subunits => Some(&mut self.units.last_mut()?.subunits),
            _ => None,
        }
    }
}

pub(super) fn scan(text: &str) -> Result<Document, Fault> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    let mut open = Vec::new();
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader
            .read_event()
            .map_err(|error| malformed(reader.error_position() as usize, error))?;
        let context = open.last().copied().unwrap_or(Context::Top);
        let piece = match event {
            Event::Start(_) if context == Context::Skipped => {
                open.push(context);
                continue;
            }
            Event::Start(start) => {
                let inner = document.open(context, &Tag::new(&start, offset)?)?;
                open.push(inner);
                // Keeps two texts of one label from running together into one number.
                " ".into()
            }
            Event::End(_) => {
                open.pop();
                continue;
            }
            Event::Eof if !open.is_empty() => {
                return Err(Fault::new(
                    offset,
                    "the file ends before its elements do",
                    "it may be cut short: fetch or save it again",
                ));
            }
            Event::Eof if document.has_net => return Ok(document),
            Event::Eof => {
                return Err(Fault::new(0, "this is not PNML: there is no `<net>` element", REPAIR));
            }
            _ if document.text(context).is_none() => continue,
            Event::Text(piece) => piece.decode().map_err(|error| malformed(offset, error))?,
            Event::CData(piece) => piece.decode().map_err(|error| malformed(offset, error))?,
            Event::GeneralRef(entity) => {
                let name = entity.decode().map_err(|error| malformed(offset, error))?;
                match entity.resolve_char_ref().map_err(|error| malformed(offset, error))? {
                    Some(letter) => letter.to_string().into(),
                    None => resolve_predefined_entity(&name)
                        .ok_or_else(|| {
                            malformed(offset, format_args!("unknown entity `&{name};`"))
                        })?
                        .into(),
                }
            }
            _ => continue,
        };
        if let Some(text) = open.last().and_then(|&context| document.text(context)) {
            text.push_str(&piece);
        }
    }
}
