use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use matchdist_collection::{Entry, Error, Job, Journal, Progress};
use matchdist_matching::rounding_matters;

use super::tables::{self, Labels};
use crate::inputs::Loaded;
use crate::{Status, arguments, interrupt, output, wording};

/// The bar, which shows on a terminal only, and the count of pairs that the journal had.
struct Watch {
    bar: ProgressBar,
    resumed: AtomicUsize,
}

impl Watch {
    fn new() -> Result<Self> {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} pairs, {eta} left")?;
        let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
        Ok(Self { bar, resumed: 0.into() })
    }

    fn observe(&self, progress: Progress) -> ControlFlow<()> {
        if progress.done as u64 != self.bar.position() {
            self.bar.set_length(progress.total as u64);
            self.bar.set_position(progress.done as u64);
        }
        if self.resumed.fetch_max(progress.resumed, Ordering::Relaxed) < progress.resumed {
            self.bar.reset_eta();
        }
        interrupt::poll()
    }
}

fn check_targets(arguments: &arguments::Matrix, paths: &[PathBuf]) -> Result<()> {
    let inputs = arguments.modules.reading.files(paths)?;
    for path in arguments.output.iter().chain(&arguments.upper) {
        output::check_target(path, &inputs)?;
        ensure!(
            arguments.nearest.is_none() || !tables::is_npy(path),
            "{}: --nearest writes CSV",
            path.display()
        );
    }
    let is_upper = |other: Option<&Path>| {
        arguments.upper.as_deref().zip(other).is_some_and(|(a, b)| output::is_same(a, b))
    };
    ensure!(!is_upper(arguments.output.as_deref()), "--upper and --output name the same file");
    ensure!(
        !is_upper(journal_path(arguments).as_deref()),
        "--upper names the journal of --output, which would be lost"
    );
    Ok(())
}

fn journal_path(arguments: &arguments::Matrix) -> Option<PathBuf> {
    let is_file =
        |path: &&Path| *path != "-" && path.metadata().map_or(true, |found| found.is_file());
    arguments.output.as_deref().filter(is_file).map(|path| output::with_suffix(path, ".resume"))
}

fn row_count(arguments: &arguments::Matrix, loaded: &Loaded) -> usize {
    loaded.origins.partition_point(|origin| origin.file < arguments.inputs.len())
}

/// Runs `work` on the job. `None` if it was interrupted.
fn run<T>(
    arguments: &arguments::Matrix,
    loaded: &Loaded,
    journal: Option<&Journal>,
    work: impl FnOnce(Job) -> Result<T, Error>,
) -> Result<Option<T>> {
    let name = || journal_path(arguments).unwrap_or("matrix".into()).display().to_string();
    let options = arguments.search.options();
    let watch = Watch::new()?;
    let observer = |progress| watch.observe(progress);
    let ask = |modules, scale, limit| loaded.by_data(modules, scale, limit);
    let queries = (!arguments.against.is_empty()).then(|| row_count(arguments, loaded));
    let mut job = loaded.framed.job(queries, &options).informed(&ask).observer(&observer);
    if let Some(journal) = journal {
        job = job.journal(journal);
    }
    let result = interrupt::during(|| work(job));
    let resumed = watch.resumed.load(Ordering::Relaxed);
    drop(watch);
    let result = match result {
        Err(Error::Cancelled) => {
            output::say(if journal.is_some() {
                "interrupted; the same command resumes"
            } else {
                "interrupted"
            });
            return Ok(None);
        }
        Err(Error::Io(error)) => return Err(error).with_context(name),
        result => result?,
    };
    match journal.map_or(0, |journal| journal.stored()) {
        0 => {}
        stored if resumed >= stored => {
            output::note(format!("{}: resumed {resumed} finished pairs", name()))
        }
        stored => output::note(format!(
            "{}: resumed {resumed} finished pairs; {} more were not used, since an input or an option has changed",
            name(),
            stored - resumed
        )),
    }
    Ok(Some(result))
}

fn explain<'a>(entries: impl Iterator<Item = &'a Entry> + Clone, loaded: &Loaded) -> Status {
    let infinite = entries.clone().filter(|entry| entry.lower.is_infinite()).count();
    if infinite > 0 {
        output::say(format!(
            "{infinite} entries are infinite: their inputs have different numbers of bars that never die; --clip wide or --clip X,Y makes them finite"
        ));
    }
    let blurred = entries.clone().filter(|entry| rounding_matters(entry.lower, entry.rounding));
    if let Some(most) = blurred.clone().map(|entry| entry.rounding).reduce(f64::max) {
        output::note(format!(
            "{} entries hold only up to a rounding of {most:.1e}, which is {} of the grades' extent",
            blurred.count(),
            wording::precision(&loaded.framed)
        ));
    }
    match entries.filter(|entry| !entry.converged).count() {
        0 => Status::Done,
        open => {
            output::say(format!(
                "the accuracy was not reached in {open} entries; each is a lower bound"
            ));
            Status::Unfinished
        }
    }
}

pub fn matrix(arguments: &arguments::Matrix) -> Result<Status> {
    let paths = [&arguments.inputs[..], &arguments.against].concat();
    check_targets(arguments, &paths)?;
    let loaded = Loaded::new(&paths, arguments.by.as_deref(), false, &arguments.modules)?;
    wording::tell_frame(&loaded.framed, &arguments.modules.wishes());
    let open = |path: PathBuf| Journal::open(&path).with_context(|| path.display().to_string());
    let mut journal = journal_path(arguments).map(open).transpose()?;
    if let Some(journal) = &mut journal {
        loaded.recognise(journal, &paths, &arguments.modules.reading);
    }
    let names: Vec<String> = loaded.origins.iter().map(|origin| origin.name.clone()).collect();
    let (rows, columns) = names.split_at(row_count(arguments, &loaded));
    let labels = Labels { rows, columns: if columns.is_empty() { rows } else { columns } };
    let target = arguments.output.as_deref();
    if let Some(count) = arguments.nearest {
        let Some(lists) =
            run(arguments, &loaded, journal.as_ref(), |job| job.nearest(count.get()))?
        else {
            return Ok(Status::Unfinished);
        };
        output::write(target, &tables::nearest(&labels, &lists)?)?;
        return Ok(explain(lists.iter().flatten().map(|neighbour| &neighbour.distance), &loaded));
    }
    let Some(entries) = run(arguments, &loaded, journal.as_ref(), |job| job.matrix())? else {
        return Ok(Status::Unfinished);
    };
    output::write(target, &tables::matrix(target, &labels, &entries, |entry| entry.lower)?)?;
    if let Some(path) = arguments.upper.as_deref() {
        output::write(
            Some(path),
            &tables::matrix(Some(path), &labels, &entries, |entry| entry.upper)?,
        )?;
    }
    Ok(explain(entries.iter().flatten(), &loaded))
}
