//! Tells coordinates from labels and text.

use rustc_hash::FxHashMap;

use super::selection::listed;
use super::{Sheet, field, names};

/// Fewer rows may count up by chance.
const FEWEST_COUNTED: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Numbers,
    Labels,
    Text,
}

impl Sheet<'_> {
    pub(super) fn counts_rows(&self, column: usize) -> bool {
        self.len() >= FEWEST_COUNTED && field::count_up(self.column(column))
    }

    /// Whether a column counts the rows of each label in the column `sample`. Some may have been removed.
    fn counts_within(&self, column: usize, sample: usize) -> bool {
        let mut latest = FxHashMap::default();
        let mut steps = Vec::new();
        for (row, number) in self.column(column).enumerate() {
            steps.extend(
                latest.insert(self.label(row, sample), number).map(|before| number - before),
            );
        }
        let ones = steps.iter().filter(|&&step| step == 1.0).count();
        steps.iter().all(|&step| step >= 1.0 && step.fract() == 0.0)
            && ones + 1 >= FEWEST_COUNTED
            && 2 * ones > steps.len()
    }

    /// A column with more numbers than words holds damaged numbers, and is refused later.
    fn is_text(&self, column: usize) -> bool {
        let mut words = 0;
        let mut numbers = 0;
        for row in 0..self.len() {
            let text = self.text(row, column);
            if !self.number(row, column).is_nan() || self.is_text_file() && field::is_quantity(text)
            {
                numbers += 1;
            } else {
                words += usize::from(!field::is_missing(text));
            }
        }
        let name = self.names.get(column);
        let is_needed =
            name.is_some_and(|name| names::is_axis(name) && !names::is_from_r(name, &self.names));
        let is_blank = || (0..self.len()).all(|row| self.text(row, column).is_empty());
        !is_needed && (words > numbers || numbers == 0 && (name.is_some() || is_blank()))
    }

    /// With `any_name`, a name that merely suggests labels is believed too. The column `sample` splits the rows.
    pub(super) fn roles(&self, any_name: bool, sample: Option<usize>) -> Vec<Role> {
        let mut roles: Vec<Role> = Vec::new();
        for column in 0..self.width() {
            let is_first =
                (0..column).all(|before| roles[before] != Role::Numbers || Some(before) == sample);
            let is_whole = || self.is_whole(column);
            let holds_labels = |name: &String| {
                let is_counter = || {
                    is_first
                        && !names::is_coordinate(name, &self.names)
                        && (self.counts_rows(column)
                            || sample.is_some_and(|sample| self.counts_within(column, sample)))
                };
                let has_others = self.names.len() > column + 1;
                let is_r_label = || {
                    names::is_from_r(name, &self.names)
                        && is_first
                        && has_others
                        && is_whole()
                        && self.column(column).is_sorted_by(|a, b| a < b)
                };
                names::is_made_up(name) && (column == 0 || !name.is_empty() && is_whole())
                    || is_r_label()
                    || any_name
                        && (self.names_of(column).any(|name| names::is_identifier(name))
                            && !names::is_axis(name)
                            && is_whole()
                            || has_others && is_counter())
            };
            roles.push(match self.names.get(column) {
                Some(name) if holds_labels(name) => Role::Labels,
                _ if self.is_text(column) => Role::Text,
                _ => Role::Numbers,
            });
        }
        roles
    }

    /// If the first column repeats the header, as in a matrix of distances: the column of each row.
    pub(super) fn columns_labelled_alike(&self) -> Option<Vec<usize>> {
        if self.len() < 2 || self.names.len() != self.len() + 1 {
            return None;
        }
        // R puts an X before a name that starts with a digit, and a dot for other signs.
        let plain = |name: &str| names::words(name.strip_prefix('X').unwrap_or(name)).concat();
        let mut left: Vec<_> = (1..self.names.len()).map(|k| (plain(&self.names[k]), k)).collect();
        let column = |row: usize| {
            let label = plain(&self.shown(row, 0));
            let number = Some(self.number(row, 0)).filter(|number| !number.is_nan());
            let place = left.iter().position(|(name, k)| {
                *name == label || number.is_some() && number == self.names[*k].parse().ok()
            })?;
            Some(left.remove(place).1)
        };
        (0..self.len()).map(column).collect()
    }

    pub(super) fn note_left_out(&self, roles: &[Role], notes: &mut Vec<String>) {
        for (role, what) in [(Role::Labels, "row labels"), (Role::Text, "text")] {
            let titles: Vec<String> =
                (0..roles.len()).filter(|&c| roles[c] == role).map(|c| self.title(c)).collect();
            match titles.len() {
                0 => {}
                1 => notes.push(format!("column {} is left out as {what}", titles[0])),
                _ => notes.push(format!("columns {} are left out as {what}", listed(titles))),
            }
        }
    }
}
