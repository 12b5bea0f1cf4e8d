//! Compares the automaton of each regex in a file with the `regex` crate, as a whole-word match
//! and as a search, and prints a verdict a line.
//!
//! Words are drawn from the syntax tree, which finds those that the automaton lacks, and from the
//! automaton, which finds those it should not have. Each is then edited into near misses.

use std::error::Error;

use fa_core::regex::Syntax;
use fa_core::regex::hir::{Class, Hir, HirKind};
use fa_core::{Alphabet, Budget, Nfa};

const SAMPLES: usize = 20;
const EDITS: usize = 5;
const STRANGERS: [char; 12] = ['a', 'Z', '0', '_', ' ', '.', '/', ';', ')', 'é', '٣', '\u{2003}'];

struct Sampler(u64);

impl Sampler {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound.max(1)
    }

    /// Appends a word of `tree`, ignoring its anchors.
    fn expand(&mut self, tree: &Hir, word: &mut Vec<char>) {
        match tree.kind() {
            HirKind::Literal(literal) => word.extend(String::from_utf8_lossy(&literal.0).chars()),
            HirKind::Class(Class::Unicode(class)) if !class.ranges().is_empty() => {
                let among = [3, class.ranges().len()][self.below(2)].min(class.ranges().len());
                let range = class.ranges()[self.below(among)];
                word.extend((range.start()..=range.end()).nth(self.below(range.len().min(200))));
            }
            HirKind::Repetition(repetition) => {
                let (min, max) = (repetition.min, repetition.max.unwrap_or(repetition.min + 9));
                // One past the bound is a near miss that no single edit is likely to find.
                let counts = [min, min + 1, (min + 2).min(max), (min + 3).min(max), max, max + 1];
                (0..counts[self.below(counts.len())])
                    .for_each(|_| self.expand(&repetition.sub, word));
            }
            HirKind::Capture(group) => self.expand(&group.sub, word),
            HirKind::Concat(trees) => trees.iter().for_each(|tree| self.expand(tree, word)),
            HirKind::Alternation(trees) => {
                let choice = self.below(trees.len());
                self.expand(&trees[choice], word);
            }
            HirKind::Class(_) | HirKind::Empty | HirKind::Look(_) => {}
        }
    }

    /// The labels along a random path of a trimmed automaton.
    fn walk(&mut self, nfa: &Nfa) -> Vec<char> {
        let mut word = Vec::new();
        let mut at = nfa.initial_states().get(self.below(nfa.initial_states().len())).copied();
        while let Some(state) = at.filter(|&state| !nfa.is_final(state) || self.below(2) == 0) {
            let (arrows, epsilons) = (nfa.arrows(state), nfa.epsilons(state));
            let choice = self.below(arrows.len() + epsilons.len());
            at = match arrows.get(choice) {
                Some((label, to)) => {
                    let index = self.below(label.len().min(300) as usize);
                    word.extend(label.nth(index as u64).and_then(|symbol| symbol.to_char()));
                    Some(*to)
                }
                None => epsilons.get(choice - arrows.len()).copied(),
            };
        }
        word
    }

    fn edit(&mut self, word: &[char]) -> Vec<char> {
        let (mut word, stranger) = (word.to_vec(), STRANGERS[self.below(STRANGERS.len())]);
        let at = self.below(word.len());
        match self.below(5) {
            0 => word.push(stranger),
            1 => word.insert(0, stranger),
            2 if at < word.len() => word[at] = stranger,
            3 if at < word.len() => _ = word.remove(at),
            _ => word.insert(at, stranger),
        }
        word
    }
}

fn check(pattern: &str, sampler: &mut Sampler) -> Result<(), Box<dyn Error>> {
    let (syntax, alphabet, budget) = (Syntax::new(), Alphabet::unicode(), Budget::new());
    let oracle = |pattern: &str| regex::RegexBuilder::new(pattern).size_limit(1 << 30).build();
    let whole = Nfa::from_regex_with(pattern, &syntax, &alphabet, &budget)?.trim();
    let search = Nfa::from_regex_search(pattern, &syntax, &alphabet, &budget)?;
    let modes = [
        ("whole", &whole, oracle(&format!("^(?:{pattern})$"))?),
        ("search", &search, oracle(pattern)?),
    ];
    let tree = syntax.parse(pattern)?;
    let mut seen = [0, 0];
    for _ in 0..SAMPLES {
        let mut words = vec![sampler.walk(&whole), Vec::new()];
        sampler.expand(&tree, &mut words[1]);
        for edit in 0..2 * EDITS {
            words.push(sampler.edit(&words[edit % 2]));
        }
        for word in words.iter().map(String::from_iter) {
            // A search is over lines, and a line holds no line feed.
            for (mode, nfa, oracle) in &modes[..if word.contains('\n') { 1 } else { 2 }] {
                let expected = oracle.is_match(&word);
                if nfa.accepts(&word) != expected {
                    return Err(
                        format!("{mode}: the regex crate says {expected} on {word:?}").into()
                    );
                }
                seen[usize::from(expected)] += 1;
            }
        }
    }
    if seen.contains(&0) {
        return Err(format!("the samples fall on one side: {seen:?}").into());
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: regex_agreement FILE")?;
    let mut sampler = Sampler(1);
    for pattern in std::fs::read_to_string(path)?.lines() {
        match check(pattern, &mut sampler) {
            Ok(()) => println!("agrees"),
            Err(error) => println!("{}", error.to_string().replace('\n', " ")),
        }
    }
    Ok(())
}
