//! A tree with one state for each prefix of a set of words.
//!
//! States sit in one array, in the order of their creation, and one hash table holds all the
//! edges. Inserting or looking up a word costs one probe a letter, whatever the alphabet.

use std::borrow::Borrow;
use std::fmt::Display;
use std::hash::{BuildHasher, Hash};
use std::iter::successors;

use fa_core::draw::{self, Diagram, Direction, NodeId, Stroke};
use fa_core::{Alphabet, Dfa, DfaBuilder, Error, StateId, Symbol};
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::matcher::{check_letters, label};

/// A set of words that share their prefixes.
///
/// Methods that take a state panic if it is not one of this trie's.
///
/// ```
/// use fa_string::dictionary::Trie;
///
/// let mut trie = Trie::from_iter(["then", "they", "this"].map(str::chars));
/// assert!(trie.insert("thus".chars()));
/// assert_eq!(trie.state_count(), 10);
/// assert!(trie.contains("they".chars()) && !trie.contains("the".chars()));
///
/// let state = trie.state("th".chars()).unwrap();
/// assert_eq!((trie.depth(state), trie.children(state).count()), (2, 3));
/// assert_eq!(trie.prefix(trie.child(state, &'u').unwrap()), [&'t', &'h', &'u']);
/// ```
#[derive(Clone, Debug)]
pub struct Trie<L> {
    nodes: Vec<Node<L>>,
    /// Every state but the root, hashed by its incoming edge.
    edges: HashTable<StateId>,
    hasher: DefaultHashBuilder,
    insertions: usize,
}

#[derive(Clone, Debug)]
struct Node<L> {
    incoming: Option<(StateId, L)>,
    depth: usize,
    youngest_child: Option<StateId>,
    older_sibling: Option<StateId>,
    word: Option<usize>,
}

impl<L> Node<L> {
    fn new(incoming: Option<(StateId, L)>, depth: usize, older_sibling: Option<StateId>) -> Self {
        Self { incoming, depth, youngest_child: None, older_sibling, word: None }
    }

    fn edge(&self) -> Option<(StateId, &L)> {
        self.incoming.as_ref().map(|(parent, letter)| (*parent, letter))
    }
}

impl<L: Eq + Hash> Trie<L> {
    /// A trie without words, whose one state is the root.
    pub fn new() -> Self {
        let nodes = vec![Node::new(None, 0, None)];
        Self { nodes, edges: HashTable::new(), hasher: Default::default(), insertions: 0 }
    }

    /// Adds `word`, and says whether it is new.
    pub fn insert(&mut self, word: impl IntoIterator<Item = L>) -> bool {
        let mut state = self.root();
        for letter in word {
            state = self.child(state, &letter).unwrap_or_else(|| self.add_child(state, letter));
        }
        let index = self.insertions;
        self.insertions += 1;
        *self.nodes[state.index()].word.get_or_insert(index) == index
    }

    fn add_child(&mut self, parent: StateId, letter: L) -> StateId {
        let child = StateId::new(self.nodes.len());
        let sibling = self.nodes[parent.index()].youngest_child.replace(child);
        self.nodes.push(Node::new(Some((parent, letter)), self.depth(parent) + 1, sibling));
        let hash = |state: &StateId| self.hasher.hash_one(self.nodes[state.index()].edge());
        self.edges.insert_unique(hash(&child), child, hash);
        child
    }

    /// Whether `word` was inserted.
    pub fn contains(&self, word: impl IntoIterator<Item: Borrow<L>>) -> bool {
        self.state(word).is_some_and(|state| self.word_index(state).is_some())
    }

    /// The state for `prefix`, if some word starts with it.
    pub fn state(&self, prefix: impl IntoIterator<Item: Borrow<L>>) -> Option<StateId> {
        prefix.into_iter().try_fold(self.root(), |state, letter| self.child(state, letter.borrow()))
    }

    /// The state for the empty prefix.
    pub fn root(&self) -> StateId {
        StateId::new(0)
    }

    /// The number of distinct prefixes, the empty one included.
    pub fn state_count(&self) -> usize {
        self.nodes.len()
    }

