//! Copies standard input to standard output with the words given as arguments blanked out.

use std::io::{self, BufWriter, Write};

use fa_string::Searcher;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    if words.is_empty() {
        words = ["password", "secret"].map(String::from).into();
    }
    let out = BufWriter::new(io::stdout().lock());
    Searcher::new(words)?.replace_stream(io::stdin().lock(), out, |_, bytes, out| {
        out.write_all(&b"*".repeat(bytes.len()))
    })?;
    Ok(())
}
