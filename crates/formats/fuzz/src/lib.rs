//! Shared by the targets in `src/bin`, one for each parser.

use matchdist_formats::{Data, Options, read, write};

/// Small limits, so that any large allocation is a fault.
pub fn options() -> Options {
    let mut options = Options::default();
    options.max_bytes = 1 << 20;
    options
}

/// Reads `body` behind the line that selects a parser. A complex must survive being written.
pub fn read_after(header: &[u8], body: &[u8]) {
    let parsed = read(&[header, body].concat(), &options());
    if let Ok(Data::Complex(complex)) = parsed.map(|parsed| parsed.data) {
        let again = read(write::scc(&complex.bifiltration, 0).as_bytes(), &Options::default());
        let Data::Complex(again) = again.unwrap().data else { panic!("scc2020 holds a complex") };
        assert_eq!(again.bifiltration, complex.bifiltration);
    }
}
