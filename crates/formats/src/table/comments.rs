//! Tells the comments in a table from the names and labels that hold a `#`.

use matchdist_sparse::sort_by;

use super::columns::{Columns, Kind};
use super::dialect::Dialect;
use super::field;
use crate::Doubt;
use crate::data::Log;
use crate::error::quoted;
use crate::lines::{Line, Lines, SPREADSHEET_ERRORS};

fn is_delimiter(byte: &u8) -> bool {
    b",;|\t".contains(byte)
}

fn is_colour(after: &[u8]) -> bool {
    after.iter().take_while(|byte| byte.is_ascii_hexdigit()).count() >= 6
}

/// Whether a `#` within a line begins a field of its own, as in `5,#12,6`.
fn begins_field(before: &[u8], after: &[u8]) -> bool {
    let mut later = after.split(|byte| is_delimiter(byte) || *byte == b' ').skip(1).peekable();
    let is_numbered = after.first().is_some_and(u8::is_ascii_digit);
    after.first().is_some_and(u8::is_ascii_alphanumeric)
        && match before.trim_ascii_end().last() {
            None => false,
            Some(b',' | b';' | b'|') => true,
            _ if before.ends_with(b"\t") => is_numbered || after.contains(&b'\t'),
            _ => {
                is_numbered
                    && later.peek().is_some()
                    && later.all(|next| next.is_empty() || field::number(next).is_some())
            }
        }
}

fn without_comment(text: &[u8]) -> &[u8] {
    let starts_comment = |&at: &usize| {
        let before = &text[..at];
        let after = &text[at + 1..];
        let last_field = before.rsplit(is_delimiter).next().unwrap_or_default().trim_ascii();
        let stands_alone = before.last().is_none_or(u8::is_ascii_whitespace)
            && after.first().is_none_or(|&byte| byte == b' ');
        let is_name =
            after.first().is_some_and(|byte| b",;".contains(byte) || *byte == b'\t' && at > 0);
        let is_quoted = memchr::memchr_iter(b'"', before).count() % 2 == 1;
        let in_text =
            last_field.split(u8::is_ascii_whitespace).next_back().is_some_and(field::is_word);
        let is_error = SPREADSHEET_ERRORS.iter().any(|error| text[at..].starts_with(error));
        !(is_quoted
            || is_error
            || is_name && (at > 0 || !after.contains(&b' '))
            || begins_field(before, after)
            || !stands_alone && (at > 0 && is_colour(after) || in_text))
    };
    &text[..memchr::memchr_iter(b'#', text).find(starts_comment).unwrap_or(text.len())]
}

/// The lines of a table, apart from those that hold only separators.
#[derive(Default)]
pub(super) struct Content<'a> {
    pub lines: Vec<Line<'a>>,
    /// Whole lines, with their `#`.
    comments: Vec<Line<'a>>,
}

fn after_mark(line: Line<'_>) -> Line<'_> {
    line.split(b'#').map_or(line, |(_, after)| after)
}

/// `#12` or `#ff0000`, with more behind it.
fn has_label(line: &Line) -> bool {
    let Some(after) = line.text.trim_ascii().strip_prefix(b"#") else { return false };
    after.first().is_some_and(u8::is_ascii_digit) || is_colour(after)
}

impl<'a> Content<'a> {
    pub fn new(lines: Lines<'a>) -> Self {
        let mut content = Self::default();
        for line in lines.records() {
            let text = without_comment(line.text);
            if !text.iter().all(|byte| b" \t,;\"\x0c".contains(byte)) {
                content.lines.push(Line { text, ..line });
            } else if text.len() < line.text.len() {
                content.comments.push(line);
            }
        }
        content
    }

    /// The text of the last comment above the table.
    pub fn comment_above(&self) -> Option<Line<'a>> {
        let first = self.lines.first().map_or(usize::MAX, |line| line.number);
        let last = self.comments.iter().take_while(|line| line.number < first).last()?;
        Some(after_mark(*last)).filter(|text| !text.is_empty())
    }

    /// The lines that tell the table's shape: those labelled with a `#` too, if there is no other row.
    pub fn sample(&self) -> Vec<Line<'a>> {
        let has_number = |line: &Line| {
            let fields = line.text.split(is_delimiter).map(<[u8]>::trim_ascii);
            let last_word = line.text.trim_ascii().rsplit(|&byte| byte == b' ').next();
            let last_word = last_word.filter(|_| !line.text.iter().any(is_delimiter));
            fields.chain(last_word).any(|field| field::number(field).is_some())
        };
        let lacks_rows = !self.lines.iter().any(has_number);
        let labelled = self.comments.iter().filter(|line| lacks_rows && has_label(line));
        self.lines.iter().chain(labelled).copied().collect()
    }

    /// Takes back the comments that are rows with a label, and notes the others that look like rows.
    pub fn review(&mut self, dialect: Dialect, log: &mut Log) {
        if self.comments.is_empty() {
            return;
        }
        let columns = Columns::of(&self.sample(), dialect);
        let fits = |line: Line| columns.fit(&dialect.fields(line));
        let width = self.lines.last().map(|&line| dialect.fields(line).len());
        let has_label_and_numbers = |line: Line| {
            columns.kind(0) == Kind::Text && fits(line) && Some(dialect.fields(line).len()) == width
        };
        let is_row = |line: &Line| {
            let is_only_marks = dialect.fields(*line)[0].iter().all(|&byte| byte == b'#');
            has_label(line) && columns.kind(0) != Kind::Numbers && fits(*line)
                || is_only_marks && has_label_and_numbers(*line)
        };
        let (rows, comments): (Vec<Line>, _) = self.comments.iter().copied().partition(is_row);
        if let Some(line) = comments.iter().find(|&&line| has_label_and_numbers(line)) {
            let finding = format!(
                "{} may be a comment, or a row whose label starts with #",
                quoted(line.text)
            );
            let remedy = "put a label in quotes, and delete a comment";
            log.doubts.push(Doubt::new(finding, remedy, "it as a comment").at(line.number));
        }
        let like_rows = comments.iter().filter(|&&line| fits(line) || fits(after_mark(line)));
        for (lines, verdict) in [
            (rows.clone(), "taken as a row, since its # begins a label"),
            (
                like_rows.copied().collect(),
                "left out as a comment; if it is a row, remove the # or put the label in quotes",
            ),
        ] {
            let more = lines.len().checked_sub(2).map(|more| format!(", like {} more,", more + 1));
            log.notes.extend(lines.first().map(|line| {
                let number = line.number;
                let shown = quoted(line.text);
                format!("line {number}: {shown}{} is {verdict}", more.unwrap_or_default())
            }));
        }
        self.lines.extend(rows);
        sort_by(&mut self.lines, |p, q| p.number.cmp(&q.number));
        self.comments = comments;
    }
}
