//! scc2020 and RIVET's firep: blocks of `grades ; indices` lines, highest dimension first.

use std::array::from_fn;

use matchdist_bifiltration::{Bifiltration, Builder, Grade, Trifiltration, Triple};
use rustc_hash::FxHashMap;

use crate::data::Log;
use crate::error::{CellLines, Error, Result};
use crate::lines::{Line, Lines};
use crate::{Complex, Coverage, Data, Options, Setting, Spelling};

pub(crate) fn read(mut lines: Lines, options: &Options, log: &mut Log) -> Result<Data> {
    log.applied.push(Setting::MinusInf);
    lines.next();
    let mut line = lines.require("the number of parameters")?;
    let parameters = line.count("the number of parameters")?;
    if !matches!(parameters, 2 | 3) {
        return Err(Error::invalid(
            line.number,
            format!(
                "the file has {parameters} parameters, but a grade can have only 2 or 3; leave some out"
            ),
        ));
    }
    line.finish()?;
    let header = lines.require("the block sizes")?;
    let mut blocks = Blocks { parameters, ..Blocks::new(header, options)? };
    while let Some(mut line) = lines.peek().filter(|line| line.first_word() == b"--reverse") {
        lines.next();
        line.word();
        while !line.is_empty() {
            match line.count("a parameter to reverse")? {
                parameter if (1..=parameters).contains(&parameter) => {
                    blocks.sign[parameter - 1] = -1.0
                }
                other => {
                    return Err(line.error(format!(
                        "there is no parameter {other}; they are 1 to {parameters}"
                    )));
                }
            }
        }
    }
    let (cells, last_block_listed) =
        blocks.read(lines.clone(), &mut log.notes).map_err(|error| {
            if rises(lines.clone()) { error.after(&[RISING.into()]) } else { error }
        })?;
    if let Some(lowest) = log.dimension {
        let cause = format!(
            "the file is one module, of dimension {lowest}; leave the dimension out, or ask for {lowest}"
        );
        let refusal = Error::invalid(None, cause);
        return Ok(cells.covering(Coverage::From {
            lowest,
            is_default: true,
            refusal,
            or_zero: false,
        }));
    }
    let is_whole = log.highest_dimension.is_some();
    let or_zero = !is_whole && last_block_listed && has_graph_above_empty_block(cells.skeleton());
    if or_zero && !may_be_resolution(&cells, parameters) {
        log.notes.push(format!(
            "line {}: read as a whole complex, whose {} vertices stand before the last size, 0",
            header.number,
            blocks.sizes.remove(1)
        ));
        blocks.sizes[0] = cells.skeleton().cells(1).len();
        return Ok(blocks.read(lines, &mut Vec::new())?.0.covering(Coverage::Whole));
    }
    if or_zero {
        log.notes.push(format!(
            "line {}: the block of {} cells is taken as the generators of one module, for dimension 0 and for 1; if it holds the vertices of a complex, delete the last size, 0",
            header.number, blocks.sizes[1]
        ));
    }
    let lowest = blocks
        .sizes
        .iter()
        .position(|&size| size > 0)
        .unwrap_or(0)
        .max(usize::from(!last_block_listed));
    let is_resolution = lowest == 1 && may_be_resolution(&cells, parameters);
    if lowest > 0
        && last_block_listed
        && (is_resolution || cells.skeleton().cells(lowest + 2).is_empty())
    {
        log.highest_dimension = Some(lowest);
    }
    let reason = if last_block_listed {
        "its lower blocks are empty"
    } else {
        "it lists no cell of its last block"
    };
    let cause = format!(
        "the file holds nothing below dimension {lowest}, since {reason}; leave the dimension out, or ask for {lowest}"
    );
    let refusal = Error::invalid(header.number, cause);
    let coverage = if lowest == 0 {
        Coverage::Whole
    } else {
        Coverage::From { lowest, is_default: true, refusal, or_zero }
    };
    Ok(cells.covering(coverage))
}

enum Cells {
    Two(Bifiltration),
    Three(Trifiltration),
}

impl Cells {
    fn skeleton(&self) -> &Bifiltration {
        match self {
            Self::Two(complex) => complex,
            Self::Three(complex) => complex.skeleton(),
        }
    }

    fn grades(&self, dimension: usize, cell: usize) -> Vec<Triple> {
        match self {
            Self::Two(complex) => complex
                .cells(dimension)
                .grades(cell)
                .iter()
                .map(|grade| [grade.x, grade.y, 0.0])
                .collect(),
            Self::Three(complex) => complex.grades(dimension, cell).into(),
        }
    }

