use fa_mdd::{Budget, Error, LimitError, ZNode, ZTable};

use super::*;

/// The residuals that depend on their first letter: the nodes that a z-automaton must have.
fn kernels(letters: u32, language: &Language) -> usize {
    let residual = |words: &Language, letter| -> Language {
        words.iter().filter(|w| w.first() == Some(&letter)).map(|w| w[1..].to_vec()).collect()
    };
    let (mut found, mut stack) = (BTreeSet::new(), vec![language.clone()]);
    while let Some(words) = stack.pop() {
        let next: BTreeSet<Language> = (0..letters).map(|l| residual(&words, l)).collect();
        if next.len() > 1 {
            found.insert(words);
        }
        stack.extend(next.into_iter().filter(|words| !words.is_empty()));
    }
    found.len()
}

/// A queen in each row, with one letter for each row or for each square.
fn queens(z: &mut ZTable, n: usize) -> Result<ZNode, Error> {
    let by_square = z.letters() == 2;
    let length = if by_square { n * n } else { n };
    let queen = |z: &mut ZTable, square: usize| match by_square {
        true => z.letter_at(length, square, 1),
        false => z.letter_at(length, square / n, (square % n) as u32),
    };
    let mut board = z.full(length)?;
    for row in 0..n {
        let mut some = z.empty();
        for column in 0..n {
            let mut safe = queen(z, row * n + column)?;
            for square in (0..n * n).rev() {
                let (down, across) = (row.abs_diff(square / n), column.abs_diff(square % n));
                if down + across > 0 && (down == 0 || across == 0 || down == across) {
                    let attacked = queen(z, square)?;
                    safe = z.diff(&safe, &attacked)?;
                }
            }
            some = z.union(&some, &safe)?;
        }
        board = z.inter(&board, &some)?;
    }
    Ok(board)
}

#[test]
fn queens_are_counted_while_garbage_is_collected() {
    for letters in [2, 7] {
        let mut z = ZTable::new(letters);
        let board = queens(&mut z, 7).unwrap();
        assert_eq!(z.count_u128(&board), Ok(Some(40)));
        let too_few = z.node_count() * 3 / 4;
        z.collect();
        assert_eq!(Ok(z.node_count()), z.size(&board));

        let mut z = ZTable::new(letters).with_budget(Budget::new().with_max_states(too_few));
        let board = queens(&mut z, 7).unwrap();
        assert_eq!(z.count_u128(&board), Ok(Some(40)));

        let mut z = ZTable::new(letters).with_budget(Budget::new().with_max_states(100));
        assert_eq!(queens(&mut z, 7), Err(LimitError::States(100).into()));
    }
}

#[test]
fn bad_operands_are_errors() {
    let (mut z, other) = (ZTable::new(2), ZTable::new(2));
    let (three, four) = (z.full(3).unwrap(), z.full(4).unwrap());
    assert_eq!(z.union(&three, &other.full(3).unwrap()), Err(Error::ForeignNode));
    assert_eq!(other.count_u128(&three), Err(Error::ForeignNode));
    assert_eq!(z.inter(&three, &four), Err(Error::MixedLengths(3, 4)));
    assert_eq!(z.make(&[&three, &four]), Err(Error::MixedLengths(3, 4)));
    assert_eq!(z.is_subset(&three, &four), Ok(false));
    assert_eq!(z.letter_at(3, 0, 2), Err(Error::UnknownLetter(2)));
    assert_eq!(z.to_plain(&three, &mut Table::new(1)), Err(Error::UnknownLetter(1)));
    assert_eq!(z.node_count(), 0);
}

#[test]
fn long_words_need_no_call_stack() {
    let (mut plain, mut z) = (Table::new(2), ZTable::new(2));
    let zeros = plain.word(&vec![0; LONG]).unwrap();
    let reduced = z.from_plain(&plain, &zeros).unwrap();
    let rest = z.complement(&reduced, LONG).unwrap();
    assert_eq!(z.contains(&rest, &vec![1; LONG]), Ok(true));
    let back = z.complement(&rest, LONG).unwrap();
    assert_eq!(z.to_plain(&back, &mut plain), Ok(zeros));
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn operations_agree_with_plain_sets((letters, length, a, b) in two_languages()) {
        let (mut plain, mut z) = (Table::new(letters), ZTable::new(letters));
        let nodes = [plain.from_words(&a)?, plain.from_words(&b)?];
        let (x, y) = (z.from_plain(&plain, &nodes[0])?, z.from_plain(&plain, &nodes[1])?);
        let all = all_words(letters, length);
        let mut results = vec![(z.complement(&x, length)?, &all - &a)];
        for op in OPS {
            results.push((z.apply(op, &x, &y)?, naive(op, &a, &b)));
            z.collect();
        }
        for (node, expected) in results {
            let spelled = z.to_plain(&node, &mut plain)?;
            prop_assert_eq!(&listed(&plain, &spelled), &expected);
            prop_assert_eq!(&z.from_plain(&plain, &spelled)?, &node);
            prop_assert_eq!(z.size(&node)?, kernels(letters, &expected));
            prop_assert_eq!(z.count_u128(&node)?, Some(expected.len() as u128));
            prop_assert_eq!(node.is_universal(), expected == all);
        }
        prop_assert_eq!(z.is_subset(&x, &y)?, a.is_subset(&b));
        for word in &all {
            prop_assert_eq!(z.contains(&x, word)?, a.contains(word));
        }
    }
}
