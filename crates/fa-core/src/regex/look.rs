//! Turning anchors and word boundaries into states.
//!
//! An assertion depends only on the kinds of the symbols before and after it. So a state of the
//! result is a state of the regex's automaton, the kind just read, and the kinds that may come
//! next. The kind just read is kept only where an assertion can follow before the next symbol, so
//! the rest of the automaton keeps its size.

use hashbrown::HashMap;
use regex_syntax::hir::{Look, LookSet};

use crate::graph::{Numbering, Rows, UNREACHED, distances};
use crate::meter::{Footprint, Meter};
use crate::{Alphabet, LimitError, Nfa, NfaBuilder, StateId, SymbolSet};

/// What stands on one side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    /// The start or the end of the word.
    Nothing,
    LineFeed,
    CarriageReturn,
    AsciiWord,
    OtherWord,
    Other,
}

/// A set of kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Kinds(u8);

impl Kinds {
    const ALL: Self = Self(0b11_1111);

    fn contains(self, kind: Kind) -> bool {
        self.0 >> kind as u8 & 1 != 0
    }

    fn filter(self, keep: impl Fn(Kind) -> bool) -> Self {
        use Kind::{AsciiWord, CarriageReturn, LineFeed, Nothing, Other, OtherWord};
        let kinds = [Nothing, LineFeed, CarriageReturn, AsciiWord, OtherWord, Other];
        Self(self.0 & kinds.into_iter().map(|kind| u8::from(keep(kind)) << kind as u8).sum::<u8>())
    }
}

fn holds(look: Look, before: Kind, after: Kind) -> bool {
    use Kind::{AsciiWord, CarriageReturn, LineFeed, Nothing, OtherWord};
    let is_unicode = LookSet::singleton(look).contains_word_unicode();
    let is_word = |kind| kind == AsciiWord || (kind == OtherWord && is_unicode);
    let is_line_end = |kind| matches!(kind, Nothing | LineFeed | CarriageReturn);
    let splits_crlf = (before, after) == (CarriageReturn, LineFeed);
    match look {
        Look::Start => before == Nothing,
        Look::End => after == Nothing,
        Look::StartLF => matches!(before, Nothing | LineFeed),
        Look::EndLF => matches!(after, Nothing | LineFeed),
        Look::StartCRLF => is_line_end(before) && !splits_crlf,
        Look::EndCRLF => is_line_end(after) && !splits_crlf,
        Look::WordAscii | Look::WordUnicode => is_word(before) != is_word(after),
        Look::WordAsciiNegate | Look::WordUnicodeNegate => is_word(before) == is_word(after),
        Look::WordStartAscii | Look::WordStartUnicode => !is_word(before) && is_word(after),
        Look::WordEndAscii | Look::WordEndUnicode => is_word(before) && !is_word(after),
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !is_word(before),
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !is_word(after),
    }
}

/// Partitions `alphabet` into the kinds that `looks` tell apart.
fn kinds(alphabet: &Alphabet, looks: LookSet) -> Vec<(Kind, SymbolSet)> {
    let mut named = Vec::new();
    if looks.contains_anchor_line() {
        named.extend([(Kind::LineFeed, '\n'.into()), (Kind::CarriageReturn, '\r'.into())]);
    }
    if looks.contains_word() {
        let word = super::print::perl_class('w');
        let ascii = word.intersection(&('\0'..='\x7F').into());
        if looks.contains_word_unicode() {
            named.push((Kind::OtherWord, word.difference(&ascii)));
        }
        named.push((Kind::AsciiWord, ascii));
    }
    named.iter_mut().for_each(|(_, set)| *set = alphabet.translate(set, &Alphabet::unicode()));
    let rest =
        alphabet.symbols().difference(&SymbolSet::union_of(named.iter().map(|(_, set)| set)));
    named.push((Kind::Other, rest));
    named
}

/// The automaton that `nfa` becomes when `assertions` are added to it as moves.
pub(super) fn resolve(
    nfa: &Nfa,
    assertions: &[(StateId, Look, StateId)],
    meter: &Meter,
) -> Result<Nfa, LimitError> {
    let meter = meter.holding(2 * nfa.bytes() + 20 * assertions.len());
    meter.check(0, 0)?;
    let count = nfa.state_count();
    let looks = assertions.iter().fold(LookSet::empty(), |looks, &(_, look, _)| looks.insert(look));
    let kinds = kinds(&nfa.alphabet, looks);
    let leaving = Rows::group(count, (0..).zip(assertions).map(|(at, (from, ..))| (from.0, at)));
    let sources = Rows::group(count, nfa.epsilons.pairs().map(|(from, to)| (to.0, from)));
    let asserting = assertions.iter().map(|(from, ..)| from.0);
    let to_assertion = distances(count, asserting, |state| sources.row(state).iter().copied());
    let remembers = |state: u32| to_assertion[state as usize] != UNREACHED;
    let context =
        |state, before, next| (state, if remembers(state) { before } else { Kind::Other }, next);

    let (mut builder, mut states) = (NfaBuilder::new(), Numbering::new());
    let number = |builder: &mut NfaBuilder, states: &mut Numbering<_>, key| {
        let state = StateId(states.number(key));
        if state.index() == builder.state_count() {
            builder.add_state();
        }
        state
    };
    for state in &nfa.initial {
        let state = number(&mut builder, &mut states, context(state.0, Kind::Nothing, Kinds::ALL));
        builder.set_initial(state);
    }
    let mut labels: HashMap<(u32, Kinds), Option<u32>> = HashMap::new();
    let mut from = StateId(0);
    while let Some(&(state, before, next)) = states.keys.get(from.index()) {
        if nfa.finals[state as usize] && next.contains(Kind::Nothing) {
            builder.set_final(from);
        }
        let plain = nfa.epsilons.row(state).iter().map(|&to| (to, next));
        let asserted = leaving.row(state).iter().map(|&at: &usize| {
            let (_, look, to) = assertions[at];
            (to, next.filter(|after| holds(look, before, after)))
        });
        for (to, next) in plain.chain(asserted).filter(|(_, next)| next.0 != 0) {
            let to = number(&mut builder, &mut states, context(to.0, before, next));
            builder.add_epsilon(from, to);
        }
        for edge in nfa.edges.row(state) {
            let each = kinds.iter().map(|&(kind, _)| (kind, next.filter(|other| other == kind)));
            let apart = each.filter(|_| remembers(edge.to));
            for (kind, read) in apart.chain((!remembers(edge.to)).then_some((Kind::Other, next))) {
                let label = *labels.entry((edge.label, read)).or_insert_with(|| {
                    let sets = kinds.iter().filter(|(kind, _)| read.contains(*kind));
                    let allowed = SymbolSet::union_of(sets.map(|(_, set)| set));
                    let label = nfa.labels[edge.label as usize].intersection(&allowed);
                    (!label.is_empty()).then(|| builder.intern(label))
                });
                if let Some(label) = label {
                    let to = number(&mut builder, &mut states, (edge.to, kind, Kinds::ALL));
                    builder.add_move(from, label, to);
                }
            }
        }
        let work = 8 + 8 * nfa.edges.row(state).len();
        meter.tick(work, builder.state_count(), || 2 * builder.memory_usage() + states.bytes())?;
        from.0 += 1;
    }
    drop(states);
    Ok(builder.build(nfa.alphabet.clone()).trim())
}
