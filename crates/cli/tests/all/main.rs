//! md-cli as its users run it.

mod defaults;
mod doubts;
mod explain;
mod matrix;
mod show;
mod single;
mod tables;
mod three;

use std::path::Path;
use std::process::{Command, Stdio};

use matchdist_synthetic::{random_graph, seeded};
use tempfile::TempDir;

/// A folder with a copy of the fixtures, in which commands run.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for entry in Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../../fixtures")
            .read_dir()
            .unwrap()
            .flatten()
        {
            std::fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap_or_default()
    }

    /// Returns their names.
    fn write_graphs(&self, count: u64, vertices: u32) -> String {
        let write = |seed| {
            self.write(
                &format!("g{seed}.bif"),
                matchdist_formats::write::hera(&random_graph(&mut seeded(seed), vertices)).unwrap(),
            );
            format!("g{seed}.bif")
        };
        (0..count).map(write).collect::<Vec<_>>().join(" ")
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_md-cli"));
        command
            .args(words.split_whitespace())
            .current_dir(self.0.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// What a command prints, which must succeed.
    fn run(&self, words: &str) -> String {
        let output = self.command(words).output().unwrap();
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// What a command says, which must be refused.
    fn refusal(&self, words: &str) -> String {
        let output = self.command(words).output().unwrap();
        assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{words}");
        String::from_utf8(output.stderr).unwrap()
    }

    fn number(&self, words: &str) -> f64 {
        self.run(words).trim().parse().unwrap()
    }

    /// Each command with all that it prints and its exit status.
    fn transcript(&self, commands: &[&str]) -> String {
        // Each system has its own words for this.
        let missing = std::io::Error::from_raw_os_error(2).to_string();
        let one = |words: &&str| {
            let output = self.command(words).output().unwrap();
            let errors: String = String::from_utf8_lossy(&output.stderr)
                .lines()
                .map(|line| format!("! {}\n", line.replace(&missing, "No such file")))
                .collect();
            format!(
                "$ md-cli {words}\n{}{errors}exit {}\n\n",
                String::from_utf8_lossy(&output.stdout),
                output.status.code().unwrap()
            )
        };
        commands.iter().map(one).collect()
    }
}
