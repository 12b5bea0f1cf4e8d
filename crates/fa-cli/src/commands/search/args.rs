//! The flags of `fa search`, and those its sister commands share, as typed.

use std::env;
use std::ffi::OsString;
use std::marker::PhantomData;
use std::num::{IntErrorKind, NonZeroUsize};
use std::path::PathBuf;

use clap::{ArgAction, ArgMatches};
use encoding_rs::Encoding;

use crate::error::Error;
use crate::limits::parse_size;

const USAGE: &str = "\
fa search [OPTIONS] PATTERN [PATH...]
       fa search [OPTIONS] (-e PATTERN | -f LIST | --dict FILE)... [PATH...]";

const EXAMPLES: &str = "\
Exit status: 0 if a line was selected, 1 if none was, 2 after an error.

Examples:
  fa search -F -f ids.txt big.log             the lines that hold any string of a list
  fa search -F -w -i -f words.txt -r docs     whole words in any case, in a folder
  fa search -F -x -v -f old.txt new.txt       the lines of new.txt that old.txt lacks
  fa search -o '[0-9]+(\\.[0-9]+){3}' log.gz   every match of a regex, in a packed file
  fa search -F --tally -f words.txt book.txt  how often each string occurs
  tail -f app.log | fa search --dict ids.fad  a stream, against a compiled list";

const PATTERNS: &str = "Patterns";
const RESULTS: &str = "What is printed";
const PREFIXES: &str = "Before each line";
const CONTEXT: &str = "Context";
const FILES: &str = "Files";
const RUNNING: &str = "Running";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
#[command(disable_help_flag = true, infer_long_args = true)]
pub struct Args {
    /// The pattern, unless -e, -f or --dict gives one; then the files [default: standard input]
    #[arg(value_name = "PATTERN|PATH", allow_negative_numbers = true)]
    operands: Vec<OsString>,
    /// The operands after `--`, among which `-3` is no flag
    #[arg(last = true, hide = true)]
    quoted_operands: Vec<OsString>,

