//! A run as a picture: one line for each step, with the pattern under the text.
//!
//! Brackets mark the letter under the head. A long text is shown a window at a time, so a line
//! is never much longer than the pattern, and lines are written as the steps are taken.

use std::io::{self, Write};
use std::ops::Range;

use clap::builder::styling::{AnsiColor, Style};
use fa_core::Budget;
use fa_string::matcher::{Matcher, Move, Occurrence, Step};
use unicode_width::UnicodeWidthStr;

use super::{counted, grid};
use crate::error::Result;

/// The letters of text in a window, unless the pattern needs more.
const WINDOW: usize = 20;

/// Tells the steps of one algorithm.
pub trait Narrator {
    /// What a step is called: a comparison or a transition.
    fn unit(&self) -> &'static str;
    /// The letters to show under the text, and how many of them lie before the head.
    fn overlay(&self, step: Step, letter: char) -> (Vec<char>, usize);
    fn remark(&self, step: Step, letter: char) -> String;
}

/// The text a letter at a time, after an empty chunk in which the empty pattern can match.
pub fn letters(text: &[char]) -> impl Iterator<Item = &[char]> {
    [&text[..0]].into_iter().chain(text.chunks(1))
}

pub struct Slide<'a, N> {
    text: &'a [char],
    longest: usize,
    narrator: &'a N,
    color: bool,
    /// The offsets on show, which may pass the end of the text.
    window: Range<usize>,
    /// The columns that one letter takes, without its brackets.
    cell: usize,
    /// The columns that the number of a step takes.
    margin: usize,
    steps: usize,
}

impl<'a, N: Narrator> Slide<'a, N> {
    pub fn new(text: &'a [char], longest: usize, narrator: &'a N, color: bool) -> Self {
        Self { text, longest, narrator, color, window: 0..0, cell: 1, margin: 0, steps: 0 }
    }

    /// Writes the whole run, and what it found.
    pub fn play(
        mut self,
        matcher: &impl Matcher<char>,
        budget: &Budget,
        out: &mut impl Write,
    ) -> Result<()> {
        let (sender, steps) = std::sync::mpsc::channel();
        let mut run = matcher.run().observed(|step| sender.send(step).expect("`steps` is alive"));
        let mut starts = Vec::new();
        for chunk in letters(self.text) {
            let mut found = Vec::new();
            run.feed(chunk, |occurrence| found.push(occurrence));
            let mut steps = steps.try_iter().peekable();
            while let Some(step) = steps.next() {
                self.line(step, if steps.peek().is_none() { &found } else { &[] }, out)?;
                budget.check(0, 2 * size_of_val(starts.as_slice()))?;
            }
            starts.extend(found.iter().map(|found| found.start));
        }
        starts.sort_unstable();
        write!(out, "\n{}", counted(starts.len(), "match"))?;
        for (index, start) in starts.iter().enumerate() {
            write!(out, "{} {start}", if index == 0 { ", starting at" } else { "" })?;
        }
        let steps = counted(self.steps, self.narrator.unit());
        writeln!(out, "; {steps} on {}", counted(self.text.len(), "letter"))?;
        Ok(())
    }

    fn line(&mut self, step: Step, found: &[Occurrence], out: &mut impl Write) -> io::Result<()> {
        let letter = self.text[step.position];
        let (overlay, before) = self.narrator.overlay(step, letter);
        let start = step.position - before;
        let end = (start + overlay.len()).max(step.position + 1);
        let widest = widest(&overlay);
        self.steps += 1;
        if start < self.window.start
            || end.min(self.text.len()) > self.window.end
            || widest > self.cell
            || self.steps.to_string().len() > self.margin
        {
            self.open_window(start, widest, out)?;
        }
        let color = if step.kind == Move::Hit { AnsiColor::Green } else { AnsiColor::Red };
        let style = self.style(Style::new().bold().fg_color(Some(color.into())));
        write!(out, "{:>1$} ", self.steps, self.margin)?;
        for offset in self.window.clone() {
            let shown = offset.checked_sub(start).and_then(|index| overlay.get(index));
            let cell = self.padded(shown.map(|&letter| grid::letter(letter)).unwrap_or_default());
            match offset == step.position {
                true => write!(out, "{style}[{cell}]{style:#}")?,
                false => write!(out, " {cell} ")?,
            }
        }
        write!(out, "  {}", self.narrator.remark(step, letter))?;
        for found in found {
            let (word, style) =
                (&self.text[found.start..found.end], self.style(Style::new().bold()));
            write!(out, "; {style}{} at {}{style:#}", grid::word(word), found.start)?;
        }
        writeln!(out)
    }

    /// Starts a window at `start`, and writes its offsets and its part of the text.
    fn open_window(&mut self, start: usize, cell: usize, out: &mut impl Write) -> io::Result<()> {
        let end = (start + WINDOW.max(self.longest + WINDOW / 2)).min(self.text.len());
        let shown = &self.text[start..end];
        // An offset may use the column of the opening bracket.
        let digits = (end - 1).to_string().len();
        self.cell = widest(shown).max(cell).max(digits - 1);
        self.window = start..end;
        self.margin = self.steps.to_string().len().max("step".len());
        let offsets: String = (start..end).map(|at| format!("{at:>0$} ", self.cell + 1)).collect();
        let letters =
            shown.iter().map(|&letter| format!(" {} ", self.padded(grid::letter(letter))));
        let style = self.style(Style::new().bold());
        let margin = self.margin;
        writeln!(out, "\n{:margin$} {}", "", offsets.trim_end())?;
        writeln!(
            out,
            "{style}{:>margin$} {}{style:#}",
            "step",
            letters.collect::<String>().trim_end()
        )
    }

    fn padded(&self, cell: String) -> String {
        " ".repeat(self.cell - cell.width()) + &cell
    }

    fn style(&self, style: Style) -> Style {
        if self.color { style } else { Style::new() }
    }
}

fn widest(letters: &[char]) -> usize {
    letters.iter().map(|&letter| grid::letter(letter).width()).max().unwrap_or(1)
}
