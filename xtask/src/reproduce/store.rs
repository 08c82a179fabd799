//! Finished runs, one JSON object a line, so that an interrupted command resumes.

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

const HEADER: &str = "{\"format\":1}\n";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    /// A hash of the two modules and the options.
    pub key: String,
    /// `None` at distance ∞.
    pub lower: Option<f64>,
    pub converged: bool,
    pub calls: u64,
    pub depth: u32,
    pub seconds: f64,
}

pub struct Store {
    file: File,
    runs: HashMap<String, Run>,
}

impl Store {
    pub fn open(path: &Path) -> Result<Self> {
        let opened = File::options().read(true).append(true).create(true).open(path);
        let mut file = opened.with_context(|| path.display().to_string())?;
        let mut text = String::new();
        file.read_to_string(&mut text)?;
        ensure!(
            text.is_empty() || text.starts_with(HEADER),
            "{}: not in format 1; choose another --out",
            path.display()
        );
        // A line that an interruption tore is ended here, and fails to parse.
        if !text.ends_with('\n') {
            file.write_all(if text.is_empty() { HEADER } else { "\n" }.as_bytes())?;
        }
        let runs = text.lines().filter_map(|line| serde_json::from_str::<Run>(line).ok());
        Ok(Self { file, runs: runs.map(|run| (run.key.clone(), run)).collect() })
    }

    pub fn get_or_run(&self, key: String, run: impl FnOnce(String) -> Result<Run>) -> Result<Run> {
        if let Some(stored) = self.runs.get(&key) {
            return Ok(stored.clone());
        }
        let run = run(key)?;
        (&self.file).write_all(format!("{}\n", serde_json::to_string(&run)?).as_bytes())?;
        Ok(run)
    }
}
