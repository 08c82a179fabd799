//! From the paths on the command line to inputs, with all that is to be said about them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use anyhow::{Context, Result, ensure};
use matchdist_input::formats::Setting;
use matchdist_input::{Error, Input, Options};
use rayon::prelude::*;

use crate::accounts::{self, Account};
use crate::arguments::Reading;
use crate::output::note;
use crate::progress::while_building;

pub fn check_standard_input(paths: &[impl AsRef<Path>]) -> Result<()> {
    ensure!(
        paths.iter().filter(|path| path.as_ref() == "-").count() < 2,
        "standard input can be only one of the inputs"
    );
    Ok(())
}

fn give_each_once<'a>(notes: impl Iterator<Item = &'a String>) {
    let mut seen = BTreeSet::new();
    for text in notes {
        if seen.insert(text) {
            note(text);
        }
    }
}

/// What came of one input. Without an account, it failed before it had been read.
struct Opened<T> {
    account: Option<Account>,
    value: Result<T>,
}

impl<T> Opened<T> {
    fn refusal(&self) -> Option<&Error> {
        self.value.as_ref().err()?.downcast_ref()
    }

    fn notes(&self) -> &[String] {
        match &self.account {
            Some(account) => &account.notes,
            None => self.refusal().map_or(&[], Error::notes),
        }
    }
}

/// The inputs in one file, each with its label if there is a column to split it `by`.
fn read(path: &Path, options: &Options, by: Option<&str>) -> Result<Vec<(Option<String>, Input)>> {
    let Some(column) = by else { return Ok(vec![(None, Input::open(path, options)?)]) };
    let samples = Input::open_samples(path, column, options)?;
    Ok(samples.into_iter().map(|(label, input)| (Some(label), input)).collect())
}

/// Opens the files in parallel, and applies `then` to each input in them. Notes come in the order of the
/// paths, and the error names every bad input.
pub fn open<T: Send>(
    paths: &[PathBuf],
    reading: &Reading,
    by: Option<&str>,
    then: impl Fn(Option<String>, Input) -> Result<T> + Sync,
) -> Result<Vec<Vec<T>>> {
    check_standard_input(paths)?;
    let options_of = |file: usize| reading.options(&paths[file], file, paths.len());
    let options: Vec<Options> = (0..paths.len()).map(options_of).collect::<Result<_>>()?;
    let take = |(label, input): (Option<String>, Input)| {
        if input.applies(Setting::Values)
            && let Err(error) = reading.check_values(paths.len())
        {
            return Opened { account: None, value: Err(error) };
        }
        let account = Some(Account::of(&input, reading));
        let value = match label {
            Some(label) => then(Some(label.clone()), input).context(format!("sample {label}")),
            None => then(None, input),
        };
        Opened { account, value }
    };
    let open_file = |file: usize| match read(&paths[file], &options[file], by) {
        Ok(inputs) => inputs.into_par_iter().map(take).collect(),
        Err(error) => vec![Opened { account: None, value: Err(error) }],
    };
    let mut files: Vec<Vec<Opened<T>>> =
        while_building(paths.len(), &reading.options.progress, |done| {
            let counted = |file| {
                let opened = open_file(file);
                done.fetch_add(1, Ordering::Relaxed);
                opened
            };
            (0..paths.len()).into_par_iter().with_max_len(1).map(counted).collect()
        });
    // What did not fit beside the other inputs may fit alone.
    for (file, opened) in files.iter_mut().enumerate() {
        if opened.iter().filter_map(Opened::refusal).any(Error::is_out_of_memory)
            && paths[file].is_file()
        {
            *opened = open_file(file);
        }
    }
    conclude(files, reading)
}

/// Gives the notes, and refuses all if any input failed.
fn conclude<T>(mut files: Vec<Vec<Opened<T>>>, reading: &Reading) -> Result<Vec<Vec<T>>> {
    give_each_once(files.iter().flatten().flat_map(Opened::notes));
    let errors = files.iter().flatten().filter_map(|opened| opened.value.as_ref().err());
    let mut faults: Vec<String> = errors.map(|error| format!("{error:#}")).collect();
    faults.dedup();
    ensure!(faults.is_empty(), faults.join("\n"));
    let mut all = Vec::new();
    for opened in files.iter_mut().flatten() {
        all.extend(opened.account.take());
    }
    give_each_once(accounts::compare(&all, reading)?.iter());
    files.into_iter().map(|file| file.into_iter().map(|opened| opened.value).collect()).collect()
}
