//! Tells coordinates from labels and text, and says where that is doubtful.

use super::selection::listed;
use super::{Sheet, field, names};
use crate::{Setting, Spelling};

/// Fewer rows may count up by chance.
const FEWEST_COUNTED: usize = 3;

/// Programs append up to this many rows of sums and means.
const MOST_SUMMARIES: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Numbers,
    Labels,
    Text,
}

impl Sheet<'_> {
    fn counts_rows(&self, column: usize) -> bool {
        self.len() >= FEWEST_COUNTED && field::count_up(self.column(column))
    }

    /// A column with more numbers than words holds damaged numbers, and is refused later.
    fn is_text(&self, column: usize) -> bool {
        let (mut words, mut numbers) = (0, 0);
        for row in 0..self.len() {
            let text = self.text(row, column);
            if !self.number(row, column).is_nan() || field::is_quantity(text) {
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

    /// With `any_name`, a name that merely suggests labels is believed too.
    pub(super) fn roles(&self, any_name: bool) -> Vec<Role> {
        let mut roles: Vec<Role> = Vec::new();
        for column in 0..self.width() {
            let is_first = !roles.contains(&Role::Numbers);
            let is_whole = || self.column(column).all(|n| n.is_nan() || n.fract() == 0.0);
            let holds_labels = |name: &String| {
                let is_counter = || {
                    is_first && !names::is_coordinate(name, &self.names) && self.counts_rows(column)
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
                        && (self.names_of(column).any(|own| names::is_identifier(own))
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

    /// Whether the first column repeats the header, as in a matrix of distances.
    pub(super) fn is_labelled_alike(&self) -> bool {
        // R puts an X before a name that starts with a digit, and a dot for other signs.
        let plain = |name: &str| names::words(name.strip_prefix('X').unwrap_or(name)).concat();
        self.len() > 1
            && self.names.len() == self.len() + 1
            && (0..self.len()).all(|row| plain(&self.shown(row, 0)) == plain(&self.names[row + 1]))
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

    /// A note if some of these columns may be no coordinates.
    pub(super) fn doubt_columns(&self, columns: &[usize], spelling: Spelling) -> Option<String> {
        let advice = |kept: &[usize]| {
            let name = |&column: &usize| {
                self.names.get(column).cloned().unwrap_or((column + 1).to_string())
            };
            spelling.with(
                Setting::Columns,
                &kept.iter().take(6).map(name).collect::<Vec<_>>().join(","),
            )
        };
        let passing = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            columns
                .iter()
                .copied()
                .filter(|&c| self.names.get(c).is_some_and(|name| test(name)))
                .collect()
        };
        let axes = passing(&names::is_axis);
        let likely = if axes.len() > 1 {
            axes
        } else {
            passing(&|name| names::is_coordinate(name, &self.names))
        };
        let has_two_sets = likely.len() > 3
            && passing(&|name| {
                names::is_axis(name) && !name.ends_with(|c: char| c.is_ascii_digit())
            })
            .len()
                > 3;
        let others: Vec<usize> = columns.iter().copied().filter(|c| !likely.contains(c)).collect();
        if has_two_sets || likely.len() > 1 && !others.is_empty() {
            let all = listed(columns.iter().map(|&column| self.title(column)));
            let kept = if has_two_sets { &likely[..2] } else { &likely[..] };
            return Some(format!(
                "{all} are all taken as coordinates; to choose, pass as in {}",
                advice(kept)
            ));
        }
        let (&first, rest) = columns.split_first()?;
        let is_unnamed = self.names.get(first).is_none_or(|name| !names::is_axis(name));
        (is_unnamed && !rest.is_empty() && self.counts_rows(first)).then(|| {
            format!("column {} is taken as a coordinate, but it counts the rows; to leave it out, pass as in {}", self.title(first), advice(rest))
        })
    }

    /// A note if the last of these rows may sum up the others.
    pub(super) fn doubt_rows(
        &self,
        rows: &[usize],
        columns: &[usize],
        spelling: Spelling,
    ) -> Option<String> {
        let (&last, others) = rows.split_last()?;
        let (body, tail) = rows.split_at(rows.len().saturating_sub(MOST_SUMMARIES).max(1));
        for &row in tail {
            for column in 0..self.row(row).len() {
                let label = String::from_utf8_lossy(self.text(row, column));
                if names::is_summary(&label)
                    && !body.iter().any(|&other| self.text(other, column) == label.as_bytes())
                {
                    let advice = spelling.with(Setting::Where, &format!("{}!={label}", column + 1));
                    return Some(format!(
                        "line {}, {label:?}, is taken as a point; to leave it out, pass {advice}",
                        self.line(row)
                    ));
                }
            }
        }
        let is_sum = |&column: &usize| {
            let sum: f64 = others.iter().map(|&row| self.number(row, column)).sum();
            let size: f64 = others.iter().map(|&row| self.number(row, column).abs()).sum();
            let own = self.number(last, column);
            // A cloud that is centred has the last point as minus the sum, and an even one both 0.
            (own - sum).abs() <= 1e-9 * size && own.abs() > 1e-6 * size
        };
        (others.len() > 4 && columns.iter().all(is_sum)).then(|| {
            format!("line {} is taken as a point, but it is the total of the others; if it is no point, delete it", self.line(last))
        })
    }
}
