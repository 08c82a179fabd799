//! Rows of numbers, as scripts, spreadsheets and people write them.

mod columns;
mod comments;
mod dialect;
mod doubts;
mod field;
mod header;
pub(crate) mod names;
mod roles;
mod selection;
mod sheet;

use std::ops::Range;

pub(crate) use dialect::mixes_blanks_and_tight_commas;
pub(crate) use doubts::review_labels;
use matchdist_bifiltration::Grade;
use roles::Role;
pub(crate) use selection::listed;
pub(crate) use sheet::Sheet;

use crate::data::Log;
use crate::error::{Error, Locate, Location, Result, quoted};
use crate::{Doubt, Options, Setting};

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub at: Location,
    pub numbers: &'a [f64],
}

pub(crate) fn require_finite(at: impl Locate, numbers: &[f64]) -> Result<()> {
    match numbers.iter().find(|&&number| !Grade::new(number, 0.0).is_valid()) {
        Some(number) => {
            Err(Error::invalid(at, format!("{number:e} is not a finite number within ±1e150")))
        }
        None => Ok(()),
    }
}

/// The numbers of a [`Sheet`] that count.
#[derive(Default)]
pub(crate) struct Table {
    numbers: Vec<f64>,
    /// Where each row stood, and where it is in `numbers`.
    rows: Vec<(Location, Range<usize>)>,
    /// Of the columns that were kept; none without a header.
    pub names: Vec<String>,
    /// Whether the options or their names say that these are coordinates.
    pub is_picked: bool,
    /// Whether the lines of the rows mean anything.
    pub has_lines: bool,
    /// The column that holds the function, if one was asked for.
    pub values: Vec<f64>,
    /// `Some` if rows and columns have the same labels, and true if those are words.
    pub labelled_alike: Option<bool>,
    /// These two apply if the rows turn out to be points.
    pub doubts: Vec<Doubt>,
    pub note: Option<String>,
}

impl Table {
    /// For tables whose columns have fixed meanings. Only what surely is no data is left out.
    pub fn of_fixed_columns(sheet: &Sheet, notes: &mut Vec<String>) -> Result<Self> {
        let roles = sheet.roles(false, None);
        sheet.note_left_out(&roles, notes);
        let columns: Vec<usize> = (0..roles.len()).filter(|&c| roles[c] == Role::Numbers).collect();
        Self::gather(sheet, &(0..sheet.len()).collect::<Vec<_>>(), &columns, None)
    }

    /// Every field must be a number.
    pub fn of_all(sheet: &Sheet) -> Result<Self> {
        let all = |len: usize| (0..len).collect::<Vec<_>>();
        Self::gather(sheet, &all(sheet.len()), &all(sheet.width()), None)
    }
}

/// What the columns of a sheet mean. That is settled once, whichever rows are taken.
#[derive(Default)]
pub(crate) struct Layout {
    pub columns: Vec<usize>,
    pub function: Option<usize>,
    labelled_alike: Option<bool>,
    is_picked: bool,
    doubt: Option<Doubt>,
}

impl Layout {
    pub fn settle(sheet: &Sheet, options: &Options, log: &mut Log) -> Result<Self> {
        let find =
            |name: &Option<String>| name.as_deref().map(|name| sheet.find_column(name)).transpose();
        let function = find(&options.function_column)?;
        let sample = find(&options.sample_column)?;
        let mut columns = sheet.find_columns(&options.columns)?;
        if let Some(twice) = (1..columns.len()).find(|&k| columns[..k].contains(&columns[k])) {
            return Err(Error::invalid(
                None,
                format!("column {} is picked twice", sheet.title(columns[twice])),
            ));
        }
        let mut layout = Self { function, ..Self::default() };
        if !columns.is_empty() {
            layout.is_picked = true;
        } else if let Some(in_order) = sheet.columns_labelled_alike() {
            sheet.note_left_out(&[Role::Labels], &mut log.notes);
            layout.labelled_alike = Some(sheet.number(0, 0).is_nan());
            columns = in_order;
        } else {
            let mut roles = sheet.roles(options.allows_points(), sample);
            function.into_iter().chain(sample).for_each(|column| roles[column] = Role::Numbers);
            sheet.note_left_out(&roles, &mut log.notes);
            let is_free = |&column: &usize| ![sample, function].contains(&Some(column));
            columns.extend((0..roles.len()).filter(is_free).filter(|&c| roles[c] == Role::Numbers));
            if options.all_columns {
                layout.is_picked = true;
            } else if let Some(named) = sheet.coordinates_by_name(&columns, options, log) {
                layout.is_picked = true;
                columns = named;
            } else {
                log.doubts.extend(sheet.doubt_lists(&roles));
                layout.doubt = sheet.doubt_columns(&columns, options);
            }
        }
        columns.retain(|&column| Some(column) != function);
        Ok(Self { columns, ..layout })
    }

