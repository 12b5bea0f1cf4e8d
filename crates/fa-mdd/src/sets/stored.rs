//! The stored form of a set: the `.fas` format.
//!
//! | bytes | |
//! | --- | --- |
//! | 8 | [`MAGIC`] |
//! | 4 | the version, 1, little-endian |
//! | 1 | the kind: 0 addresses, 1 integers, 2 words |
//! | varint | the number of nodes; they are numbered from 2, after ∅ and {ε} |
//! | varints | each node: its number of edges, then for each the letters skipped since the last, its letters less one, and its target, an earlier node |
//! | 2 varints | the roots: IPv4 and IPv6, or the set and 0 |
//! | 4 | the CRC-32 of all before, little-endian |
//!
//! A varint is unsigned LEB128. Equal sets give equal bytes. Reading checks every node, so even a
//! file with a matching checksum cannot break what holds in a table.

use hashbrown::HashMap;

use super::intervals::{Key, LAST_LETTER};
use super::{AnySet, Kind, Set};
use crate::table::build::check_letters;
use crate::table::count::inner_nodes;
use crate::table::store::{EMPTY, EPSILON, Edge, Id, push_edge};
use crate::{Error, Table};

/// What every stored set starts with. No text does.
pub const MAGIC: [u8; 8] = *b"\x89FAS\r\n\x1a\n";
const VERSION: u32 = 1;
const KINDS: [Kind; 3] = [Kind::Ip, Kind::Int, Kind::Word];

/// Why a stored set was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StoredError {
    /// The bytes do not start with [`MAGIC`].
    #[error("this is not a stored set")]
    NotASet,
    /// The format has this version, which is not known here.
    #[error("the set is stored in version {0} of the format, and only version {VERSION} is known")]
    Version(u32),
    /// The checksum or the structure is wrong.
    #[error("the stored set is damaged or cut short")]
    Damaged,
    /// The table could not take the set.
    #[error(transparent)]
    Table(#[from] Error),
}

impl<T> Set<T> {
    /// The stored form, which [`AnySet::from_bytes`] reads.
    ///
    /// ```
    /// use fa_mdd::Table;
    /// use fa_mdd::sets::{AnySet, IntSet, StoredError};
    ///
    /// let mut table = Table::default();
    /// let set = IntSet::from_ranges(&mut table, [1..=1 << 100])?;
    /// let bytes = set.to_bytes(&table)?;
    /// assert_eq!(AnySet::from_bytes(&mut table, &bytes)?, set.into_any());
    /// assert_eq!(AnySet::from_bytes(&mut table, &bytes[..40]), Err(StoredError::Damaged));
    /// # Ok::<(), StoredError>(())
    /// ```
    pub fn to_bytes(&self, table: &Table) -> Result<Vec<u8>, Error> {
        let roots = [table.id(&self.parts[0])?, table.id(&self.parts[1])?];
        let mut order = inner_nodes(&table.store, &roots);
        order.sort_by_key(|&id| table.store.length(id));
        let numbers: HashMap<Id, u32> =
            [EMPTY, EPSILON].iter().chain(&order).copied().zip(0..).collect();

        let mut bytes = [&MAGIC[..], &VERSION.to_le_bytes()].concat();
        bytes.extend(KINDS.iter().position(|&kind| kind == self.kind).map(|code| code as u8));
        put(&mut bytes, order.len() as u32);
        for edges in order.iter().map(|&id| table.store.edges(id)) {
            put(&mut bytes, edges.len() as u32);
            let mut next = 0;
            for edge in edges {
                for number in [edge.first - next, edge.last - edge.first, numbers[&edge.target]] {
                    put(&mut bytes, number);
                }
                next = edge.last + 1;
            }
        }
        roots.iter().for_each(|root| put(&mut bytes, numbers[root]));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }
}

