//! Reads a table in two passes: the states that head the rows, then the cells that name them.

use std::borrow::Cow;

use super::cells::{Part, exposed, is_pipe, is_rule, split, without_comment, words};
use super::columns;
use crate::format::document::Draft;
use crate::format::error::excerpt;
use crate::format::lines::lines;
use crate::format::spelling::unquote;
use crate::format::{Diagnostic, Document, FormatError};
use crate::{Budget, StateId};

/// Each mark, and whether it makes its state initial and final.
const MARKS: [(&str, bool, bool); 12] = [
    ("<->", true, true),
    ("↔", true, true),
    ("-->", true, false),
    ("->", true, false),
    ("=>", true, false),
    ("→", true, false),
    (">", true, false),
    ("#", false, true),
    ("*", false, true),
    ("∗", false, true),
    ("<-", false, true),
    ("←", false, true),
];
const NO_MOVE: [&str; 8] = ["", "-", "–", "—", "∅", "Ø", "ø", "{}"];
const CORNERS: [&str; 6] = ["δ", "Δ", "delta", "q", "state", "states"];

struct Row<'a> {
    is_initial: bool,
    is_final: bool,
    state: &'a str,
    cells: Vec<&'a str>,
}

pub(in crate::format) fn read(text: &str, budget: &Budget) -> Result<Document, FormatError> {
    let mut draft = Draft::new(text, budget);
    // The pieces of the longest line are all held at once.
    draft.charge(24 * lines(text).map(|(_, line)| line.len()).max().unwrap_or(0))?;
    let mut lines = lines(text)
        .map(|(number, line)| (number, without_comment(line)))
        .filter(|(_, line)| !line.trim().is_empty() && !is_rule(line, false))
        .peekable();
    if let Some((number, line)) =
        lines.next_if(|(_, line)| line.trim_start().starts_with("symbols: "))
    {
        draft.set_kind(line.trim()["symbols:".len()..].trim()).map_err(|fault| fault.at(number))?;
    }
    let shape = "a table has a line of symbols, then a row for each state, such as `-> q0  q0  q1`";
    let (header_line, header) =
        lines.next().ok_or_else(|| Diagnostic::new("the table is empty").with_help(shape))?;
    let body = lines.filter(|(_, line)| !is_rule(line, true));
    let no_rows = || Diagnostic::new("the table has no rows").at(header_line).with_help(shape);
    let heads = heads(header, body.clone().next().ok_or_else(no_rows)?.1);
    let columns = columns::read(&heads, &mut draft).map_err(|error| error.at(header_line))?;

    let mut has_initial = false;
    for (number, line) in body.clone() {
        let row = Row::new(line, columns.len());
        declare(&row, columns.len(), &mut draft).map_err(|error| error.at(number))?;
        has_initial |= row.is_initial;
    }
    if !has_initial {
        return Err(Diagnostic::new("no state is initial").with_help("put `->` before one").into());
    }
    for (from, (number, line)) in body.enumerate() {
        for (cell, labels) in Row::new(line, columns.len()).cells.into_iter().zip(&columns) {
            for to in targets(cell, &draft).map_err(|fault| fault.at(number))? {
                labels
                    .iter()
                    .try_for_each(|&label| draft.add_move(StateId::new(from), label, to))?;
            }
        }
    }
    draft.finish()
}

/// The heads of the columns, without what may stand above the states.
fn heads<'a>(header: &'a str, first_row: &str) -> Vec<&'a str> {
    let (fields, below) =
        (split(header, Part::Header, is_pipe), split(first_row, Part::Row, is_pipe));
    if fields.len() > 1 && fields.len() == below.len() {
        let state = below.iter().position(|field| !unmark(field).2.is_empty()).unwrap_or(0);
        return fields[state + 1..].iter().flat_map(|field| words(field, Part::Header)).collect();
    }
    let mut heads: Vec<&str> = fields.iter().flat_map(|field| words(field, Part::Header)).collect();
    let is_corner = |head: &&str| {
        CORNERS.iter().any(|corner| head.eq_ignore_ascii_case(corner))
            || (head.len() > 2 && head.contains(['\\', '/']) && !head.starts_with(['"', '[', '\\']))
    };
    if heads.first().is_some_and(is_corner)
        && Row::new(first_row, heads.len() - 1).cells.len() == heads.len() - 1
    {
        heads.remove(0);
    }
    heads
}

/// Whether the marks at the start of `text` say initial, and final, and the text after them.
fn unmark(mut text: &str) -> (bool, bool, &str) {
    let (mut is_initial, mut is_final) = (false, false);
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || is_pipe(c));
        let Some(mark) = MARKS.iter().find(|mark| text.starts_with(mark.0)) else {
            return (is_initial, is_final, text);
        };
        (is_initial, is_final, text) =
            (is_initial | mark.1, is_final | mark.2, &text[mark.0.len()..]);
    }
}