    pub fn table(
        &self,
        sheet: &Sheet,
        rows: &[usize],
        options: &Options,
        log: &mut Log,
    ) -> Result<Table> {
        let mut table = Table::gather(sheet, rows, &self.columns, Some(options))?;
        if let Some(column) = self.function {
            table.values = Table::gather(sheet, rows, &[column], Some(options))?.numbers;
            if let Some(&row) = rows.iter().find(|&&row| sheet.number(row, column).is_nan()) {
                return Err(not_a_number(sheet, row, column, None));
            }
        }
        table.labelled_alike = self.labelled_alike;
        table.is_picked = self.is_picked;
        if options.allows_points() && self.labelled_alike.is_none() {
            table.doubts.extend(self.doubt.clone());
            table.doubts.extend(sheet.doubt_samples(rows, &self.columns, options.spelling, log));
            table.doubts.extend(sheet.doubt_rows(rows, &self.columns, options.spelling));
            let whole = self.columns.iter().filter(|&&column| sheet.is_whole(column)).count();
            let are_mixed = self.columns.len() == 3 && (1..3).contains(&whole);
            if !self.is_picked && (self.columns.len() > 3 || are_mixed) {
                let all = listed(self.columns.iter().map(|&column| sheet.title(column)));
                let option = options.spelling.of(Setting::Columns);
                table.note = Some(format!(
                    "columns {all} are all taken as coordinates; to choose, pass {option}"
                ));
            }
        }
        Ok(table)
    }
}

impl Table {
    fn gather(
        sheet: &Sheet,
        rows: &[usize],
        columns: &[usize],
        options: Option<&Options>,
    ) -> Result<Self> {
        sheet.require_one_decimal_mark(columns)?;
        if columns.is_empty() && !rows.is_empty() {
            return Err(Error::invalid(sheet.location(rows[0]), "no column of numbers is left"));
        }
        let names = columns.iter().filter_map(|&column| sheet.names.get(column).cloned()).collect();
        let mut table = Self { names, has_lines: sheet.has_lines(), ..Self::default() };
        let picked = options.is_some_and(|options| !options.columns.is_empty());
        let is_triangle = !picked && is_triangle(sheet, rows, columns);
        for &row in rows {
            let cells = sheet.row(row);
            let start = table.numbers.len();
            // Rows may differ in length, but one with a header must fill it.
            let may_end = !picked && sheet.names.is_empty();
            for &column in columns.iter().take_while(|&&column| column < cells.len() || !may_end) {
                match cells.get(column) {
                    Some(number) if !number.is_nan() => table.numbers.push(*number),
                    _ if is_triangle && field::is_missing(sheet.text(row, column)) => {}
                    _ => return Err(not_a_number(sheet, row, column, options)),
                }
            }
            if table.numbers.len() > start {
                table.rows.push((sheet.location(row), start..table.numbers.len()));
            } else if !is_triangle {
                return Err(not_a_number(sheet, row, columns[0], options));
            }
        }
        Ok(table)
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().map(|(at, span)| Row { at: *at, numbers: &self.numbers[span.clone()] })
    }
}

/// Whether the numbers fill one half of a square, and leave the other half blank.
fn is_triangle(sheet: &Sheet, rows: &[usize], columns: &[usize]) -> bool {
    let count = |&row: &usize| {
        let cells = sheet.row(row);
        let present = columns.iter().map_while(|&column| cells.get(column));
        present.skip_while(|n| n.is_nan()).take_while(|n| !n.is_nan()).count()
    };
    let steps = |step: isize| {
        rows.windows(2)
            .all(|pair| count(&pair[0]).checked_add_signed(step) == Some(count(&pair[1])))
    };
    rows.len() > 2
        && (steps(1) && count(&rows[0]) <= 1 || steps(-1) && count(&rows[rows.len() - 1]) <= 1)
}

fn not_a_number(sheet: &Sheet, row: usize, column: usize, options: Option<&Options>) -> Error {
    let found = match sheet.text(row, column) {
        [] => "an empty field".into(),
        text => quoted(text),
    };
    let can_pick = options.filter(|options| options.columns.is_empty() && sheet.width() > 2);
    let advice = can_pick.map(|options| {
        format!("; {} picks the coordinates", options.spelling.of(Setting::Columns))
    });
    let cause = format!(
        "expected a number in column {}, found {found}{}",
        sheet.title(column),
        advice.unwrap_or_default()
    );
    Error::malformed(sheet.location(row), cause)
}