    #[command(flatten)]
    pub sources: InOrder<SourceFlags>,
    /// Patterns are fixed strings
    #[arg(short = 'F', long, help_heading = PATTERNS, conflicts_with = "extended_regexp")]
    pub fixed_strings: bool,
    /// Patterns are regexes, in the syntax of the regex crate (the default)
    #[arg(short = 'E', long, help_heading = PATTERNS)]
    pub extended_regexp: bool,
    /// The syntaxes of grep that are refused by name
    #[arg(short = 'G', short_alias = 'P', long, alias = "perl-regexp", hide = true)]
    basic_regexp: bool,
    /// Ignore case, by Unicode simple case folding
    #[arg(short, short_alias = 'y', long, help_heading = PATTERNS)]
    pub ignore_case: bool,
    /// Undo an earlier -i
    #[arg(long, help_heading = PATTERNS, overrides_with = "ignore_case")]
    no_ignore_case: bool,
    /// Match whole words only
    #[arg(short, long, help_heading = PATTERNS)]
    pub word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long, help_heading = PATTERNS)]
    pub line_regexp: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = PATTERNS)]
    pub invert_match: bool,
    /// Which matches count where they overlap
    #[arg(long, help_heading = PATTERNS, value_name = "KIND", default_value = "leftmost-longest")]
    pub match_kind: Kind,

    /// Print the number of selected lines of each file
    #[arg(short, long, help_heading = RESULTS)]
    pub count: bool,
    /// Print the names of the files with a selected line
    #[arg(short = 'l', long, help_heading = RESULTS, overrides_with = "files_without_match")]
    pub files_with_matches: bool,
    /// Print the names of the files with no selected line
    #[arg(short = 'L', long, help_heading = RESULTS)]
    pub files_without_match: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long, visible_alias = "silent", help_heading = RESULTS)]
    pub quiet: bool,
    /// Print each match on a line of its own
    #[arg(short, long, help_heading = RESULTS)]
    pub only_matching: bool,
    /// Stop reading a file after NUM selected lines
    #[arg(short, long, help_heading = RESULTS, value_name = "NUM")]
    #[arg(allow_negative_numbers = true, value_parser = parse_max_count)]
    pub max_count: Option<u64>,
    /// Print COUNT<TAB>PATTERN for each pattern that matched, in list order
    #[arg(long, help_heading = RESULTS, conflicts_with = "missing", conflicts_with_all = BY_LINE)]
    pub tally: bool,
    /// Print the patterns that never matched, in list order
    #[arg(long, help_heading = RESULTS, conflicts_with_all = BY_LINE)]
    pub missing: bool,
    /// Print a JSON object a match, with path, line, start, end, pattern and text
    #[arg(long, help_heading = RESULTS)]
    pub json: bool,
    /// Say nothing of files that cannot be read
    #[arg(short = 's', long, help_heading = RESULTS)]
    pub no_messages: bool,

    /// Print line numbers
    #[arg(short = 'n', long, help_heading = PREFIXES)]
    pub line_number: bool,
    /// Print byte offsets
    #[arg(short, long, help_heading = PREFIXES)]
    pub byte_offset: bool,
    /// Print file names (the default with several files)
    #[arg(short = 'H', long, help_heading = PREFIXES, overrides_with = "no_filename")]
    pub with_filename: bool,
    /// Print no file names
    #[arg(short = 'h', long, help_heading = PREFIXES)]
    pub no_filename: bool,
    /// Call standard input LABEL
    #[arg(long, help_heading = PREFIXES, allow_hyphen_values = true)]
    pub label: Option<OsString>,
    /// End file names with a NUL
    #[arg(short = 'Z', long, help_heading = PREFIXES)]
    pub null: bool,

    /// Print NUM lines after each selected line
    #[arg(short = 'A', long, help_heading = CONTEXT, value_name = "NUM", value_parser = parse_count)]
    pub after_context: Option<u64>,
    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, help_heading = CONTEXT, value_name = "NUM", value_parser = parse_count)]
    pub before_context: Option<u64>,
    /// Print NUM lines before and after each selected line; -NUM is short for it
    #[arg(short = 'C', long, help_heading = CONTEXT, value_name = "NUM", value_parser = parse_count)]
    pub context: Option<u64>,
    /// Print TEXT between groups of lines
    #[arg(long, help_heading = CONTEXT, value_name = "TEXT", default_value = "--")]
    #[arg(allow_hyphen_values = true, overrides_with = "no_group_separator")]
    pub group_separator: OsString,
    /// Print nothing between groups of lines
    #[arg(long, help_heading = CONTEXT)]
    pub no_group_separator: bool,

    /// Search folders, in sorted order [default path: the current folder]
    #[arg(short, long, help_heading = FILES)]
    pub recursive: bool,
    /// As -r, but follow every symbolic link
    #[arg(short = 'R', long, help_heading = FILES)]
    pub dereference_recursive: bool,
    #[command(flatten)]
    pub globs: InOrder<GlobFlags>,
    /// Skip the folders whose name matches GLOB
    #[arg(long, help_heading = FILES, value_name = "GLOB", allow_hyphen_values = true)]
    pub exclude_dir: Vec<OsString>,
    /// Search binary files as text
    #[arg(short = 'a', long, help_heading = FILES)]
    #[arg(overrides_with_all = ["skip_binary", "binary_files"])]
    pub text: bool,
    /// Take binary files to have no match
    #[arg(short = 'I', help_heading = FILES, overrides_with = "binary_files")]
    pub skip_binary: bool,
    /// What to do with a file that holds a NUL
    #[arg(long, help_heading = FILES, value_name = "TYPE", default_value = "binary")]
    pub binary_files: BinaryFiles,
    /// Lines end in a NUL, in the input and the output
    #[arg(short = 'z', long, help_heading = FILES)]
    pub null_data: bool,
    /// Decode files from this encoding, such as windows-1252 or shift_jis
    #[arg(long, help_heading = FILES, value_name = "NAME", value_parser = parse_encoding)]
    pub encoding: Option<&'static Encoding>,
    /// Take every byte as grep does: no gzip, byte-order mark or CRLF; empty list lines count
    #[arg(long, help_heading = FILES)]
    pub raw: bool,

    /// Use N threads [default: one a core]
    #[arg(short = 'j', long, help_heading = RUNNING, value_name = "N")]
    pub threads: Option<usize>,
    /// Write results as soon as they are known (always so when reading a pipe)
    #[arg(long, help_heading = RUNNING)]
    pub line_buffered: bool,
    /// Print the strategy, build time and throughput on standard error
    #[arg(long, help_heading = RUNNING)]
    pub stats: bool,
    /// Read this much at a time; for testing what happens between blocks
    #[arg(long, hide = true, value_name = "SIZE", value_parser = parse_block_size)]
    pub block_size: Option<NonZeroUsize>,
    /// Print help
    #[arg(long, help_heading = RUNNING, action = ArgAction::Help)]
    help: Option<bool>,
}

