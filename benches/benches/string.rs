//! fa-string: building and scanning, across the sizes at which the strategy changes.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use fa_string::Searcher;
use fa_string::regex::RegexSearcher;

/// Word `index` of an endless list of made-up words, of 6 to 13 letters.
fn word(index: u64) -> String {
    let bits = (index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let letter = |at: u64| char::from(b"etaoinshrdlcumwf"[(bits >> (60 - 4 * at)) as usize & 15]);
    (0..6 + index % 8).map(letter).collect()
}

/// About 2 MB of lines of words.
fn text() -> Vec<u8> {
    let end = |at| if at % 8 == 7 { "\n" } else { " " };
    (0..200_000).flat_map(|at| (word(at * 7) + end(at)).into_bytes()).collect()
}

fn fixed_strings(criterion: &mut Criterion, text: &[u8]) {
    for count in [1, 10, 1_000, 100_000] {
        let words: Vec<_> = (0..count).map(word).collect();
        let build = || Searcher::new(black_box(&words)).unwrap();
        criterion.bench_function(&format!("build/{count}"), |bencher| bencher.iter(build));
        let searcher = build();
        let mut group = criterion.benchmark_group("scan");
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(BenchmarkId::from_parameter(count), |bencher| {
            bencher.iter(|| searcher.find_iter(black_box(text)).count());
        });
    }
}

fn regexes(criterion: &mut Criterion, text: &[u8]) {
    let mut group = criterion.benchmark_group("regex");
    group.throughput(Throughput::Bytes(text.len() as u64));
    for (name, pattern) in [("inner literal", r"\w+tion\w+"), ("no literal", r"\b[a-m]{9}\b")] {
        let searcher = RegexSearcher::new([pattern]).unwrap();
        let mut cache = searcher.cache();
        group.bench_function(name, |bencher| {
            bencher.iter(|| searcher.find_iter(&mut cache, black_box(text)).count());
        });
    }
}

fn main() {
    let (mut criterion, text) = (Criterion::default().configure_from_args(), text());
    fixed_strings(&mut criterion, &text);
    regexes(&mut criterion, &text);
    criterion.final_summary();
}
