use fa_core::regex::Syntax;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::oracle::{self, Oracle};
use super::{config, found, pattern, searchers, text};
use crate::regex::automaton::Surroundings;
use crate::regex::lines::line_around;
use crate::regex::{RegexSearcher, RegexSearcherBuilder};
use crate::{Boundary, MatchKind};

fn surroundings() -> impl Strategy<Value = Surroundings> {
    let boundary = select(
        &[Boundary::None, Boundary::None, Boundary::None, Boundary::Word, Boundary::Line][..],
    );
    (select(&b"\n\n\n\0"[..]), any::<bool>(), any::<bool>(), boundary).prop_map(
        |(terminator, crlf, line_mode, boundary)| Surroundings {
            terminator,
            crlf,
            line_mode,
            boundary,
        },
    )
}

fn builder(around: Surroundings, fold: bool) -> RegexSearcherBuilder {
    let builder = RegexSearcher::builder().line_terminator(around.terminator).crlf(around.crlf);
    builder.line_mode(around.line_mode).boundary(around.boundary).ignore_case(fold)
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_engine_agrees_with_the_oracle(
        patterns in prop::collection::vec(pattern(), 0..5),
        texts in [text(), text()],
        surroundings in surroundings(),
        fold in prop::bool::weighted(0.2),
        kind in select(&[MatchKind::LeftmostLongest, MatchKind::Overlapping, MatchKind::Earliest][..]),
        cuts in any::<[Index; 2]>(),
    ) {
        let terminator = surroundings.terminator;
        let syntax = Syntax::new().utf8(false).case_insensitive(fold).line_terminator(terminator);
        let trees: Vec<_> = patterns.iter().map(|pattern| syntax.parse(pattern).unwrap()).collect();
        let searchers = searchers(&builder(surroundings, fold).match_kind(kind), &patterns);
        let mut caches: Vec<_> = searchers.iter().map(RegexSearcher::cache).collect();
        for text in &texts {
            let oracle = Oracle { text, surroundings };
            let all = oracle.all(&trees, 0..text.len());
            let mut lines: Vec<_> = all.iter().map(|found| line_around(text, found.1, terminator)).collect();
            lines.dedup();
            lines.retain(|line| line.start < text.len());
            let [one, other] = cuts.map(|cut| cut.index(text.len() + 1));
            let range = one.min(other)..one.max(other);
            let within = oracle::select(&oracle.all(&trees, range.clone()), kind);
            for (searcher, cache) in searchers.iter().zip(&mut caches) {
                prop_assert_eq!(found(searcher.find_iter(cache, text)), oracle::select(&all, kind), "{:?}", searcher);
                prop_assert_eq!(&found(searcher.find_iter_in(cache, text, range.clone())), &within, "{:?} {:?}", range, searcher);
                if surroundings.line_mode || kind == MatchKind::Overlapping {
                    prop_assert_eq!(&searcher.matching_lines(cache, text).collect::<Vec<_>>(), &lines, "{:?}", searcher);
                }
            }
        }
    }

    /// Rules that share their literals, and have a second one nearby or not.
    #[test]
    fn rules_agree_with_one_automaton(
        rules in prop::collection::vec(r"(\(\?i\))?[abké]{2}(\.\?|\.\*|\[ab\]\+| \*|\.\{1,3\})[abké]{2}", 2..12),
        text in "[aabbkkéÉK\u{212A} \n]{0,120}",
        line_mode in any::<bool>(),
    ) {
        let builder = RegexSearcher::builder().line_mode(line_mode).match_kind(MatchKind::Overlapping);
        let [split, whole] = [true, false].map(|prefilter| {
            let searcher = builder.clone().prefilter(prefilter).build_from(&rules).unwrap();
            let (mut cache, text) = (searcher.cache(), text.as_bytes());
            let lines: Vec<_> = searcher.matching_lines(&mut cache, text).collect();
            (found(searcher.find_iter(&mut cache, text)), lines)
        });
        prop_assert_eq!(split, whole);
    }

    #[test]
    fn leftmost_first_agrees_with_the_regex_crate(
        patterns in prop::collection::vec(pattern(), 1..4),
        text in text(),
        fold in prop::bool::weighted(0.2),
    ) {
        let groups = patterns.iter().enumerate().map(|(index, pattern)| format!("(?<p{index}>{pattern})"));
        let joined = groups.collect::<Vec<_>>().join("|");
        let oracle = regex::bytes::RegexBuilder::new(&joined).case_insensitive(fold).build().unwrap();
        let spans = oracle.captures_iter(&text).map(|groups| {
            let named = |index| Some((index, groups.name(&format!("p{index}"))?));
            let (index, span) = (0..patterns.len()).find_map(named).unwrap();
            (index, span.start(), span.end())
        });
        let expected: Vec<_> = spans.collect();
        let builder = RegexSearcher::builder().match_kind(MatchKind::LeftmostFirst);
        for searcher in searchers(&builder.ignore_case(fold).split_characters(true), &patterns) {
            prop_assert_eq!(&found(searcher.find_iter(&mut searcher.cache(), &text)), &expected, "{:?}", searcher);
        }
    }

    /// A damaged pattern is refused with its place, or means what it does to the `regex` crate.
    #[test]
    fn mutated_patterns_are_refused_or_searched(
        pattern in pattern(),
        edits in prop::collection::vec((any::<Index>(), select(&b"\\()[]{}|*+?^$.,-<>:=!#&~9wPx \n\xFF\xC3"[..]), any::<bool>()), 1..4),
        text in text(),
    ) {
        let mut pattern = pattern.into_bytes();
        for (at, byte, replaces) in edits {
            let at = at.index(pattern.len() + 1);
            pattern.splice(at..pattern.len().min(at + usize::from(replaces)), [byte]);
        }
        let oracle = str::from_utf8(&pattern).ok().map(regex::bytes::Regex::new);
        match (RegexSearcher::builder().split_characters(true).build_from([&pattern]), oracle) {
            (Ok(searcher), oracle) => {
                let is_match = searcher.is_match(&mut searcher.cache(), &text);
                prop_assert!(oracle.is_none_or(|oracle| oracle.unwrap().is_match(&text) == is_match));
            }
            (Err(error), oracle) => {
                prop_assert!(oracle.is_none_or(|oracle| oracle.is_err()));
                prop_assert!(error.column().is_some_and(|column| column <= pattern.len() + 1));
            }
        }
    }
}
