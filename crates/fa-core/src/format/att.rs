//! AT&T text: lines of `source target input output [weight]`, and of `state [weight]` for final
//! states. The first line starts with the initial state.
//!
//! `fstcompile` takes labels as numbers, with 0 for ε, unless it is given a symbol table. So
//! whatever can be numbered is written as numbers that mean the same in every file: a character
//! is its code point, and a numeral of d digits is d times 10^8 above [`NUMERALS`]. Other tokens
//! are written by name.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::document::Draft;
use super::error::excerpt;
use super::lines::lines;
use super::machine::{Machine, Text};
use super::{Diagnostic, Document, FormatError, Reader};
use crate::transducer::{Pair, Track};
use crate::{Alphabet, Budget, StateId, Symbol, SymbolSet};

/// Below this, labels are taken to be numbers in their own right rather than control characters.
const FIRST_PRINTABLE: u32 = 32;
/// The label of the character 0.
const NUL: u32 = 0x11_0000;
const NUMERALS: u32 = 1_000_000_000;
const DIGITS: u32 = 100_000_000;
const EPSILONS: [&str; 5] = ["<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@", "ε"];
const BLANKS: [(&str, &str); 6] = [
    ("<space>", " "),
    ("<tab>", "\t"),
    ("<lf>", "\n"),
    ("<cr>", "\r"),
    ("@_SPACE_@", " "),
    ("@_TAB_@", "\t"),
];

/// What the labels of a file are.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Labels {
    SmallNumbers,
    CodePoints,
    Names,
}

fn fields(line: &str) -> Vec<&str> {
    line.split_whitespace().take(6).collect()
}

/// The number of labels on a move, 1 in an acceptor and else 2, and what they are.
fn survey(text: &str) -> (usize, Labels) {
    let tracks =
        if lines(text).any(|(_, line)| line.split_whitespace().count() == 3) { 1 } else { 2 };
    let labels = lines(text).flat_map(|(_, line)| line.split_whitespace().skip(2).take(tracks));
    let kinds = labels.map(|label| match number(label) {
        Some(..FIRST_PRINTABLE) => Labels::SmallNumbers,
        Some(_) => Labels::CodePoints,
        None => Labels::Names,
    });
    (tracks, kinds.fold(Labels::SmallNumbers, |a, b| if b > a { b } else { a }))
}

fn number(label: &str) -> Option<u32> {
    label.parse().ok().filter(|_| !label.starts_with('+'))
}

pub(super) fn has_code_points(text: &str) -> bool {
    survey(text).1 == Labels::CodePoints
}

/// The name of the symbol that `label` stands for, or `None` for ε.
fn decode<'a>(
    label: &'a str,
    labels: Labels,
    reader: &Reader,
) -> Result<Option<Cow<'a, str>>, Diagnostic> {
    let Some(value) = number(label).filter(|_| labels != Labels::Names) else {
        let name = BLANKS.iter().find(|blank| blank.0 == label).map_or(label, |blank| blank.1);
        return Ok((!EPSILONS.contains(&label)).then_some(name.into()));
    };
    let name = match value {
        0 if labels == Labels::CodePoints || !reader.keep_zero => return Ok(None),
        _ if labels == Labels::SmallNumbers => Some(value.to_string()),
        NUL => Some("\0".into()),
        NUMERALS.. => {
            Some(format!("{:01$}", value % DIGITS, ((value - NUMERALS) / DIGITS) as usize))
        }
        _ => char::from_u32(value).map(String::from),
    };
    let fault =
        || Diagnostic::new(format!("the label {value} is not the code point of a character"));
    let help = "print the file with its symbol table, as `fstprint --isymbols` does";
    name.map(|name| Some(name.into())).ok_or_else(|| fault().with_help(help))
}

