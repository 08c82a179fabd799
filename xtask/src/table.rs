use std::path::Path;

use anyhow::Result;

/// Rows of text under a header.
pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self(vec![header.into_iter().map(|cell| cell.to_string()).collect()])
    }

    /// A short row is filled up with empty cells.
    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        let filled = row.into_iter().chain(std::iter::repeat(String::new()));
        self.0.push(filled.take(self.0[0].len()).collect());
    }

    pub fn markdown(&self) -> String {
        let mut lines: Vec<String> =
            self.0.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
        lines.insert(1, format!("|---|{}\n", "--:|".repeat(self.0[0].len() - 1)));
        lines.concat()
    }

    pub fn save_csv(&self, path: &Path) -> Result<()> {
        let mut writer = csv::Writer::from_path(path)?;
        self.0.iter().try_for_each(|row| writer.write_record(row))?;
        Ok(writer.flush()?)
    }
}

/// About three significant digits, and all of a whole part. Empty for NaN.
pub fn figure(value: f64) -> String {
    match value.abs() {
        _ if value.is_nan() => String::new(),
        100.0.. | 0.0 => format!("{value:.0}"),
        size => format!("{value:.*}", (2.0 - size.log10().floor()) as usize),
    }
}
