use std::io::Write;
use std::process::Stdio;

use crate::Folder;

#[test]
fn output() {
    let folder = Folder::new();
    folder.write("two.txt", "--datatype bifiltration\n0 ; 0 0\n1 ; 1 1\n");
    for (name, death) in [("early.scc", 5), ("late.scc", 7)] {
        folder.write(name, format!("scc2020\n2\n1 2\n{death} {death} ; 0 1\n-inf -inf ;\n1 1 ;\n"));
    }
    insta::assert_snapshot!(folder.transcript(&[
        "staircase.txt corner.bif",
        "distance staircase.txt corner.bif --exact --json",
        "-d 0 -e 0.1 -m 20 -i 2 staircase.txt corner.bif --bound linear",
        "staircase.txt corner.bif --dim 0 --max-error 0.1 --max-iterations 20 --initial-depth 2",
        "staircase.txt corner.bif --scale 2,3 --exact --json",
        "staircase.txt corner.bif --normalize",
        "staircase.txt corner.bif --bound global --max-evaluations 1 --scale 1,9",
        "early.scc late.scc --minus-inf -10",
        "early.scc late.scc --minus-inf -1e30",
        "matrix early.scc late.scc --minus-inf -1e30",
        "two.txt corner.bif --json",
        "loop.scc loop.firep",
        "loop.scc corner.bif",
        "circle.csv eight.csv -d all --function knn[3]",
        "bottleneck first.dgm second.dgm",
        "convert staircase.txt --to presentation",
        "convert staircase.txt --to hera",
    ]));
}

#[test]
fn clouds() {
    let folder = Folder::new();
    folder.write("cells.tsv", "\tx\ty\tf\ttype\n0\t0\t0\t1\tT\n1\t4\t0\t2\tT\n2\t9\t9\t3\tB\n");
    folder.write("far.csv", "x,y,f,type\n0,0,1,T\n8,0,2,T\n");
    folder.write("loops.txt", "--homology 1\n0 0\n2 0\n2 2\n0 2\n");
    folder.write("high.csv", "1,2,3,4\n");
    folder.write("both.pers", "2 0 0 inf\n2 1 1 3\n2 1 2 1\n");
    insta::assert_snapshot!(folder.transcript(&[
        "cells.tsv far.csv --where type=T --function column[f] --bifil delaunay --exact",
        "cells.tsv far.csv --where type=T --columns x,y --bifil core --beta 0.5 --relative-degree --exact",
        "far.csv far.csv --columns x,y --bifil delaunay --maxdist 3 --yreverse --beta 2",
        "far.csv far.csv --function gh",
        "loops.txt far.csv --columns 1,2 --exact",
        "high.csv high.csv --bifil core",
        "bottleneck both.pers first.dgm",
        "bottleneck both.pers both.pers -d 1",
        "matrix staircase.txt corner.bif --scale 1e300,1 -o never.csv",
    ]));
    assert!(folder.read("never.csv.resume").is_empty());
}

#[test]
fn errors() {
    let folder = Folder::new();
    folder.write("late.txt", "--datatype bifiltration\n0 ; 0 0\n1 ; 3 0\n0 1 ; 2 2\n");
    folder.write("faceless.txt", "--datatype bifiltration\n0 1 2 ; 1 1\n");
    folder.write("huge.bif", "bifiltration_phat_like\n4000000000\n0 0 0\n");
    insta::assert_snapshot!(folder.transcript(&[
        "late.txt huge.bif",
        "faceless.txt corner.bif",
        "absent.txt corner.bif",
        "loop.scc corner.bif -d 0",
        "loop.scc corner.bif -d all",
        "circle.csv eight.csv --max-cells 100",
        "bottleneck first.dgm corner.bif",
        "- -",
        "corner.bif corner.bif --plot why.pdf",
        "convert corner.bif -o corner.bif",
        "staircase.txt corner.bif --scale 1e300,1",
        "corner.bif corner.bif -e -1",
        "corner.bif corner.bif --exact --abs-error 1",
        "corner.bif",
    ]));
}

