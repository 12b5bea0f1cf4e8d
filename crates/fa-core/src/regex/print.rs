//! Writing an expression in the syntax of the `regex` crate, with no more brackets than it needs.

use std::fmt::Write;
use std::sync::LazyLock;

use hashbrown::HashMap;
use regex_syntax::hir::{Class, HirKind};

use super::expression::{Expr, Expressions, Node, UNBOUNDED};
use crate::alphabet::is_printable;
use crate::{Alphabet, SymbolSet};

/// The characters of `\w`, `\d` or `\s`, by that letter.
pub(super) fn perl_class(letter: char) -> &'static SymbolSet {
    fn parse(pattern: &str) -> SymbolSet {
        match regex_syntax::parse(pattern).map(|hir| hir.into_kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => super::compile::class_symbols(&class),
            _ => unreachable!("{pattern} is a class"),
        }
    }
    static CLASSES: LazyLock<[SymbolSet; 3]> = LazyLock::new(|| [r"\w", r"\d", r"\s"].map(parse));
    &CLASSES["wds".find(letter).expect("the letter names a class")]
}

/// How tightly an expression's surroundings bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Repeat,
}

struct Printer<'a> {
    all: &'a Expressions,
    is_bytes: bool,
    longest: usize,
    text: String,
    sets: HashMap<Expr, String>,
}

/// The text of `expr` and a bound on its nesting, unless it passes `longest` bytes.
pub(super) fn print(
    all: &Expressions,
    expr: Expr,
    is_bytes: bool,
    longest: usize,
) -> Option<(String, u32)> {
    let text = String::from(if is_bytes { "(?-u)" } else { "" });
    let mut printer = Printer { all, is_bytes, longest, text, sets: HashMap::new() };
    let nesting = printer.write(expr, Binding::Choice)?;
    Some((printer.text, nesting + 1))
}

impl Printer<'_> {
    /// Returns how deep the text nests.
    fn write(&mut self, expr: Expr, around: Binding) -> Option<u32> {
        let node = self.all.node(expr);
        let is_grouped = match node {
            Node::Set(_) => false,
            Node::Choice(_) => around > Binding::Choice,
            Node::Sequence(parts) => around > Binding::Sequence || parts.is_empty(),
            Node::Repeat(..) => around > Binding::Sequence,
        };
        self.text.extend(is_grouped.then_some('('));
        let mut nesting = 1;
        match node {
            Node::Set(set) => {
                let text = self.sets.entry(expr).or_insert_with(|| set_text(set, self.is_bytes));
                self.text.push_str(text);
            }
            Node::Sequence(parts) => {
                for &part in parts {
                    nesting = nesting.max(self.write(part, Binding::Sequence)?);
                }
            }
            Node::Choice(branches) => {
                let (start, mut texts) = (self.text.len(), Vec::new());
                let mut length = start;
                for &branch in branches {
                    nesting = nesting.max(self.write(branch, Binding::Choice)?);
                    length = Some(length + self.text.len() - start)
                        .filter(|&sum| sum <= self.longest)?;
                    texts.push(self.text.split_off(start));
                }
                texts.sort_unstable();
                self.text.push_str(&texts.join("|"));
            }
            &Node::Repeat(body, min, max) => {
                let start = self.text.len();
                nesting = self.write(body, Binding::Repeat)?;
                let once = self.text.split_off(start);
                self.text.push_str(&repeated(&once, min, max));
            }
        }
        self.text.extend(is_grouped.then_some(')'));
        (self.text.len() <= self.longest).then_some(nesting + 1 + u32::from(is_grouped))
    }
}

/// `once` with a count, or spelled out where that is no longer: `aa+` for `a{2,}`.
fn repeated(once: &str, min: u32, max: u32) -> String {
    let counted = match (min, max) {
        (0, 1) => return format!("{once}?"),
        (0, UNBOUNDED) => return format!("{once}*"),
        (1, UNBOUNDED) => return format!("{once}+"),
        (_, UNBOUNDED) => format!("{once}{{{min},}}"),
        _ if min == max => format!("{once}{{{min}}}"),
        _ => format!("{once}{{{min},{max}}}"),
    };
    let spelled = match max - min {
        _ if min > 4 => return counted,
        0 => once.repeat(min as usize),
        1 => once.repeat(max as usize) + "?",
        _ if max == UNBOUNDED => once.repeat(min as usize) + "+",
        _ => return counted,
    };
    if spelled.len() < counted.len() { spelled } else { counted }
}

/// The shortest of the ways to write `set`, which is not empty.
pub(crate) fn set_text(set: &SymbolSet, is_bytes: bool) -> String {
    if let [(only, last)] = set.ranges[..]
        && only == last
    {
        return escaped(only, r"\.+*?()|[]{}^$", is_bytes);
    }
    let everything = if is_bytes { Alphabet::bytes() } else { Alphabet::unicode() };
    let rest = everything.symbols().difference(set);
    if rest.is_empty() {
        return "(?s:.)".into();
    }
    if rest == '\n'.into() {
        return ".".into();
    }
    let mut texts = Vec::new();
    for (members, negation) in [(set, ""), (&rest, "^")] {
        texts.push(format!("[{negation}{}]", ranges_text(members, is_bytes)));
        if is_bytes {
            continue;
        }
        let (mut names, mut left) = (String::new(), members.clone());
        for letter in ['w', 'd', 's'] {
            let class = perl_class(letter);
            if class == members {
                let letter = if negation.is_empty() { letter } else { letter.to_ascii_uppercase() };
                return format!("\\{letter}");
            }
            let missing = class.difference(members);
            if missing.is_empty() && !class.intersection(&left).is_empty() {
                names.extend(['\\', letter]);
                left = left.difference(class);
            } else if members.ranges.len() > 8 {
                // Most of a class, as products leave it: `[\w--a]`.
                let extra = ranges_text(&members.difference(class), false);
                let missing = if class.difference(members) == *perl_class('d') {
                    r"\d".into()
                } else {
                    ranges_text(&missing, false)
                };
                texts.extend(
                    (!missing.is_empty())
                        .then(|| format!("[{negation}\\{letter}{extra}--{missing}]")),
                );
            }
        }
        texts.push(format!("[{negation}{names}{}]", ranges_text(&left, false)));
    }
    texts.into_iter().min_by_key(String::len).unwrap_or_default()
}

/// The inside of a bracketed class.
fn ranges_text(set: &SymbolSet, is_bytes: bool) -> String {
    let mut text = String::new();
    for &(low, high) in &set.ranges {
        let [first, last] = [low, high].map(|value| escaped(value, r"\[]^-&~:", is_bytes));
        let _ = match high - low {
            0 => write!(text, "{first}"),
            1 => write!(text, "{first}{last}"),
            _ => write!(text, "{first}-{last}"),
        };
    }
    text
}

fn escaped(value: u32, special: &str, is_bytes: bool) -> String {
    match char::from_u32(value) {
        Some('\n') => r"\n".into(),
        Some('\r') => r"\r".into(),
        Some('\t') => r"\t".into(),
        Some(c) if special.contains(c) => format!("\\{c}"),
        Some(c) if is_printable(c) && (c.is_ascii() || !is_bytes) => c.into(),
        _ if value <= 0xFF => format!("\\x{value:02X}"),
        _ => format!("\\x{{{value:X}}}"),
    }
}
