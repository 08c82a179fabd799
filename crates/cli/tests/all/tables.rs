//! Tables with many samples, and what is said when inputs are read differently.

use crate::Folder;

/// Three images in one table with their rows mixed, and each in a file of its own.
fn images(folder: &Folder) {
    let row = |k: u32| {
        format!("{},{},{}\n", ["7", "1.10", "1.1"][k as usize % 3], k * k % 17, k * 7 % 11)
    };
    let table = |keep: &dyn Fn(&u32) -> bool| {
        format!("fov,x,y\n{}", String::from_iter((0..24).filter(keep).map(row)))
    };
    folder.write("all.csv", table(&|_| true));
    for (name, rest) in ["7", "1.10", "1.1"].into_iter().zip(0..) {
        folder.write(name, table(&|k| k % 3 == rest));
    }
}

#[test]
fn a_column_splits_a_table_as_files_would() {
    let folder = Folder::new();
    images(&folder);
    let apart = folder.run("matrix 7 1.10 1.1 --exact");
    assert_eq!(folder.run("matrix all.csv --by fov --exact"), apart);
    assert_eq!(folder.run("matrix all.csv --by fov --where fov!=7"), folder.run("matrix 1.10 1.1"));
    assert!(
        folder.run("matrix 7 --against all.csv --by fov").starts_with(",all.csv:7,all.csv:1.10,")
    );
}

#[test]
fn notes() {
    let folder = Folder::new();
    folder.write("flat.csv", "0,0\n1,0\n");
    folder.write("deep.csv", "x,y,z\n0,0,0\n1,0,0\n");
    folder.write("wide.csv", "0,0,0,0\n1,0,0,0\n");
    folder.write("loop.txt", "--datatype bifiltration\n0 ; 0 0\n1 ; 4 4\n");
    insta::assert_snapshot!(folder.transcript(&[
        "flat.csv deep.csv",
        "wide.csv wide.csv --bifil delaunay",
        "deep.csv corner.bif --columns x,y",
        "loop.txt loop.txt --clip auto",
        "loop.txt corner.bif --clip wide",
        "matrix corner.bif --by fov",
        "matrix flat.csv -o out --upper ./out.resume",
    ]));
}

#[test]
#[cfg(unix)]
fn a_limit_on_file_sizes_is_an_error_and_leaves_nothing() {
    let folder = Folder::new();
    let script =
        format!("ulimit -f 1; {} convert bird.off -o out.scc", env!("CARGO_BIN_EXE_md-cli"));
    let mut shell = std::process::Command::new("sh");
    assert_eq!(
        shell.args(["-c", &script]).current_dir(folder.0.path()).output().unwrap().status.code(),
        Some(1)
    );
    let mut names = folder.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    assert!(!names.any(|name| name.to_string_lossy().starts_with("out")));
}
