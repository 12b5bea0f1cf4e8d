//! Sets of words of one length. A letter is a character's code point.

use super::sealed::Spelled;
use super::{Kind, Set};
use crate::table::build::checked_length;
use crate::table::count::inner_nodes;
use crate::table::store::{EPSILON, Edge, push_edge};
use crate::{Error, Node, Table};

/// A set of words that all have the same number of characters.
///
/// ```
/// use fa_mdd::{Table, sets::WordSet};
///
/// let mut table = Table::default();
/// let seen = WordSet::from_words(&mut table, ["ab", "ba", "bb"])?;
/// assert!(seen.contains(&table, "ba")?);
/// assert_eq!((seen.length(), seen.alphabet(&table)?), (Some(2), "ab".into()));
/// let unseen = seen.complement(&mut table, "ab", 2)?;
/// assert_eq!(unseen.members(&table)?.collect::<Vec<_>>(), ["aa"]);
/// assert!(WordSet::from_words(&mut table, ["ab", "abc"]).is_err());
/// # Ok::<(), fa_mdd::Error>(())
/// ```
pub type WordSet = Set<String>;

impl WordSet {
    /// The set of these words, given in any order.
    pub fn from_words(
        table: &mut Table,
        words: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let node = table.from_words(words.into_iter().map(|word| spell(word.as_ref())))?;
        Ok(Self::from_node(table, node))
    }

    pub(super) fn from_node(table: &Table, node: Node) -> Self {
        Self::new(Kind::Word, [node, table.empty()])
    }

    /// The number of characters in each word; `None` for the empty set.
    pub fn length(&self) -> Option<usize> {
        self.parts[0].length()
    }

    /// Whether `word` is a member.
    pub fn contains(&self, table: &Table, word: &str) -> Result<bool, Error> {
        table.contains(&self.parts[0], &spell(word))
    }

    /// The characters that occur in the words, ascending.
    pub fn alphabet(&self, table: &Table) -> Result<String, Error> {
        let nodes = inner_nodes(&table.store, &[table.id(&self.parts[0])?]);
        let edges = nodes.iter().flat_map(|&id| table.store.edges(id));
        let runs = edges.map(|edge| character(edge.first).into()..=character(edge.last).into());
        let symbols = fa_core::SymbolSet::from_ranges(runs);
        Ok(symbols.iter().map(|symbol| character(symbol.value())).collect())
    }

    /// The words of `length` characters from `alphabet` that are not members.
    pub fn complement(
        &self,
        table: &mut Table,
        alphabet: &str,
        length: usize,
    ) -> Result<Self, Error> {
        let (mut letters, length) = (spell(alphabet), checked_length(length)?);
        crate::table::build::check_letters(table.letters(), &letters)?;
        letters.sort_unstable();
        letters.dedup();
        let mut edges = Vec::new();
        letters.iter().for_each(|&letter| push_edge(&mut edges, 0, Edge::single(letter, EPSILON)));
        let full = table.build(|store| {
            (0..length).try_fold(EPSILON, |below, _| {
                edges.iter_mut().for_each(|edge| edge.target = below);
                store.make(&edges)
            })
        })?;
        Self::from_node(table, full).diff(table, self)
    }
}

fn spell(word: &str) -> Vec<u32> {
    word.chars().map(u32::from).collect()
}

pub(super) fn character(letter: u32) -> char {
    char::from_u32(letter).expect("a set of words is made of characters")
}

impl Spelled for String {
    const KIND: Option<Kind> = Some(Kind::Word);

    fn read(_: Kind, word: &[u32]) -> Self {
        word.iter().copied().map(character).collect()
    }
}
