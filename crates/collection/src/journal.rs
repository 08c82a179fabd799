use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use matchdist_matching::{Grade, Presentation};
use rayon::prelude::*;

use crate::key::{self, Digest, Key, digest};
use crate::{Entry, Error};

const HEADER: &str = "matchdist journal 1\n";

/// The second line of a journal tells which presentations it knows modules by. Any release passes over it.
const COMMENT: &str = "# Rips by sweeps";
const FIRST_COMMENT: &str = "# function-Rips by the sweep";

/// How long ago a journal was begun.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Age {
    Current,
    /// When only the loops of function-Rips were swept.
    OneSweep,
    BeforeSweeps,
}

/// A file to which each finished pair is appended at once.
///
/// A record is named by the content of its two modules and by the options. So a changed input or
/// option finds no record, and an unchanged pair finds its own under any file name or order.
#[derive(Debug)]
pub struct Journal {
    file: File,
    stored: HashMap<Key, Entry>,
    modules: HashSet<Digest>,
    /// For a module's digest, that of an older presentation of it.
    aliases: HashMap<Digest, Digest>,
    age: Age,
}

/// All minimal presentations of one module have the same.
fn sorted_grades(module: &Presentation) -> [Vec<Grade>; 2] {
    [module.generators(), module.relations()].map(|grades| {
        let mut grades = grades.to_vec();
        grades.sort_by(|p, q| p.x.total_cmp(&q.x).then(p.y.total_cmp(&q.y)));
        grades
    })
}

fn line(key: Key, entry: Entry) -> String {
    let [options, a, b] = key;
    let Entry { lower, upper, rounding, converged } = entry;
    let record =
        format!("{options:032x} {a:032x} {b:032x} {lower:?} {upper:?} {rounding:?} {converged}");
    format!("{record} {:08x}\n", checksum(&record))
}

fn checksum(record: &str) -> u32 {
    digest(record.bytes().map(u64::from)) as u32
}

/// `None` for a line that a kill has torn.
fn parse(line: &str) -> Option<(Key, Entry)> {
    let (record, check) = line.rsplit_once(' ')?;
    let [options, a, b, lower, upper, rounding, converged] =
        record.split(' ').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let [options, a, b] = [options, a, b].map(|word| u128::from_str_radix(word, 16).ok());
    let [lower, upper, rounding] = [lower, upper, rounding].map(|word| word.parse().ok());
    let entry = Entry {
        lower: lower?,
        upper: upper?,
        rounding: rounding?,
        converged: converged.parse().ok()?,
    };
    (u32::from_str_radix(check, 16) == Ok(checksum(record))).then_some(([options?, a?, b?], entry))
}

impl Journal {
    /// Opens a journal, or starts one.
    ///
    /// # Errors
    /// A file that cannot be opened for writing, or is no journal in this format.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let text = String::from_utf8_lossy(&bytes);
        if let Some(missing) = HEADER.strip_prefix(&*text) {
            file.write_all(format!("{missing}{COMMENT}\n").as_bytes())?;
        } else if text.lines().next() != HEADER.lines().next() {
            return Err(Error::UnknownJournal);
        } else if !text.ends_with('\n') {
            file.write_all(b"\n")?;
        }
        let stored: HashMap<Key, Entry> = text.lines().filter_map(parse).collect();
        Ok(Self {
            file,
            modules: stored.keys().flat_map(|&[_, a, b]| [a, b]).collect(),
            stored,
            aliases: HashMap::new(),
            age: match text.lines().nth(1) {
                Some(COMMENT) => Age::Current,
                Some(FIRST_COMMENT) => Age::OneSweep,
                _ => Age::BeforeSweeps,
            },
        })
    }

    /// The number of pairs that the file held when it was opened.
    pub fn stored(&self) -> usize {
        self.stored.len()
    }

    #[doc(hidden)]
    pub fn age(&self) -> Age {
        self.age
    }

    /// Looks among the `older` presentations of each of the `modules` for one that it has records of.
    pub(crate) fn learn_aliases<I: Iterator<Item = Presentation>>(
        &mut self,
        modules: &[&Presentation],
        older: impl Fn(usize) -> I + Sync,
    ) {
        let digests: Vec<Digest> = modules.iter().map(|module| key::of_module(module)).collect();
        if self.age == Age::Current || self.modules.is_subset(&digests.iter().copied().collect()) {
            return;
        }
        let alias = |index: usize| {
            let is_same =
                |other: &Presentation| sorted_grades(other) == sorted_grades(modules[index]);
            let mut names = older(index).filter(is_same).map(|other| key::of_module(&other));
            Some((digests[index], names.find(|name| self.modules.contains(name))?))
        };
        self.aliases = (0..modules.len()).into_par_iter().filter_map(alias).collect();
    }

    pub(crate) fn get(&self, &[options, a, b]: &Key) -> Option<Entry> {
        let names = |module: Digest| [module].into_iter().chain(self.aliases.get(&module).copied());
        let mut pairs = names(a).flat_map(|a| names(b).map(move |b| [options, a.min(b), a.max(b)]));
        pairs.find_map(|key| self.stored.get(&key).copied())
    }

    /// One write in append mode, so that records of several threads do not mix.
    pub(crate) fn append(&self, key: Key, entry: Entry) -> std::io::Result<()> {
        (&self.file).write_all(line(key, entry).as_bytes())
    }
}
