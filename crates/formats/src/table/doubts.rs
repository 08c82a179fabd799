//! Rows and columns that would be taken as points and coordinates, but may be something else.

use std::collections::{BTreeMap, BTreeSet};

use super::roles::Role;
use super::{Sheet, field, names};
use crate::data::Log;
use crate::{Doubt, Options, Setting, Spelling};

/// Programs append up to this many rows of sums and means.
const MOST_SUMMARIES: usize = 6;

/// Goes through the `samples` of a `column` for labels that may be none, or one in two spellings.
pub(crate) fn review_labels(
    column: &str,
    samples: &[(String, Vec<usize>)],
    spelling: Spelling,
    log: &mut Log,
) {
    let mut notes = Vec::new();
    let mut spellings = BTreeMap::new();
    for (label, rows) in samples {
        let remedy = || {
            format!(
                "to leave it out, pass {}",
                spelling.with(Setting::Where, &format!("{column}!={label}"))
            )
        };
        if names::is_summary(label) && rows.len() == 1 {
            log.doubts.push(Doubt::new(
                format!("the row {label:?} may sum up the others"),
                remedy(),
                "it as a sample",
            ));
        } else if field::is_missing(label.as_bytes()) {
            notes.push(format!("{label:?} is taken as a sample; {}", remedy()));
        }
        let number = field::number(label.as_bytes()).filter(|number| number.abs() < 1e15);
        let plain = number.map_or(label.to_lowercase(), |number| number.to_string());
        if let Some(other) = spellings.insert(plain, label) {
            notes.push(format!("{other:?} and {label:?} are taken as two samples"));
        }
    }
    log.notes.extend(notes.into_iter().take(MOST_SUMMARIES));
}

