//! Mata's format: `@NFA-explicit`, read and written, and `@NFA-bits`, read.
//!
//! A move is a source, a label and a target. Each distinct label is looked at once, after the
//! last line, so a line costs three look-ups. A label of bits is a formula, and stands for the
//! valuations that satisfy it, as numbers whose bit 0 is the lowest-numbered variable.

mod formula;
mod plain;
mod write;

use std::borrow::Cow;
use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
pub(super) use write::write;

use self::plain::{Cache, plain_move};
use super::document::Draft;
use super::error::excerpt;
use super::lines::{Lines, lines};
use super::{Diagnostic, Document, FormatError, Reader};
use crate::transducer::Pair;
use crate::{Budget, LimitError, StateId, Symbol};

const SHAPE: &str = "a move is `source symbol target`; put a name with blanks in double quotes";

struct Parser<'a> {
    draft: Draft<'a>,
    has_bits: bool,
    /// The text of each label, with its number and its first line.
    labels: HashMap<Cow<'a, str>, (u32, usize)>,
    alphabet: Option<HashSet<String>>,
    epsilons: HashSet<String>,
    /// The states that `%Initial` and `%Final` leave out, where they take all the others.
    exceptions: [Option<HashSet<StateId>>; 2],
    has_initial: bool,
}

/// The next line that says something, joined to those after it while it ends in a backslash.
fn statement<'a>(lines: &mut Lines<'a>) -> Option<(usize, Cow<'a, str>)> {
    let mut lines = lines.map(|(number, line)| (number, line.trim()));
    let (number, line) = lines.find(|(_, line)| !line.starts_with('#'))?;
    let mut line = Cow::from(line);
    while line.ends_with('\\') {
        line.to_mut().pop();
        let Some((_, next)) = lines.next() else { break };
        line.to_mut().extend([" ", next]);
    }
    Some((number, line))
}

/// The first word of `text`, unquoted, and what follows it.
#[inline]
fn first_word(text: &str) -> Result<(Cow<'_, str>, &str), Diagnostic> {
    let Some(quoted) = text.strip_prefix('"') else {
        let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
        return Ok((word.into(), rest.trim_start()));
    };
    let (mut word, mut chars) = (String::new(), quoted.chars());
    while let Some(c) = chars.next() {
        match c {
            '"' => return Ok((word.into(), chars.as_str().trim_start())),
            '\\' => word.extend(chars.next()),
            _ => word.push(c),
        }
    }
    Err(Diagnostic::new(format!("the quote of {} is never closed", excerpt(text))))
}

/// A source, a label and a target.
#[inline]
fn split_move(line: &str, has_bits: bool) -> Result<[Cow<'_, str>; 3], Diagnostic> {
    let (source, rest) = first_word(line)?;
    let (label, rest) = match has_bits {
        true => {
            let cut = match rest.strip_suffix('"') {
                Some(rest) => rest.rfind(" \""),
                None => rest.rfind(char::is_whitespace),
            };
            let (formula, rest) = rest.split_at(cut.unwrap_or(rest.len()));
            (formula.trim_end().into(), rest.trim_start())
        }
        false => first_word(rest)?,
    };
    let (target, extra) = first_word(rest)?;
    if rest.is_empty() || !(extra.is_empty() || extra.starts_with('#')) {
        return Err(Diagnostic::new(format!("{} is not a move", excerpt(line))).with_help(SHAPE));
    }
    Ok([source, label, target])
}

/// Adds the variables of `text`, if it is an automaton over bits.
pub(super) fn collect_variables(text: &str, variables: &mut BTreeSet<String>) {
    let mut lines = lines(text);
    let mut statements = std::iter::from_fn(|| statement(&mut lines));
    if statements.next().is_some_and(|(_, header)| has_bits(&header) == Ok(true)) {
        let (mut seen, mut all) = (HashSet::new(), variables.clone());
        for (_, line) in statements.filter(|(_, line)| !line.starts_with(['%', '@'])) {
            if let Ok([_, label, _]) = split_move(&line, true)
                && !seen.contains(&*label)
            {
                formula::collect_variables(&label, &mut all);
                seen.insert(label.into_owned());
            }
        }
        // A file that brings too many is refused when it is read, and must not fail the others.
        if formula::order(&all).is_ok() {
            *variables = all;
        }
    }
}

