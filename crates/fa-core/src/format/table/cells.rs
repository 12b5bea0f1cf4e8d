//! Cuts the lines of a table into cells, never inside quotes or brackets.

/// What hides a separator.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// Quotes and `[…]` do. A brace may be a symbol.
    Header,
    /// Quotes, `[…]` and `{…}` do.
    Row,
}

/// The characters of `text` that are outside quotes and brackets, with their offsets. A quoted or
/// bracketed piece shows as its first character.
pub(super) fn exposed(text: &str, part: Part) -> impl Iterator<Item = (usize, char)> {
    let (mut at, mut previous) = (0, ' ');
    // An opener is not tried again where it has failed, which keeps the scan linear.
    let mut tried = [0; 4];
    std::iter::from_fn(move || {
        let rest = &text[at..];
        let (start, c) = (at, rest.chars().next()?);
        let kind = ['"', '“', '[', '{'].iter().position(|&opener| opener == c);
        let mut length = c.len_utf8();
        if let Some(kind) =
            kind.filter(|&kind| tried[kind] <= at && (c != '{' || part == Part::Row))
        {
            match enclosed(rest) {
                Ok(end) => length = end,
                Err(scanned) => tried[kind] = at + scanned,
            }
        } else if c == '\'' && !previous.is_alphanumeric() && previous != '\'' {
            let mut next = rest.char_indices().skip(2);
            length = next.next().filter(|&(_, c)| c == '\'').map_or(1, |(end, _)| end + 1);
        }
        (at, previous) = (at + length, c);
        Some((start, c))
    })
}

/// The length of the quoted or bracketed piece that starts `text`, or how far it stays open.
fn enclosed(text: &str) -> Result<usize, usize> {
    let mut chars = text.char_indices();
    let opener = chars.next().map_or(' ', |(_, c)| c);
    let (mut depth, mut in_quotes) = (1, false);
    while let Some((at, c)) = chars.next() {
        match (opener, c) {
            (_, '\\') => _ = chars.next(),
            ('{', '"') => in_quotes = !in_quotes,
            _ if in_quotes => {}
            ('[', _) if c.is_whitespace() => return Err(at),
            ('[', '[') | ('{', '{') => depth += 1,
            ('"', '"') | ('“', '”') | ('[', ']') | ('{', '}') => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Ok(at + c.len_utf8());
        }
    }
    Err(text.len())
}

/// The pieces of `text` between separators, trimmed.
pub(super) fn split(text: &str, part: Part, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for (at, c) in exposed(text, part).filter(|&(_, c)| is_separator(c)) {
        pieces.push(text[start..at].trim());
        start = at + c.len_utf8();
    }
    pieces.push(text[start..].trim());
    pieces
}

/// The pieces of `text` between blanks. A comma at the end of one ties it to the next.
pub(super) fn words(text: &str, part: Part) -> Vec<&str> {
    let mut words = Vec::new();
    let (mut start, mut is_tied) = (None, false);
    for (at, c) in exposed(text, part) {
        if !c.is_whitespace() {
            is_tied = c == ',' && start.is_some();
            start.get_or_insert(at);
        } else if !is_tied {
            words.extend(start.take().map(|start| &text[start..at]));
        }
    }
    words.extend(start.map(|start| text[start..].trim_end()));
    words
}

pub(super) fn is_pipe(c: char) -> bool {
    matches!(c, '|' | '│' | '┃' | '║')
}

/// `line` up to a `//` that starts a word.
pub(super) fn without_comment(line: &str) -> &str {
    if !line.contains("//") {
        return line;
    }
    let starts_comment = |&(at, _): &(usize, char)| {
        line[at..].starts_with("//")
            && line[..at].chars().next_back().is_none_or(char::is_whitespace)
    };
    exposed(line, Part::Row).find(starts_comment).map_or(line, |(at, _)| &line[..at])
}

/// Whether `line` only draws a horizontal rule, or is a row of empty cells.
pub(super) fn is_rule(line: &str, in_body: bool) -> bool {
    let is_stroke = |c: char| c.is_whitespace() || "-=+:|".contains(c) || ('─'..='╿').contains(&c);
    line.chars().all(is_stroke)
        && (in_body || ["---", "===", "──", "══"].iter().any(|run| line.contains(run)))
}
