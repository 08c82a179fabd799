//! A tiny run of `reproduce-tables`, and its resumption.

use std::process::Command;

#[test]
fn a_tiny_run_writes_every_table_and_figure_and_resumes() {
    let out = tempfile::tempdir().unwrap();
    let run = || {
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        command
            .args("reproduce-tables --tiny --pairs 3 --random-pairs 1 --cap 3000 --out".split(' '));
        assert!(command.arg(out.path()).status().unwrap().success());
        ["README.md", "runs.jsonl"]
            .map(|name| std::fs::read_to_string(out.path().join(name)).unwrap())
    };
    let first = run();
    let count = |end: &str| {
        out.path()
            .read_dir()
            .unwrap()
            .filter(|e| e.as_ref().unwrap().path().extension().unwrap() == end)
            .count()
    };
    assert_eq!((count("csv"), count("png")), (11, 5));
    assert!(first[0].contains("| ED | 0.5 | here, generated shapes | 3 of 3 |"), "{}", first[0]);
    assert!(first[0].contains("| ED | 0.5 | paper |  | 169 | 531 | 2112 |"));
    // Even the times are the same, since no run is repeated.
    assert_eq!(run(), first);
}
