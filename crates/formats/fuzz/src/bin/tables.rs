#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    let options = matchdist_formats_fuzz::options();
    _ = matchdist_formats::read_diagram(body, &options);
    _ = matchdist_formats::read_vertex_values(body, &options);
    _ = matchdist_formats::read_two_or_three_values(body, &options);
    _ = matchdist_formats::read_vert(body, &options);
    _ = matchdist_formats::read_tri(body, 9, &options);
});