/// The label of the symbol called `name`, if it has a number.
fn encode(name: &str) -> Option<u32> {
    match name.chars().take(9).collect::<Vec<_>>()[..] {
        ['\0'] => Some(NUL),
        [c] => Some(c.into()),
        ref digits if digits.len() <= 8 => {
            Some(NUMERALS + DIGITS * digits.len() as u32 + number(name)?)
        }
        _ => None,
    }
}

pub(super) fn read(text: &str, reader: &Reader, budget: &Budget) -> Result<Document, FormatError> {
    let (tracks, mut labels) = survey(text);
    if labels == Labels::SmallNumbers && reader.code_points {
        labels = Labels::CodePoints;
    }
    let mut draft = Draft::new(text, budget);
    let mut numbered: HashMap<(&str, &str), u32> = HashMap::new();
    let (mut weighted, mut zero) = (None, None);
    for (number, line) in lines(text) {
        let fields = fields(line);
        let mut read_line = || -> Result<(), FormatError> {
            let length = if fields.len() <= 2 { 1 } else { 2 + tracks };
            let weight = match fields[length..] {
                [] => Some(0.0),
                [weight] => weight.parse::<f64>().ok().filter(|weight| !weight.is_nan()),
                _ => None,
            };
            let is_state = |field: &&str| field.chars().all(|c| c.is_alphanumeric() || c == '_');
            let weight = weight.filter(|_| fields.iter().take(length.min(2)).all(is_state));
            let weight = weight.ok_or_else(|| malformed(line, tracks))?;
            let from = draft.state(fields[0].into())?;
            // An infinite weight is how OpenFst says "no".
            if weight == f64::INFINITY {
                return Ok(());
            }
            weighted = weighted.or((weight != 0.0).then_some(number));
            if length == 1 {
                draft.states.set_final(from);
                return Ok(());
            }
            let (to, sides) = (draft.state(fields[1].into())?, (fields[2], fields[1 + tracks]));
            zero = zero.or((sides.0 == "0" || sides.1 == "0").then_some(number));
            let label = match numbered.get(&sides) {
                Some(&label) => label,
                None => {
                    let mut side = |label| -> Result<Option<SymbolSet>, Diagnostic> {
                        let name = decode(label, labels, reader)?;
                        name.map(|name| draft.symbol(&name).map(SymbolSet::from)).transpose()
                    };
                    let pair = Pair::of(side(sides.0)?, side(sides.1)?);
                    *numbered.entry(sides).or_insert(draft.label(pair)?)
                }
            };
            Ok(draft.add_move(from, label, to)?)
        };
        read_line().map_err(|error| error.at(number))?;
    }
    if draft.states.state_count() == 0 {
        draft.warnings.push(Diagnostic::new("the file is empty, and so is its language"));
    } else {
        draft.states.set_initial(StateId::new(0));
    }
    draft.warnings.extend(weighted.map(|line| Diagnostic::new("weights are ignored").at(line)));
    let is_doubtful = labels == Labels::SmallNumbers && !reader.keep_zero && numbered.len() > 1;
    draft.warnings.extend(zero.filter(|_| is_doubtful).map(|line| {
        Diagnostic::new("the label 0 is read as ε, as fstcompile reads it")
            .at(line)
            .with_help("pass `--keep-zero` to read it as the symbol 0")
    }));
    draft.finish()
}

fn malformed(line: &str, tracks: usize) -> Diagnostic {
    Diagnostic::new(format!("{} is neither a move nor a final state", excerpt(line.trim()))).with_help(match tracks {
        1 => "in a file with moves of three fields, a line is `source target label [weight]` or `state [weight]`",
        _ => "a line is `source target input output [weight]` or `state [weight]`",
    })
}

