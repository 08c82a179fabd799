//! Notes on rows and columns that are taken as points and coordinates, but may be something else.

use std::collections::{BTreeMap, BTreeSet};

use super::selection::listed;
use super::{Sheet, field, names};
use crate::{Options, Setting, Spelling};

/// Programs append up to this many rows of sums and means.
const MOST_SUMMARIES: usize = 6;

/// Notes on the `labels` of samples in a `column` that may be none, or may be one in two spellings.
pub(crate) fn doubt_labels(column: &str, labels: &[&str], spelling: Spelling) -> Vec<String> {
    let mut notes = Vec::new();
    let mut spellings = BTreeMap::new();
    for &label in labels {
        if names::is_summary(label) || field::is_missing(label.as_bytes()) {
            let advice = spelling.with(Setting::Where, &format!("{column}!={label}"));
            notes.push(format!("{label:?} is taken as a sample; to leave it out, pass {advice}"));
        }
        let number = field::number(label.as_bytes()).filter(|number| number.abs() < 1e15);
        let plain = number.map_or(label.to_lowercase(), |number| number.to_string());
        if let Some(other) = spellings.insert(plain, label) {
            notes.push(format!("{other:?} and {label:?} are taken as two samples"));
        }
    }
    notes.truncate(MOST_SUMMARIES);
    notes
}

impl Sheet<'_> {
    /// Those on the whole table.
    pub(super) fn doubt_layout(&self, columns: &[usize], options: &Options) -> Option<String> {
        let (height, width) = (self.len(), columns.len());
        let is_lying =
            (height <= 3 && width > 2 * height.max(2)) || (height <= 10 && width >= 10 * height);
        if !options.columns.is_empty() {
            None
        } else if is_lying {
            Some(format!(
                "each row is taken as a point with {width} coordinates; if the columns are the points, transpose the table"
            ))
        } else {
            self.doubt_columns(columns, options)
        }
    }

    /// Those on the `rows` of one cloud.
    pub(super) fn doubts(
        &self,
        rows: &[usize],
        columns: &[usize],
        options: &Options,
    ) -> Vec<String> {
        let spelling = options.spelling;
        let is_free = |column: &usize| options.columns.is_empty() || !columns.contains(column);
        let of_samples = (0..self.names.len())
            .filter(is_free)
            .find_map(|c| self.doubt_samples(rows, c, spelling));
        of_samples.into_iter().chain(self.doubt_rows(rows, columns, spelling)).collect()
    }

    fn is_whole(&self, column: usize) -> bool {
        self.column(column).all(|number| number.is_nan() || number.fract() == 0.0)
    }

    /// Whether a column that is no axis has a few whole numbers, each in many rows.
    fn is_like_a_class(&self, column: usize) -> bool {
        let kinds = || BTreeSet::from_iter(self.column(column).map(f64::to_bits)).len();
        self.names.get(column).is_none_or(|name| !names::is_axis(name))
            && self.is_whole(column)
            && (2..=self.len() / 3).contains(&kinds())
    }

    /// A note if some of these columns may be no coordinates. It proposes others only if the names are clear.
    fn doubt_columns(&self, columns: &[usize], options: &Options) -> Option<String> {
        let advice = |kept: &[usize]| {
            let name = |&c: &usize| self.names.get(c).cloned().unwrap_or((c + 1).to_string());
            options
                .spelling
                .with(Setting::Columns, &Vec::from_iter(kept.iter().map(name)).join(","))
        };
        let named: Vec<_> =
            columns.iter().filter_map(|&c| Some((c, &self.names.get(c)?[..]))).collect();
        let likely = names::coordinates(&named).filter(|kept| kept.len() < columns.len());
        let (&first, rest) = columns.split_first()?;
        let is_unnamed = self.names.get(first).is_none_or(|name| !names::is_axis(name));
        if likely.is_none()
            && is_unnamed
            && (1..=3).contains(&rest.len())
            && self.counts_rows(first)
        {
            let title = self.title(first);
            let advice = advice(rest);
            return Some(format!(
                "column {title} is taken as a coordinate, but it counts the rows; to leave it out, pass as in {advice}"
            ));
        }
        let has_class = || {
            columns.iter().any(|&c| self.is_like_a_class(c))
                && !columns.iter().all(|&c| self.is_whole(c))
        };
        let is_wide = columns.len() > 3 && options.doubts_many_columns;
        (likely.is_some() || is_wide || has_class()).then(|| {
            let all = listed(columns.iter().map(|&column| self.title(column)));
            let choice = likely.map_or(options.spelling.of(Setting::Columns), |kept| {
                format!("as in {}", advice(&kept))
            });
            format!(
                "{}{all} are all taken as coordinates; to choose, pass {choice}",
                if named.is_empty() { "columns " } else { "" }
            )
        })
    }

    /// A note if a column says that these rows belong to several images or fields of view.
    fn doubt_samples(&self, rows: &[usize], column: usize, spelling: Spelling) -> Option<String> {
        let name = self.names_of(column).find(|name| names::is_sample(name))?;
        let label = |&row: &usize| self.label(row, column);
        let has_fraction = |&row: &usize| self.number(row, column).fract().abs() > 0.0;
        let count = BTreeSet::from_iter(rows.iter().map(label)).len();
        (count > 1 && count < rows.len() && !rows.iter().any(has_fraction)).then(|| {
            let one = spelling.with(Setting::Where, &format!("{name}={}", self.shown(rows[0], column)));
            format!("the rows have {count} values of {name:?}, and are all taken as one cloud; pick one as in {one}, or compare them with md-cli matrix --by")
        })
    }

    /// A note if the last of these rows may sum up the others.
    fn doubt_rows(&self, rows: &[usize], columns: &[usize], spelling: Spelling) -> Option<String> {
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
                        "{}, {label:?}, is taken as a point; to leave it out, pass {advice}",
                        self.location(row)
                    ));
                }
            }
        }
        let is_sum = |&column: &usize| {
            let sum: f64 = others.iter().map(|&row| self.number(row, column)).sum();
            let size: f64 = others.iter().map(|&row| self.number(row, column).abs()).sum();
            let in_last = self.number(last, column);
            // A cloud that is centred has the last point as minus the sum, and an even one both 0.
            (in_last - sum).abs() <= 1e-9 * size && in_last.abs() > 1e-6 * size
        };
        (others.len() > 4 && columns.iter().all(is_sum)).then(|| {
            format!("{} is taken as a point, but it is the total of the others; if it is no point, delete it", self.location(last))
        })
    }
}
