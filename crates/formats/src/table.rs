//! Rows of numbers, as scripts, spreadsheets and people write them.

use matchdist_bifiltration::Grade;

use crate::Options;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::lines::{Line, Lines, parse_number};

/// More lines of text than this are no title and header, but another kind of file.
const MOST_HEADER_LINES: usize = 6;

/// The names under which data frames save their row labels.
const ROW_LABEL_HEADERS: [&[u8]; 4] = [b"", b"id", b"index", b"unnamed: 0"];

pub(crate) fn require_finite(line: usize, numbers: &[f64]) -> Result<()> {
    match numbers.iter().find(|&&number| !Grade::new(number, 0.0).is_valid()) {
        Some(number) => {
            Err(Error::invalid(line, format!("{number:e} is not a finite number within ±1e150")))
        }
        None => Ok(()),
    }
}

/// Whether there are blanks between numbers, and also a comma between two digits.
pub(crate) fn mixes_blanks_and_tight_commas(text: &[u8]) -> bool {
    let tight = |w: &[u8]| w[1] == b',' && w[0].is_ascii_digit() && w[2].is_ascii_digit();
    let mut fields = text.split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
    text.windows(3).any(tight) && fields.any(|field| field.iter().any(u8::is_ascii_whitespace))
}

fn looks_numeric(field: &[u8]) -> bool {
    let unsigned = field.strip_prefix(b"-").or(field.strip_prefix(b"+")).unwrap_or(field);
    let is_special = |word: &&[u8]| unsigned.eq_ignore_ascii_case(word);
    matches!(unsigned, [b'0'..=b'9', ..] | [b'.' | b',', b'0'..=b'9', ..])
        || [&b"inf"[..], b"infinity", b"nan", b"na"].iter().any(is_special)
}

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// Blanks or commas separate, as in RIVET.
    Plain,
    /// Blanks separate, and a comma is a decimal mark.
    Blanks,
    /// This byte separates, and a comma within a field is a decimal mark.
    Delimited(u8),
}

impl Dialect {
    fn detect(lines: Lines, options: &Options) -> Result<Self> {
        // Titles have punctuation of their own. The last line is a row even if it has a label.
        let has_words = |line: &Line| {
            line.text.iter().any(|&b| b.is_ascii_alphabetic() && !b"eEinfINF".contains(&b))
        };
        let rows = lines.clone().filter(|line| !has_words(line)).chain(lines.last());
        let any_has = |byte: u8| rows.clone().any(|line| memchr::memchr(byte, line.text).is_some());
        if let Some(delimiter) = [b';', b'|'].into_iter().find(|&byte| any_has(byte)) {
            return Ok(Self::Delimited(delimiter));
        }
        if any_has(b'"') {
            let between_quoted =
                |byte: u8| rows.clone().any(|line| line.text.windows(2).any(|w| w == [b'"', byte]));
            return Ok(Self::Delimited(
                [b'\t', b' '].into_iter().find(|&b| between_quoted(b)).unwrap_or(b','),
            ));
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
                    "the commas in {} may be decimal marks or separators; pass --decimal-comma, or separate by semicolons",
                    quoted(line.text)
                ),
            )),
        }
    }

    /// Calls `take` with each field, an empty one included.
    fn split(self, line: Line, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let part = |text| Line { text, ..line };
        match self {
            Self::Blanks => line.words().try_for_each(take),
            Self::Plain => {
                line.text.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).try_for_each(
                    |field| {
                        if field.is_empty() {
                            take(field)
                        } else {
                            part(field).words().try_for_each(&mut take)
                        }
                    },
                )
            }
            Self::Delimited(delimiter) => {
                let mut quoted = false;
                let fields = line.text.split(|&byte| {
                    quoted ^= byte == b'"';
                    byte == delimiter && !quoted
                });
                fields.map(<[u8]>::trim_ascii).try_for_each(|field| match field {
                    [b'"', inside @ .., b'"'] => take(inside.trim_ascii()),
                    _ => take(field),
                })
            }
        }
    }

    fn have_same_columns(self, a: Line, b: Line) -> Result<bool> {
        let commas = [a, b].map(|line| memchr::memchr_iter(b',', line.text).count());
        if self == Self::Plain && commas != [0, 0] {
            return Ok(commas[0] == commas[1]);
        }
        Ok(self.fields(a)?.len() == self.fields(b)?.len())
    }

    fn fields(self, line: Line) -> Result<Vec<Vec<u8>>> {
        let mut fields = Vec::new();
        self.split(line, |field| {
            fields.push(field.to_ascii_lowercase());
            Ok(())
        })?;
        Ok(fields)
    }
}