    fn covering(self, coverage: Coverage) -> Data {
        match self {
            Self::Two(bifiltration) => Data::Complex(Complex { bifiltration, coverage }),
            Self::Three(complex) => Data::Trifiltration(complex, coverage),
        }
    }
}

const RISING: &str =
    "the blocks seem to be in rising order; scc2020 has the highest dimension first";

/// Whether the first cell has no faces, and the last one has.
fn rises(mut cells: Lines) -> bool {
    let has_faces =
        |cell: Line| !cell.text.trim_ascii().ends_with(b";") && cell.text.contains(&b';');
    cells.next().is_some_and(|first| !has_faces(first)) && cells.last().is_some_and(has_faces)
}

/// Whether the last block is empty, and the two before it could be edges and vertices.
fn has_graph_above_empty_block(complex: &Bifiltration) -> bool {
    let edges = complex.cells(2);
    complex.cells(0).is_empty()
        && !edges.is_empty()
        && (0..edges.len()).all(|edge| edges.faces(edge).len() == 2)
}

/// Above a presentation there can only be its syzygies. Each appears as soon as its relations are
/// all there, and if it had the grade of one of them, the presentation would not be minimal.
fn may_be_resolution(cells: &Cells, parameters: usize) -> bool {
    let syzygies = cells.skeleton().cells(3);
    let is_syzygy = |cell: usize| {
        let below = syzygies.faces(cell).iter().flat_map(|&face| cells.grades(2, face as usize));
        let of_cell = cells.grades(3, cell);
        let join = |p: Triple, q: Triple| [0, 1, 2].map(|k| p[k].max(q[k]));
        of_cell == below.clone().reduce(join).as_slice()
            && below.clone().all(|grade| of_cell != [grade])
    };
    cells.skeleton().cells(2 + parameters).is_empty() && (0..syzygies.len()).all(is_syzygy)
}

pub(crate) fn read_firep(
    mut lines: Lines,
    sign: Grade,
    options: &Options,
    log: &mut Log,
) -> Result<Complex> {
    log.applied.push(Setting::MinusInf);
    let header = Line { commas_separate: true, ..lines.require("the three sizes")? };
    let blocks = Blocks { sign: [sign.x, sign.y, 1.0], ..Blocks::new(header, options)? };
    if blocks.sizes.len() != 3 {
        return Err(
            header.error(format!("expected three sizes `t s r`, found {}", blocks.sizes.len()))
        );
    }
    let Cells::Two(bifiltration) = blocks.read(lines, &mut log.notes)?.0 else {
        unreachable!("a firep has two parameters")
    };
    Ok(Complex { bifiltration, coverage: Coverage::Single(1) })
}

struct Blocks<'a> {
    header: Line<'a>,
    /// By dimension, so in reverse order.
    sizes: Vec<usize>,
    total: usize,
    parameters: usize,
    sign: Triple,
    minus_infinity: Option<f64>,
    spelling: Spelling,
}

impl<'a> Blocks<'a> {
    fn new(header: Line<'a>, options: &Options) -> Result<Self> {
        let mut line = header;
        let mut sizes = Vec::new();
        while !line.is_empty() {
            if sizes.len() > Bifiltration::MAX_DIMENSION {
                return Err(header.error("there are more than 256 blocks"));
            }
            sizes.insert(0, line.count("the size of a block")?);
        }
        let total = sizes.iter().copied().fold(0, usize::saturating_add);
        options.admit(total, header.number)?;
        Ok(Self {
            header,
            sizes,
            total,
            parameters: 2,
            sign: [1.0; 3],
            minus_infinity: options.minus_infinity,
            spelling: options.spelling,
        })
    }

    /// Whether the lines of dimension 0 are there.
    fn check_count(&self, lines: &Lines) -> Result<bool> {
        let total = self.total;
        let found = lines.clone().count();
        if found == total || found == total - self.sizes[0] && self.sizes.len() > 1 {
            return Ok(found == total);
        }
        Err(self
            .header
            .error(format!("the sizes add up to {total} cells, but {found} lines follow")))
    }