#[test]
#[cfg(unix)]
fn the_readme_example_runs() {
    let (folder, mut printed) = (Folder::new(), String::new());
    let example = include_str!("../../README.md").split("```").nth(1).unwrap();
    for command in example.lines().filter_map(|line| line.strip_prefix("$ ")) {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", &command.replace("md-cli", env!("CARGO_BIN_EXE_md-cli"))])
            .current_dir(folder.0.path());
        printed += &String::from_utf8(shell.output().unwrap().stdout).unwrap();
    }
    assert_eq!(printed.lines().next(), example.lines().last());
}

#[test]
fn standard_input_may_be_gzipped() {
    let folder = Folder::new();
    let mut child = folder.command("- corner.bif").stdin(Stdio::piped()).spawn().unwrap();
    let mut zipped = flate2::write::GzEncoder::new(child.stdin.take().unwrap(), Default::default());
    zipped.write_all(&folder.read("staircase.txt")).unwrap();
    drop(zipped.finish().unwrap());
    assert_eq!(child.wait_with_output().unwrap().stdout, b"2\n");
}

#[test]
fn conversions_read_back_to_distance_zero() {
    let folder = Folder::new();
    for source in ["circle.csv -d 1", "bird.off -d 0", "loop.firep -d 1"] {
        for format in ["scc", "rivet", "hera", "presentation"] {
            folder.run(&format!("convert {source} --to {format} -o converted"));
            assert_eq!(
                folder.number(&format!("converted {source} --exact")),
                0.0,
                "{source} as {format}"
            );
        }
    }
}

#[test]
fn neither_threads_nor_the_order_of_the_files_matter() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("bird.off star.off --exact --json --threads 1"),
        folder.run("star.off bird.off --exact --json --threads 3")
    );
}

#[test]
fn a_scale_loses_nothing_on_timestamps() {
    let folder = Folder::new();
    folder.write("early.txt", "--datatype bifiltration\n0 ; 1700000000001 0\n");
    folder.write("late.txt", "--datatype bifiltration\n0 ; 1700000000004 0\n");
    let nearest = folder.run("matrix early.txt --against late.txt --nearest 1 --scale 0.001,1");
    assert!(nearest.ends_with(",0.003,0.003\n"), "{nearest}");
    assert!(folder.run("matrix early.txt late.txt --scale 0.001,1").ends_with(",0.003,0\n"));
    assert_eq!(folder.number("early.txt late.txt --scale 0.001,1"), 0.003);
    assert_eq!(folder.number("early.txt late.txt --normalize"), 1.0);
}