/// The label of each symbol in use, and whether these are names.
fn labels(machine: Machine) -> Result<(HashMap<Symbol, String>, bool), Diagnostic> {
    let (used, alphabet) = (machine.spelled_out("an AT&T file")?, machine.alphabet);
    let numbers: Option<Vec<u32>> =
        used.iter().map(|symbol| encode(&alphabet.name(symbol))).collect();
    let reads_back =
        |numbers: &Vec<u32>| numbers.is_empty() || numbers.iter().any(|&n| n >= FIRST_PRINTABLE);
    if let Some(numbers) = numbers.filter(reads_back) {
        return Ok((used.iter().zip(numbers.iter().map(u32::to_string)).collect(), false));
    }
    let named = used.iter().map(|symbol| Ok((symbol, spell(symbol, alphabet)?)));
    Ok((named.collect::<Result<_, Diagnostic>>()?, true))
}

fn spell(symbol: Symbol, alphabet: &Alphabet) -> Result<String, Diagnostic> {
    let name = alphabet.name(symbol);
    if let Some(blank) = BLANKS.iter().find(|blank| blank.1 == name) {
        return Ok(blank.0.into());
    }
    let is_reserved = EPSILONS.contains(&&*name) || BLANKS.iter().any(|blank| blank.0 == name);
    if is_reserved || name.contains(char::is_whitespace) {
        let cause = format!("an AT&T file cannot hold a symbol named {name:?}");
        return Err(Diagnostic::new(cause).with_help("write a table or JSON"));
    }
    Ok(name.into())
}

/// The symbol table that `fstcompile` needs for `text`, an AT&T file that this crate wrote, or
/// `None` if its labels are numbers and it needs none.
///
/// ```
/// use fa_core::format::symbol_table;
///
/// assert_eq!(symbol_table("0 1 open open\n1\n").as_deref(), Some("<eps>\t0\nopen\t1\n"));
/// assert_eq!(symbol_table("0 1 97 97\n1\n"), None);
/// ```
pub fn symbol_table(text: &str) -> Option<String> {
    let (tracks, Labels::Names) = survey(text) else { return None };
    let labels = lines(text).flat_map(|(_, line)| line.split_whitespace().skip(2).take(tracks));
    let names: std::collections::BTreeSet<&str> =
        labels.filter(|&name| name != EPSILONS[0]).collect();
    let entries = std::iter::once(EPSILONS[0]).chain(names).enumerate();
    Some(entries.map(|(number, name)| format!("{name}\t{number}\n")).collect())
}

pub(super) fn write(machine: Machine, mut text: Text) -> Result<String, FormatError> {
    let graph = machine.graph;
    let (labels, are_names) = labels(machine)?;
    let epsilon = if are_names { EPSILONS[0] } else { "0" };
    let start = match *graph.initial_states() {
        [only] => only,
        _ => StateId::new(graph.state_count()),
    };
    let is_own = start.index() < graph.state_count();
    if are_names && labels.values().all(|label| number(label).is_some()) {
        // Without a label that is no number, these names would be read back as code points.
        writeln!(text, "{start}\t{start}\t{epsilon}\t{epsilon}")?;
    }
    let is_mentioned = match is_own {
        true => graph.is_final(start) || machine.moves(start).next().is_some(),
        false => !graph.initial_states().is_empty(),
    };
    if !is_mentioned {
        writeln!(text, "{start}\tInfinity")?;
    }
    for to in graph.initial_states().iter().filter(|_| !is_own) {
        writeln!(text, "{start}\t{to}\t{epsilon}\t{epsilon}")?;
    }
    let others = graph.states().filter(|&state| state != start);
    for from in is_own.then_some(start).into_iter().chain(others) {
        for (pair, to) in machine.moves(from) {
            let side = |track| match pair.as_ref().and_then(|pair| pair.on(track)) {
                Some(set) => set.iter().map(|symbol| labels[&symbol].as_str()).collect(),
                None => vec![epsilon],
            };
            let copies = matches!(pair, Some(Pair::Copy(_)));
            let outputs = side(Track::Output);
            for input in side(Track::Input) {
                for output in if copies { std::slice::from_ref(&input) } else { &outputs } {
                    writeln!(text, "{from}\t{to}\t{input}\t{output}")?;
                }
            }
        }
        if graph.is_final(from) {
            writeln!(text, "{from}")?;
        }
    }
    text.finish()
}
