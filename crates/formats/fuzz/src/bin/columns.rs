#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choices, body)) = input.split_first() else { return };
    let chosen = |bit: u8| choices >> bit & 1 == 1;
    let mut options = matchdist_formats_fuzz::options();
    options.columns.extend(["x", "2"].into_iter().filter(|_| chosen(0)).map(String::from));
    options.conditions.extend("1!=a".parse().ok().filter(|_| chosen(1)));
    options.function_column = chosen(2).then(|| "3".into());
    options.header = chosen(3).then_some(chosen(4));
    options.flags.datatype =
        ["", "metric", "sparse", "metric_fn"][usize::from(choices >> 6)].parse().ok();
    options.decimal_comma = chosen(5);
    _ = matchdist_formats::read(body, &options);
});
