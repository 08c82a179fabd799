//! From the paths on the command line to inputs, with all that is to be said about them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use anyhow::{Context, Result, bail, ensure};
use matchdist_input::Input;
use matchdist_input::formats::Setting;
use matchdist_input::{Trait, compare_traits};
use rayon::prelude::*;

use crate::arguments::Reading;
use crate::output::note;
use crate::progress::while_building;
use crate::wording::first_and_more;

pub fn check_standard_input(paths: &[impl AsRef<Path>]) -> Result<()> {
    ensure!(
        paths.iter().filter(|path| path.as_ref() == "-").count() < 2,
        "standard input can be only one of the inputs"
    );
    Ok(())
}

/// What the notes need to know of an input.
struct Account {
    name: String,
    notes: Vec<String>,
    traits: Vec<Trait>,
    /// The settings that were given and do not apply.
    idle: Vec<Setting>,
    /// How many a cloud has, and their names.
    coordinates: Option<(usize, String)>,
}

impl Account {
    fn of(input: &Input, reading: &Reading) -> Self {
        let idle =
            reading.given.iter().copied().filter(|&setting| !input.applies(setting)).collect();
        let count = input.points().and_then(|metric| metric.dimension());
        let coordinates = count.map(|count| (count, input.columns().join(", ")));
        Self {
            name: input.name().into(),
            notes: input.notes().into(),
            traits: input.traits().into(),
            idle,
            coordinates,
        }
    }
}

/// The notes that take all inputs to make.
fn compare(accounts: &[Account], reading: &Reading) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for &setting in &reading.given {
        let idle: Vec<_> =
            accounts.iter().filter(|account| account.idle.contains(&setting)).collect();
        let Some(names) = first_and_more(idle.iter().map(|account| &account.name[..])) else {
            continue;
        };
        if idle.len() == accounts.len() {
            bail!(Input::refusal_of_idle(setting, Default::default()));
        }
        notes.push(format!("--{} does not apply to {names}, and is ignored there", setting.flag()));
    }
    let traits = accounts.iter().map(|account| (&account.name[..], &account.traits[..]));
    compare_traits(traits, &reading.options.reading, &mut notes)?;
    let mut counts = BTreeSet::new();
    let clouds =
        accounts.iter().filter_map(|account| Some((&account.name, account.coordinates.as_ref()?)));
    let describe = |(name, (count, names)): (_, &(usize, String))| match &names[..] {
        "" => format!("{count} in {name}"),
        _ => format!("{count} in {name} ({names})"),
    };
    let mut kinds = Vec::new();
    for cloud @ (_, (count, _)) in clouds {
        if counts.insert(count) {
            kinds.push(describe(cloud));
        }
    }
    if kinds.len() > 1 {
        notes.push(format!(
            "the points have different numbers of coordinates: {}; --columns picks them",
            kinds.join(", ")
        ));
    }
    Ok(notes)
}

fn give_each_once(notes: impl Iterator<Item = String>) {
    let mut seen = BTreeSet::new();
    for text in notes {
        if seen.insert(text.clone()) {
            note(text);
        }
    }
}

/// What came of one input, which may have failed after it was read.
type Taken<T> = (Account, Result<T>);

/// Opens the inputs in parallel and applies `then` to each. Notes come in the order of the paths,
/// and the error names every bad input.
pub fn open_each<T: Send>(
    paths: &[PathBuf],
    reading: &Reading,
    then: impl Fn(Input) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    Ok(open_split(paths, reading, None, |_, input| then(input))?.into_iter().flatten().collect())
}

/// As [`open_each`], but with a column to split `by`, a file gives an input for each label.
pub fn open_split<T: Send>(
    paths: &[PathBuf],
    reading: &Reading,
    by: Option<&str>,
    then: impl Fn(Option<String>, Input) -> Result<T> + Sync,
) -> Result<Vec<Vec<T>>> {
    check_standard_input(paths)?;
    let options =
        paths.iter().enumerate().map(|(index, path)| reading.options(path, index, paths.len()));
    let tasks: Vec<_> = paths.iter().zip(options.collect::<Result<Vec<_>>>()?).collect();
    let take = |label: Option<String>, input: Input| {
        if input.applies(Setting::Values) {
            reading.check_values(paths.len())?;
        }
        let account = Account::of(&input, reading);
        let sample = label.as_ref().map(|label| format!("sample {label}"));
        let value = then(label, input);
        Ok((
            account,
            match sample {
                Some(sample) => value.context(sample),
                None => value,
            },
        ))
    };
    let open = |(path, options): &(&PathBuf, _)| -> Result<Vec<Taken<T>>> {
        let Some(column) = by else { return Ok(vec![take(None, Input::open(path, options)?)?]) };
        let samples = Input::open_samples(path, column, options)?.into_par_iter();
        samples.map(|(label, input)| take(Some(label), input)).collect()
    };
    let results: Vec<_> = while_building(paths.len(), |done| {
        let counted = |task| {
            let opened = open(task);
            done.fetch_add(1, Ordering::Relaxed);
            opened
        };
        tasks.par_iter().with_max_len(1).map(counted).collect()
    });
    let mut opened = Vec::new();
    let mut accounts = Vec::new();
    let mut faults = Vec::new();
    let mut before_faults = Vec::new();
    let lacked_memory = |error: &anyhow::Error| {
        error.downcast_ref().is_some_and(matchdist_input::Error::is_out_of_memory)
    };
    for (result, task) in results.into_iter().zip(&tasks) {
        // What did not fit beside the other inputs may fit alone.
        let is_cramped = match &result {
            Ok(all) => all.iter().any(|(_, value)| value.as_ref().is_err_and(lacked_memory)),
            Err(error) => lacked_memory(error),
        };
        let (path, _) = task;
        match if is_cramped && path.is_file() { open(task) } else { result } {
            Ok(all) => {
                let mut values = Vec::new();
                for (account, value) in all {
                    accounts.push(account);
                    match value {
                        Ok(value) => values.push(value),
                        Err(error) => faults.push(format!("{error:#}")),
                    }
                }
                opened.push(values);
            }
            Err(error) => {
                let refusal = error.downcast_ref::<matchdist_input::Error>();
                before_faults.extend_from_slice(refusal.map_or(&[], |refusal| refusal.notes()));
                faults.push(format!("{error:#}"));
            }
        }
    }
    give_each_once(accounts.iter().flat_map(|account| account.notes.clone()).chain(before_faults));
    faults.dedup();
    ensure!(faults.is_empty(), faults.join("\n"));
    give_each_once(compare(&accounts, reading)?.into_iter());
    Ok(opened)
}
