use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use fa_mdd::{Budget, Error, LimitError};

use super::*;

#[test]
fn making_nodes_numbers_them_in_order() {
    let mut table = Table::new(2);
    let mut nodes = vec![table.empty(), table.epsilon()];
    for (a, b) in [(1, 0), (1, 1), (0, 1), (2, 2), (2, 3), (4, 4)] {
        nodes.push(table.make(&[&nodes[a], &nodes[b]]).unwrap());
    }
    assert!(nodes.iter().map(Node::id).eq(0..8));
    assert_eq!(listed(&table, &nodes[6]), [vec![0, 0], vec![1, 0], vec![1, 1]].into());
    assert_eq!(table.make(&[&nodes[2], &nodes[3]]).unwrap().id(), 6);
    assert_eq!(table.make(&[&nodes[0], &nodes[0]]).unwrap().id(), 0);
    assert_eq!(table.make(&[&nodes[2], &nodes[5]]), Err(Error::MixedLengths(1, 2)));
    assert_eq!(table.make(&[&nodes[2]]), Err(Error::SuccessorCount(1)));
}

#[test]
fn bad_operands_are_errors() {
    let (mut table, mut other) = (Table::new(2), Table::new(2));
    let (ours, theirs) = (table.word(&[0]).unwrap(), other.word(&[0]).unwrap());
    assert_eq!(ours.id(), theirs.id());
    assert_ne!(ours, theirs);
    let failures = [
        table.inter(&ours, &theirs).err(),
        table.union(&other.empty(), &ours).err(),
        table.make(&[&ours, &theirs]).err(),
        table.complement(&theirs, 1).err(),
        table.contains(&theirs, &[0]).err(),
        table.count_u128(&theirs).err(),
        table.is_subset(&ours, &theirs).err(),
        table.is_universal(&theirs).err(),
        table.words(&theirs).err(),
        table.import(&other, &ours).err(),
        table.embed_first(&theirs).err(),
    ];
    assert!(failures.iter().all(|failure| *failure == Some(Error::ForeignNode)), "{failures:?}");
    assert_eq!(table.word(&[2]), Err(Error::UnknownLetter(2)));
    assert_eq!(table.complement(&ours, 2), Err(Error::MixedLengths(1, 2)));
    assert_eq!(table.full(usize::MAX), Err(Error::TooLong(usize::MAX)));
    assert_eq!(Table::new(0).import(&table, &ours), Err(Error::UnknownLetter(0)));
}

#[test]
fn the_largest_alphabet_works_to_its_last_letter() {
    let mut table = Table::default();
    let last = table.word(&[u32::MAX - 1, 0]).unwrap();
    let rest = table.complement(&last, 2).unwrap();
    assert_eq!(table.count_u128(&rest), Ok(Some(u128::from(u32::MAX).pow(2) - 1)));
    assert_eq!(table.union(&rest, &last), table.full(2));
}

#[test]
fn long_words_need_no_call_stack() {
    let mut table = Table::new(2);
    let zeros = vec![0; LONG];
    let other = [&zeros[1..], &[1]].concat();
    let (a, b) = (table.word(&zeros).unwrap(), table.word(&other).unwrap());
    let both = table.union(&a, &b).unwrap();
    assert_eq!(table.count_u128(&both), Ok(Some(2)));
    assert_eq!(table.first_outside(&both, &a), Ok(Some(other.clone())));
    drop((a, b));
    table.collect();
    assert_eq!(table.node_count(), LONG);
    assert!(table.words(&both).unwrap().eq([zeros, other]));
}

#[test]
#[cfg(feature = "count")]
fn counts_are_exact_past_128_bits() {
    let mut table = Table::new(3);
    let word = table.word(&[1; 500]).unwrap();
    let rest = table.complement(&word, 500).unwrap();
    assert_eq!(table.count_u128(&rest), Ok(None));
    assert_eq!(table.count(&rest), Ok(fa_mdd::BigUint::from(3u8).pow(500) - 1u8));
}

#[test]
fn garbage_is_collected_without_a_budget() {
    let mut table = Table::default();
    let end = table.epsilon();
    let wide = table.make_sparse((0..50_000).map(|n| (2 * n + 100..=2 * n + 100, &end))).unwrap();
    for letter in 0..40 {
        let one = table.word(&[letter]).unwrap();
        table.union(&wide, &one).unwrap();
    }
    assert!(table.node_count() < 40, "two nodes were made each round: {table:?}");
    assert_eq!(table.count_u128(&wide), Ok(Some(50_000)));
}