#[test]
fn a_mesh_takes_its_own_values() {
    let folder = Folder::new();
    for (name, values) in [("p", "0 0\n1 1\n2 2\n"), ("q", "3 0\n4 1\n5 2\n")] {
        folder.write(&format!("{name}.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
        folder.write(&format!("{name}.values"), values);
    }
    assert_eq!(folder.number("p.obj q.obj --values {}.values"), 3.0);
    assert_eq!(folder.number("p.obj p.obj --values p.values --values q.values"), 3.0);
}

#[test]
fn pictures_are_written_in_the_format_of_their_name() {
    let folder = Folder::new();
    folder.run("heatmap bird.off star.off -o map.png --resolution 4");
    folder.run("staircase.txt corner.bif --plot why.svg");
    assert!(folder.read("map.png").starts_with(b"\x89PNG"));
    assert!(String::from_utf8(folder.read("why.svg")).unwrap().contains("matching distance 2"));
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_prints_the_interval_so_far() {
    let folder = Folder::new();
    let child = folder
        .command(&format!("{} --exact --bound global --json", folder.write_graphs(2, 30)))
        .spawn()
        .unwrap();
    // Reading takes a fraction of these ticks of processor time, and the search never ends.
    let ticks = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        stat.split(' ').nth(13).unwrap().parse::<u32>().unwrap()
    };
    while ticks() < 30 {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &answer["stop"]), (Some(3), &"cancelled".into()));
    assert!(
        (answer["lower"].as_f64()..=answer["upper"].as_f64())
            .contains(&Some(folder.number("g0.bif g1.bif --exact")))
    );
}

#[test]
fn normalize_boxes_the_complexes_or_the_modules() {
    let folder = Folder::new();
    // The vertex at (8, 8) is joined as it is born, so only the complexes reach that far.
    let rest = "1 ; 8 8\n0 1 ; 8 8\n";
    folder.write("early.txt", format!("--datatype bifiltration\n0 ; 0 0\n{rest}"));
    folder.write("late.txt", format!("--datatype bifiltration\n0 ; 2 2\n{rest}"));
    assert_eq!(folder.number("early.txt late.txt --normalize"), 0.25);
    assert_eq!(folder.number("early.txt late.txt --normalize=modules"), 1.0);
}

#[test]
fn the_points_bound_a_jittered_copy_alone_and_in_a_matrix() {
    let folder = Folder::new();
    let cloud = matchdist_synthetic::noisy_sphere(&mut matchdist_synthetic::seeded(1), 1500, 2);
    for (name, noise) in [("a.csv", 0.0), ("b.csv", 1e-4)] {
        let row = |p: &Vec<f64>| format!("{},{}\n", p[0] + noise * (1e6 * p[1]).sin(), p[1]);
        folder.write(name, cloud.iter().map(row).collect::<String>());
    }
    let budget = "a.csv b.csv --bifil delaunay -e 9 --max-evaluations 4";
    let answer: serde_json::Value =
        serde_json::from_str(&folder.run(&format!("{budget} --json"))).unwrap();
    assert!(answer["upper"].as_f64().is_some_and(|upper| upper < 2.1e-4), "{answer}");
    assert!(
        folder.run(&format!("matrix {budget} --upper -")).contains(&answer["upper"].to_string())
    );
}

#[test]
fn one_input_in_two_dimensions_is_not_at_distance_zero() {
    let folder = Folder::new();
    let cells = "0 ; 0 0\n1 ; 0 0\n2 ; 0 0\n0 1 ; 1 1\n1 2 ; 1 1\n0 2 ; 1 1\n";
    let points = "0 0\n3 0\n3 3\n0 3\n";
    for (flags, body) in
        [("--datatype bifiltration", cells), ("--bifil function\n--function knn[1]", points)]
    {
        for dimension in 0..3 {
            folder.write(
                &format!("h{dimension}"),
                format!("{flags}\n--homology {dimension}\n{body}"),
            );
        }
        assert!(folder.refusal("h1 h2").contains("choose one for all with -d"));
        let answer: serde_json::Value =
            serde_json::from_str(&folder.run("h1 h2 --exact --clip 9,9 --json --as-is")).unwrap();
        assert!(answer["lower"].as_f64().is_some_and(|lower| lower > 0.5), "{answer}");
    }
}

#[test]
fn no_file_that_is_read_can_be_the_output() {
    let folder = Folder::new();
    let files = [
        ("p.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"),
        ("p.csv", "0 0\n1 1\n2 2\n"),
        ("p.svg", "0 0\n1 1\n2 2\n"),
        ("m.vert", "0 0 0\n1 0 0\n0 1 0\n"),
        ("m.tri", "1 2 3\n"),
    ];
    for (name, content) in files {
        folder.write(name, content);
    }
    for command in [
        "convert p.obj --values p.csv -o p.csv",
        "convert m.vert -o m.tri",
        "matrix p.obj p.obj --values {}.csv -o p.csv",
        "matrix p.obj --against p.obj --values {}.csv --upper ./p.csv",
        "p.obj p.obj --values p.csv --values p.svg --plot p.svg",
        "heatmap p.obj p.obj --values {}.svg -o p.svg",
    ] {
        let transcript = folder.transcript(&[command]);
        assert!(transcript.contains("would be overwritten\nexit 1"), "{transcript}");
    }
    for (name, content) in files {
        assert_eq!(folder.read(name), content.as_bytes());
    }
}
