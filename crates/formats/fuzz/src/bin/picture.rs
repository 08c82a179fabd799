#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    matchdist_formats_fuzz::read_after(b"\x89PNG", body);
    matchdist_formats_fuzz::read_after(b"II*\0", body);
});
