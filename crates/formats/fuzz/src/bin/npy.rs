#![no_main]

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    matchdist_formats_fuzz::read_after(b"\x93NUMPY", body);
    // Random bytes hardly ever get past the header, so these choose among valid ones.
    if let [kind, size, order, rows, columns, depth, numbers @ ..] = body {
        let (kind, size) = (char::from(b"fiubcOU"[usize::from(kind % 7)]), 1 << (size % 4));
        let depth = if depth % 4 == 0 { format!("{}", depth / 64) } else { String::new() };
        let header = format!(
            "{{'descr': '{}{kind}{size}', 'fortran_order': {}, 'shape': ({}, {}, {depth}), }}\n",
            if order & 2 == 0 { '<' } else { '>' },
            if order & 1 == 0 { "False" } else { "True" },
            rows % 6,
            columns % 6,
        );
        let start = [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes()];
        matchdist_formats_fuzz::read_after(&start.concat(), numbers);
    }
});
