//! How the lines of a table are cut into fields.

use super::field;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::lines::Line;
use crate::{Options, Setting};

/// The lines at the end of a table, which are surely rows, that decide how text is separated.
const SAMPLE: usize = 50;

/// Whether there are blanks between numbers, and also a comma between two digits.
pub(crate) fn mixes_blanks_and_tight_commas(text: &[u8]) -> bool {
    let tight = |w: &[u8]| w[1] == b',' && w[0].is_ascii_digit() && w[2].is_ascii_digit();
    let mut fields = text.split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
    text.windows(3).any(tight) && fields.any(|field| field.iter().any(u8::is_ascii_whitespace))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// Blanks or commas separate, as in RIVET.
    Plain,
    /// Blanks separate, and a comma is a decimal mark.
    Blanks,
    /// This byte separates, and a comma within a field is a decimal mark.
    Delimited(u8),
}

fn has_words(line: &Line) -> bool {
    line.text.iter().any(|&b| b >= 0x80 || b.is_ascii_alphabetic() && !b"eEinfINF".contains(&b))
}

/// Words, or the numbers of columns after a blank corner.
fn may_be_header(line: &Line) -> bool {
    let has_blank_corner =
        line.text.first().is_some_and(u8::is_ascii_whitespace) && line.text.contains(&b'\t');
    let has_fraction = |field: &[u8]| field.contains(&b'.') && field::number(field).is_some();
    let is_named = has_words(line) || Dialect::Plain.fields(*line).into_iter().all(field::is_word);
    (is_named || has_blank_corner) && !Dialect::Plain.fields(*line).into_iter().any(has_fraction)
}

impl Dialect {
    pub fn detect(lines: &[Line], options: &Options) -> Result<Self> {
        // Titles and headers have punctuation of their own.
        let sample = &lines[lines.len().saturating_sub(SAMPLE).max(lines.len() / 2)..];
        let is_text = |line: &Line| {
            line.text.contains(&b'"')
                || Self::Plain
                    .fields(*line)
                    .into_iter()
                    .any(|field| field.split(|byte| b";|".contains(byte)).any(field::is_word))
        };
        if sample.iter().any(is_text) {
            return Ok(Self::around_text(sample));
        }
        let dialect = Self::between_numbers(
            lines.iter().filter(|line| !has_words(line)).chain(sample),
            options,
        )?;
        let candidates = match dialect {
            Self::Plain => &b"\t,"[..],
            Self::Blanks => b"\t",
            Self::Delimited(_) => b"",
        };
        // Under a header with the same separators, names may hold blanks and fields be empty.
        let separates = |delimited: &Self| {
            let names = delimited.columns_named(lines);
            names > 1 && sample.iter().all(|&row| delimited.fits(row, names, dialect))
        };
        Ok(candidates.iter().copied().map(Self::Delimited).find(separates).unwrap_or(dialect))
    }

    /// The number of fields, with the empty ones at the end.
    pub fn width(self, line: Line) -> usize {
        let mut count = 0;
        self.split(line, |_| count += 1);
        count
    }

    /// How many columns the header has. Where the last row has a gap, a row with text serves as one.
    fn columns_named(self, lines: &[Line]) -> usize {
        if let Some(&header) = lines.iter().take_while(|line| may_be_header(line)).last() {
            return if self.fields(header).len() > 1 { self.width(header) } else { 0 };
        }
        let Some(&last) = lines.last() else { return 0 };
        let width = self.width(last);
        let has_gap = self.fields(last).iter().filter(|field| !field.is_empty()).count() < width;
        let has_text = || lines.iter().any(|&line| has_words(&line) && self.width(line) == width);
        if has_gap && has_text() { width } else { 0 }
    }

    /// Whether it cuts a row into about so many `columns`, none of which the `other` dialect would cut again.
    fn fits(self, row: Line, columns: usize, other: Self) -> bool {
        let separates =
            |&byte: &u8| byte.is_ascii_whitespace() || byte == b',' && other == Self::Plain;
        let fields = self.fields(row);
        (2..=columns + 1).contains(&fields.len())
            && !fields.iter().any(|field| field.iter().any(separates))
    }

