//! A shortest word that two automata share, for any two of a list.
//!
//! The alphabet is split once for the whole list, and each label becomes a bit mask of classes, so
//! two moves are matched by one AND however many symbols they read. The search is A* over pairs of
//! states; most pairs of automata part within a few moves.

use hashbrown::HashMap;

use super::frontier::{Frontier, Node};
use crate::alphabet::{Scope, Spelling};
use crate::meter::{Footprint, Meter};
use crate::{Alphabet, LimitError, Nfa, Word};

/// The form in which [`Meet`] takes an automaton.
pub(super) fn prepare(nfa: &Nfa, meter: &Meter) -> Result<Nfa, LimitError> {
    Ok(nfa.compact(meter)?.into_owned().merge_parallel_moves())
}

#[derive(Debug)]
struct Member {
    nfa: Nfa,
    /// The number of each label's mask.
    masks: Vec<u32>,
    to_end: Vec<u32>,
}

/// Sets of classes, `width` words each.
#[derive(Debug)]
struct Masks {
    words: Vec<u64>,
    width: usize,
}

impl Masks {
    /// The most readable class that two masks share.
    #[inline]
    fn first_common(&self, a: u32, b: u32) -> Option<u32> {
        let mask = |number: u32| &self.words[number as usize * self.width..][..self.width];
        let mut common = (0..).zip(mask(a).iter().zip(mask(b)).map(|(a, b)| a & b));
        common.find(|&(_, bits)| bits != 0).map(|(word, bits)| 64 * word + bits.trailing_zeros())
    }
}

#[derive(Debug)]
pub(super) struct Meet {
    members: Vec<Member>,
    masks: Masks,
    spelling: Spelling,
    frontier: Frontier,
    held: usize,
}

impl Meet {
    /// Takes [prepared](prepare) automata over `alphabet`.
    pub fn new(automata: Vec<Nfa>, alphabet: &Alphabet, meter: &Meter) -> Result<Self, LimitError> {
        let mut held = automata.iter().map(|nfa| nfa.bytes() + 4 * nfa.state_count()).sum();
        let meter = meter.holding(held);
        let (mut labels, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |label| {
            *numbers.entry(label).or_insert_with(|| {
                labels.push(label);
                labels.len() as u32 - 1
            })
        };
        let numbered: Vec<Vec<u32>> =
            automata.iter().map(|nfa| nfa.labels.iter().map(&mut number).collect()).collect();
        let (spelling, classes) = Spelling::new(alphabet, &labels, &meter)?;
        let width = spelling.class_count().div_ceil(64) as usize;
        meter.check(0, classes.bytes() + 8 * width * labels.len())?;
        let mut words = vec![0; width * labels.len()];
        for (label, &class) in classes.pairs() {
            words[label as usize * width + class as usize / 64] |= 1 << (class % 64);
        }
        held += words.bytes();
        drop(numbers);
        let members = (automata.into_iter().zip(numbered))
            .map(|(nfa, masks)| Member { to_end: nfa.edges.distances_to(&nfa.finals), nfa, masks })
            .collect();
        Ok(Self {
            members,
            masks: Masks { words, width },
            spelling,
            frontier: Frontier::default(),
            held,
        })
    }

    pub fn automaton(&self, index: usize) -> &Nfa {
        &self.members[index].nfa
    }

    pub fn common_word(
        &mut self,
        first: usize,
        second: usize,
        meter: &Meter,
    ) -> Result<Option<Word>, LimitError> {
        let meter = meter.holding(self.held);
        let pair = [&self.members[first], &self.members[second]];
        let word = self.spelling.witness(|scope| {
            self.frontier.clear();
            search(pair, &self.masks, scope, &mut self.frontier, &meter)
        });
        // Other work goes on between two searches, and needs the room.
        if self.frontier.len() > 1 << 12 {
            self.frontier = Frontier::default();
        }
        word
    }
}

impl Footprint for Meet {
    fn bytes(&self) -> usize {
        self.held
    }
}

fn search(
    [a, b]: [&Member; 2],
    masks: &Masks,
    scope: Scope,
    frontier: &mut Frontier,
    meter: &Meter,
) -> Result<Option<Vec<u32>>, LimitError> {
    let to_end = |(p, q): (u32, u32)| a.to_end[p as usize].max(b.to_end[q as usize]);
    let visit = |frontier: &mut Frontier, node: Node| {
        let length = node.depth + to_end(node.pair);
        if length < scope.length && frontier.improves(node.pair, node.depth) {
            frontier.push(node, (length, to_end(node.pair)));
        }
    };
    for p in &a.nfa.initial {
        b.nfa.initial.iter().for_each(|q| visit(frontier, Node::initial((p.0, q.0))));
        meter.tick(b.nfa.initial.len(), frontier.len(), || frontier.bytes())?;
    }
    let mut children = Vec::new();
    while let Some((parent, node)) = frontier.pop() {
        if to_end(node.pair) == 0 {
            return Ok(Some(frontier.word(node)));
        }
        let theirs = b.nfa.edges.row(node.pair.1);
        for ours in a.nfa.edges.row(node.pair.0) {
            let mask = a.masks[ours.label as usize];
            children.extend(theirs.iter().filter_map(|edge| {
                let class = masks.first_common(mask, b.masks[edge.label as usize])?;
                (class < scope.classes).then_some((class, (ours.to, edge.to)))
            }));
            let bytes = || frontier.bytes() + 8 * children.bytes();
            meter.tick(1 + theirs.len(), frontier.len(), bytes)?;
        }
        children.sort_unstable();
        for (class, pair) in children.drain(..) {
            visit(frontier, Node { pair, parent, class, depth: node.depth + 1 });
        }
    }
    Ok(None)
}
