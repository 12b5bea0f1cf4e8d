use fa_mdd::{Error, Relation};

use super::*;

type Pairs = BTreeSet<(Vec<u32>, Vec<u32>)>;

fn pairs(interleaved: &Language) -> Pairs {
    let half = |word: &[u32], skip| word.iter().skip(skip).step_by(2).copied().collect();
    interleaved.iter().map(|word| (half(word, 0), half(word, 1))).collect()
}

fn operands() -> impl Strategy<Value = (u32, Language, Language, Language)> {
    prop_oneof![(1..4u32, 0..3usize), Just((2, 3)), Just((6, 1))].prop_flat_map(|(letters, n)| {
        (Just(letters), language(letters, 2 * n), language(letters, 2 * n), language(letters, n))
    })
}

#[test]
fn lengths_must_fit() {
    let mut table = Table::new(2);
    let (relation, set) = (table.relation([([0], [1])]).unwrap(), table.full(3).unwrap());
    assert_eq!(table.post(&relation, &set), Err(Error::MixedLengths(1, 3)));
    assert_eq!(table.pre(&relation, &set), Err(Error::MixedLengths(1, 3)));
    assert_eq!(table.relation([(vec![0], vec![0, 1])]), Err(Error::MixedLengths(1, 2)));
    assert_eq!(Relation::from_node(set), Err(Error::OddLength(3)));
}

#[test]
fn long_words_need_no_call_stack() {
    let mut table = Table::new(2);
    let (zeros, ones) = (vec![0; LONG], vec![1; LONG]);
    let flip = table.relation([(&zeros, &ones)]).unwrap();
    let start = table.project_first(&flip).unwrap();
    let end = table.post(&flip, &start).unwrap();
    assert_eq!(listed(&table, &end), [ones].into());
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn operations_agree_with_sets_of_pairs((letters, r, s, set) in operands()) {
        let (mut table, r, s) = (Table::new(letters), pairs(&r), pairs(&s));
        let (first, second) = (table.relation(r.clone())?, table.relation(s.clone())?);
        let node = table.from_words(&set)?;

        let joined = r.iter().flat_map(|(u, v)| s.iter().filter(move |p| p.0 == *v).map(move |p| (u, &p.1)));
        prop_assert_eq!(table.join(&first, &second)?, table.relation(joined)?);
        let post = r.iter().filter(|pair| set.contains(&pair.0)).map(|pair| &pair.1);
        prop_assert_eq!(table.post(&first, &node)?, table.from_words(post)?);
        let pre = r.iter().filter(|pair| set.contains(&pair.1)).map(|pair| &pair.0);
        prop_assert_eq!(table.pre(&first, &node)?, table.from_words(pre)?);
        prop_assert_eq!(table.project_first(&first)?, table.from_words(r.iter().map(|p| &p.0))?);
        prop_assert_eq!(table.project_second(&first)?, table.from_words(r.iter().map(|p| &p.1))?);

        let all = all_words(letters, node.length().unwrap_or(0));
        let product = || set.iter().flat_map(|u| all.iter().map(move |v| (u, v)));
        prop_assert_eq!(table.embed_first(&node)?, table.relation(product())?);
        let embedded = table.embed_second(&node)?;
        prop_assert_eq!(&embedded, &table.relation(product().map(|(u, v)| (v, u)))?);
        let into_set = Relation::from_node(table.inter(first.as_node(), embedded.as_node())?)?;
        prop_assert_eq!(table.pre(&first, &node)?, table.project_first(&into_set)?);
    }
}
