//! fa-mdd: building sets and combining them. Each run has a new table, so no result is cached.

use criterion::{BatchSize, Criterion};
use fa_mdd::{Node, Op, Table};

/// 50,000 scattered words of four bytes, like addresses. Neighbouring starts share half of them.
fn words(start: u32) -> Vec<[u32; 4]> {
    let word = |index: u32| index.wrapping_mul(0x9e37_79b9).to_be_bytes().map(u32::from);
    (start * 25_000..).take(50_000).map(word).collect()
}

fn two_sets() -> (Table, [Node; 2]) {
    let mut table = Table::new(256);
    let sets = [0, 1].map(|start| table.from_words(words(start)).unwrap());
    (table, sets)
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let list = words(0);
    criterion.bench_function("build", |bencher| {
        bencher.iter(|| Table::new(256).from_words(&list).unwrap());
    });
    for (name, op) in [("union", Op::Union), ("inter", Op::Inter), ("diff", Op::Diff)] {
        criterion.bench_function(name, |bencher| {
            let apply = |(table, [a, b]): &mut (Table, [Node; 2])| table.apply(op, a, b).unwrap();
            bencher.iter_batched_ref(two_sets, apply, BatchSize::LargeInput);
        });
    }
    criterion.bench_function("count", |bencher| {
        let (table, [set, _]) = two_sets();
        bencher.iter(|| assert_eq!(table.count_u128(&set).unwrap(), Some(50_000)));
    });
    criterion.final_summary();
}