#[derive(Default)]
pub(crate) struct Table {
    numbers: Vec<f64>,
    /// Each row's line, and where it ends in `numbers`.
    rows: Vec<(usize, usize)>,
    /// The first lines with a decimal point and with a decimal comma.
    marks: [Option<usize>; 2],
}

impl Table {
    /// Passes over a title, a header row and a column of row labels, each with a note.
    pub fn read(mut lines: Lines, options: &Options, notes: &mut Vec<String>) -> Result<Self> {
        let dialect = Dialect::detect(lines.clone(), options)?;
        let (mut headers, mut has_row_labels) = (Vec::new(), false);
        while let Some(line) = lines.peek() {
            let fields = dialect.fields(line)?;
            if let Some(first) = fields.iter().find(|field| !field.is_empty()) {
                let fits_next = lines
                    .clone()
                    .nth(1)
                    .map_or(Ok(false), |next| dialect.have_same_columns(line, next))?;
                let numbered_columns = fields[0].is_empty() && first == b"0";
                let damaged_row = fits_next
                    && fields.len() > 1
                    && fields[1..].iter().all(|f| parse_number(f).is_some());
                if !numbered_columns && (looks_numeric(first) || damaged_row) {
                    break;
                }
                has_row_labels = fits_next && ROW_LABEL_HEADERS.contains(&&fields[0][..]);
                headers.push(line);
            }
            lines.next();
            if headers.len() > MOST_HEADER_LINES {
                break;
            }
        }
        if let Some(first) =
            headers.first().filter(|_| headers.len() > MOST_HEADER_LINES || lines.peek().is_none())
        {
            let header_only =
                headers.len() == 1 && dialect.fields(*first)? == [&b"birth"[..], b"death"];
            if !header_only {
                return Err(first.error(format!(
                    "{} starts no known format, and no table of numbers",
                    quoted(first.text)
                )));
            }
        }
        notes.extend(headers.iter().map(|line| {
            format!("line {} is taken as a header: {}", line.number, quoted(line.text))
        }));
        notes.extend(has_row_labels.then(|| "the first column is taken as row labels".into()));
        Self::read_rows(lines, dialect, has_row_labels)
    }

    pub fn read_without_header(lines: Lines, options: &Options) -> Result<Self> {
        Self::read_rows(lines.clone(), Dialect::detect(lines, options)?, false)
    }

    fn read_rows(lines: Lines, dialect: Dialect, has_row_labels: bool) -> Result<Self> {
        let mut table = Self::default();
        for line in lines {
            let (start, mut skip, mut gap) = (table.numbers.len(), has_row_labels, false);
            dialect.split(line, |field| {
                if std::mem::take(&mut skip) {
                    return Ok(());
                }
                if gap && !field.is_empty() {
                    return Err(line.error("a field is empty"));
                }
                gap = field.is_empty();
                if gap { Ok(()) } else { table.push(field, line) }
            })?;
            if table.numbers.len() > start {
                table.rows.push((line.number, table.numbers.len()));
            }
        }
        Ok(table)
    }

    fn push(&mut self, field: &[u8], line: Line) -> Result<()> {
        let mut number = parse_number(field);
        if number.is_none() && field.contains(&b',') {
            number = parse_number(
                &field.iter().map(|&b| if b == b',' { b'.' } else { b }).collect::<Vec<_>>(),
            );
            self.marks[1].get_or_insert(line.number);
        } else if self.marks[0].is_none() && field.contains(&b'.') {
            self.marks[0] = Some(line.number);
        }
        self.numbers
            .push(number.ok_or_else(|| {
                line.error(format!("expected a number, found {}", quoted(field)))
            })?);
        if let [Some(point), Some(comma)] = self.marks {
            let cause = format!(
                "line {point} has a point in a number and line {comma} a comma; one may group thousands, so use one decimal mark and no grouping"
            );
            return Err(Error::new(ErrorKind::Ambiguous, line.number, cause));
        }
        Ok(())
    }

    /// Each row with its line.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (usize, &[f64])> {
        self.rows.iter().enumerate().map(|(index, &(line, end))| {
            (line, &self.numbers[index.checked_sub(1).map_or(0, |before| self.rows[before].1)..end])
        })
    }
}
