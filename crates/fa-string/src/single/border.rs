//! Borders of every prefix of a pattern.
//!
//! A border of a word is a proper prefix that is also its suffix. Both tables have `m + 1`
//! entries, in which `None` is the -1 of the books. Building takes at most `3m` comparisons.

/// β: entry `i` is the length of the longest border of `pattern[..i]`, and entry 0 is `None`.
///
/// ```
/// use fa_string::single::border_table;
///
/// assert_eq!(border_table(b"abab"), [None, Some(0), Some(0), Some(1), Some(2)]);
/// ```
pub fn border_table<L: Eq>(pattern: &[L]) -> Vec<Option<usize>> {
    let mut table: Vec<Option<usize>> = Vec::with_capacity(pattern.len() + 1);
    table.push(None);
    for (index, letter) in pattern.iter().enumerate() {
        let mut border = table[index];
        while let Some(length) = border.filter(|&length| pattern[length] != *letter) {
            border = table[length];
        }
        table.push(Some(border.map_or(0, |length| length + 1)));
    }
    table
}

/// γ: as [`border_table`], but skipping the borders of `pattern[..i]` that are followed by
/// `pattern[i]`, the letter that has just failed.
///
/// ```
/// use fa_string::single::strict_border_table;
///
/// assert_eq!(strict_border_table(b"abab"), [None, Some(0), None, Some(0), Some(2)]);
/// ```
pub fn strict_border_table<L: Eq>(pattern: &[L]) -> Vec<Option<usize>> {
    let mut table = border_table(pattern);
    for (index, letter) in pattern.iter().enumerate() {
        if let Some(length) = table[index].filter(|&length| pattern[length] == *letter) {
            table[index] = table[length];
        }
    }
    table
}

/// Every border of `word`, longest first.
///
/// ```
/// use fa_string::single::borders;
///
/// assert_eq!(borders(b"abacaba"), [&b"aba"[..], b"a", b""]);
/// ```
pub fn borders<L: Eq>(word: &[L]) -> Vec<&[L]> {
    let table = border_table(word);
    let lengths = std::iter::successors(table[word.len()], |&length| table[length]);
    lengths.map(|length| &word[..length]).collect()
}
