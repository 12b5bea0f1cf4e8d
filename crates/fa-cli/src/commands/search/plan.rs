//! What the flags of a search come to, once those that override others have done so.

use std::num::NonZeroUsize;
use std::thread;

use fa_string::{Boundary, MatchKind};

use super::args::{Args, BinaryFiles, FixedFlags, Kind};
use super::matcher::Matching;
use super::palette::Palette;
use crate::context::Context;
use crate::scan::{BLOCK_SIZE, Reading};

/// More threads than this only cost memory.
const MAX_THREADS: usize = 256;

/// What is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Report {
    Lines,
    Count,
    FilesWithMatches,
    FilesWithoutMatch,
    Nothing,
    Tally,
    Missing,
}

/// The lines printed around selected ones.
#[derive(Clone, Copy)]
pub struct Surround {
    pub before: u64,
    pub after: u64,
}

pub struct Plan {
    pub report: Report,
    pub matching: Matching,
    pub reading: Reading,
    pub invert: bool,
    pub max_count: Option<u64>,
    pub skip_binary: bool,
    pub only_matching: bool,
    pub json: bool,
    pub line_numbers: bool,
    pub offsets: bool,
    pub null_after_name: bool,
    pub surround: Option<Surround>,
    /// The line between groups of lines, coloured and ended.
    pub group_separator: Vec<u8>,
    /// All empty without colour.
    pub palette: Palette,
    pub line_buffered: bool,
}

impl Plan {
    pub fn new(args: &Args, context: &Context) -> Self {
        let reports = [
            (args.quiet, Report::Nothing),
            (args.files_with_matches, Report::FilesWithMatches),
            (args.files_without_match, Report::FilesWithoutMatch),
            (args.count, Report::Count),
            (args.tally, Report::Tally),
            (args.missing, Report::Missing),
        ];
        let report = reports.iter().find(|(asked, _)| *asked).map_or(Report::Lines, |pair| pair.1);
        let lines = report == Report::Lines;
        let terminator = if args.null_data { 0 } else { b'\n' };
        let offsets = lines && (args.byte_offset || args.json);

        let (before, after) =
            (args.before_context.or(args.context), args.after_context.or(args.context));
        let surround = (lines && !args.json && (before.is_some() || after.is_some()))
            .then_some(Surround { before: before.unwrap_or(0), after: after.unwrap_or(0) });
        let palette = if !args.json && context.color() {
            Palette::from_environment(args.invert_match)
        } else {
            Palette::default()
        };
        let mut group_separator = Vec::new();
        if !args.no_group_separator {
            palette.separator.paint(args.group_separator.as_encoded_bytes(), &mut group_separator);
            group_separator.push(b'\n');
        }

        let lists_matches = match report {
            Report::Lines => args.only_matching || args.json,
            _ => matches!(report, Report::Tally | Report::Missing),
        };
        // The kinds select the same lines, and colour cannot show matches that overlap.
        let kind = match args.match_kind {
            Kind::Overlapping if lists_matches => MatchKind::Overlapping,
            Kind::LeftmostFirst => MatchKind::LeftmostFirst,
            Kind::Earliest => MatchKind::Earliest,
            Kind::LeftmostLongest | Kind::Overlapping => MatchKind::LeftmostLongest,
        };
        let as_text = args.text || args.binary_files == BinaryFiles::Text;
        Self {
            report,
            matching: Matching {
                kind,
                ignore_case: args.ignore_case,
                boundary: boundary(args.word_regexp, args.line_regexp),
                terminator,
                crlf: !args.raw && !args.null_data,
                threads: threads(args.threads),
            },
            reading: Reading {
                raw: args.raw,
                encoding: args.encoding,
                track_offsets: offsets,
                terminator,
                detect_binary: !as_text && !args.null_data,
                block_size: args.block_size.map_or(BLOCK_SIZE, NonZeroUsize::get),
                ..Reading::new(context)
            },
            invert: args.invert_match,
            max_count: args.max_count.filter(|&count| count != u64::MAX),
            skip_binary: args.skip_binary || args.binary_files == BinaryFiles::WithoutMatch,
            only_matching: args.only_matching,
            json: args.json,
            line_numbers: lines && (args.line_number || args.json),
            offsets,
            null_after_name: args.null,
            surround,
            group_separator,
            palette,
            line_buffered: args.line_buffered,
        }
    }

    /// Whether the first selected line of a file settles all that is printed about it.
    pub fn needs_one_line(&self) -> bool {
        use Report::{FilesWithMatches, FilesWithoutMatch, Nothing};
        matches!(self.report, FilesWithMatches | FilesWithoutMatch | Nothing)
    }

    /// Whether the matches within the selected lines are needed, and not just those lines.
    pub fn needs_matches(&self) -> bool {
        let shown = self.only_matching || self.json || self.palette.selected.matched.is_set();
        match self.report {
            Report::Lines => shown && !self.invert,
            Report::Tally | Report::Missing => true,
            _ => false,
        }
    }
}

impl FixedFlags {
    pub fn matching(&self) -> Matching {
        Matching {
            kind: MatchKind::LeftmostLongest,
            ignore_case: self.ignore_case,
            boundary: boundary(self.word_regexp, self.line_regexp),
            terminator: b'\n',
            crlf: !self.raw,
            threads: threads(self.threads),
        }
    }
}

/// As in grep, `-x` wins over `-w`.
fn boundary(words: bool, lines: bool) -> Boundary {
    match (words, lines) {
        (_, true) => Boundary::Line,
        (true, false) => Boundary::Word,
        (false, false) => Boundary::None,
    }
}

/// The threads to use when `-j` says `asked`, where 0 stands for one a core.
fn threads(asked: Option<usize>) -> usize {
    let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
    asked.filter(|&count| count > 0).unwrap_or_else(cores).min(MAX_THREADS)
}
