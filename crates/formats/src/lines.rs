//! Lines without blanks and comments, and the words on them.

use matchdist_bifiltration::Grade;

use crate::error::{Error, Result, quoted};

/// Taken as comments, these would drop a row in silence.
pub(crate) const SPREADSHEET_ERRORS: [&[u8]; 7] =
    [b"#N/A", b"#DIV/0!", b"#VALUE!", b"#REF!", b"#NAME?", b"#NUM!", b"#NULL!"];

/// The closing quote of a field that is opened in this part of a line, and not closed there.
fn end_of_open_field(text: &[u8], part: std::ops::Range<usize>) -> Option<usize> {
    let is_edge = |at: Option<&u8>| at.is_none_or(|byte| b",;|\t\n".contains(byte));
    let mut quotes = memchr::memchr_iter(b'"', &text[part.start..]).map(|at| at + part.start);
    memchr::memchr(b'"', &text[part.clone()])?;
    loop {
        quotes.next().filter(|&at| at < part.end && is_edge(text[..at].last()))?;
        let mut close = quotes.next()?;
        while text.get(close + 1) == Some(&b'"') {
            close = quotes.nth(1)?;
        }
        if close > part.end {
            return is_edge(text.get(close + 1)).then_some(close);
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lines<'a> {
    rest: &'a [u8],
    number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, number: 0 }
    }

    pub fn peek(&self) -> Option<Line<'a>> {
        self.clone().next()
    }

    /// The lines that are left, with their blanks and comments.
    pub fn untrimmed(self) -> impl Iterator<Item = Line<'a>> {
        let line = |(text, number)| Line { text, number, commas_separate: false };
        self.rest.split(|&byte| byte == b'\n').zip(self.number + 1..).map(line)
    }

    /// As [`untrimmed`](Self::untrimmed), but a quoted field may hold line breaks.
    pub fn records(mut self) -> impl Iterator<Item = Line<'a>> {
        std::iter::from_fn(move || {
            let number = self.number + 1;
            let rest = Some(self.rest).filter(|rest| !rest.is_empty())?;
            let end_after =
                |at: usize| memchr::memchr(b'\n', &rest[at..]).map_or(rest.len(), |k| at + k);
            let mut start = 0;
            let mut end = end_after(0);
            while rest[0] != b'#'
                && let Some(close) = end_of_open_field(rest, start..end)
            {
                start = close + 1;
                end = end_after(close);
            }
            self.number = number + memchr::memchr_iter(b'\n', &rest[..start]).count();
            self.rest = rest.get(end + 1..).unwrap_or_default();
            Some(Line { text: &rest[..end], number, commas_separate: false })
        })
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    pub fn require(&mut self, what: &str) -> Result<Line<'a>> {
        self.next().ok_or_else(|| {
            Error::malformed(self.number.max(1), format!("the file ends before {what}"))
        })
    }

    pub fn require_end(&mut self, what: &str) -> Result<()> {
        self.next().map_or(Ok(()), |line| Err(line.error(format!("more lines follow {what}"))))
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            self.number += 1;
            let end = memchr::memchr2(b'\n', b'#', self.rest).unwrap_or(self.rest.len());
            let (mut text, mut after) = self.rest.split_at(end);
            if after.first() == Some(&b'#') {
                let (whole, rest) =
                    self.rest.split_at(memchr::memchr(b'\n', self.rest).unwrap_or(self.rest.len()));
                if SPREADSHEET_ERRORS.iter().any(|error| after.starts_with(error)) {
                    text = whole;
                }
                after = rest;
            }
            self.rest = after.get(1..).unwrap_or_default();
            let text = text.trim_ascii();
            if !text.is_empty() {
                return Some(Line { text, number: self.number, commas_separate: false });
            }
        }
        None
    }
}

/// What is left of a line; reading a word consumes it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    pub text: &'a [u8],
    pub number: usize,
    pub commas_separate: bool,
}

/// A number other than NaN, and its length. Infinity must be spelled out.
#[inline]
fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    let (value, len): (f64, usize) = fast_float2::parse_partial(text).ok()?;
    (value.is_finite() || value.is_infinite() && !text[len - 1].is_ascii_digit())
        .then_some((value, len))
}

pub(crate) fn parse_number(word: &[u8]) -> Option<f64> {
    leading_number(word).filter(|&(_, len)| len == word.len()).map(|(value, _)| value)
}

impl<'a> Line<'a> {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::malformed(self.number, cause)
    }

    #[inline]
    fn is_separator(&self, byte: u8) -> bool {
        byte.is_ascii_whitespace() || self.commas_separate && byte == b','
    }

    /// Consumes `len` bytes and the separators after them, if a word ends there.
    #[inline]
    fn end_word(&mut self, len: usize) -> bool {
        let mut next = len;
        while self.text.get(next).is_some_and(|&byte| self.is_separator(byte)) {
            next += 1;
        }
        let ends = next > len || len == self.text.len();
        if ends {
            self.text = &self.text[next..];
        }
        ends
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn word(&mut self) -> &'a [u8] {
        let len =
            self.text.iter().position(|&byte| self.is_separator(byte)).unwrap_or(self.text.len());
        let word = &self.text[..len];
        self.end_word(len);
        word
    }

    pub fn first_word(mut self) -> &'a [u8] {
        self.word()
    }

    pub fn words(mut self) -> impl Iterator<Item = &'a [u8]> {
        std::iter::from_fn(move || (!self.is_empty()).then(|| self.word()))
    }

    #[cold]
    pub fn unexpected(&self, what: &str) -> Error {
        let found = if self.is_empty() { "nothing".into() } else { quoted(self.first_word()) };
        self.error(format!("expected {what}, found {found}"))
    }

    /// A number or an infinity.
    #[inline]
    pub fn number(&mut self, what: &str) -> Result<f64> {
        match leading_number(self.text) {
            Some((value, len)) if self.end_word(len) => Ok(value),
            _ => Err(self.unexpected(what)),
        }
    }

    #[inline]
    pub fn grade(&mut self) -> Result<Grade> {
        Ok(Grade {
            x: self.number("a number as the x-grade")?,
            y: self.number("a number as the y-grade")?,
        })
    }

    /// A whole number that is not negative.
    #[inline]
    pub fn count(&mut self, what: &str) -> Result<usize> {
        const MOST_DIGITS: usize = 18;
        let mut value = 0_u64;
        let mut len = 0;
        while let Some(digit @ b'0'..=b'9') = self.text.get(len).filter(|_| len < MOST_DIGITS) {
            value = 10 * value + u64::from(digit - b'0');
            len += 1;
        }
        if len > 0 && self.end_word(len) {
            return Ok(usize::try_from(value).unwrap_or(usize::MAX));
        }
        self.count_written_as_float(what)
    }

    /// NumPy saves whole numbers as `3.000e+00`.
    #[cold]
    fn count_written_as_float(&mut self, what: &str) -> Result<usize> {
        let mut rest = *self;
        let value = rest.number(what).ok().filter(|value| *value >= 0.0 && value.fract() == 0.0);
        let value = value.ok_or_else(|| self.unexpected(what))?;
        *self = rest;
        Ok(value as usize)
    }

    pub fn finish(&self) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    /// The parts before and after `mark`.
    pub fn split(self, mark: u8) -> Option<(Self, Self)> {
        let at = memchr::memchr(mark, self.text)?;
        let part = |text: &'a [u8]| {
            let mut part = Self { text, ..self };
            part.end_word(0);
            part
        };
        Some((part(&self.text[..at]), part(&self.text[at + 1..])))
    }
}