impl AnySet {
    /// Reads the stored form that [`to_bytes`](Set::to_bytes) wrote.
    pub fn from_bytes(table: &mut Table, bytes: &[u8]) -> Result<Self, StoredError> {
        let rest = bytes.strip_prefix(&MAGIC).ok_or(StoredError::NotASet)?;
        let (version, rest) = rest.split_first_chunk().ok_or(StoredError::Damaged)?;
        if u32::from_le_bytes(*version) != VERSION {
            return Err(StoredError::Version(u32::from_le_bytes(*version)));
        }
        let (body, checksum) = rest.split_last_chunk().ok_or(StoredError::Damaged)?;
        if crc32fast::hash(&bytes[..bytes.len() - 4]) != u32::from_le_bytes(*checksum) {
            return Err(StoredError::Damaged);
        }
        let checked = Checked::new(body).ok_or(StoredError::Damaged)?;
        check_letters(table.letters(), &[checked.last_letter])?;
        let mut second = EMPTY;
        let first = table.build(|store| {
            let (mut ids, mut rest) = (vec![EMPTY, EPSILON], checked.nodes);
            let (mut stored, mut edges) = (Vec::new(), Vec::new());
            while take_node(&mut rest, &mut stored).is_some() {
                edges.clear();
                for edge in &stored {
                    push_edge(&mut edges, 0, Edge { target: ids[edge.target.index()], ..*edge });
                }
                ids.push(store.make(&edges)?);
            }
            second = ids[checked.roots[1]];
            Ok(ids[checked.roots[0]])
        })?;
        Ok(Self::new(checked.kind, [first, table.handle(second)]))
    }
}

/// A body whose nodes are sound.
struct Checked<'a> {
    kind: Kind,
    nodes: &'a [u8],
    roots: [usize; 2],
    /// The table must have the letters up to this one.
    last_letter: u32,
}

impl<'a> Checked<'a> {
    fn new(body: &'a [u8]) -> Option<Self> {
        let (&kind, mut rest) = body.split_first()?;
        let kind = *KINDS.get(usize::from(kind))?;
        let (count, start) = (take(&mut rest)?, rest);
        let (mut lengths, mut edges) = (vec![None, Some(0)], Vec::new());
        let mut last_letter = if kind == Kind::Word { 0 } else { LAST_LETTER };
        // For each node, whether it can be the end of an IPv4 address.
        let mut ends_ipv4 = vec![true; 2];
        for _ in 0..count {
            take_node(&mut rest, &mut edges)?;
            let below = (*lengths.get(edges.first()?.target.index())?)?;
            let is_sound = |edge: &Edge| {
                lengths.get(edge.target.index()) == Some(&Some(below))
                    && match kind {
                        Kind::Word => {
                            edge.last < 0xd800 || (edge.first > 0xdfff && edge.last < 0x11_0000)
                        }
                        _ => edge.last <= LAST_LETTER,
                    }
            };
            edges.iter().all(is_sound).then_some(())?;
            last_letter = last_letter.max(edges.last()?.last);
            lengths.push(Some(below + 1));
            ends_ipv4.push((u32::LENGTH - 1).checked_sub(below).is_some_and(|depth| {
                let fits = |edge: &Edge| {
                    edge.last <= u32::last_letter(depth) && ends_ipv4[edge.target.index()]
                };
                edges.iter().all(fits)
            }));
        }
        let nodes = &start[..start.len() - rest.len()];
        let roots = [take(&mut rest)? as usize, take(&mut rest)? as usize];
        let fits = matches!(
            (kind, *lengths.get(roots[0])?, *lengths.get(roots[1])?),
            (Kind::Ip, None | Some(u32::LENGTH), None | Some(u128::LENGTH))
                | (Kind::Int, None | Some(u128::LENGTH), None)
                | (Kind::Word, _, None)
        );
        let fits = fits && (kind != Kind::Ip || ends_ipv4[roots[0]]);
        (fits && rest.is_empty()).then_some(Self { kind, nodes, roots, last_letter })
    }
}

/// Reads one node into `edges`, with the numbers of the file for targets.
fn take_node(bytes: &mut &[u8], edges: &mut Vec<Edge>) -> Option<()> {
    edges.clear();
    let mut next = 0u32;
    for _ in 0..take(bytes)? {
        let first = next.checked_add(take(bytes)?)?;
        let last = first.checked_add(take(bytes)?)?;
        edges.push(Edge { first, last, target: Id(take(bytes)?) });
        next = last.checked_add(1)?;
    }
    Some(())
}

fn put(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
fn take(bytes: &mut &[u8]) -> Option<u32> {
    let mut number = 0u64;
    for shift in (0..35).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return number.try_into().ok();
        }
    }
    None
}
