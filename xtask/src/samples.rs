//! Pairs of generated inputs, as files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use matchdist_synthetic::{noisy_sphere, seeded, smooth_image};
use npyz::WriterBuilder;

fn pair(
    folder: &Path,
    extension: &str,
    bytes: impl Fn(u64) -> Result<Vec<u8>>,
) -> Result<[PathBuf; 2]> {
    let files = ["a", "b"].map(|name| folder.join(name).with_extension(extension));
    files
        .iter()
        .zip(1..)
        .try_for_each(|(file, seed)| anyhow::Ok(std::fs::write(file, bytes(seed)?)?))?;
    Ok(files)
}

pub fn as_csv(points: &[Vec<f64>]) -> Vec<u8> {
    let row =
        |point: &Vec<f64>| point.iter().map(f64::to_string).collect::<Vec<_>>().join(",") + "\n";
    points.iter().map(row).collect::<String>().into()
}

pub fn clouds(folder: &Path, points: usize, dimension: usize) -> Result<[PathBuf; 2]> {
    pair(folder, "csv", |seed| Ok(as_csv(&noisy_sphere(&mut seeded(seed), points, dimension))))
}

pub fn images(folder: &Path, side: usize) -> Result<[PathBuf; 2]> {
    pair(folder, "npy", |seed| {
        let random = &mut seeded(seed);
        let mut bytes = Vec::new();
        let [first, second] = [(); 2].map(|()| smooth_image(random, side));
        let options =
            npyz::WriteOptions::new().default_dtype().shape(&[side as u64, side as u64, 2]);
        let mut writer = options.writer(&mut bytes).begin_nd()?;
        writer.extend(first.into_iter().zip(second).flat_map(<[u8; 2]>::from))?;
        writer.finish()?;
        Ok(bytes)
    })
}
