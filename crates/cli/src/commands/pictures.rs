//! Hands an answer to the page, or to the pictures if this build has them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use matchdist_report::{Overview, Page, Subject};

use super::answer::Answer;
use crate::output;

#[cfg_attr(not(feature = "plot"), expect(dead_code))]
pub enum Picture {
    Witness,
    /// With its resolution, if one was asked for.
    HeatMap(Option<usize>),
}

pub fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("html"))
}

pub fn check(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if !is_page(path) {
        drawing::check(path).with_context(|| path.display().to_string())?;
    }
    output::check_target(path, inputs)
}

pub fn brief_name(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

/// Without their folders, where that tells them apart.
fn brief_names(paths: [&str; 2]) -> [&str; 2] {
    let names = paths.map(brief_name);
    if names[0] == names[1] { paths } else { names }
}

pub fn draw(answer: &Answer, picture: Picture, path: &Path) -> Result<()> {
    let mut subjects = answer.subjects();
    [subjects[0].name, subjects[1].name] = brief_names(subjects.map(|subject| subject.name));
    let name = || path.display().to_string();
    if !is_page(path) {
        return drawing::draw(answer, subjects, picture, path).with_context(name);
    }
    let distance = answer.distance()?;
    let mut page = Page::new(subjects, &distance);
    page.report = answer.explained.as_ref();
    page.deadline = answer.deadline;
    page.corner = answer.corner();
    output::write(Some(path), page.html().with_context(name)?.as_bytes())
}

pub fn draw_overview(overview: &Overview, path: &Path) -> Result<()> {
    if is_page(path) {
        return Ok(matchdist_report::save(path, overview.html()?.as_bytes())?);
    }
    drawing::overview(overview, path)
}

#[cfg(not(feature = "plot"))]
mod drawing {
    use super::*;

    pub fn check(_: &Path) -> Result<()> {
        anyhow::bail!("this md-cli was built without the feature `plot`; it can write .html")
    }

    pub fn overview(_: &Overview, path: &Path) -> Result<()> {
        check(path)
    }

    pub fn draw(_: &Answer, _: [Subject; 2], _: Picture, path: &Path) -> Result<()> {
        check(path)
    }
}

#[cfg(feature = "plot")]
mod drawing {
    use matchdist_plot::Pair;
    use matchdist_report::{axis_names, rounded};

    use super::*;

    pub fn check(path: &Path) -> Result<()> {
        matchdist_plot::check_extension(path)
            .map_err(|error| anyhow::anyhow!("{error}, and a page's in .html"))
    }

    pub fn overview(overview: &Overview, path: &Path) -> Result<()> {
        Ok(matchdist_plot::overview(overview, path)?)
    }

    pub fn draw(
        answer: &Answer,
        subjects: [Subject; 2],
        picture: Picture,
        path: &Path,
    ) -> Result<()> {
        let report = answer.explained.as_ref();
        let scenes = report.map(|report| report.scenes(subjects)).unwrap_or_default();
        let explained = report.filter(|report| report.lives != [None, None]);
        let words = explained.map(|report| report.summary(subjects)).unwrap_or_default();
        let [a, b] = subjects.map(|subject| subject.name);
        let [Some(first), Some(second)] = subjects.map(|subject| subject.module.of_two()) else {
            let distance = rounded(answer.outcome.lower, 4);
            let title = format!("{a} against {b}: matching distance {distance}");
            return Ok(matchdist_plot::places(
                &title,
                &words,
                [(a, &scenes[0]), (b, &scenes[1])],
                path,
            )?);
        };
        let distance = answer.distance()?;
        let pair = Pair::new([(a, first), (b, second)], &distance)
            .labels(axis_names(&subjects).map(Some))
            .scenes(scenes.each_ref().map(Vec::as_slice))
            .explanation(report.map(|report| &report.explanation))
            .words(&words)
            .deadline(answer.deadline);
        Ok(match picture {
            Picture::Witness => pair.witness(path),
            Picture::HeatMap(Some(resolution)) => pair.heat_map(resolution, path),
            Picture::HeatMap(None) => pair.affordable_heat_map(path),
        }?)
    }
}
