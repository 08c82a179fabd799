//! What is to be said of several inputs together, once they themselves are gone.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use matchdist_input::formats::Setting;
use matchdist_input::{Input, Trait, compare_traits};

use crate::arguments::Reading;
use crate::wording::first_and_more;

/// What the notes need to know of an input.
pub struct Account {
    name: String,
    pub notes: Vec<String>,
    traits: Vec<Trait>,
    /// The settings that were given and do not apply.
    idle: Vec<Setting>,
    /// How many a cloud has, and their names.
    coordinates: Option<(usize, String)>,
}

impl Account {
    pub fn of(input: &Input, reading: &Reading) -> Self {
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
pub fn compare(accounts: &[Account], reading: &Reading) -> Result<Vec<String>> {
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
    notes.extend(differing_coordinates(accounts));
    Ok(notes)
}

fn differing_coordinates(accounts: &[Account]) -> Option<String> {
    let mut counts = BTreeSet::new();
    let mut kinds = Vec::new();
    for Account { name, coordinates, .. } in accounts {
        match coordinates {
            Some((count, _)) if !counts.insert(count) => {}
            Some((count, names)) if names.is_empty() => kinds.push(format!("{count} in {name}")),
            Some((count, names)) => kinds.push(format!("{count} in {name} ({names})")),
            None => {}
        }
    }
    let listed = kinds.join(", ");
    (kinds.len() > 1).then(|| {
        format!("the points have different numbers of coordinates: {listed}; --columns picks them")
    })
}
