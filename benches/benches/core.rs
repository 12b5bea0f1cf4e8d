//! fa-core: the constructions and decisions whose cost can grow exponentially.

use std::hint::black_box;

use criterion::Criterion;
use fa_core::{Budget, Nfa, decide};

/// The words with a 1 at `distance` letters before the end. Its DFA doubles with each letter.
fn one_before_the_end(distance: usize) -> Nfa {
    Nfa::from_regex(&format!("(0|1)*1(0|1){{{distance}}}")).unwrap()
}

fn main() {
    let (mut criterion, budget) = (Criterion::default().configure_from_args(), Budget::new());
    let nfa = one_before_the_end(13);
    let dfa = nfa.determinize(&budget).unwrap();
    let wide = one_before_the_end(40);
    let long = Nfa::from_regex("(0|1){41,}").unwrap();
    let address = r"[\w.+-]{1,64}@\w+(\.\w+)+";
    criterion
        .bench_function("compile a Unicode regex", |bencher| {
            bencher.iter(|| Nfa::from_regex(black_box(address)).unwrap());
        })
        .bench_function("determinise to 2^14 states", |bencher| {
            bencher.iter(|| black_box(&nfa).determinize(&budget).unwrap());
        })
        .bench_function("minimise 2^14 states", |bencher| {
            bencher.iter(|| black_box(&dfa).minimize(&budget).unwrap());
        })
        .bench_function("inclusion that holds", |bencher| {
            bencher.iter(|| assert!(decide::subset(&wide, &long, &budget).unwrap().holds()));
        })
        .bench_function("inclusion with a witness", |bencher| {
            bencher.iter(|| assert!(!decide::subset(&long, &wide, &budget).unwrap().holds()));
        })
        .final_summary();
}
