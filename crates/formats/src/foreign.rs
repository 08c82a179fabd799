//! The formats that users are likely to try, and that are not read.

use crate::error::{Error, Result};
use crate::lines::Lines;

const AS_CSV: &str = "save the table as CSV";
const AS_EITHER: &str = "save the table as CSV, or the array as .npy";
const AS_NPY: &str = "save the array as .npy";
const AS_PNG: &str = "save it as PNG or TIFF";
const AS_PLY: &str = "save it as PLY, or its points as CSV";
const AS_XYZ: &str = "save the molecule as XYZ, or its atoms' coordinates as CSV";
const AS_CRYSTAL: &str =
    "save it as extended XYZ, which keeps its cell, as with `ase convert FILE out.xyz`";
const SERIES: (&str, &str) = (
    "a collection of time series or rows (.ts or ARFF)",
    "load it in Python, and give the series to SeriesModules",
);
const UNPACK: &str = "unpack it first";
const SPREADSHEET: (&str, &str) = ("a spreadsheet (.xlsx, .xls or .ods)", "save the sheet as CSV");

/// Where a format shows its signature.
enum Place {
    /// At this byte, in a file that is no text. A table might begin with the same letters.
    Byte(usize),
    /// Anywhere in a zip archive.
    Zip,
    /// At the start of one of the first so many lines.
    Line(usize),
    /// At the end of one of them.
    LineEnd(usize),
    /// As the whole of one of them, in either case.
    WholeLine(usize),
}

use Place::{Byte, Line, LineEnd, WholeLine, Zip};

/// Each with what it is, and the way out.
const SIGNATURES: &[(Place, &[u8], (&str, &str))] = &[
    (Zip, b"xl/", SPREADSHEET),
    (Zip, b"opendocument.spreadsheet", SPREADSHEET),
    (Zip, b"", ("a zip archive, such as a spreadsheet or NumPy's .npz", AS_EITHER)),
    (Byte(0), b"\xd0\xcf\x11\xe0", SPREADSHEET),
    (Byte(0), b"\xff\xd8\xff", ("a JPEG image", AS_PNG)),
    (Byte(0), b"GIF8", ("a GIF image", AS_PNG)),
    (Byte(0), b"MATLAB ", ("a MATLAB file", AS_EITHER)),
    (Byte(0), b"\x89HDF", ("an HDF5 file, such as .h5ad", AS_EITHER)),
    (Byte(512), b"\x89HDF", ("an HDF5 file", AS_EITHER)),
    (Byte(0), b"PAR1", ("a Parquet file", AS_CSV)),
    (Byte(0), b"ARROW1", ("an Arrow or Feather file", AS_CSV)),
    (Byte(0), b"X\n\0\0\0", ("R's RDS", AS_CSV)),
    (Byte(0), b"RDX", ("R's RData", AS_CSV)),
    (Byte(0), b"\x80\x04\x95", ("a Python pickle", AS_EITHER)),
    (Byte(0), b"\x80\x05\x95", ("a Python pickle", AS_EITHER)),
    (Byte(344), b"n+1\0", ("a NIfTI volume", AS_NPY)),
    (Byte(344), b"ni1\0", ("a NIfTI header", AS_NPY)),
    (Byte(4), b"n+2\0", ("a NIfTI volume", AS_NPY)),
    (Byte(208), b"MAP ", ("an MRC volume", AS_NPY)),
    (Byte(128), b"DICM", ("a DICOM image", AS_NPY)),
    (
        Byte(8),
        b"{\"",
        ("a safetensors file", "load the tensor, and save tensor.float().numpy() as .npy"),
    ),
    (Byte(0), b"LASF", ("a LAS or LAZ cloud", AS_PLY)),
    (Byte(0), b"glTF", ("a glTF scene", AS_PLY)),
    (Byte(4), b"1AY&SY", ("packed with bzip2", UNPACK)),
    (Byte(0), b"\xfd7zXZ", ("packed with xz", UNPACK)),
    (Byte(0), b"\x28\xb5\x2f\xfd", ("packed with zstd", UNPACK)),
    (Line(1), b"NRRD000", ("an NRRD volume", AS_NPY)),
    (Line(1), b"# vtk DataFile", ("a VTK file", AS_PLY)),
    (Line(3), b"<VTKFile", ("a VTK file", AS_PLY)),
    (Line(1), b"$MeshFormat", ("a Gmsh mesh", AS_PLY)),
    (Line(1), b"# .PCD", ("a PCD cloud", AS_PLY)),
    (Line(4), b"FIELDS x y", ("a PCD cloud", AS_PLY)),
    (
        Line(1),
        b"%%MatrixMarket",
        ("a Matrix Market file", "save the matrix as CSV, or as rows `i j d` counted from 0"),
    ),
    (Byte(0), b"\0\x46\xd7\xe0\x01\0\0\0", ("a DIPHA file", AS_EITHER)),
    (Line(1), b"ITEM: ", ("a LAMMPS dump", AS_XYZ)),
    (LineEnd(99), b" xlo xhi", ("a LAMMPS data file", AS_XYZ)),
    (Line(2000), b"@data", SERIES),
    (Line(2000), b"@DATA", SERIES),
    (Line(9), b"@<TRIPOS>", ("a MOL2 molecule", AS_XYZ)),
    (Line(9), b"_entry.id", ("an mmCIF molecule", AS_XYZ)),
    (Line(2000), b"_cell_length_a", ("a CIF crystal", AS_CRYSTAL)),
    (WholeLine(9), b"direct", ("a VASP structure", AS_CRYSTAL)),
    (WholeLine(9), b"cartesian", ("a VASP structure", AS_CRYSTAL)),
    (Line(1), b"HEADER    ", ("a PDB molecule", AS_XYZ)),
    (Line(2000), b"ATOM   ", ("a PDB molecule", AS_XYZ)),
    (Line(2000), b"HETATM", ("a PDB molecule", AS_XYZ)),
    (LineEnd(4), b" V2000", ("an SDF or MOL molecule", AS_XYZ)),
    (LineEnd(4), b" V3000", ("an SDF or MOL molecule", AS_XYZ)),
    (
        Line(9),
        b"persistence intervals in dim",
        ("what Ripser prints", "save each bar as a birth and a death, with inf for a missing one"),
    ),
    (
        Line(1),
        b"RIVET_",
        ("RIVET's precomputed output", "give the input file that it was computed from"),
    ),
];

