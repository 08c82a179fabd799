use std::io::Write;

use matchdist_formats::{ErrorKind, Options, read};

#[test]
fn each_fault_is_named_with_its_line() {
    for (text, line, cause) in [
        ("", 1, "no data"),
        ("Dear reader,\nthis is a letter.\n", 1, "no known format"),
        ("bifiltration_phat_like\n4000000000\n0 0 0\n", 2, "--max-cells"),
        ("bifiltration_phat_like\n2\n0 0 0\n", 2, "ends after 1"),
        ("bifiltration_phat_like\n1\n0 0 0\n0 0 0\n", 4, "more lines"),
        ("bifiltration_phat_like\n2\n0 0 0\n1 1 1 0 7\n", 4, "no cell 7"),
        ("bifiltration_phat_like\n2\n0 0 0\n1 1 1 0\n", 4, "has 2 faces"),
        ("bifiltration_phat_like\n1\n0 0,5 0\n", 3, "\"0,5\""),
        ("bifiltration_phat_like\n1\n0 1e999 0\n", 3, "\"1e999\""),
        ("--datatype bifiltration\n0 ; 0 0\n1 ; nan 0\n", 3, "\"nan\""),
        ("--datatype bifiltration\n0 ; 0 0 0\n", 2, "y-grade"),
        ("--datatype bifiltration\n0 ; 0,5 1,5\n", 2, "decimal marks"),
        ("--datatype bifiltration\n0 ; 0 0\n\n0 1 ; 1 1\n", 4, "missing face [1]"),
        ("--datatype bifiltration\n0 ; 0 0\n1 ; 3 0\n0 1 ; 2 2\n", 4, "the one on line 3"),
        ("bifiltration\n0 ; 0 0\n1 ; 0 0\n", 2, "axis label"),
        ("--maxdistance 3\n0 0\n", 1, "not one of RIVET's flags"),
        ("scc2020\n4\n1\n0 0 0 0 ;\n", 2, "4 parameters"),
        ("scc2020\n2\n1 3\n1 1 ; 0\n0 0 ;\n", 3, "2 lines follow"),
        ("scc2020\n2\n1 1 2\n1 1 ; 0\n1 1 ; 0 1\n0 0 ;\n0 0 ;\n", 4, "boundary is not zero"),
        ("scc2020\n2\n1\n-inf 0 ;\n", 4, "--minus-inf"),
        ("0,5 1,5\n2,5 3,5\n", 1, "--decimal-comma"),
        ("1.234,5;1\n", 1, "expected a number"),
        ("1.234;1\n2,5;1\n", 2, "thousands"),
        ("oops,1.5\n2,3\n", 1, "\"oops\""),
        ("about 1,1.5\n2,3\n", 1, "\"about\""),
        ("1,2\n#N/A,4\n", 2, "#N/A"),
        ("scc2020\n\x1b[1m2\n", 2, "[1m2"),
        ("1,2\n3,,4\n", 2, "empty"),
        ("1 2\n3 4 5\n", 2, "3 coordinates"),
        ("0 1 2\n1 0 3\n2 3 0\n", 1, "--datatype metric"),
        ("--datatype metric\n0 1\n2 0\n", 3, "not symmetric"),
        ("--datatype metric\n1\n2\n3\n4\n", 5, "4 numbers are not"),
        ("--datatype sparse\n0 1 2\n1 0 3\n", 3, "but 2 on line 2"),
        ("--datatype sparse\n0 1.5 2\n", 2, "not a point's number"),
        (",a,b\na,1,0.5\nb,0.5,1\n", 2, "diagonal"),
        ("x,y,z\n1,2,3 mm\n2,3,4 mm\n", 2, "\"3 mm\""),
        ("x\ty\tz\n1\t\t3\n4\t5\t\n", 2, "empty"),
        ("--datatype points_fn\n1 2 3\n0 0\n", 2, "3 function values"),
        ("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n", 6, "no vertex 3"),
        ("OFF\n9000000000 1 0\n", 2, "--max-cells"),
        ("v 0 0 0\nf 0 1 1\n", 2, "no vertex 0"),
        ("ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nend_header\n0\n", 3, "`y`"),
    ] {
        let error = read(text.as_bytes(), &Options::default()).expect_err(text);
        assert!(
            error.line() == Some(line) && error.cause().contains(cause),
            "{text:?} gave {error}"
        );
    }
}

#[test]
fn the_size_limit_holds_after_decompression() {
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    zipped.write_all(&b"0 0\n".repeat(1000)).unwrap();
    let (zipped, mut options) = (zipped.finish().unwrap(), Options::default());
    assert_eq!(
        read(&zipped[..zipped.len() - 9], &options).unwrap_err().kind(),
        ErrorKind::Malformed
    );
    options.max_bytes = 3999;
    assert_eq!(read(&zipped, &options).unwrap_err().kind(), ErrorKind::TooLarge);
}