/// The words uu with u of `half` bits, which take 2^half nodes.
fn squares(table: &mut Table, half: usize) -> Result<Node, Error> {
    let mut squares = table.full(2 * half)?;
    for place in 0..half {
        let mut equal = table.empty();
        for bit in 0..2 {
            let fixed = (0..2 * half).rev().try_fold(table.epsilon(), |below, at| {
                table.make_sparse([(if at % half == place { bit..=bit } else { 0..=1 }, &below)])
            })?;
            equal = table.union(&equal, &fixed)?;
        }
        squares = table.inter(&squares, &equal)?;
    }
    Ok(squares)
}

#[test]
fn a_blow_up_stops_at_the_budget_and_leaves_the_table_usable() {
    let most = Arc::new(AtomicUsize::new(0));
    let seen = Arc::clone(&most);
    let budget = Budget::new().with_max_bytes(200_000).with_progress(move |now| {
        seen.fetch_max(now.bytes, Ordering::Relaxed);
    });
    let mut table = Table::new(2).with_budget(budget);
    assert_eq!(squares(&mut table, 30), Err(LimitError::Memory(200_000).into()));
    assert!(most.load(Ordering::Relaxed) > 100_000);
    let small = squares(&mut table, 6).unwrap();
    assert_eq!(table.count_u128(&small), Ok(Some(64)));

    let mut table = Table::new(2).with_budget(Budget::new().with_timeout(Duration::ZERO));
    assert_eq!(table.full(1), Err(LimitError::Time(Duration::ZERO).into()));
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn operations_agree_with_plain_sets((letters, length, a, b) in two_languages()) {
        let mut table = Table::new(letters);
        let (x, y) = (table.from_words(&a)?, table.from_words(b.iter().rev().chain(&b))?);
        let all = all_words(letters, length);
        for op in OPS {
            let (node, expected) = (table.apply(op, &x, &y)?, naive(op, &a, &b));
            prop_assert!(table.words(&node)?.eq(expected.iter().cloned()));
            prop_assert_eq!(&node, &table.from_words(&expected)?);
            prop_assert_eq!(table.count_u128(&node)?, Some(expected.len() as u128));
            prop_assert_eq!(table.is_universal(&node)?, expected == all);
            prop_assert_eq!(node.is_empty(), expected.is_empty());
        }
        prop_assert_eq!(table.complement(&x, length)?, table.from_words(&all - &a)?);
        prop_assert_eq!(table.first_outside(&x, &y)?, (&a - &b).pop_first());
        for word in all.iter().chain(&all_words(letters + 1, length.saturating_sub(1))) {
            prop_assert_eq!(table.contains(&x, word)?, a.contains(word));
        }
    }

    #[test]
    fn two_tables_are_compared_by_their_words((letters, _, a, b) in two_languages()) {
        let (mut here, mut there) = (Table::new(letters), Table::default());
        let (x, y) = (here.from_words(&a)?, there.from_words(&b)?);
        prop_assert_eq!(here.same_language(&x, &there, &y)?, a == b);
        let copy = there.import(&here, &x)?;
        prop_assert_eq!(listed(&there, &copy), a);
        prop_assert!(there.same_language(&copy, &here, &x)?);
    }

    #[test]
    fn overlapping_runs_are_united(
        runs in prop::collection::vec((0..8u32, 0..8u32, language(8, 1)), 0..7),
    ) {
        let (mut table, mut nodes, mut expected) = (Table::new(8), Vec::new(), Language::new());
        for (first, last, words) in runs {
            nodes.push((first..=last, table.from_words(&words)?));
            expected.extend((first..=last).flat_map(|l| words.iter().map(move |w| vec![l, w[0]])));
        }
        let node = table.make_sparse(nodes.iter().map(|(run, node)| (run.clone(), node)))?;
        prop_assert_eq!(node, table.from_words(expected)?);
    }

    /// The budget is so tight that operations collect on their own, and ids are used again.
    #[test]
    fn handles_survive_collection(
        steps in prop::collection::vec((0..3usize, 0..3usize, 0..4usize, language(3, 3)), 1..20),
    ) {
        let mut table = Table::new(3).with_budget(Budget::new().with_max_states(45));
        let mut held = vec![(table.empty(), Language::new()); 3];
        for (from, to, op, words) in steps {
            let node = table.from_words(&words)?;
            let node = table.apply(OPS[op], &node, &held[from].0)?;
            held[to] = (node, naive(OPS[op], &words, &held[from].1));
            for (node, words) in &held {
                prop_assert_eq!(node, &table.from_words(words)?);
            }
        }
        drop(held);
        table.collect();
        prop_assert_eq!(table.node_count(), 0);
    }
}
