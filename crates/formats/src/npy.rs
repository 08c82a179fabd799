//! NumPy's `.npy`.

use npyz::{DType, Deserialize, NpyFile, Order, TypeChar};

use crate::data::Log;
use crate::error::{Error, Result};
use crate::samples::{Origin, Samples};
use crate::{Options, Pixels};

/// NumPy's own limit on a header. Its parser's time grows quickly with nested brackets.
const LONGEST_HEADER: usize = 10_000;
const MOST_BRACKETS: usize = 4;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::malformed(None, format!("the .npy file is damaged: {cause}"))
}

fn not_numbers() -> Error {
    Error::invalid(None, "the array holds no plain numbers; save it as array.astype(float)")
}

/// What the header's parser must not be given: it trusts lengths and sizes.
fn check_header(bytes: &[u8]) -> Result<()> {
    let (len, rest) = match bytes.get(6..).unwrap_or_default() {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return Err(damaged("its version is unknown")),
    };
    let header = rest.get(..len as usize).filter(|header| header.len() <= LONGEST_HEADER);
    let header = header.ok_or_else(|| damaged("its header is cut off or too long"))?;
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > MOST_BRACKETS
        || header.contains(&b'[')
    {
        return Err(not_numbers());
    }
    let tuple = header.splitn(2, |&byte| byte == b'(').nth(1).unwrap_or_default();
    let sides = tuple.split(|byte| !byte.is_ascii_digit()).filter_map(crate::lines::parse_number);
    let is_plain = |byte: &u8| byte.is_ascii_digit() || b", L".contains(byte);
    if sides.map(|side| side.max(1.0)).product::<f64>() > 1e18
        || !tuple.iter().take_while(|&&byte| byte != b')').all(is_plain)
    {
        return Err(damaged("its shape is not valid"));
    }
    Ok(())
}

fn all<T: Deserialize>(file: NpyFile<&[u8]>, widen: impl Fn(T) -> f64) -> Result<Vec<f64>> {
    file.data().map_err(damaged)?.map(|number| number.map(&widen).map_err(damaged)).collect()
}

pub(crate) fn read(bytes: &[u8], options: &Options, log: &mut Log) -> Result<(Samples, Origin)> {
    check_header(bytes)?;
    let mut body = bytes;
    let header = npyz::NpyHeader::from_reader(&mut body).map_err(damaged)?;
    let DType::Plain(kind) = header.dtype() else { return Err(not_numbers()) };
    let shape: Vec<usize> = header.shape().iter().map(|&side| side as usize).collect();
    options.admit_numbers(header.len(), "numbers")?;
    if kind.type_char() != TypeChar::Object
        && header.len().checked_mul(kind.size_field()) != Some(body.len() as u64)
    {
        return Err(damaged(format!(
            "{} bytes follow the header, which announces the shape {shape:?}",
            body.len()
        )));
    }
    let order = header.order();
    let strides = header.strides().to_vec();
    let file = NpyFile::with_header(header, body);
    let numbers = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => all::<f64>(file, |n| n),
        (TypeChar::Float, 4) => all::<f32>(file, f64::from),
        (TypeChar::Float, 2) => {
            let unit = if kind.endianness() == npyz::Endianness::Big {
                u16::from_be_bytes
            } else {
                u16::from_le_bytes
            };
            Ok(body
                .as_chunks()
                .0
                .iter()
                .map(|&pair| half::f16::from_bits(unit(pair)).to_f64())
                .collect())
        }
        (TypeChar::Int, 8) => all::<i64>(file, |n| n as f64),
        (TypeChar::Int, 4) => all::<i32>(file, f64::from),
        (TypeChar::Int, 2) => all::<i16>(file, f64::from),
        (TypeChar::Int, 1) => all::<i8>(file, f64::from),
        (TypeChar::Uint, 8) => all::<u64>(file, |n| n as f64),
        (TypeChar::Uint, 4) => all::<u32>(file, f64::from),
        (TypeChar::Uint, 2) => all::<u16>(file, f64::from),
        (TypeChar::Uint, 1) => all::<u8>(file, f64::from),
        (TypeChar::Bool, 1) => all::<bool>(file, f64::from),
        (TypeChar::RawData, 2) => Err(Error::invalid(
            None,
            "the array may hold bfloat16, which .npy cannot name; save it as array.astype('float32')",
        )),
        _ => Err(not_numbers()),
    }?;
    let is_float = kind.type_char() == TypeChar::Float;
    log.pixels = Pixels::of_type(is_float, 8 * kind.size_field() as usize);
    let is_small = !is_float && kind.size_field() <= 2;
    let origin = if is_small { Origin::SmallIntegers } else { Origin::OtherNumbers };
    if order == Order::C {
        return Ok(((shape, numbers), origin));
    }
    let place = |mut index: usize| -> usize {
        let steps = shape.iter().zip(&strides).rev().map(|(&side, &stride)| {
            let step = index % side * stride as usize;
            index /= side;
            step
        });
        steps.sum()
    };
    let numbers = (0..numbers.len()).map(|index| numbers[place(index)]).collect();
    Ok(((shape, numbers), origin))
}
