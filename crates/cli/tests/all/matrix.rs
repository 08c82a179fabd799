use crate::Folder;

#[test]
fn output() {
    let folder = Folder::new();
    folder.write("=1+1,x", "--datatype bifiltration\n0 ; 5 2\n");
    folder.write("broken.csv", "1,2\n3\n");
    insta::assert_snapshot!(folder.transcript(&[
        "matrix staircase.txt corner.bif =1+1,x",
        "matrix corner.bif --against staircase.txt =1+1,x",
        "matrix staircase.txt corner.bif =1+1,x --nearest 1",
        "matrix staircase.txt corner.bif -o out.csv",
        "matrix staircase.txt corner.bif -o out.csv",
        "matrix staircase.txt corner.bif -o out.csv --scale 2,2",
        "matrix staircase.txt corner.bif --max-evaluations 1 --scale 1,9",
        "matrix staircase.txt broken.csv absent.txt -o never.csv",
        "matrix staircase.txt corner.bif -o nowhere/out.csv",
    ]));
    assert_eq!(
        folder.read("out.csv"),
        b",staircase.txt,corner.bif\nstaircase.txt,0,4\ncorner.bif,4,0\n"
    );
}

#[test]
fn npy_files_hold_both_ends() {
    let folder = Folder::new();
    folder.run("matrix bird.off --against bird.off star.off -e 0.5 --bound linear -o lower.npy --upper upper.npy");
    let [lower, upper] = ["lower.npy", "upper.npy"].map(|name| {
        let bytes = folder.read(name);
        let file = npyz::NpyFile::new(&bytes[..]).unwrap();
        assert_eq!(file.shape(), [1, 2]);
        file.into_vec::<f64>().unwrap()
    });
    let exact = folder.number("bird.off star.off --exact");
    assert!(lower[0] == 0.0 && lower[1] <= exact && exact < upper[1] && upper[1] <= 1.5 * lower[1]);
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let folder = Folder::new();
    let matrix = format!("matrix {} --exact", folder.write_graphs(14, 120));
    const HEADER_LINES: usize = 2;
    let finished = || {
        let lines = folder.read("out.csv.resume").iter().filter(|&&byte| byte == b'\n').count();
        lines.saturating_sub(HEADER_LINES)
    };
    let mut child = folder.command(&format!("{matrix} -o out.csv --threads 1")).spawn().unwrap();
    while finished() < 3 {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it was killed");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let before = finished();
    assert!(before < 91 && folder.read("out.csv").is_empty(), "it was not killed in the middle");

    let transcript = folder.transcript(&[&format!("{matrix} -o out.csv")]);
    assert!(
        transcript.contains(&format!("resumed {before} finished pairs\nexit 0")),
        "{transcript}"
    );
    assert_eq!(folder.read("out.csv"), folder.run(&matrix).into_bytes());
}

/// The first release wrote this journal with these commands.
#[test]
fn a_journal_of_format_1_resumes() {
    let folder = Folder::new();
    for (inputs, line) in [
        ("circle.csv eight.csv -d 0 --absolute-degree", 1),
        ("circle.csv eight.csv -d 1 --absolute-degree", 2),
        ("circle.csv eight.csv -d 1 --function gaussian[0.3]", 3),
        ("bird.off star.off -d 1", 4),
    ] {
        let lines: Vec<&str> = include_str!("format-1.resume").split_inclusive('\n').collect();
        folder.write("out.csv.resume", [lines[0], lines[line]].concat());
        let transcript = folder.transcript(&[&format!("matrix {inputs} --exact -o out.csv")]);
        assert!(transcript.contains("resumed 1 finished pairs\nexit 0"), "{transcript}");
    }
}

#[test]
fn a_journal_with_its_comment_resumes() {
    let folder = Folder::new();
    for options in [
        "-d 0 --absolute-degree",
        "-d 1 --absolute-degree",
        "-d 1",
        "-d 0 --function knn[3]",
        "-d 1 --function knn[3]",
        "-d 2 --function knn[3]",
    ] {
        folder.write("out.csv.resume", include_str!("c2628c8.resume"));
        let command = format!("matrix circle.csv eight.csv {options} --exact -o out.csv");
        let transcript = folder.transcript(&[&command]);
        assert!(transcript.contains("resumed 1 finished pairs"), "{transcript}");
    }
}

#[test]
fn a_journal_brings_in_no_module_of_another_dimension() {
    let folder = Folder::new();
    folder.write("loops.csv", [&b"--homology 1\n"[..], &folder.read("circle.csv")].concat());
    folder.write("voids.scc", "scc2020\n2\n0 1 0 0\n0 0 ;\n");
    let command =
        "matrix loops.csv eight.csv voids.scc --absolute-degree --clip 0,9 --exact --as-is";
    folder.write("out.csv.resume", "matchdist journal 1\n");
    folder.run("matrix circle.csv eight.csv -d 0 --absolute-degree --clip 0,9 --exact -o out.csv");
    folder.run(&format!("{command} -o out.csv"));
    assert_eq!(folder.read("out.csv"), folder.run(command).into_bytes());
}

#[test]
fn a_journal_of_unclipped_modules_does_not_undo_clipping() {
    let folder = Folder::new();
    folder.write("rectangle.csv", "x,y\n0,0\n4,0\n4,3\n0,3\n");
    folder.write("pair.csv", "x,y\n0,0\n1,0\n");
    let entry = |more: &str| -> f64 {
        folder.run(&format!("matrix rectangle.csv pair.csv -d 1 --exact -o out.csv {more}"));
        let table = String::from_utf8(folder.read("out.csv")).unwrap();
        table.lines().nth(1).unwrap().rsplit(',').next().unwrap().parse().unwrap()
    };
    assert_eq!(entry(""), 0.5);
    assert!((entry("--clip 0,4.2") - 0.1).abs() < 1e-12);
}
