#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    matchdist_formats_fuzz::read_after(b"solid\nfacet\n", body);
    let count = body.len() / 50;
    let header = [&[0; 80][..], &(count as u32).to_le_bytes()].concat();
    matchdist_formats_fuzz::read_after(&header, &body[..50 * count]);
});