/// No signature but a zip archive's lies beyond this byte.
const HEAD: usize = 1 << 17;

/// rhomboidtiling's rows: a number that counts from 0, a dimension, a grade, and faces.
fn is_bifi(text: &[u8]) -> bool {
    let mut lengths = Lines::new(text).zip(0..).map(|(mut line, index)| {
        let is_next = line.count("").is_ok_and(|number| number == index);
        let dimension = line.count("").ok().filter(|_| is_next)?;
        Some(line.words().count()).filter(|&rest| (dimension == 0) == (rest == 2) && rest >= 2)
    });
    lengths.next() == Some(Some(2))
        && lengths.try_fold(2, |most, length| length.map(|length| length.max(most))) > Some(3)
}

/// A title, a count, atoms in fixed columns that start with their residue, and then the box.
fn is_gro(lines: &[&[u8]]) -> bool {
    let is_count = |field: &[u8]| {
        str::from_utf8(field.trim_ascii()).is_ok_and(|text| text.parse::<u32>().is_ok())
    };
    let [_, count, atom, ..] = lines else { return false };
    let has_points = [24, 32, 40].iter().all(|&at| atom.get(at) == Some(&b'.'));
    has_points && is_count(count) && is_count(&atom[..5]) && is_count(&atom[15..20])
}

/// Names the format of a file, before or after its text is decoded.
pub(crate) fn refuse(bytes: &[u8]) -> Result<()> {
    let head = &bytes[..bytes.len().min(HEAD)];
    let is_binary = head.contains(&0) || !head.first().is_some_and(u8::is_ascii);
    let lines: Vec<&[u8]> = head.split(|&byte| byte == b'\n').take(2000).collect();
    let fits = |(place, mark, _): &&(Place, &[u8], _)| match *place {
        Byte(at) => is_binary && head.get(at..).is_some_and(|rest| rest.starts_with(mark)),
        Zip => head.starts_with(b"PK\x03\x04") && memchr::memmem::find(bytes, mark).is_some(),
        Line(count) => lines.iter().take(count).any(|line| line.starts_with(mark)),
        LineEnd(count) => {
            lines.iter().take(count).any(|line| line.trim_ascii_end().ends_with(mark))
        }
        WholeLine(count) => {
            lines.iter().take(count).any(|line| line.trim_ascii().eq_ignore_ascii_case(mark))
        }
    };
    let bifi = ("rhomboidtiling's bifi", "have that program write a firep");
    match SIGNATURES
        .iter()
        .find(fits)
        .map(|&(_, _, advice)| advice)
        .or(is_bifi(bytes).then_some(bifi))
        .or(is_gro(&lines).then_some(("a GROMACS structure", AS_CRYSTAL)))
    {
        Some((name, way_out)) => Err(Error::malformed(None, format!("this is {name}; {way_out}"))),
        None => Ok(()),
    }
}