    fn read(&self, mut lines: Lines, notes: &mut Vec<String>) -> Result<(Cells, bool)> {
        let last_block_listed = self.check_count(&lines)?;
        let mut builder = Builder::default();
        let mut cell_lines = CellLines::default();
        let mut triples = Vec::new();
        let mut grades = Vec::new();
        let mut faces = Vec::new();
        let mut layers = vec![Vec::new(); self.sizes.len()];
        // Only those cells of an unlisted block are made that some boundary names.
        let mut unlisted = FxHashMap::default();
        // They appear with the earliest listed cell, so that they do not widen the box of grades.
        let mut earliest = [Grade::LIMIT; 3];
        let mut has_coefficients = false;
        for dimension in (usize::from(!last_block_listed)..self.sizes.len()).rev() {
            let below = dimension.checked_sub(1).map_or(0, |below| self.sizes[below]);
            for mut line in lines.by_ref().take(self.sizes[dimension]) {
                line.commas_separate = self.header.commas_separate;
                let boundary = self.read_grades(line, &mut triples)?;
                grades.clear();
                if self.parameters == 3 {
                    grades.push(Grade::default());
                    layers[dimension].push(triples.clone());
                } else {
                    grades.extend(triples.iter().map(|&[x, y, _]| Grade::new(x, y)));
                }
                has_coefficients |= read_boundary(boundary, below, &mut faces)?;
                for face in faces.iter_mut().filter(|_| dimension == 1 && !last_block_listed) {
                    let next = unlisted.len() as u32;
                    *face = *unlisted.entry(*face).or_insert(next);
                }
                for grade in &triples {
                    // A grade that is out of range is refused on its own line.
                    earliest = from_fn(|axis| earliest[axis].min(grade[axis]).max(-Grade::LIMIT));
                }
                builder.push(dimension, &grades, &faces);
                cell_lines.push(dimension, line.number);
            }
        }
        for _ in 0..unlisted.len() {
            let [x, y, _] = if self.parameters == 3 { [0.0; 3] } else { earliest };
            builder.push(0, &[Grade::new(x, y)], &[]);
        }
        if has_coefficients {
            notes.push("coefficients other than 1 are taken modulo 2".into());
        }
        let cells = builder.build().and_then(|complex| {
            if self.parameters == 2 {
                return Ok(Cells::Two(complex));
            }
            layers[0].extend(unlisted.iter().map(|_| vec![earliest]));
            Trifiltration::new(complex, |dimension, cell| {
                std::mem::take(&mut layers[dimension][cell])
            })
            .map(Cells::Three)
        });
        Ok((cells.map_err(|error| cell_lines.locate(&error))?, last_block_listed))
    }

    /// Returns the rest of the line.
    fn read_grades<'l>(&self, mut line: Line<'l>, grades: &mut Vec<Triple>) -> Result<Line<'l>> {
        grades.clear();
        let Some((mut before, boundary)) = line.split(b';') else {
            grades.extend(self.read_grade(&mut line)?);
            return Ok(line);
        };
        let numbers = before.words().count();
        if numbers == 0 || numbers % self.parameters != 0 {
            let grades = if self.parameters == 2 { "pairs `x y`" } else { "grades `x y z`" };
            return Err(line.error(format!(
                "expected {grades} before the semicolon, found {numbers} numbers"
            )));
        }
        while !before.is_empty() {
            grades.extend(self.read_grade(&mut before)?);
        }
        Ok(boundary)
    }

    /// `None` where the cell never appears.
    fn read_grade(&self, line: &mut Line) -> Result<Option<Triple>> {
        let written = line.grade()?;
        let z = if self.parameters == 3 { line.number("a number as the z-grade")? } else { 0.0 };
        let signed = [written.x * self.sign[0], written.y * self.sign[1], z * self.sign[2]];
        if signed.contains(&f64::INFINITY) {
            return Ok(None);
        }
        match signed.map(|value| if value.is_finite() { Some(value) } else { self.minus_infinity })
        {
            [Some(x), Some(y), Some(z)] => Ok(Some([x, y, z])),
            _ => Err(Error::invalid(
                line.number,
                format!(
                    "a grade is -inf, but the distance is computed on finite grades; \
                 give a number below all others in its place with {}",
                    self.spelling.of(Setting::MinusInf)
                ),
            )),
        }
    }
}

/// Returns whether a coefficient other than 1 occurs.
fn read_boundary(mut line: Line, available: usize, faces: &mut Vec<u32>) -> Result<bool> {
    let mut unusual = false;
    faces.clear();
    while !line.is_empty() {
        let mut entry = Line { text: line.word(), ..line };
        let mut coefficient = 1.0;
        if let Some((index, mut factor)) = entry.split(b':') {
            entry = index;
            coefficient = factor.number("a whole coefficient")?;
        }
        let face = entry.count("the index of a face")?;
        if coefficient.fract() != 0.0 {
            return Err(line.error(format!("the coefficient {coefficient} is not a whole number")));
        }
        if face >= available {
            let cause = format!(
                "missing face: index {face} is beyond the next block, which has {available} cells"
            );
            return Err(Error::invalid(line.number, cause));
        }
        unusual |= coefficient != 1.0;
        if coefficient % 2.0 != 0.0 {
            faces.push(face as u32);
        }
    }
    Ok(unusual)
}
