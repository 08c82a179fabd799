//! A table with many samples.

use std::path::Path;

use matchdist_formats::{self as formats, Data};
use rustc_hash::FxHashMap;

use crate::error::InFile;
use crate::file::{self, name_of};
use crate::{Cause, Error, Input, Options};

impl Input {
    /// Reads a table with many samples: one input for each label in a `column`, in the order of the table.
    ///
    /// # Errors
    /// A file that is no table of points, or the first fault found.
    pub fn open_samples(
        path: impl AsRef<Path>,
        column: &str,
        options: &Options,
    ) -> Result<Vec<(String, Self)>, Error> {
        let name = name_of(path.as_ref());
        let mut reading = options.for_reading();
        reading.sample_column = Some(column.into());
        let Data::Samples(samples) = file::parse(path.as_ref(), &reading, formats::read)?.data
        else {
            return Err(Cause::Unsupported(format!(
                "this is no table, so it has no column {column:?}"
            )))
            .in_file(&name);
        };
        let mut inputs = Vec::new();
        let mut faults = Vec::new();
        for (label, parsed) in samples {
            match Self::from_parsed(&name, parsed, options) {
                Ok(input) => inputs.push((label, input)),
                Err(error) => faults.push((label, error)),
            }
        }
        let of_sample = |label: &str| format!("{name} ({column}={label})");
        let mut faults = faults.into_iter();
        if let Some((label, mut first)) = faults.next() {
            first.name = of_sample(&label);
            let others = Vec::from_iter(
                faults.map(|(label, error)| format!("{}: {}", of_sample(&label), error.cause)),
            );
            return Err(first.after(&others));
        }

        // A note that not all samples have names its own.
        let mut counts = FxHashMap::<String, usize>::default();
        for note in inputs.iter().flat_map(|(_, input)| &input.notes) {
            *counts.entry(note.clone()).or_default() += 1;
        }
        let count = inputs.len();
        for (label, input) in &mut inputs {
            for note in input.notes.iter_mut().filter(|note| counts[*note] < count) {
                *note = note.replacen(&name, &of_sample(label), 1);
            }
        }
        Ok(inputs)
    }
}
