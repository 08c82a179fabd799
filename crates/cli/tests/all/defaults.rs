//! Without options, the number is the one that was meant, or there is none.

use crate::Folder;

const PAIR: &str = "--bifil delaunay --function knn[5]";

#[test]
fn degrees_are_shares_unless_counts_are_asked_for() {
    let folder = Folder::new();
    for count in [20, 26] {
        let angles = (0..count).map(|k| f64::from(k) * std::f64::consts::TAU / f64::from(count));
        let rows = angles.map(|angle| format!("{:.4} {:.4}\n", angle.cos(), angle.sin()));
        folder.write(&format!("ring{count}"), String::from_iter(rows));
    }
    assert!(folder.number("ring20 ring26") < 0.5);
    let counts = folder.transcript(&["ring20 ring26 --absolute-degree --exact"]);
    assert!(counts.contains("\n6\n") && counts.contains("19 in ring20, 25 in ring26"), "{counts}");
}

#[test]
fn a_saved_module_is_one_module() {
    let folder = Folder::new();
    for dimension in [0, 1] {
        for name in ["circle", "eight"] {
            folder.run(&format!(
                "convert {name}.csv {PAIR} -d {dimension} --to presentation -o {name}.scc"
            ));
        }
        let expected =
            folder.number(&format!("circle.csv eight.csv {PAIR} -d {dimension} --exact"));
        for others in ["eight.scc", "eight.scc -d all", &format!("eight.csv {PAIR}")] {
            assert_eq!(folder.number(&format!("circle.scc {others} --exact")), expected);
        }
        for other in (0..3).filter(|&other| other != dimension) {
            assert!(
                folder.refusal(&format!("circle.scc eight.scc -d {other}")).contains("ask for")
            );
        }
        assert!(folder.refusal(&format!("circle.scc eight.csv {PAIR} -d all")).contains("-d"));
    }
}

#[test]
fn a_module_that_was_saved_without_its_dimension_is_one_too() {
    let folder = Folder::new();
    folder.write("old.scc", include_str!("c2628c8.scc"));
    assert_eq!(folder.number("old.scc circle.csv --function knn[3] -d 1 --exact"), 0.0);
    assert_eq!(folder.number("old.scc loop.scc -d all"), folder.number("old.scc loop.scc"));
    assert!(folder.refusal("old.scc old.scc -d 2").contains("above dimension 1"));
    assert!(folder.refusal("old.scc circle.csv").contains("choose one for all with -d"));
}

#[test]
fn a_complex_that_was_cut_off_says_so() {
    let folder = Folder::new();
    for format in ["scc", "rivet"] {
        folder.run(&format!("convert circle.csv --function knn[3] -d 0 --to {format} -o cut"));
        assert!(folder.refusal("cut cut -d 1").contains("above dimension 0"));
    }
}

#[test]
fn a_constant_function_does_not_cap_the_distance() {
    let folder = Folder::new();
    folder.write("point", "x,y,f\n0,0,0\n");
    for side in [3.0, 300.0] {
        folder.write("pair", format!("x,y,f\n0,0,0\n{side},0,0\n"));
        assert_eq!(
            folder.number("point pair --function column[f] --clip wide --exact"),
            side / 2.0
        );
    }
}

#[test]
fn a_huge_period_is_open_space() {
    let folder = Folder::new();
    let distance =
        |more: &str| folder.number(&format!("circle.csv eight.csv -d 1 --function knn[3] {more}"));
    assert_eq!(distance("--period 1e20"), distance(""));
}

#[test]
fn an_option_that_changes_nothing_is_refused() {
    let folder = Folder::new();
    folder.write("flagged", "--function knn[1]\n0 0\n3 4\n");
    assert!(folder.refusal("circle.csv eight.csv --periodic --as-is").contains("--period gives"));
    assert!(folder.refusal("flagged flagged --function dtm[1]").contains("applies to none"));
    assert!(folder.refusal("bottleneck first.dgm second.dgm -d 1").contains("neither"));
}

#[test]
#[cfg(all(unix, feature = "plot"))]
fn a_failed_write_leaves_the_old_picture() {
    let folder = Folder::new();
    for name in ["old.svg", "old.png"] {
        folder.write(name, "old");
        let script = format!(
            "ulimit -f 1; {} bird.off star.off --plot {name}",
            env!("CARGO_BIN_EXE_md-cli")
        );
        let mut shell = std::process::Command::new("sh");
        let output = shell.args(["-c", &script]).current_dir(folder.0.path()).output().unwrap();
        assert_eq!((output.status.code(), folder.read(name)), (Some(1), b"old".into()));
    }
}

#[test]
#[cfg(unix)]
fn after_the_search_one_ctrl_c_ends_the_program() {
    use std::io::Read;
    let folder = Folder::new();
    let shell = |script: &str| {
        let mut shell = std::process::Command::new("sh");
        assert!(
            shell.args(["-c", script]).current_dir(folder.0.path()).status().unwrap().success()
        );
    };
    // Nobody reads this pipe, so the page is never written.
    shell("mkfifo page.html");
    let mut child = folder.command("bird.off star.off --exact --plot page.html").spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    shell(&format!("kill -INT {}", child.id()));
    assert_eq!(child.wait().unwrap().code(), Some(3));
}
