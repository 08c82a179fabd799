//! The rows and columns that the options ask for.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Sheet;
use super::field;
use crate::Condition;
use crate::decode::composed;
use crate::error::{Error, Result, quoted};

/// A few of the items, for a message.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 24;
    let items: Vec<String> = items.into_iter().collect();
    let more = items.len().checked_sub(MOST + 1).map(|more| format!(" and {} more", more + 1));
    items[..items.len().min(MOST)].join(", ") + &more.unwrap_or_default()
}

/// Whether two names are equal but for blanks beside their commas.
fn is_same_name(a: &str, b: &str) -> bool {
    a.split(',').map(str::trim).eq(b.split(',').map(str::trim))
}

impl Sheet<'_> {
    /// A list is cut at each comma, so neighbouring `pieces` may make one name.
    pub fn find_columns(&self, pieces: &[String]) -> Result<Vec<usize>> {
        // For each start, the columns that the pieces from there on name.
        let mut rests = vec![Ok(Vec::new()); pieces.len() + 1];
        let commas = |column| self.names_of(column).map(|name| name.matches(',').count());
        let longest = 1 + (0..self.names.len()).flat_map(commas).max().unwrap_or(0);
        for start in (0..pieces.len()).rev() {
            let up_to = |end: usize| -> Result<Vec<usize>> {
                let column = self.find_column(&pieces[start..end].join(","))?;
                Ok([vec![column], rests[end].clone()?].concat())
            };
            let mut ends = start + 1..=pieces.len().min(start + longest);
            rests[start] =
                ends.find_map(|end| up_to(end).ok()).map_or_else(|| up_to(start + 1), Ok);
        }
        rests.swap_remove(0)
    }

    /// By name, or else by number from 1.
    pub fn find_column(&self, name: &str) -> Result<usize> {
        let name = &composed(name.into());
        let mut named = (0..self.names.len())
            .filter(|&column| self.names_of(column).any(|known| is_same_name(known, name)));
        let width = self.width();
        let numbered = name.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        let cause = match (named.next(), named.next(), numbered) {
            (Some(column), None, _) => return Ok(column),
            (None, _, Some(number)) => return Ok(number - 1),
            (Some(first), Some(second), _) => {
                format!(
                    "columns {} and {} are both called {name:?}; give the number",
                    first + 1,
                    second + 1
                )
            }
            _ if self.names.is_empty() => {
                format!(
                    "there is no column {name:?}: the table has no header, and its columns are 1 to {width}"
                )
            }
            _ => format!(
                "there is no column {name:?}; the columns are {}",
                listed((0..width).map(|column| self.title(column)))
            ),
        };
        Err(Error::invalid(None, cause))
    }

    /// The rows that have a value. Labels such as `1.1` and `1.10` differ, and so do long numbers that
    /// are one double. So another spelling counts only if it is the only one, and the number is short.
    fn rows_with(&self, column: usize, value: &str, notes: &mut Vec<String>) -> Result<Vec<bool>> {
        let Some(number) = field::number(value.as_bytes()) else {
            return Ok((0..self.len())
                .map(|row| self.text(row, column) == value.as_bytes())
                .collect());
        };
        let is_short = self.require_whole_labels(column, number)?;
        let spelled =
            |row: usize| (self.number(row, column) == number).then(|| self.shown(row, column));
        let spellings: Vec<Option<String>> = (0..self.len()).map(spelled).collect();
        let present: BTreeSet<&str> =
            spellings.iter().flatten().map(|spelling| &spelling[..]).collect();
        let only = present.first().filter(|_| is_short && present.len() == 1);
        let taken = only.copied().unwrap_or(value);
        let title = self.title(column);
        let others = present.iter().filter(|spelling| **spelling != taken);
        if taken != value && self.is_text_file() {
            notes.push(format!("{value:?} is taken as {taken:?} in column {title}"));
        } else if is_short && present.len() > 1 {
            let others = listed(others.map(|spelling| format!("{spelling:?}")));
            notes
                .push(format!("column {title} also has {others}, which is not taken as {value:?}"));
        }
        Ok(spellings.iter().map(|spelling| spelling.as_deref() == Some(taken)).collect())
    }

    /// Whether a double holds this number to its last digit. If not, only text can tell it from others.
    fn require_whole_labels(&self, column: usize, number: f64) -> Result<bool> {
        let is_short = number.abs() < (1_u64 << 53) as f64;
        if is_short || self.is_text_file() || number.is_nan() {
            return Ok(is_short);
        }
        let cause = format!(
            "the labels in column {} are too long for doubles; save them as CSV",
            self.title(column)
        );
        Err(Error::invalid(None, cause))
    }

    /// A row must have one of the values given for each column, and none that is excluded.
    pub fn rows_where(
        &self,
        conditions: &[Condition],
        notes: &mut Vec<String>,
    ) -> Result<Vec<usize>> {
        let mut tests = Vec::new();
        for condition in conditions {
            let column = self.find_column(&condition.column)?;
            let matches = self.rows_with(column, &composed(condition.value.clone()), notes)?;
            if condition.equal && !matches.contains(&true) {
                let present: BTreeSet<String> =
                    (0..self.len()).map(|row| self.shown(row, column)).collect();
                let cause = format!(
                    "no row has {:?} in column {}; its values are {}",
                    condition.value,
                    self.title(column),
                    listed(present.iter().map(|value| quoted(value.as_bytes())))
                );
                return Err(Error::invalid(None, cause));
            }
            tests.push((column, condition.equal, matches));
        }
        let passes = |&row: &usize| {
            let has_wanted = |column| {
                tests
                    .iter()
                    .any(|(tested, equal, matches)| *tested == column && *equal && matches[row])
            };
            tests.iter().all(
                |(column, equal, matches)| if *equal { has_wanted(*column) } else { !matches[row] },
            )
        };
        let rows: Vec<usize> = (0..self.len()).filter(passes).collect();
        if rows.is_empty() && !tests.is_empty() {
            return Err(Error::invalid(None, "no row meets all the conditions at once"));
        }
        Ok(rows)
    }

    /// For each label that a column has in the `chosen` rows, in the order of the table: the rows with it.
    pub fn split(&self, name: &str, chosen: &[usize]) -> Result<Vec<(String, Vec<usize>)>> {
        let column = self.find_column(name)?;
        let mut places = FxHashMap::default();
        let mut samples: Vec<(String, Vec<usize>)> = Vec::new();
        for &row in chosen {
            self.require_whole_labels(column, self.number(row, column))?;
            let label = self.shown(row, column);
            if label.is_empty() {
                let cause = format!("this row has no label in column {}", self.title(column));
                return Err(Error::invalid(self.location(row), cause));
            }
            let place = *places.entry(label.clone()).or_insert(samples.len());
            if place == samples.len() {
                samples.push((label, Vec::new()));
            }
            samples[place].1.push(row);
        }
        Ok(samples)
    }
}
