//! Three parameters, beside the exact distance of the first two and beside multipers.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use matchdist_bifiltration::Trifiltration;
use matchdist_input::formats::Setting;
use matchdist_input::{Input, Options};

use crate::compare::{python_peer, shown};
use crate::process::{Timing, command, measure, medians};
use crate::table::{Table, figure};

#[derive(Args)]
pub struct Arguments {
    /// A tab-separated table with columns a, b, dim and options: `--channels 1,2,3` or `--values A --values B`
    cases: PathBuf,
    /// A Python that has multipers
    #[arg(long, value_name = "PATH")]
    python: Option<PathBuf>,
    #[command(flatten)]
    timing: Timing,
}

#[derive(serde::Deserialize)]
struct Case {
    a: String,
    b: String,
    dim: usize,
    options: String,
}

fn scc(complex: &Trifiltration, top: usize) -> String {
    let layers =
        || (0..=top).rev().map(|dimension| (dimension, complex.skeleton().cells(dimension)));
    let sizes: String = layers().map(|layer| format!("{} ", layer.1.len())).collect();
    let rows = layers().flat_map(|(dimension, cells)| {
        (0..cells.len()).map(move |cell| {
            let grades =
                complex.grades(dimension, cell).iter().flatten().map(|value| format!("{value} "));
            let faces = cells.faces(cell).iter().map(|face| format!(" {face}"));
            grades.chain([";".into()]).chain(faces).chain(["\n".into()]).collect::<String>()
        })
    });
    format!("scc2020\n3\n{sizes}\n{}", rows.collect::<String>())
}

/// One input's flag, with its value for three parameters and for the first two.
fn setting(
    cases: &Path,
    case: &Case,
    side: usize,
    folder: &Path,
) -> Result<(Setting, [String; 2])> {
    match case.options.split_whitespace().collect::<Vec<_>>()[..] {
        ["--channels", all] => Ok((
            Setting::Channels,
            [all, all.rsplit_once(',').context("three channels")?.0].map(String::from),
        )),
        ["--values", a, "--values", b] => {
            let paths = [cases.with_file_name([a, b][side]), folder.join(format!("{side}.values"))];
            let first_two =
                |row: &str| row.split_whitespace().take(2).collect::<Vec<_>>().join(" ") + "\n";
            std::fs::write(
                &paths[1],
                std::fs::read_to_string(&paths[0])?.lines().map(first_two).collect::<String>(),
            )?;
            Ok((Setting::Values, paths.map(|path| path.display().to_string())))
        }
        _ => bail!("{}: cannot make two parameters of {:?}", cases.display(), case.options),
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ours = arguments.timing.binary()?;
    let limit = arguments.timing.limit();
    let cases = &arguments.cases;
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_path(cases)
        .with_context(|| cases.display().to_string())?;
    let mut table = Table::new([
        "Pair",
        "Dimension",
        "Distance",
        "0.1% (s)",
        "Exact, two parameters (ms)",
        "Ratio",
        "multipers (s)",
        "Share that it finds",
        "multipers / ours",
    ]);
    let mut ratios = [Vec::new(), Vec::new()];
    let folder = tempfile::tempdir()?;
    for case in reader.deserialize::<Case>() {
        let case = case?;
        let files = [&case.a, &case.b].map(|name| cases.with_file_name(name));
        let dimension = case.dim.to_string();
        let settings =
            [setting(cases, &case, 0, folder.path())?, setting(cases, &case, 1, folder.path())?];
        let call = |kind: usize, goal: &str| {
            let mut invocation = command(&ours, &files, &["-d", &dimension, goal]);
            for (setting, values) in &settings[..1 + usize::from(settings[0].0 == Setting::Values)]
            {
                invocation.arg(format!("--{}={}", setting.flag(), values[kind]));
            }
            invocation
        };
        let three = measure(&mut call(0, "--max-error=0.001"), limit)?;
        let [two] = medians([call(1, "--exact")], limit)?;
        let peer = arguments.python.as_ref().map(|python| {
            let converted = ["a.scc", "b.scc"].map(|name| folder.path().join(name));
            for ((file, target), (setting, values)) in files.iter().zip(&converted).zip(&settings) {
                let mut options = Options::default();
                let parts =
                    values[0].split(|letter| letter == ',' && *setting == Setting::Channels);
                parts.into_iter().try_for_each(|part| options.set(*setting, part))?;
                let input = Input::open(file, &options)?;
                if let Some((complex, dimension)) = input.trifiltration(Some(case.dim))? {
                    std::fs::write(target, scc(&complex, dimension + 1))?;
                }
            }
            python_peer(python, "three", &converted, &[&dimension], limit)
        });
        let peer = peer.transpose()?;
        let number = |output: &Option<String>| {
            output.as_ref().and_then(|text| text.trim().parse().ok()).unwrap_or(f64::NAN)
        };
        let [ratio, lead] = [
            three.seconds / two.seconds,
            peer.as_ref().map_or(f64::NAN, |run| run.seconds / three.seconds),
        ];
        ratios[0].push(ratio);
        ratios[1].push(lead);
        table.push([
            files.map(|file| file.file_stem().unwrap_or_default().display().to_string()).join(", "),
            dimension,
            figure(number(&three.output)),
            shown(&three),
            figure(1e3 * two.seconds),
            figure(ratio),
            peer.as_ref().map(shown).unwrap_or_default(),
            peer.map(|run| figure(number(&run.output) / number(&three.output))).unwrap_or_default(),
            figure(lead),
        ]);
    }
    let [ratio, lead] = ratios.map(|all| {
        figure((all.iter().map(|ratio| ratio.ln()).sum::<f64>() / all.len() as f64).exp())
    });
    table.push(["Geometric mean", "", "", "", "", &ratio, "", "", &lead].map(String::from));
    print!("{}", table.markdown());
    Ok(())
}