impl Args {
    /// Takes `-NUM` and the pattern out of the operands, and returns the paths that are left.
    pub fn take_paths(&mut self) -> Result<Vec<OsString>, Error> {
        if self.basic_regexp {
            return Err(Error::new("basic (-G) and Perl (-P) regexes are not supported").help(
                "leave the flag out: the default syntax is that of -E, with `\\d`, `\\w` and `\\b`",
            ));
        }
        let mut paths = Vec::new();
        for operand in self.operands.drain(..) {
            match operand.to_str().and_then(|text| parse_count(text.strip_prefix('-')?).ok()) {
                Some(lines) => self.context = Some(lines),
                None => paths.push(operand),
            }
        }
        paths.append(&mut self.quoted_operands);
        if self.sources.0.is_empty() {
            if paths.is_empty() {
                let help = "give one, as in `fa search error app.log`, or see `fa search --help`";
                return Err(Error::new("no pattern to search for").help(help));
            }
            warn_if_colour(&paths[0]);
            self.sources.0.push(PatternSource::Argument(paths.remove(0)));
        }
        Ok(paths)
    }
}

/// Points out `--color always`, which searches for `always`.
fn warn_if_colour(pattern: &OsString) {
    let Some(when) = ["always", "never", "auto"].into_iter().find(|when| pattern == when) else {
        return;
    };
    if env::args_os().skip_while(|word| word != "--color").nth(1).as_ref() == Some(pattern) {
        let cause = format!("`{when}` is taken as the pattern, as in grep");
        Error::new(cause).help(format_args!("to set the colour, write `--color={when}`")).warn();
    }
}

/// The flags that report on lines or files, which a report on patterns cannot go with.
const BY_LINE: [&str; 4] = ["invert_match", "count", "files_with_matches", "files_without_match"];

// The flags that `fa replace` and `fa compile` share.
#[derive(clap::Args)]
pub struct FixedFlags {
    /// Ignore case, by Unicode simple case folding
    #[arg(short, long)]
    pub ignore_case: bool,
    /// Match whole words only
    #[arg(short, long)]
    pub word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long)]
    pub line_regexp: bool,
    /// Accepted as in `fa search`; the strings are always fixed
    #[arg(short = 'F', long, hide = true)]
    fixed_strings: bool,
    /// Take every byte as it is: no gzip, byte-order mark or CRLF
    #[arg(long)]
    pub raw: bool,
    /// Use N threads [default: one a core]
    #[arg(short = 'j', long, value_name = "N")]
    pub threads: Option<usize>,
}

#[derive(clap::Args)]
pub struct SourceFlags {
    /// Search for PATTERN; may be repeated
    #[arg(short = 'e', long, help_heading = PATTERNS, value_name = "PATTERN")]
    #[arg(allow_hyphen_values = true)]
    regexp: Vec<OsString>,
    /// Search for each line of LIST
    #[arg(short, long, help_heading = PATTERNS, value_name = "LIST", allow_hyphen_values = true)]
    file: Vec<OsString>,
    /// Search for the strings of a file made by `fa compile`, with its -i, -w and -x
    #[arg(long, help_heading = PATTERNS, value_name = "FILE")]
    dict: Vec<OsString>,
}

