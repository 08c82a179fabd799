use std::io::Cursor;

use matchdist_formats::{Array, Data, ErrorKind, Options, read};
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::data;

type Entry<'a> = (Tag, &'a [u16]);

fn image(shape: &[usize], samples: impl IntoIterator<Item = u16>) -> Data {
    Data::Image(Array::new(shape.into(), samples.into_iter().map(f64::from).collect()).unwrap())
}

fn png(kind: png::ColorType, bits: png::BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_color(kind);
    encoder.set_depth(bits);
    if kind == png::ColorType::Indexed {
        encoder.set_palette(&[4, 5, 6, 1, 2, 3]);
        encoder.set_trns(&[0]);
    }
    encoder.write_header().unwrap().write_image_data(samples).unwrap();
    bytes
}

/// Grey pages of two pixels.
fn stack(description: &str, pages: &[[u16; 2]]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    for page in pages {
        let mut image = encoder.new_image::<colortype::Gray16>(2, 1).unwrap();
        image.encoder().write_tag(Tag::ImageDescription, description).unwrap();
        image.write_data(page).unwrap();
    }
    bytes.into_inner()
}

#[test]
fn samples_keep_their_values_and_their_channels() {
    use png::{BitDepth, ColorType};
    assert_eq!(
        data(png(ColorType::Rgb, BitDepth::Eight, &[1, 2, 3, 4, 5, 6])),
        image(&[1, 2, 3], 1..7)
    );
    let half_transparent = png(ColorType::Indexed, BitDepth::Eight, &[1, 0]);
    let mut options = Options::default();
    assert_eq!(read(&half_transparent, &options).unwrap_err().kind(), ErrorKind::Ambiguous);
    options.as_is = true;
    assert_eq!(read(&half_transparent, &options).unwrap().data, image(&[1, 2, 3], 1..7));
    assert_eq!(
        data(png(ColorType::Grayscale, BitDepth::Sixteen, &[1, 2, 255, 255])),
        image(&[1, 2, 1], [258, 65535])
    );
    let pages = [[1, 3], [2, 4], [5, 7], [6, 8]];
    assert_eq!(
        data(stack("ImageJ=1.54\nimages=4\nchannels=2\nslices=2\n", &pages)),
        image(&[2, 1, 2, 2], 1..9)
    );
    assert_eq!(data(stack("a stack", &pages)), image(&[4, 1, 2, 1], pages.into_iter().flatten()));
    assert!(
        read(&stack("<Pixels DimensionOrder='XYZCT' SizeC='2'/>", &pages), &Options::default())
            .is_err()
    );
}

/// One page of 8 bits, in tiles of 2 by 2 pixels. `tags` come last, and so prevail.
fn tiled(side: u16, tiles: &[&[u8]], tags: &[Entry]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut page = encoder.image_directory().unwrap();
    let offsets: Vec<_> = tiles.iter().map(|&tile| page.write_data(tile).unwrap() as u32).collect();
    let sizes: Vec<_> = tiles.iter().map(|tile| tile.len() as u32).collect();
    page.write_tag(Tag::TileOffsets, &offsets[..]).unwrap();
    page.write_tag(Tag::TileByteCounts, &sizes[..]).unwrap();
    let usual: [Entry; 6] = [
        (Tag::ImageWidth, &[side]),
        (Tag::ImageLength, &[side]),
        (Tag::TileWidth, &[2]),
        (Tag::TileLength, &[2]),
        (Tag::BitsPerSample, &[8]),
        (Tag::PhotometricInterpretation, &[1]),
    ];
    for &(tag, values) in usual.iter().chain(tags) {
        page.write_tag(tag, values).unwrap();
    }
    page.finish().unwrap();
    bytes.into_inner()
}

fn refusal(file: &[u8]) -> String {
    read(file, &Options::default()).unwrap_err().to_string()
}

