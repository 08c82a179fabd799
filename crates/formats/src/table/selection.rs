//! The rows and columns that the options ask for.

use std::collections::BTreeSet;

use super::Sheet;
use super::field;
use crate::Condition;
use crate::error::{Error, Result, quoted};

/// A few of the items, for a message.
pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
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
    pub(super) fn find_columns(&self, pieces: &[String]) -> Result<Vec<usize>> {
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
    pub(super) fn find_column(&self, name: &str) -> Result<usize> {
        let mut named = (0..self.names.len())
            .filter(|&column| self.names_of(column).any(|own| is_same_name(own, name)));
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

    /// A row must have one of the values given for each column, and none that is excluded.
    pub(super) fn rows_where(&self, conditions: &[Condition]) -> Result<Vec<usize>> {
        let mut tests = Vec::new();
        for condition in conditions {
            let (column, number) =
                (self.find_column(&condition.column)?, field::number(condition.value.as_bytes()));
            let matches = move |row: usize| match self.number(row, column) {
                own if own.is_nan() => self.text(row, column) == condition.value.as_bytes(),
                own => Some(own) == number,
            };
            if condition.equal && !(0..self.len()).any(matches) {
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
                tests.iter().any(|(own, equal, matches)| *own == column && *equal && matches(row))
            };
            tests.iter().all(
                |(column, equal, matches)| if *equal { has_wanted(*column) } else { !matches(row) },
            )
        };
        let rows: Vec<usize> = (0..self.len()).filter(passes).collect();
        if rows.is_empty() && !tests.is_empty() {
            return Err(Error::invalid(None, "no row meets all the conditions at once"));
        }
        Ok(rows)
    }
}