    /// The first delimiter that splits most rows and frees a number.
    fn around_text(rows: &[Line]) -> Self {
        let fields = |dialect: Self| rows.iter().flat_map(move |&row| dialect.fields(row));
        let is_number = |field: &[u8]| field::number(field).is_some();
        let splits = |&dialect: &Self| {
            2 * rows.iter().filter(|&&row| dialect.fields(row).len() > 1).count() > rows.len()
                && fields(dialect).any(is_number)
        };
        let has_decimal_commas = splits(&Self::Blanks)
            && fields(Self::Blanks)
                .all(|field| !field.contains(&b',') || is_number(field) && !field.ends_with(b","));
        let delimiters = if has_decimal_commas { &b"\t;|"[..] } else { b"\t;|," };
        let lacks_commas =
            2 * rows.iter().filter(|row| row.text.contains(&b',')).count() < rows.len();
        let otherwise = if has_decimal_commas || lacks_commas { Self::Blanks } else { Self::Plain };
        delimiters.iter().copied().map(Self::Delimited).find(splits).unwrap_or(otherwise)
    }

    fn between_numbers<'a>(
        rows: impl Iterator<Item = &'a Line<'a>> + Clone,
        options: &Options,
    ) -> Result<Self> {
        let any_has = |byte: u8| rows.clone().any(|line| memchr::memchr(byte, line.text).is_some());
        if let Some(delimiter) = [b';', b'|'].into_iter().find(|&byte| any_has(byte)) {
            return Ok(Self::Delimited(delimiter));
        }
        if options.decimal_comma {
            return Ok(Self::Blanks);
        }
        if any_has(b'.') {
            return Ok(Self::Plain);
        }
        let zero_padded = |w: &[u8]| w[0] == b',' && w[1] == b'0' && w[2].is_ascii_digit();
        let mixed = rows.clone().find(|line| mixes_blanks_and_tight_commas(line.text));
        match mixed.or_else(|| rows.clone().find(|line| line.text.windows(3).any(zero_padded))) {
            None => Ok(Self::Plain),
            Some(line) if line.text.contains(&b'\t') => Ok(Self::Blanks),
            Some(line) => Err(Error::new(
                ErrorKind::Ambiguous,
                line.number,
                format!(
                    "the commas in {} may be decimal marks or separators; pass {}, or separate by semicolons",
                    quoted(line.text),
                    options.spelling.of(Setting::DecimalComma)
                ),
            )),
        }
    }

    /// Calls `take` with each field, an empty one included.
    pub fn split<'a>(self, line: Line<'a>, mut take: impl FnMut(&'a [u8])) {
        // A quote without a partner is a letter, as in a word or after inches.
        let has_pairs = memchr::memchr_iter(b'"', line.text).count().is_multiple_of(2);
        let pieces = |text: &'a [u8], separates: fn(u8, u8) -> bool, by: u8| {
            let mut quoted = false;
            text.split(move |&byte| {
                quoted ^= has_pairs && byte == b'"';
                separates(byte, by) && !quoted
            })
        };
        let words = |text| {
            pieces(text, |byte, _| byte.is_ascii_whitespace(), 0).filter(|word| !word.is_empty())
        };
        let between =
            |delimiter| pieces(line.text, |byte, by| byte == by, delimiter).map(<[u8]>::trim_ascii);
        let mut unquoted = |field: &'a [u8]| match field {
            [b'"', inside @ .., b'"'] => take(inside.trim_ascii()),
            _ => take(field),
        };
        match self {
            Self::Blanks => words(line.text).for_each(unquoted),
            Self::Delimited(delimiter) => between(delimiter).for_each(unquoted),
            Self::Plain => between(b',').for_each(|field| match field {
                [] => unquoted(field),
                _ => words(field).for_each(&mut unquoted),
            }),
        }
    }

    /// Without the empty ones at the end.
    pub fn fields<'a>(self, line: Line<'a>) -> Vec<&'a [u8]> {
        let mut fields = Vec::new();
        self.split(line, |field| fields.push(field));
        fields.truncate(
            fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1),
        );
        fields
    }
}