impl Sheet<'_> {
    fn named_columns(&self, columns: &[usize]) -> Vec<(usize, &str)> {
        columns.iter().filter_map(|&c| Some((c, &self.names.get(c)?[..]))).collect()
    }

    /// The option that picks these columns.
    fn picking(&self, columns: &[usize], spelling: Spelling) -> String {
        let name = |&c: &usize| self.names.get(c).cloned().unwrap_or((c + 1).to_string());
        spelling.with(Setting::Columns, &Vec::from_iter(columns.iter().map(name)).join(","))
    }

    /// Those of the `columns` that the header calls coordinates, if it does so clearly.
    pub(super) fn coordinates_by_name(
        &self,
        columns: &[usize],
        options: &Options,
        log: &mut Log,
    ) -> Option<Vec<usize>> {
        let may_be_matrix = self.len() == columns.len()
            && columns.iter().enumerate().all(|(row, &column)| self.number(row, column) == 0.0);
        let proposal = names::coordinates(&self.named_columns(columns))?;
        let is_all = proposal.columns.len() == columns.len();
        if !options.allows_points() || may_be_matrix && !is_all || !proposal.is_sure && !is_all {
            return None;
        }
        if is_all {
            return Some(columns.into());
        }
        let picking = self.picking(&proposal.columns, options.spelling);
        let all = options.spelling.with(Setting::Columns, "*");
        log.notes.push(format!("the header names the coordinates, as {picking} would; {all} takes every column of numbers"));
        Some(proposal.columns)
    }

    /// A doubt if a column that is left out as text holds lists of numbers.
    pub(super) fn doubt_lists(&self, roles: &[Role]) -> Option<Doubt> {
        let has_list = |&column: &usize| {
            roles[column] != Role::Numbers
                && (0..self.len().min(4)).all(|row| field::is_list(self.text(row, column)))
        };
        let column = (0..roles.len()).find(has_list).filter(|_| self.len() > 0)?;
        let finding = format!("column {} holds lists of numbers", self.title(column));
        let remedy = "give each number a column, as numpy.stack does, and save no brackets";
        Some(Doubt::new(finding, remedy, "only the other columns").at(self.location(0)))
    }

    pub(super) fn is_whole(&self, column: usize) -> bool {
        self.column(column).all(|number| number.is_nan() || number.fract() == 0.0)
    }

    /// A doubt if these columns may be the points, or if some may be no coordinates.
    pub(super) fn doubt_columns(&self, columns: &[usize], options: &Options) -> Option<Doubt> {
        let doubt = |finding: String, kept: &[usize]| {
            let picking = self.picking(kept, options.spelling);
            let all = options.spelling.with(Setting::Columns, "*");
            Some(Doubt::new(
                finding,
                format!("pass {picking}, or {all}"),
                "all columns as coordinates",
            ))
        };
        let (height, width) = (self.len(), columns.len());
        if (1..=3).contains(&height) && width > 2 * height.max(2) {
            let finding = format!("there are only {height} rows, of {width} numbers");
            return Some(Doubt::new(
                finding,
                "if the columns are the points, transpose the table",
                "the rows as points",
            ));
        }
        if let Some(proposal) = names::coordinates(&self.named_columns(columns)) {
            return doubt(
                "the header does not tell which columns are the coordinates".into(),
                &proposal.columns,
            );
        }
        let (&first, rest) = columns.split_first()?;
        let is_axis =
            |column: usize| self.names.get(column).is_some_and(|name| names::is_axis(name));
        if height > 5 && width > 2 && !is_axis(first) && self.counts_rows(first) {
            return doubt(format!("column {} counts the rows", self.title(first)), rest);
        }
        // Without names, a few whole numbers in one of three columns are layers in space.
        let (whole, others): (Vec<usize>, Vec<usize>) =
            columns.iter().partition(|&&c| self.is_whole(c));
        let &[class] = &whole[..] else { return None };
        let kinds = BTreeSet::from_iter(self.column(class).map(f64::to_bits)).len();
        let is_outer = class == first || Some(&class) == columns.last();
        let may_be_class = width > 3 || width > 2 && !self.names.is_empty() && !is_axis(class);
        if is_outer && may_be_class && (2..=height / 3).contains(&kinds) {
            return doubt(format!("column {} looks like a class", self.title(class)), &others);
        }
        None
    }

    /// The volume of the box around some rows.
    fn volume(&self, rows: &[usize], columns: &[usize]) -> f64 {
        let side = |&column: &usize| {
            let numbers = rows.iter().map(|&row| self.number(row, column));
            numbers.clone().fold(f64::MIN, f64::max) - numbers.fold(f64::MAX, f64::min)
        };
        columns.iter().map(side).product()
    }

    /// A doubt if another column says that these rows are several images, one upon the other. Samples
    /// that share an embedding, and tiles that lie side by side, get a note.
    pub(super) fn doubt_samples(
        &self,
        rows: &[usize],
        columns: &[usize],
        spelling: Spelling,
        log: &mut Log,
    ) -> Option<Doubt> {
        for column in (0..self.names.len()).filter(|column| !columns.contains(column)) {
            let Some(name) = self.names_of(column).find(|name| names::is_sample(name)) else {
                continue;
            };
            let mut samples = BTreeMap::<_, Vec<usize>>::new();
            for &row in rows {
                samples.entry(self.label(row, column)).or_default().push(row);
            }
            let has_fraction = rows.iter().any(|&row| self.number(row, column).fract().abs() > 0.0);
            if has_fraction || !(2..rows.len()).contains(&samples.len()) {
                continue;
            }
            let finding = format!("the rows have {} values of {name:?}", samples.len());
            let covered: f64 = samples.values().map(|rows| self.volume(rows, columns)).sum();
            let are_tiles = names::is_part(name) && covered <= 1.1 * self.volume(rows, columns);
            if are_tiles
                || columns.len() > 3
                || names::embedding(&self.named_columns(columns)).is_some()
            {
                log.notes.push(format!("{finding}, and are taken as one cloud"));
                continue;
            }
            let one =
                spelling.with(Setting::Where, &format!("{name}={}", self.shown(rows[0], column)));
            let remedy =
                format!("pick one as in {one}, or split the table, as md-cli matrix --by does");
            return Some(Doubt::new(finding, remedy, "them as one cloud"));
        }
        None
    }

    /// A doubt if the last of these rows may sum up the others.
    pub(super) fn doubt_rows(
        &self,
        rows: &[usize],
        columns: &[usize],
        spelling: Spelling,
    ) -> Option<Doubt> {
        let (&last, others) = rows.split_last()?;
        let (body, tail) = rows.split_at(rows.len().saturating_sub(MOST_SUMMARIES).max(1));
        for &row in tail {
            for column in 0..self.row(row).len() {
                let label = String::from_utf8_lossy(self.text(row, column));
                let may_be_vector_of_word =
                    columns.len() > 3 && label.starts_with(char::is_lowercase);
                if names::is_summary(&label)
                    && !may_be_vector_of_word
                    && !body.iter().any(|&other| self.text(other, column) == label.as_bytes())
                {
                    let finding = format!("the row {label:?} may sum up the others");
                    let without =
                        spelling.with(Setting::Where, &format!("{}!={label}", column + 1));
                    let remedy = format!("to leave it out, pass {without}");
                    return Some(
                        Doubt::new(finding, remedy, "it as a point").at(self.location(row)),
                    );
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
        let doubt = Doubt::new(
            "this row is the total of the others",
            "if it is no point, delete it",
            "it as a point",
        );
        (others.len() > 4 && columns.iter().all(is_sum)).then(|| doubt.at(self.location(last)))
    }
}