    /// Every state, in the order of creation, so a parent comes before its children.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<L> {
        (0..self.nodes.len()).map(StateId::new)
    }

    /// The state that `letter` leads to.
    pub fn child(&self, state: StateId, letter: &L) -> Option<StateId> {
        let edge = Some((state, letter));
        let hash = self.hasher.hash_one(edge);
        self.edges.find(hash, |child| self.nodes[child.index()].edge() == edge).copied()
    }

    /// The edges out of `state`, newest first.
    pub fn children(&self, state: StateId) -> impl Iterator<Item = (&L, StateId)> {
        let node = |state: StateId| &self.nodes[state.index()];
        successors(node(state).youngest_child, move |&child| node(child).older_sibling)
            .filter_map(move |child| Some((node(child).edge()?.1, child)))
    }

    /// The length of the prefix that `state` stands for.
    pub fn depth(&self, state: StateId) -> usize {
        self.nodes[state.index()].depth
    }

    /// The prefix that `state` stands for.
    pub fn prefix(&self, state: StateId) -> Vec<&L> {
        let edge = |state: StateId| self.nodes[state.index()].edge();
        let edges = successors(edge(state), |&(parent, _)| edge(parent));
        let mut letters: Vec<_> = edges.map(|(_, letter)| letter).collect();
        letters.reverse();
        letters
    }

    /// If `state` is a word, the number of insertions before its first.
    pub fn word_index(&self, state: StateId) -> Option<usize> {
        self.nodes[state.index()].word
    }

    /// Every edge as parent, letter and child, in the order of creation.
    pub(super) fn edges(&self) -> impl Iterator<Item = (StateId, &L, StateId)> {
        let edges = self.nodes.iter().map(Node::edge).zip(self.states());
        edges.filter_map(|(edge, child)| edge.map(|(parent, letter)| (parent, letter, child)))
    }

    /// The partial DFA of the words, with the same state numbers. Fails if a word has a letter
    /// that `alphabet` lacks.
    ///
    /// ```
    /// use fa_core::Alphabet;
    /// use fa_string::dictionary::Trie;
    ///
    /// let dfa = Trie::from_iter([*b"if", *b"in"]).to_dfa(&Alphabet::bytes())?;
    /// assert!(dfa.accepts("in") && !dfa.accepts("sin"));
    /// # Ok::<(), fa_core::Error>(())
    /// ```
    pub fn to_dfa(&self, alphabet: &Alphabet) -> Result<Dfa, Error>
    where
        L: Clone + Into<Symbol>,
    {
        check_letters(self.edges().map(|(_, letter, _)| letter), alphabet)?;
        let mut builder = DfaBuilder::new();
        for node in &self.nodes {
            let state = builder.add_state();
            if let Some((parent, letter)) = node.edge() {
                builder.add_transition(parent, Into::<Symbol>::into(letter.clone()), state);
            }
            if node.word.is_some() {
                builder.set_final(state);
            }
        }
        builder.build(self.root(), alphabet.clone())
    }

    /// The tree, each state labelled with its prefix and each word ringed twice.
    pub fn to_diagram(&self) -> Diagram
    where
        L: Display,
    {
        self.draw(|state| self.word_index(state).is_some()).0
    }

    pub(super) fn draw(&self, is_final: impl Fn(StateId) -> bool) -> (Diagram, Vec<NodeId>)
    where
        L: Display,
    {
        /// A longer prefix is shown by its end, so that a drawing stays linear in size.
        const SHOWN: usize = 8;
        let mut diagram = Diagram::new(Direction::LeftToRight);
        let node = |state| {
            let edge = |state: StateId| self.nodes[state.index()].edge();
            let last = successors(edge(state), |&(parent, _)| edge(parent)).take(SHOWN);
            let end = last.fold(String::new(), |end, (_, letter)| label(letter) + &end);
            let name = match self.depth(state) {
                0 => "ε".into(),
                1..=SHOWN => end,
                _ => format!("…{end}"),
            };
            draw::Node::new(name).initial(state == self.root()).accepting(is_final(state))
        };
        let nodes: Vec<_> = self.states().map(|state| diagram.add_node(node(state))).collect();
        for (parent, letter, child) in self.edges() {
            let (from, to) = (nodes[parent.index()], nodes[child.index()]);
            diagram.add_edge(from, to, &label(letter), Stroke::Solid);
        }
        (diagram, nodes)
    }
}

impl<L: Eq + Hash> Default for Trie<L> {
    fn default() -> Self {
        Self::new()
    }
}

impl<L: Eq + Hash, W: IntoIterator<Item = L>> FromIterator<W> for Trie<L> {
    fn from_iter<I: IntoIterator<Item = W>>(words: I) -> Self {
        let mut trie = Self::new();
        for word in words {
            trie.insert(word);
        }
        trie
    }
}
