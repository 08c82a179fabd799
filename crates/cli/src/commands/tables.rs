//! The bytes of the files that `matrix` writes.

use std::path::Path;

use anyhow::Result;
use matchdist_collection::{Entry, Neighbour};
use npyz::WriterBuilder;

pub struct Labels<'a> {
    pub rows: &'a [String],
    pub columns: &'a [String],
}

pub fn is_npy(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("npy"))
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn as_text(name: &String) -> String {
    let is_formula =
        name.starts_with(['\t', '\r']) || name.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{name}") } else { name.clone() }
}

pub fn matrix(
    path: Option<&Path>,
    labels: &Labels,
    entries: &[Vec<Entry>],
    end: fn(&Entry) -> f64,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if path.is_some_and(is_npy) {
        let shape = [labels.rows.len() as u64, labels.columns.len() as u64];
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&shape)
            .writer(&mut bytes)
            .begin_nd()?;
        writer.extend(entries.iter().flatten().map(end))?;
        writer.finish()?;
        return Ok(bytes);
    }
    let mut writer = csv::Writer::from_writer(bytes);
    writer.write_record([String::new()].into_iter().chain(labels.columns.iter().map(as_text)))?;
    for (name, row) in labels.rows.iter().zip(entries) {
        writer.write_record(
            [as_text(name)].into_iter().chain(row.iter().map(|entry| end(entry).to_string())),
        )?;
    }
    Ok(writer.into_inner()?)
}

pub fn nearest(labels: &Labels, lists: &[Vec<Neighbour>]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["query", "rank", "neighbour", "lower", "upper"])?;
    for (query, list) in labels.rows.iter().zip(lists) {
        for (neighbour, rank) in list.iter().zip(1_usize..) {
            let [lower, upper] =
                [neighbour.distance.lower, neighbour.distance.upper].map(|end| end.to_string());
            writer.write_record([
                as_text(query),
                rank.to_string(),
                as_text(&labels.columns[neighbour.index]),
                lower,
                upper,
            ])?;
        }
    }
    Ok(writer.into_inner()?)
}
