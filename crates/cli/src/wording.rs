//! The library's notes and refusals on a set of modules, in the words of the command line.

use anyhow::anyhow;
use matchdist_collection::{Clip, Factors, Framed, Note, Refusal, Wishes};

use crate::output::note;

/// As in `a.csv and 3 more`.
pub fn first_and_more<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let mut names = names.into_iter();
    Some(match (names.next()?, names.count()) {
        (first, 0) => first.into(),
        (first, more) => format!("{first} and {more} more"),
    })
}

/// As the flags take them.
pub fn listed(numbers: &[f64], separator: &str) -> String {
    numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(separator)
}

/// The rounding as a share of the grades' extent.
pub fn precision(framed: &Framed) -> &'static str {
    if matches!(framed.factors(), Factors::Two(_)) { "1e-12" } else { "1e-9" }
}

pub fn refusal(refusal: Refusal, names: &[&str]) -> anyhow::Error {
    let wrong_length = |flag: &str, parameters: usize| {
        let count = if parameters == 2 { "two" } else { "three" };
        anyhow!("the inputs have {count} parameters, so {flag} takes {count} numbers")
    };
    match refusal {
        Refusal::Mixed { two, three } => anyhow!(
            "{} has two parameters and {} has three; give all inputs the same ones",
            names[two],
            names[three]
        ),
        Refusal::CornerLength(parameters) => wrong_length("--clip", parameters),
        Refusal::ScaleLength(parameters) => wrong_length("--scale", parameters),
        Refusal::Scale { sample: Some(sample), cause } => anyhow!("{}: {cause}", names[sample]),
        other => other.into(),
    }
}

pub fn give_notes(framed: &Framed, wishes: &Wishes, names: &[&str]) {
    for found in framed.notes() {
        match found {
            // Whoever names a corner means to remove what lies beyond it.
            Note::Erased { .. } if !matches!(wishes.clip, Some(Clip::Auto(_))) => {}
            Note::Erased { features: Some(count), samples } => {
                let names = first_and_more(samples.iter().map(|&sample| names[sample]));
                note(format!(
                    "--clip auto removes {count} features that are born at the largest value, in {}; --clip wide keeps them",
                    names.unwrap_or_default()
                ));
            }
            Note::Erased { features: None, .. } => note(
                "--clip auto removes whatever is born at a largest value; --clip wide keeps it",
            ),
            Note::NothingLeft(sample) => note(format!(
                "{}: nothing is left below the corner ({}) of --clip",
                names[*sample],
                listed(framed.corner().unwrap_or_default(), ", ")
            )),
        }
    }
}

/// Tells what the wishes came to, where the user has not given the numbers.
pub fn tell_frame(framed: &Framed, wishes: &Wishes) {
    let mut flags = Vec::new();
    if let (Some(corner), Some(Clip::Auto(_) | Clip::Wide(_))) = (framed.corner(), &wishes.clip) {
        flags.push(format!("--clip {}", listed(corner, ",")));
    }
    if matches!(wishes.scaling, Some(matchdist_collection::Scaling::Normalize(_))) {
        flags.push(format!("--scale {}", listed(&framed.factors().to_vec(), ",")));
    }
    if !flags.is_empty() {
        note(format!("to compare further inputs in the same way, give {}", flags.join(" ")));
    }
}
