use std::io::Cursor;

use matchdist_formats::{Array, Data, ErrorKind, Options, read};
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::data;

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
    assert_eq!(data(png(ColorType::Indexed, BitDepth::Eight, &[1, 0])), image(&[1, 2, 3], 1..7));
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
        read(&stack("<OME DimensionOrder=\"XYZCT\" SizeC=\"2\">", &pages), &Options::default())
            .is_err()
    );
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
