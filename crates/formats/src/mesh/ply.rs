use super::vertex;
use crate::error::{Error, Result};
use crate::lines::{Line, Lines};
use crate::table::{Sheet, require_finite};
use crate::{Options, Surface};

#[derive(Clone, Copy)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property<'a> {
    name: &'a [u8],
    /// The type of the length, for a list.
    length: Option<Scalar>,
    item: Scalar,
}

struct Element<'a> {
    name: &'a [u8],
    count: usize,
    line: usize,
    properties: Vec<Property<'a>>,
}

enum Body<'a> {
    Text { lines: Lines<'a>, line: Line<'a> },
    Binary { bytes: &'a [u8], big_endian: bool },
}

impl Body<'_> {
    fn start_record(&mut self) -> Result<Option<usize>> {
        let Self::Text { lines, line } = self else { return Ok(None) };
        line.finish()?;
        *line = lines.require("the last record that the header announces")?;
        Ok(Some(line.number))
    }

    fn next(&mut self, scalar: Scalar) -> Result<f64> {
        let (bytes, big_endian) = match self {
            Self::Text { line, .. } => {
                return line.number("a number").or_else(|error| {
                    // Undefined normals and qualities are common. Those that are used are checked.
                    let word = line.word().to_ascii_lowercase();
                    let is_nan = [&b"nan"[..], b"#ind", b"#qnan"]
                        .iter()
                        .any(|name| memchr::memmem::find(&word, name).is_some());
                    if is_nan { Ok(f64::NAN) } else { Err(error) }
                });
            }
            Self::Binary { bytes, big_endian } => (bytes, *big_endian),
        };
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let ends = || {
            Error::malformed(None, "the file ends before the last record that the header announces")
        };
        let field = bytes.split_off(..size).ok_or_else(ends)?.iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if big_endian { field.fold(0, append) } else { field.rfold(0, append) };
        Ok(match scalar {
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Signed(_) => ((bits as i64) << (64 - 8 * size) >> (64 - 8 * size)) as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }

    fn finish(self) -> Result<()> {
        let records = "the records that the header announces";
        match self {
            Self::Text { mut lines, line } => {
                line.finish().and_then(|()| lines.require_end(records))
            }
            Self::Binary { bytes, .. } if bytes.trim_ascii().is_empty() => Ok(()),
            Self::Binary { .. } => {
                Err(Error::malformed(None, format!("more bytes follow {records}")))
            }
        }
    }
}

pub(crate) fn is_binary_ply(bytes: &[u8]) -> bool {
    let is_binary =
        |line: Line| line.words().nth(1).is_some_and(|word| word.starts_with(b"binary"));
    bytes.starts_with(b"ply")
        && Lines::new(bytes).find(|line| line.first_word() == b"format").is_some_and(is_binary)
}

fn scalar(line: &mut Line) -> Result<Scalar> {
    let before = *line;
    Ok(match line.word() {
        b"char" | b"int8" => Scalar::Signed(1),
        b"uchar" | b"uint8" => Scalar::Unsigned(1),
        b"short" | b"int16" => Scalar::Signed(2),
        b"ushort" | b"uint16" => Scalar::Unsigned(2),
        b"int" | b"int32" => Scalar::Signed(4),
        b"uint" | b"uint32" => Scalar::Unsigned(4),
        b"float" | b"float32" => Scalar::Float(4),
        b"double" | b"float64" => Scalar::Float(8),
        _ => return Err(before.unexpected("a PLY number type")),
    })
}

fn read_header<'a>(bytes: &'a [u8], options: &Options) -> Result<(Vec<Element<'a>>, Body<'a>)> {
    let mut lines = Lines::new(bytes);
    let mut elements = Vec::<Element>::new();
    let mut big_endian = None;
    lines.next();
    loop {
        let whole = lines.require("`end_header`")?;
        let mut line = whole;
        match (line.word(), elements.last_mut()) {
            (b"comment" | b"obj_info", _) => {}
            (b"format", _) => match line.first_word() {
                b"ascii" => big_endian = None,
                b"binary_little_endian" => big_endian = Some(false),
                b"binary_big_endian" => big_endian = Some(true),
                _ => {
                    return Err(line.unexpected("ascii, binary_little_endian or binary_big_endian"));
                }
            },
            (b"element", _) => {
                let name = line.word();
                let count = line.count("the number of records")?;
                options.admit(count, line.number)?;
                elements.push(Element { name, count, line: line.number, properties: Vec::new() });
            }
            (b"property", Some(element)) => {
                let is_list = line.first_word() == b"list" && !line.word().is_empty();
                let length = is_list.then(|| scalar(&mut line)).transpose()?;
                element.properties.push(Property {
                    length,
                    item: scalar(&mut line)?,
                    name: line.word(),
                });
            }
            (b"end_header", _) => {
                let bytes = &bytes[bytes.len() - lines.bytes_left()..];
                let binary = big_endian.map(|big_endian| Body::Binary { bytes, big_endian });
                return Ok((elements, binary.unwrap_or(Body::Text { lines, line })));
            }
            _ => return Err(whole.unexpected("format, element, property or end_header")),
        }
    }
}

