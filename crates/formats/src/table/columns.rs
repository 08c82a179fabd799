//! What each column of a table holds, judged from all its rows.

use super::dialect::Dialect;
use super::field;
use crate::lines::Line;

/// Of a longer table, about this many rows are looked at, evenly spread.
const SAMPLE: usize = 500;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Numbers,
    Text,
    Empty,
}

pub(super) struct Columns(Vec<Kind>);

pub(super) fn is_number(field: &[u8]) -> bool {
    field::number(field).is_some() || field::is_quantity(field)
}

impl Columns {
    /// Lines without any number are headers, and have no say.
    pub fn of(lines: &[Line], dialect: Dialect) -> Self {
        let mut counts: Vec<[usize; 2]> = Vec::new();
        for &line in lines.iter().rev().step_by(lines.len() / SAMPLE + 1) {
            let fields = dialect.fields(line);
            if fields.iter().any(|field| is_number(field)) {
                counts.resize(counts.len().max(fields.len()), [0; 2]);
                for ([numbers, words], field) in counts.iter_mut().zip(fields) {
                    *numbers += usize::from(is_number(field));
                    *words += usize::from(field::is_word(field));
                }
            }
        }
        let kind = |[numbers, words]: [usize; 2]| match numbers {
            _ if words > numbers => Kind::Text,
            0 => Kind::Empty,
            _ => Kind::Numbers,
        };
        Self(counts.into_iter().map(kind).collect())
    }

    pub fn kind(&self, column: usize) -> Kind {
        self.0.get(column).copied().unwrap_or(Kind::Empty)
    }

    /// How many of the `fields` in columns of numbers pass the `test`.
    fn count(&self, fields: &[&[u8]], test: fn(&[u8]) -> bool) -> usize {
        let in_columns = fields.iter().zip(&self.0).filter(|(_, kind)| **kind == Kind::Numbers);
        in_columns.filter(|(field, _)| test(field)).count()
    }

    /// Whether a word stands where the rows have numbers.
    pub fn are_named_by(&self, fields: &[&[u8]]) -> bool {
        self.count(fields, field::is_word) > 0
    }

    pub fn share_a_number_with(&self, fields: &[&[u8]]) -> bool {
        self.count(fields, is_number) > 0
    }

    /// Whether these fields have the shape of a row.
    pub fn fit(&self, fields: &[&[u8]]) -> bool {
        let needed = self.0.iter().filter(|&&kind| kind == Kind::Numbers).count().clamp(1, 2);
        !self.are_named_by(fields) && self.count(fields, is_number) >= needed
    }
}