/// Where patterns come from.
pub enum PatternSource {
    Argument(OsString),
    List(PathBuf),
    Dictionary(PathBuf),
}

impl Ordered for SourceFlags {
    type Value = PatternSource;
    const FLAGS: &[Flag<PatternSource>] = &[
        ("regexp", PatternSource::Argument),
        ("file", |path| PatternSource::List(path.into())),
        ("dict", |path| PatternSource::Dictionary(path.into())),
    ];
}

#[derive(clap::Args)]
pub struct GlobFlags {
    /// Search only the files whose name matches GLOB
    #[arg(long, help_heading = FILES, value_name = "GLOB", allow_hyphen_values = true)]
    include: Vec<OsString>,
    /// Skip the files whose name matches GLOB; the last glob that matches decides
    #[arg(long, help_heading = FILES, value_name = "GLOB", allow_hyphen_values = true)]
    exclude: Vec<OsString>,
}

/// A glob, and whether the names that match it are searched.
pub struct Glob {
    pub text: OsString,
    pub include: bool,
}

impl Ordered for GlobFlags {
    type Value = Glob;
    const FLAGS: &[Flag<Glob>] = &[
        ("include", |text| Glob { text, include: true }),
        ("exclude", |text| Glob { text, include: false }),
    ];
}

/// The id of a flag, and what one of its values stands for.
type Flag<T> = (&'static str, fn(OsString) -> T);

/// Flags whose order among each other matters.
pub trait Ordered: clap::Args {
    type Value: 'static;
    const FLAGS: &[Flag<Self::Value>];
}

/// The values of the flags of `T`, in the order they were typed.
pub struct InOrder<T: Ordered>(pub Vec<T::Value>, PhantomData<T>);

impl<T: Ordered> clap::FromArgMatches for InOrder<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut values = Vec::new();
        for &(id, meaning) in T::FLAGS {
            let texts = matches.get_many::<OsString>(id).into_iter().flatten().cloned();
            values.extend(matches.indices_of(id).into_iter().flatten().zip(texts.map(meaning)));
        }
        values.sort_by_key(|&(index, _)| index);
        Ok(Self(values.into_iter().map(|(_, value)| value).collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl<T: Ordered> clap::Args for InOrder<T> {
    fn augment_args(command: clap::Command) -> clap::Command {
        T::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        T::augment_args_for_update(command)
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Kind {
    LeftmostLongest,
    LeftmostFirst,
    Overlapping,
    Earliest,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum BinaryFiles {
    Binary,
    Text,
    WithoutMatch,
}

/// A count too large to hold is as good as no bound, as in grep.
fn parse_count(text: &str) -> Result<u64, &'static str> {
    text.trim_start().parse::<u64>().or_else(|error| match error.kind() {
        IntErrorKind::PosOverflow => Ok(u64::MAX),
        _ => Err("expected a number of lines"),
    })
}

fn parse_max_count(text: &str) -> Result<u64, &'static str> {
    match text.strip_prefix('-') {
        Some(digits) => parse_count(digits).map(|count| if count == 0 { 0 } else { u64::MAX }),
        None => parse_count(text),
    }
}

fn parse_block_size(text: &str) -> Result<NonZeroUsize, String> {
    let size = NonZeroUsize::new(parse_size(text)?).filter(|size| size.get() <= 1 << 30);
    size.ok_or_else(|| "expected a size from 1 byte to 1G".into())
}

pub fn parse_encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    let spellings = [name.to_owned(), name.replace('_', "-"), name.replace(['-', '_'], "")];
    spellings.iter().find_map(|name| Encoding::for_label_no_replacement(name.as_bytes())).ok_or(
        "expected an encoding such as utf-16le, windows-1252, koi8-r, shift_jis, euc-kr or gbk",
    )
}
