//! How the lines of a table are cut into fields.

use super::field;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::lines::{Line, SPREADSHEET_ERRORS};
use crate::{Options, Setting};

/// The lines at the end of a table, which are surely rows, that decide how text is separated.
const SAMPLE: usize = 50;

/// Whether there are blanks between numbers, and also a comma between two digits.
pub(crate) fn mixes_blanks_and_tight_commas(text: &[u8]) -> bool {
    let tight = |w: &[u8]| w[1] == b',' && w[0].is_ascii_digit() && w[2].is_ascii_digit();
    let mut fields = text.split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
    text.windows(3).any(tight) && fields.any(|field| field.iter().any(u8::is_ascii_whitespace))
}

/// A `#` in a name, a label or a colour starts no comment.
pub(super) fn without_comment(text: &[u8]) -> &[u8] {
    let is_delimiter = |byte: &u8| b",;|\t".contains(byte);
    let starts_comment = |&at: &usize| {
        let (before, after) = (&text[..at], &text[at + 1..]);
        let own_field = before.rsplit(is_delimiter).next().unwrap_or_default().trim_ascii();
        let stands_alone = before.last().is_none_or(u8::is_ascii_whitespace)
            && after.first().is_none_or(|&byte| byte == b' ');
        let is_colour = !before.is_empty()
            && after.iter().take_while(|byte| byte.is_ascii_hexdigit()).count() >= 6;
        let is_name =
            after.first().is_some_and(|byte| b",;".contains(byte) || *byte == b'\t' && at > 0);
        let is_quoted = memchr::memchr_iter(b'"', before).count() % 2 == 1;
        let in_text =
            own_field.split(u8::is_ascii_whitespace).next_back().is_some_and(field::is_word);
        let is_error = SPREADSHEET_ERRORS.iter().any(|error| text[at..].starts_with(error));
        !(is_quoted
            || is_error
            || is_name && (at > 0 || !after.contains(&b' '))
            || !stands_alone && (is_colour || in_text))
    };
    &text[..memchr::memchr_iter(b'#', text).find(starts_comment).unwrap_or(text.len())]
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
            return Ok(Self::around_text(sample, options));
        }
        let dialect = Self::between_numbers(
            lines.iter().filter(|line| !has_words(line)).chain(sample),
            options,
        )?;
        // Under a header with the same separators, names may hold blanks and fields be empty.
        let header = lines
            .iter()
            .take_while(|line| has_words(line) || line.text.trim_ascii().is_empty())
            .last()
            .or(lines.first().filter(|line| {
                line.text.trim_ascii_start().len() < line.text.len()
                    && line.text.contains(&b'\t')
                    && !line.text.contains(&b'.')
            }));
        let separates = |&byte: &u8| {
            let width = |line: &Line| Self::Delimited(byte).fields(*line).len();
            let is_clean = |line: &Line| {
                Self::Delimited(byte).fields(*line).into_iter().all(|f| {
                    !f.iter().any(u8::is_ascii_whitespace)
                        && (dialect == Self::Blanks || !f.contains(&b','))
                })
            };
            header.is_some_and(|header| {
                width(header) > 1
                    && sample.iter().all(|row| {
                        is_clean(row) && (width(header)..=width(header) + 1).contains(&width(row))
                    })
            })
        };
        Ok(match dialect {
            Self::Plain => {
                [b'\t', b','].into_iter().find(separates).map_or(dialect, Self::Delimited)
            }
            Self::Blanks if separates(&b'\t') => Self::Delimited(b'\t'),
            _ => dialect,
        })
    }

    /// The delimiter that all rows have and that frees the most numbers.
    fn around_text(rows: &[Line], options: &Options) -> Self {
        let numbers = |dialect: Self| {
            let fields = rows.iter().flat_map(|&row| dialect.fields(row));
            fields.filter(|field| field::number(field).is_some()).count()
        };
        let splits_most = |dialect: &Self| {
            2 * rows.iter().filter(|&&row| dialect.fields(row).len() > 1).count() > rows.len()
        };
        let comma = (!options.decimal_comma || rows.iter().any(|row| row.text.contains(&b'"')))
            .then_some(b',');
        let candidates =
            [b'\t', b';', b'|'].into_iter().chain(comma).map(Self::Delimited).filter(splits_most);
        // A comma that only splits numbers in two must not win over what separates them.
        let mut scored =
            candidates.map(|dialect| (numbers(dialect), dialect)).filter(|(count, _)| *count > 0);
        let has_commas = rows.iter().any(|row| row.text.contains(&b','));
        let by_blanks = numbers(Self::Blanks);
        match scored.next() {
            Some((count, Self::Delimited(b',')))
                if by_blanks > 0
                    && count <= by_blanks
                    && rows.iter().any(|row| {
                        mixes_blanks_and_tight_commas(row.text) && !row.text.contains(&b'.')
                    })
                    && count < by_blanks =>
            {
                Self::Blanks
            }
            Some((_, dialect)) => dialect,
            None if has_commas && by_blanks == 0 => Self::Plain,
            None => Self::Blanks,
        }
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
        match rows.clone().find(|line| {
            mixes_blanks_and_tight_commas(line.text) || line.text.windows(3).any(zero_padded)
        }) {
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
        let pieces = |text: &'a [u8], separates: fn(u8, u8) -> bool, by: u8| {
            let mut quoted = false;
            text.split(move |&byte| {
                quoted ^= byte == b'"';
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
