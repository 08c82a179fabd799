//! The readers, on what the writers and people write.

mod dialects;
mod doubts;
mod exports;
mod instruments;
#[cfg(feature = "images")]
mod pictures;
mod refusals;
mod round_trips;
mod tables;
mod untidy;

use matchdist_formats::{Cloud, Complex, Data, Options, Surface, read};

fn data(text: impl AsRef<[u8]>) -> Data {
    read(text.as_ref(), &Options::default()).unwrap().data
}

fn complex(text: impl AsRef<[u8]>) -> Complex {
    let Data::Complex(complex) = data(text) else { panic!("not a complex") };
    complex
}

fn cloud(text: impl AsRef<[u8]>) -> Cloud {
    let Data::Cloud(cloud) = data(text) else { panic!("not a cloud") };
    cloud
}

fn surface(text: impl AsRef<[u8]>) -> Surface {
    let Data::Surface(surface) = data(text) else { panic!("not a mesh") };
    surface
}