#[test]
fn descriptions_place_the_pages() {
    let ome = |order| {
        format!(
            "<Pixels DimensionOrder='{order}' PhysicalSizeZ='3' SizeC='2' SizeZ='2' SizeT='1'/>"
        )
    };
    let by_slice = [[1, 3], [2, 4], [5, 7], [6, 8]];
    let by_channel = [[1, 3], [5, 7], [2, 4], [6, 8]];
    for (description, pages) in [
        (&ome("XYCZT")[..], by_slice),
        (&ome("XYZCT"), by_channel),
        (r#"{"shape": [2, 2, 1, 2], "axes": "ZCYX"}"#, by_slice),
        (r#"{"axes": "CZYX", "shape": [2, 2, 1, 2]}"#, by_channel),
        (r#"{"shape": [2, 2, 1, 2], "axes": "CTYX"}"#, by_channel),
    ] {
        assert_eq!(data(stack(description, &pages)), image(&[2, 1, 2, 2], 1..9), "{description}");
    }
    let pages = [[1, 2], [3, 4], [5, 6], [7, 8]];
    assert_eq!(data(stack(r#"{"shape": [4, 1, 2]}"#, &pages)), image(&[4, 1, 2], 1..9));
    assert_eq!(data(stack(r#"{"shape": [1, 2]}"#, &pages)), image(&[4, 1, 2, 1], 1..9));
}

#[test]
fn stacks_that_lack_pages_or_have_a_further_axis_are_refused() {
    for description in [
        "ImageJ=1.54\nimages=8\nslices=8\n",
        "ImageJ=1.54\nimages=4\nslices=2\nframes=2\n",
        r#"<Pixels DimensionOrder="XYCZT" SizeC="1" SizeZ="2" SizeT="2"/>"#,
        r#"<Pixels DimensionOrder="XYCZT" SizeC="1" SizeZ="2" SizeT="1"/>"#,
        r#"{"shape": [8, 1, 2], "truncated": true}"#,
        r#"{"shape": [2, 2, 1, 2], "axes": "TZYX"}"#,
    ] {
        assert!(refusal(&stack(description, &[[1, 2]; 4])).contains("one whole stack"));
    }
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut page = encoder.new_image::<colortype::RGB8>(1, 1).unwrap();
    page.encoder().write_tag(Tag::ImageDescription, "ImageJ=1.54\nimages=2\n").unwrap();
    page.write_data(&[1, 2, 3]).unwrap();
    assert!(refusal(bytes.get_ref()).contains("one whole stack"));
}

#[test]
fn tiles_are_cropped_in_every_plane() {
    let tiles: [&[u8]; 8] = [
        &[1, 3, 7, 9],
        &[5, 0, 11, 0],
        &[13, 15, 0, 0],
        &[17, 0, 0, 0],
        &[2, 4, 8, 10],
        &[6, 0, 12, 0],
        &[14, 16, 0, 0],
        &[18, 0, 0, 0],
    ];
    let tags: [Entry; 2] = [(Tag::SamplesPerPixel, &[2]), (Tag::PlanarConfiguration, &[2])];
    assert_eq!(data(tiled(3, &tiles, &tags)), image(&[3, 3, 2], 1..19));
}

#[test]
fn the_last_codes_of_a_packed_tile_are_read() {
    // Nine bits for each of: clear, the four samples, end.
    let codes = [256, 7, 0, 0, 0, 257].iter().fold(0u64, |bits, code| bits << 9 | code) << 10;
    let tags: [Entry; 2] = [(Tag::Compression, &[5]), (Tag::ImageLength, &[2])];
    assert_eq!(data(tiled(1, &[&codes.to_be_bytes()[..7]], &tags)), image(&[2, 1, 1], [7, 0]));
}

#[test]
fn samples_are_neither_inverted_nor_dropped() {
    let white: Entry = (Tag::PhotometricInterpretation, &[0]);
    assert_eq!(data(tiled(2, &[&[1, 2, 3, 4]], &[white])), image(&[2, 2, 1], 1..5));
    let cases: [(&[Entry], &str); 4] = [
        (&[white, (Tag::BitsPerSample, &[32]), (Tag::SampleFormat, &[3])], "0 as white"),
        (&[(Tag::Unknown(32997), &[4])], "several slices"),
        (&[(Tag::Unknown(33629), &[0; 4])], "several slices"),
        (
            &[
                (Tag::PhotometricInterpretation, &[2]),
                (Tag::SamplesPerPixel, &[4]),
                (Tag::ExtraSamples, &[0]),
            ],
            "further samples",
        ),
    ];
    for (tags, cause) in cases {
        assert!(refusal(&tiled(2, &[&[0; 16]], tags)).contains(cause), "{cause}");
    }
}

#[test]
fn other_orders_of_pages_are_followed_or_refused() {
    let by_channel = [[1, 3], [5, 7], [2, 4], [6, 8]];
    let imagej = "ImageJ=1.54\nimages=4\nchannels=2\nslices=2\norder=zct\nunit=?m";
    let mut latin = stack(imagej, &by_channel);
    latin.iter_mut().filter(|byte| **byte == b'?').for_each(|byte| *byte = 0xb5);
    assert_eq!(data(latin), image(&[2, 1, 2, 2], 1..9));
    let ome = |ifd: usize| {
        let pixels = "<Pixels DimensionOrder='XYZCT' SizeC='2' SizeZ='2' SizeT='1'>";
        stack(
            &format!("{pixels}<TiffData FirstC='1' IFD='{ifd}' PlaneCount='1'/></Pixels>"),
            &by_channel,
        )
    };
    assert_eq!(data(ome(2)), image(&[2, 1, 2, 2], 1..9));
    assert!(refusal(&ome(1)).contains("TiffData"));
    let mut options = Options::default();
    options.channels_first = true;
    let channels_first = |file: Vec<u8>| read(&file, &options).unwrap().data;
    assert_eq!(channels_first(stack("", &[[1, 3], [2, 4]])), image(&[1, 2, 2], 1..5));
    let unnamed = stack(r#"{"shape": [2, 2, 1, 2]}"#, &by_channel);
    assert_eq!(channels_first(unnamed), image(&[2, 1, 2, 2], 1..9));
}

#[test]
fn overviews_and_thumbnails_are_left_out_with_a_note() {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    encoder.write_image::<colortype::RGB8>(1, 1, &[9; 3]).unwrap();
    encoder.write_image::<colortype::Gray8>(2, 2, &[1, 2, 3, 4]).unwrap();
    let mut overview = encoder.new_image::<colortype::Gray8>(2, 2).unwrap();
    overview.encoder().write_tag(Tag::NewSubfileType, 1_u32).unwrap();
    overview.write_data(&[9; 4]).unwrap();
    let parsed = read(bytes.get_ref(), &Options::default()).unwrap();
    assert_eq!(parsed.data, image(&[2, 2, 1], 1..5));
    assert!(parsed.notes[0].contains("2 of 3 pages"));
}

#[test]
fn palettes_and_turns_are_noted() {
    let palette: [Entry; 2] = [(Tag::PhotometricInterpretation, &[3]), (Tag::ColorMap, &[7; 768])];
    for (tags, note) in [(&palette[..], "indices"), (&[(Tag::Orientation, &[3])], "Orientation")] {
        let parsed = read(&tiled(2, &[&[1, 2, 3, 4]], tags), &Options::default()).unwrap();
        assert_eq!(parsed.data, image(&[2, 2, 1], 1..5));
        assert!(parsed.notes[0].contains(note));
    }
    let indexed = png(png::ColorType::Indexed, png::BitDepth::Eight, &[1, 0]);
    let doubt = read(&indexed, &Options::default()).unwrap_err();
    assert!(doubt.notes()[0].contains("palette") && doubt.to_string().contains("transparent"));
}

#[test]
fn tags_that_change_the_pixels_are_refused_by_name() {
    let large: [Entry; 3] =
        [(Tag::TileWidth, &[3000]), (Tag::TileLength, &[3000]), (Tag::SamplesPerPixel, &[4])];
    let cases: [(u16, &[Entry], &str); 5] = [
        (2, &[(Tag::FillOrder, &[2])], "FillOrder"),
        (2, &[(Tag::Unknown(291), &[0; 256])], "GrayResponseCurve"),
        (2, &[(Tag::SampleFormat, &[4])], "SampleFormat"),
        (2, &[(Tag::TileOffsets, &[0]), (Tag::TileByteCounts, &[0])], "omitted"),
        (3000, &large, "fewer samples than it announces"),
    ];
    for (side, tags, cause) in cases {
        assert!(refusal(&tiled(side, &[&[1, 2, 3, 4]], tags)).contains(cause), "{cause}");
    }
}

#[test]
fn too_many_pixels_are_refused_before_they_are_decoded() {
    let mut options = Options::default();
    options.max_cells = 1;
    let whole = png(png::ColorType::Grayscale, png::BitDepth::Eight, &[1, 2]);
    for file in [&whole[..33], &stack("", &[[1, 2]])] {
        assert_eq!(read(file, &options).unwrap_err().kind(), ErrorKind::TooLarge);
    }
}