fn has_bits(header: &str) -> Result<bool, Diagnostic> {
    let help = "the first line must be `@NFA-explicit` or `@NFA-bits`";
    match header.split_whitespace().next().unwrap_or_default() {
        "@NFA-bits" | "@DFA-bits" => Ok(true),
        "@NFA-explicit" | "@DFA-explicit" | "@NFA" | "@DFA" => Ok(false),
        section if section.starts_with('@') => {
            Err(Diagnostic::new(format!("{} is not supported", excerpt(section))).with_help(help))
        }
        _ => Err(Diagnostic::new("this is not a Mata file").with_help(help)),
    }
}

pub(super) fn read(text: &str, reader: &Reader, budget: &Budget) -> Result<Document, FormatError> {
    let mut lines = lines(text);
    let (number, header) = statement(&mut lines).unwrap_or((1, "".into()));
    let mut parser = Parser {
        draft: Draft::new(text, budget),
        has_bits: has_bits(&header).map_err(|fault| fault.at(number))?,
        labels: HashMap::new(),
        alphabet: None,
        epsilons: HashSet::new(),
        exceptions: [None, None],
        has_initial: false,
    };
    let (mut states, mut labels) = (Cache::new(text), Cache::new(text));
    loop {
        while let Some(([source, label, target], length)) = plain_move(lines.rest) {
            (lines.rest, lines.number) = (&lines.rest[length..], lines.number + 1);
            let from =
                states.number(source, || parser.draft.state(source.text.into()).map(|s| s.0))?;
            let to =
                states.number(target, || parser.draft.state(target.text.into()).map(|s| s.0))?;
            let label = labels.number(label, || parser.label(label.text.into(), lines.number))?;
            parser.draft.add_move(StateId(from), label, StateId(to))?;
        }
        let Some((number, line)) = statement(&mut lines) else { break };
        let result = match line {
            _ if line.starts_with('%') => parser.key(&line, number),
            _ if line.starts_with('@') => Err(Diagnostic::new("a second automaton starts here")
                .with_help("keep one automaton in a file")
                .into()),
            Cow::Borrowed(line) => parser.add_move(split_move(line, parser.has_bits), number),
            Cow::Owned(line) => {
                let words = split_move(&line, parser.has_bits);
                parser
                    .add_move(words.map(|words| words.map(|word| word.into_owned().into())), number)
            }
        };
        result.map_err(|error| error.at(number))?;
    }
    parser.finish(reader, budget)
}

