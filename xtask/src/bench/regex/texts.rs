//! Seeded logs and rule lists for the regex benchmarks.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use crate::bench::harness::inputs::{self, cached};
use crate::rng::Rng;

const LOG_BYTES: usize = 40_000_000;
const RULES: usize = 5000;
const CLASSES: [&str; 6] = [r"\s+", "[0-9]+", "[a-z]*", r"\w+", "[ ,-]", ".{1,10}"];

/// In a template, `#` stands for a number below 256, `%` for a word and `^` for a capital.
const SERVICE_LINES: [&str; 10] = [
    "INFO  [%] request /%/%/# finished in #.# ms",
    "INFO  [%] request /%/% finished in # ms",
    "DEBUG [%] cache hit for %:% (# entries)",
    "DEBUG [%] loaded %.%.% version #.#.#",
    "INFO  [%] job %-# queued behind # others",
    "INFO  [%] wrote # rows to %_%",
    "WARN  [%] slow query on % took #.# s, retrying",
    "ERROR [%] %.rs:#: % is not a valid %",
    "INFO  [%] connection from #.#.#.# accepted",
    "INFO  [%] sent % notice to %.%@%.org",
];
const AGENTS: [&str; 10] = [
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/#.0.#.# Safari/537.36",
    "Mozilla/5.0 (Linux; Android #; ^^-^# Build/^^#) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/#.0.#.# Mobile Safari/537.36",
    "Mozilla/5.0 (iPhone; CPU iPhone OS #_# like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/#^#",
    "Mozilla/5.0 (X11; Linux x86_64; rv:#.0) Gecko/20100101 Firefox/#.0",
    "Mozilla/5.0 (Macintosh; Intel Mac OS X 10.#; rv:#.0) Gecko/20100101 Firefox/#.0",
    "Mozilla/5.0 (compatible; ^%bot/#.#; +https://%.example/%)",
    "Dalvik/2.1.0 (Linux; U; Android #.#; ^% # Build/^^#)",
    "^%/#.# CFNetwork/#.#.# Darwin/#.#.0",
    "curl/#.#.#",
    "%-client/#.# (%)",
];

fn word_list(count: usize, letters: usize) -> Result<Vec<String>> {
    let words = fs::read_to_string(inputs::words(count, letters)?)?;
    let plain = words.lines().filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic()));
    Ok(plain.map(String::from).collect())
}

fn log(name: &str, head: &str, templates: &[&str]) -> Result<PathBuf> {
    let words = word_list(20_000, 3)?;
    cached(name, |out| {
        let (mut rng, mut text) = (Rng::new(1), Vec::new());
        while text.len() < LOG_BYTES {
            let [hour, minute, second] = [24, 60, 60].map(|bound| rng.below(bound));
            write!(text, "2024-03-18T{hour:02}:{minute:02}:{second:02}Z ")?;
            for byte in head.bytes().chain(rng.pick(templates).bytes()).chain([b'\n']) {
                match byte {
                    b'#' => write!(text, "{}", rng.below(256))?,
                    b'%' => text.extend(rng.pick(&words).to_lowercase().bytes()),
                    b'^' => text.push(b'A' + rng.below(26) as u8),
                    _ => text.push(byte),
                }
            }
        }
        Ok(out.write_all(&text)?)
    })
}

/// A tenth of its lines hold an IPv4 address, and another tenth an e-mail address.
pub fn service_log() -> Result<PathBuf> {
    log("service-log.txt", "", &SERVICE_LINES)
}

pub fn agent_log() -> Result<PathBuf> {
    log("agent-log.txt", "#.#.#.# GET /%/% 200 ", &AGENTS)
}

fn rules(name: &str, words: &[String]) -> Result<PathBuf> {
    cached(name, |out| {
        let mut rng = Rng::new(2);
        (0..RULES).try_for_each(|_| {
            Ok(writeln!(out, "{}{}{}", rng.pick(words), rng.pick(&CLASSES), rng.pick(words))?)
        })
    })
}

/// Rules whose words are mostly rare in the text.
pub fn dictionary_rules() -> Result<PathBuf> {
    rules("rules-dictionary.txt", &word_list(20_000, 3)?)
}

/// Rules whose words are drawn from the running text, so that common ones abound.
pub fn common_rules() -> Result<PathBuf> {
    let text = fs::read(inputs::english()?)?;
    let words = text.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| word.len() >= 4);
    let words: Vec<_> =
        words.step_by(97).map(|word| String::from_utf8_lossy(word).into()).collect();
    rules("rules-common.txt", &words)
}

/// Lines of 10,000 random bits and an `x`, of which one in a hundred has a 1 at the right place.
pub fn bits(megabytes: usize) -> Result<PathBuf> {
    cached(&format!("bits-{megabytes}.txt"), |out| {
        let mut rng = Rng::new(3);
        (0..megabytes * 100).try_for_each(|number| {
            let mut line: Vec<u8> = (0..10_000).map(|_| b'0' + rng.below(2) as u8).collect();
            line[10_000 - 21] = b'0' + u8::from(number % 100 == 0);
            Ok(out.write_all(&[&line[..], b"x\n"].concat())?)
        })
    })
}

/// Lines of 10,000 a's, of which one in a hundred ends in `b`.
pub fn letters(megabytes: usize) -> Result<PathBuf> {
    cached(&format!("letters-{megabytes}.txt"), |out| {
        let line = "a".repeat(10_000);
        (0..megabytes * 100).try_for_each(|number| {
            Ok(writeln!(out, "{line}{}", if number % 100 == 0 { "b" } else { "" })?)
        })
    })
}
