//! Tables whose columns line up on a terminal, whatever script the letters are in.

use std::io::{self, Write};

use clap::builder::styling::Style;
use fa_core::{Budget, LimitError};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A letter as it is shown: never blank, never a control, never merged with its neighbour.
pub fn letter(letter: char) -> String {
    match letter {
        ' ' => "␣".into(),
        _ if letter.is_control() || letter.is_whitespace() => letter.escape_default().collect(),
        _ if letter.width() == Some(0) => format!("◌{letter}"),
        _ => letter.into(),
    }
}

/// A word as it is shown, with `ε` for the empty one.
pub fn word<'a>(letters: impl IntoIterator<Item = &'a char>) -> String {
    let shown = |&c: &char| if c.width() == Some(0) { c.into() } else { letter(c) };
    let word: String = letters.into_iter().map(shown).collect();
    if word.is_empty() { "ε".into() } else { word }
}

/// Rows of cells. The first row is the heading.
#[derive(Default)]
pub struct Grid {
    rows: Vec<Vec<String>>,
    /// Whether the columns after the first are aligned to the right.
    numeric: bool,
    bytes: usize,
}

impl Grid {
    pub fn numeric() -> Self {
        Self { numeric: true, ..Self::default() }
    }

    pub fn push(
        &mut self,
        cells: impl IntoIterator<Item: Into<String>>,
        budget: &Budget,
    ) -> Result<(), LimitError> {
        let cells: Vec<String> = cells.into_iter().map(Into::into).collect();
        // A short string still takes a whole block from the allocator.
        self.bytes += cells.iter().map(|cell| cell.capacity() + 64).sum::<usize>();
        self.rows.push(cells);
        budget.check(0, self.bytes)
    }

    pub fn write(&self, out: &mut impl Write, color: bool) -> io::Result<()> {
        let mut widths = vec![0; self.rows.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.rows {
            widths.iter_mut().zip(row).for_each(|(width, cell)| *width = cell.width().max(*width));
        }
        for (index, row) in self.rows.iter().enumerate() {
            let mut line = String::new();
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let padding = " ".repeat(width - cell.width());
                match self.numeric && column > 0 {
                    true => line.extend([&padding, cell, "  "]),
                    false => line.extend([cell, &padding, "  "]),
                }
            }
            let style = if color && index == 0 { Style::new().bold() } else { Style::new() };
            writeln!(out, "{style}{}{style:#}", line.trim_end())?;
        }
        Ok(())
    }
}

/// A state as transition tables mark it: `→` if initial, `#` if final.
pub fn marked(name: &str, is_initial: bool, is_final: bool) -> String {
    format!("{} {} {name}", if is_initial { '→' } else { ' ' }, if is_final { '#' } else { ' ' })
}