impl<'a> Parser<'a> {
    #[inline]
    fn add_move(
        &mut self,
        words: Result<[Cow<'a, str>; 3], Diagnostic>,
        line: usize,
    ) -> Result<(), FormatError> {
        let [source, label, target] = words?;
        let (from, to) = (self.draft.state(source)?, self.draft.state(target)?);
        let label = self.label(label, line)?;
        Ok(self.draft.add_move(from, label, to)?)
    }

    fn label(&mut self, text: Cow<'a, str>, line: usize) -> Result<u32, LimitError> {
        Ok(match self.labels.get(&*text) {
            Some(&(number, _)) => number,
            None => self.labels.entry(text).or_insert((self.draft.label(None)?, line)).0,
        })
    }

    fn key(&mut self, line: &str, number: usize) -> Result<(), FormatError> {
        let (key, mut rest) = first_word(line)?;
        let which = ["%Initial", "%Final"].iter().position(|name| *name == key);
        if let Some(which) = which.filter(|_| rest.starts_with(['!', '(', '\\'])) {
            return self.marks_by_formula(which, rest);
        }
        self.has_initial |= which == Some(0);
        if matches!(&*key, "%Alphabet-enum" | "%Alphabet") {
            self.alphabet.get_or_insert_default();
        }
        while !rest.is_empty() && !rest.starts_with('#') {
            let is_bare = !rest.starts_with('"');
            let word;
            (word, rest) = first_word(rest)?;
            self.draft.charge(64)?;
            match (&*key, which) {
                (_, Some(_)) if is_bare && word == "|" => {}
                (_, Some(_)) if is_bare && word.contains(['&', '!']) => {
                    return Err(unsupported(line).into());
                }
                (_, Some(which)) => {
                    let state = self.draft.state(word.into_owned().into())?;
                    self.mark(which, state);
                }
                ("%States-enum" | "%States", _) => {
                    _ = self.draft.state(word.into_owned().into())?
                }
                ("%Alphabet-enum" | "%Alphabet", _) => {
                    _ = self.alphabet.get_or_insert_default().insert(word.into())
                }
                ("%Epsilon", _) => _ = self.epsilons.insert(word.into()),
                ("%Name", _) => {}
                _ => {
                    let doubt = Diagnostic::new(format!("the key {} is ignored", excerpt(&key)));
                    let help =
                        "the keys are %Initial, %Final, %States-enum, %Alphabet-enum and %Epsilon";
                    self.draft.warnings.push(doubt.at(number).with_help(help));
                    break;
                }
            }
        }
        Ok(())
    }

    fn mark(&mut self, which: usize, state: StateId) {
        match which {
            0 => self.draft.states.set_initial(state),
            _ => self.draft.states.set_final(state),
        };
    }

    /// Reads `\true`, `\false`, `(p | q)`, or `!p & !q`, which means all the other states.
    fn marks_by_formula(&mut self, which: usize, formula: &str) -> Result<(), FormatError> {
        self.has_initial |= which == 0;
        let plain = formula.replace(['(', ')'], " ");
        let is_negative = plain.contains(['!', '&']) || plain.trim() == "\\true";
        let mut states = HashSet::new();
        for term in plain.split(if is_negative { '&' } else { '|' }).map(str::trim) {
            let name = match (term, is_negative) {
                ("\\true", true) | ("\\false", false) => continue,
                (_, true) => term.strip_prefix('!').unwrap_or_default().trim_start(),
                (_, false) => term,
            };
            if name.is_empty() || name.contains(|c: char| c.is_whitespace() || "!|\\\"".contains(c))
            {
                return Err(unsupported(formula).into());
            }
            states.insert(self.draft.state(name.to_owned().into())?);
        }
        if formula.contains("!(") || (is_negative && self.exceptions[which].is_some()) {
            return Err(unsupported(formula).into());
        }
        match is_negative {
            true => self.exceptions[which] = Some(states),
            false => states.into_iter().for_each(|state| self.mark(which, state)),
        }
        Ok(())
    }

    fn finish(mut self, reader: &Reader, budget: &Budget) -> Result<Document, FormatError> {
        for (which, except) in std::mem::take(&mut self.exceptions).into_iter().enumerate() {
            let Some(except) = except else { continue };
            let states = (0..self.draft.states.state_count()).map(StateId::new);
            states
                .filter(|state| !except.contains(state))
                .for_each(|state| self.mark(which, state));
        }
        let Self { mut draft, labels, alphabet, epsilons, .. } = self;
        if !self.has_initial {
            let doubt = Diagnostic::new("no state is initial, so the language is empty");
            draft.warnings.push(doubt.with_help("name one on a line such as `%Initial q0`"));
        }
        let mut labels: Vec<_> =
            labels.iter().filter(|(text, _)| !epsilons.contains(&***text)).collect();
        labels.sort_unstable_by_key(|(_, (number, _))| number);
        if self.has_bits {
            let mut variables = reader.variables.clone();
            labels.iter().for_each(|(text, _)| formula::collect_variables(text, &mut variables));
            let variables = formula::order(&variables)?;
            draft.set_kind("numbers")?;
            draft.declare(
                (Symbol::new(0)..=Symbol::new(((1u64 << variables.len()) - 1) as u32)).into(),
            )?;
            for (text, &(number, line)) in labels {
                let set = formula::valuations(text, &variables, budget)
                    .map_err(|error| error.at(line))?;
                draft.relabel(number, Some(Pair::Copy(set)))?;
            }
            return draft.finish();
        }
        let used = labels.iter().map(|(text, _)| &***text);
        let declared = alphabet.iter().flatten().filter(|name| !epsilons.contains(*name));
        let mut names: Vec<&str> = used.chain(declared.map(String::as_str)).collect();
        // Shorter names first, which puts numerals in their order.
        names.sort_unstable_by_key(|name| (name.len(), *name));
        for name in names.into_iter().filter(|name| !name.is_empty()) {
            let symbol = draft.symbol(name)?;
            draft.declare(symbol.into())?;
        }
        for (text, &(number, line)) in labels {
            if alphabet.as_ref().is_some_and(|alphabet| !alphabet.contains(&**text)) {
                let fault =
                    Diagnostic::new(format!("the symbol {} is not in the alphabet", excerpt(text)));
                return Err(fault
                    .at(line)
                    .with_help("add it to `%Alphabet-enum`, or use `%Alphabet-auto`")
                    .into());
            }
            let symbol = draft.symbol(text).map_err(|fault| fault.at(line))?;
            draft.relabel(number, Some(Pair::Copy(symbol.into())))?;
        }
        draft.finish()
    }
}

fn unsupported(formula: &str) -> Diagnostic {
    Diagnostic::new(format!("{} is not a set of states of an NFA", excerpt(formula)))
        .with_help("list the states, or those to leave out as `!q1 & !q2`")
}
