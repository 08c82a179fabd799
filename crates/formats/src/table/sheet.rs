//! All fields of a table, before it is decided which of them count.

use std::ops::Range;

use super::comments::Content;
use super::dialect::Dialect;
use super::field;
use super::header::{self, Heading};
use crate::Options;
use crate::data::Log;
use crate::error::{Error, ErrorKind, Location, Result, quoted};
use crate::lines::{Line, Lines, parse_number};

#[derive(Default)]
pub(crate) struct Sheet<'a> {
    /// One for each column; none without a header.
    pub(super) names: Vec<String>,
    /// The other rows of a header that has several.
    pub(super) aliases: Vec<Vec<String>>,
    /// NaN where a field is no number.
    cells: Vec<f64>,
    /// The fields that are no numbers, by their place in `cells`.
    texts: Vec<(usize, &'a [u8])>,
    /// Each row's line, and where it ends in `cells`.
    rows: Vec<(usize, usize)>,
    /// For each column, the first lines with a decimal point and with a decimal comma.
    marks: Vec<[Option<usize>; 2]>,
    /// The rows as they were written, unless they came as numbers.
    source: Option<(Vec<Line<'a>>, Dialect)>,
}

impl<'a> Sheet<'a> {
    /// `header` says whether the first row is one, if that is known.
    pub fn read(
        lines: Lines<'a>,
        header: Option<bool>,
        options: &Options,
        log: &mut Log,
    ) -> Result<Self> {
        let mut content = Content::new(lines);
        header::drop_count(&mut content.lines, log);
        let dialect = Dialect::detect(&content.sample(), options)?;
        content.review(dialect, log);
        if let Some(line) = content.lines.iter().find(|line| line.text.contains(&b'\n')) {
            log.notes
                .push(format!("line {}: a quoted field goes on in the next line", line.number));
        }
        let lines = &content.lines;
        let comment = content.comment_above();
        let Heading { names, aliases, len } =
            header::read(lines, comment, header, dialect, options, log)?;
        Ok(Self { names, aliases, ..Self::of_rows(&lines[len..], dialect) })
    }

    pub fn without_heading(lines: Lines<'a>, options: &Options) -> Result<Self> {
        let lines = Content::new(lines).lines;
        Ok(Self::of_rows(&lines, Dialect::detect(&lines, options)?))
    }

    /// Rows of words between blanks, whose first columns have these names.
    pub fn of_words(lines: &[Line<'a>], names: Vec<String>) -> Self {
        Self { names, ..Self::of_rows(lines, Dialect::Blanks) }
    }

    /// Rows of `width` numbers, whose numbers from 1 stand in for lines.
    pub fn of_numbers(cells: Vec<f64>, width: usize) -> Self {
        let rows = (1..=cells.len().checked_div(width).unwrap_or(0)).map(|row| (row, row * width));
        let unknown = (0..cells.len()).filter(|&cell| cells[cell].is_nan());
        let texts = unknown.map(|cell| (cell, &b"nan"[..])).collect();
        Self { rows: rows.collect(), texts, cells, ..Self::default() }
    }

    pub fn named(self, names: Vec<String>) -> Self {
        Self { names, ..self }
    }

    /// With words in some columns that have no numbers. Each comes after its index.
    pub fn with_texts(mut self, texts: &'a [(usize, Vec<String>)]) -> Self {
        let width = self.width();
        for (cell, text) in &mut self.texts {
            let words = texts.iter().find(|(column, _)| *column == *cell % width);
            *text = words
                .and_then(|(_, words)| words.get(*cell / width))
                .map_or(*text, String::as_bytes);
        }
        self
    }

    /// Whether the rows were text, or have no names that a format gave them.
    pub(super) fn has_lines(&self) -> bool {
        self.source.is_some() || self.names.is_empty()
    }

    pub(super) fn is_text_file(&self) -> bool {
        self.source.is_some()
    }

    fn of_rows(lines: &[Line<'a>], dialect: Dialect) -> Self {
        let mut sheet = Self { source: Some((lines.into(), dialect)), ..Self::default() };
        for &line in lines {
            let start = sheet.cells.len();
            let mut end = sheet.cells.len();
            dialect.split(line, |field| {
                sheet.push(field, sheet.cells.len() - start, line.number);
                end = if field.is_empty() { end } else { sheet.cells.len() };
            });
            sheet.cells.truncate(end);
            sheet.rows.push((line.number, end));
        }
        sheet
    }

    fn push(&mut self, field: &'a [u8], column: usize, line: usize) {
        let with_point = parse_number(field);
        let number = with_point.or_else(|| field::number(field));
        if self.marks.len() <= column {
            self.marks.push([None; 2]);
        }
        let mark = &mut self.marks[column][usize::from(with_point.is_none())];
        if number.is_none() && !field.is_empty() {
            self.texts.push((self.cells.len(), field));
        } else if mark.is_none() && field.iter().any(|byte| b".,".contains(byte)) {
            *mark = Some(line);
        }
        self.cells.push(number.unwrap_or(f64::NAN));
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn width(&self) -> usize {
        (0..self.len()).map(|row| self.span(row).len()).fold(self.names.len(), usize::max)
    }

    pub(super) fn location(&self, row: usize) -> Location {
        let (number, _) = self.rows[row];
        if self.is_text_file() { Location::Line(number) } else { Location::Row(number) }
    }

    fn span(&self, row: usize) -> Range<usize> {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1)..self.rows[row].1
    }

    pub(super) fn row(&self, row: usize) -> &[f64] {
        &self.cells[self.span(row)]
    }

    /// NaN where there is no number.
    pub(super) fn number(&self, row: usize, column: usize) -> f64 {
        self.row(row).get(column).copied().unwrap_or(f64::NAN)
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        (0..self.len()).map(move |row| self.number(row, column))
    }

    /// Empty where the field is, or is a number.
    pub(super) fn text(&self, row: usize, column: usize) -> &'a [u8] {
        let cell = self.span(row).nth(column).filter(|&cell| self.cells[cell].is_nan());
        let place =
            cell.and_then(|cell| self.texts.binary_search_by_key(&cell, |text| text.0).ok());
        place.map_or(&[], |place| self.texts[place].1)
    }

    /// What tells a field from others, whether it is a number or text.
    pub(super) fn label(&self, row: usize, column: usize) -> (u64, &'a [u8]) {
        (self.number(row, column).to_bits(), self.text(row, column))
    }

    /// Whether some field stands for a number that is not known.
    pub fn lacks_a_number(&self) -> bool {
        self.texts.iter().any(|(_, text)| field::is_missing(text))
            || (0..self.len()).any(|row| self.row(row).len() < self.names.len())
    }

    /// A field as it was written.
    pub(super) fn shown(&self, row: usize, column: usize) -> String {
        let written = match (&self.source, self.text(row, column)) {
            (Some((lines, dialect)), _) => dialect.fields(lines[row]).get(column).copied(),
            (None, []) => return self.number(row, column).to_string(),
            (None, text) => Some(text),
        };
        String::from_utf8_lossy(written.unwrap_or_default()).into()
    }

    /// What any row of the header calls a column.
    pub(super) fn names_of(&self, column: usize) -> impl Iterator<Item = &String> {
        [&self.names].into_iter().chain(&self.aliases).filter_map(move |row| row.get(column))
    }

    /// A column in a message.
    pub(super) fn title(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => quoted(name.as_bytes()),
            None => (column + 1).to_string(),
        }
    }

    pub(super) fn require_one_decimal_mark(&self, columns: &[usize]) -> Result<()> {
        let first = |mark: usize| columns.iter().filter_map(|&c| self.marks.get(c)?[mark]).min();
        let (Some(point), Some(comma)) = (first(0), first(1)) else { return Ok(()) };
        let cause = format!(
            "line {point} has a point in a number and line {comma} a comma; one may group thousands, so use one decimal mark and no grouping"
        );
        Err(Error::new(ErrorKind::Ambiguous, point.max(comma), cause))
    }
}