impl<'a> Row<'a> {
    /// Splits a line, in the way that gives `width` cells if there is one.
    fn new(line: &'a str, width: usize) -> Self {
        let (is_initial, is_final, rest) = unmark(line);
        let end = exposed(rest, Part::Row).find(|&(_, c)| c.is_whitespace() || is_pipe(c));
        let (state, rest) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        let fields = split(rest, Part::Row, is_pipe);
        let loose = || fields.iter().flat_map(|field| words(field, Part::Row)).collect::<Vec<_>>();
        // Between pipes or tabs, a cell may be empty or hold several states.
        let strict = |fields: &[&'a str]| {
            let (first, mut cells) = fields.split_first()?;
            while let [kept @ .., ""] = cells
                && cells.len() > width
            {
                cells = kept;
            }
            (first.is_empty() && cells.len() == width).then(|| cells.to_vec())
        };
        let cells = if fields.len() > 1 {
            // `q0 || a | b` sets the states off with a double line.
            let doubled = rest.trim_start().starts_with("||") && fields.len() > width + 1;
            let fields =
                if doubled && !line.trim_start().starts_with('|') { &fields[1..] } else { &fields };
            strict(fields).unwrap_or_else(loose)
        } else {
            match loose() {
                cells if cells.len() == width => cells,
                cells => strict(&split(rest, Part::Row, |c| c == '\t')).unwrap_or(cells),
            }
        };
        Self { is_initial, is_final, state, cells }
    }
}

fn declare<'a>(row: &Row<'a>, width: usize, draft: &mut Draft<'a>) -> Result<(), FormatError> {
    let (key, name) = (key(row.state)?, unquote(row.state)?.unwrap_or(row.state.into()));
    let fault = |cause: String, help| Err(Diagnostic::new(cause).with_help(help).into());
    if name.is_empty() || row.state == "-" {
        return fault("the row names no state".into(), "a comment starts with `//`");
    }
    if row.cells.len() != width {
        let count =
            |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let (cells, columns) = (count(row.cells.len(), "cell"), count(width, "column"));
        let cause =
            format!("the row of {} has {cells}, but the header has {columns}", excerpt(&name));
        let help = "set cells apart with spaces, tabs or pipes; write `-` for no move and `{p,q}` \
                    for several; start a comment or a title with `//`";
        return fault(cause, help);
    }
    if draft.find(&key).is_some() {
        return fault(format!("state {} has a second row", excerpt(&name)), "merge the two rows");
    }
    let state = draft.add_state(key, &name)?;
    if row.is_initial {
        draft.states.set_initial(state);
    }
    if row.is_final {
        draft.states.set_final(state);
    }
    Ok(())
}

fn braced(word: &str) -> Option<&str> {
    word.strip_prefix('{')?.strip_suffix('}')
}

fn members(list: &str) -> Vec<&str> {
    let mut members = split(list, Part::Row, |c| c == ',' || c.is_whitespace());
    members.retain(|member| !member.is_empty());
    members
}

/// What a state is looked up by. A set is the same state in any order and spacing.
fn key(word: &str) -> Result<Cow<'_, str>, Diagnostic> {
    // The line feed keeps these keys apart from any name in quotes, such as "{a}".
    match (unquote(word)?, braced(word).map(members)) {
        (Some(name), _) if name.starts_with('\n') => Ok(format!("\n\n{name}").into()),
        (Some(name), _) => Ok(name),
        (None, Some(mut members)) => {
            members.sort_unstable();
            Ok(format!("\n{}", members.join(",")).into())
        }
        (None, None) => Ok(if matches!(word, "∅" | "Ø" | "ø") { "\n" } else { word }.into()),
    }
}

/// The states in a cell. A set that heads a row, as after a subset construction, is one state.
fn targets(cell: &str, draft: &Draft) -> Result<Vec<StateId>, Diagnostic> {
    let find = |word| key(word).map(|key| draft.find(&key));
    let is_one = exposed(cell, Part::Row).all(|(_, c)| c != ',' && !c.is_whitespace());
    if is_one
        && cell != "-"
        && let Some(state) = find(cell)?
    {
        return Ok(vec![state]);
    }
    let list = braced(cell).filter(|_| is_one).unwrap_or(cell);
    let named = members(list).into_iter().filter(|member| !NO_MOVE.contains(member));
    named
        .map(|member| {
            find(member)?.ok_or_else(|| {
                Diagnostic::new(format!("state {} has no row", excerpt(member)))
                    .with_help("check its spelling, or give it a row with `-` in every cell")
            })
        })
        .collect()
}