impl Element<'_> {
    fn place(&self, is_list: bool, names: &[&str]) -> Result<usize> {
        let fits = |p: &Property| {
            p.length.is_some() == is_list && names.iter().any(|name| name.as_bytes() == p.name)
        };
        let missing = || {
            Error::malformed(self.line, format!("this element lacks the property `{}`", names[0]))
        };
        self.properties.iter().position(fits).ok_or_else(missing)
    }

    /// Calls `take` with each record's line and the values of each of its properties.
    fn read(
        &self,
        body: &mut Body,
        mut take: impl FnMut(Option<usize>, &[Vec<f64>]) -> Result<()>,
    ) -> Result<()> {
        let mut record = vec![Vec::new(); self.properties.len()];
        for _ in (0..self.count).take_while(|_| !self.properties.is_empty()) {
            let line = body.start_record()?;
            for (property, values) in self.properties.iter().zip(&mut record) {
                values.clear();
                for _ in 0..property.length.map_or(Ok(1.0), |length| body.next(length))? as usize {
                    values.push(body.next(property.item)?);
                }
            }
            take(line, &record)?;
        }
        Ok(())
    }
}

/// Also returns the vertices' properties, if there are vertices and no faces. Without a `z`, they lie in a plane.
pub(crate) fn read_ply(
    bytes: &[u8],
    options: &Options,
) -> Result<(Surface, Option<Sheet<'static>>)> {
    let (elements, mut body) = read_header(bytes, options)?;
    let vertices = elements
        .iter()
        .find(|element| element.name == b"vertex")
        .map_or(0, |element| element.count);
    let has_faces = elements.iter().any(|element| element.name == b"face" && element.count > 0);
    let mut surface = Surface::default();
    let mut sheet = None;
    for element in &elements {
        match element.name {
            b"vertex" => {
                let has_z = element
                    .properties
                    .iter()
                    .any(|property| property.name.eq_ignore_ascii_case(b"z"));
                let axes = 2 + usize::from(has_z);
                let single = |&k: &usize| !has_faces && element.properties[k].length.is_none();
                let columns = Vec::from_iter((0..element.properties.len()).filter(single));
                let mut cells = Vec::new();
                let places =
                    ["x", "y", "z"][..axes].iter().map(|name| element.place(false, &[name]));
                let places = places.collect::<Result<Vec<_>>>()?;
                element.read(&mut body, |line, record| {
                    let position =
                        [0, 1, 2].map(|axis| places.get(axis).map_or(0.0, |&k| record[k][0]));
                    surface.positions.push(position);
                    cells.extend(columns.iter().map(|&k| record[k][0]));
                    require_finite(line.unwrap_or(element.line), &position)
                })?;
                let names = columns
                    .iter()
                    .map(|&k| String::from_utf8_lossy(element.properties[k].name).into());
                sheet = (!cells.is_empty())
                    .then(|| Sheet::of_numbers(cells, columns.len()).named(names.collect()));
            }
            b"face" if element.count > 0 => {
                let place = element.place(true, &["vertex_indices", "vertex_index"])?;
                element.read(&mut body, |line, record| {
                    let corners =
                        record[place].iter().map(|&number| vertex(number, 0, vertices, line));
                    surface.add_polygon(&corners.collect::<Result<Vec<_>>>()?, line)
                })?;
            }
            b"tristrips" | b"edge" if element.count > 0 => {
                return Err(Error::malformed(
                    element.line,
                    "strips and lone edges are not supported; save the mesh as faces",
                ));
            }
            _ => element.read(&mut body, |_, _| Ok(()))?,
        }
    }
    body.finish().map(|()| (surface, sheet))
}
