//! A module as bytes, all little-endian: `MDM` and the format's number; the two counts as `u32`;
//! each generator's grade as two `f64`; and each relation's grade, length and generators.
//!
//! With three parameters it starts with `MD3`, grades have three `f64`, and a generator has a list as a
//! relation does: its boundary.

use matchdist_matching::{Grade, Presentation};
use matchdist_module::{Module, three};

const FORMAT_1: &[u8] = b"MDM\x01";
const THREE_FORMAT_1: &[u8] = b"MD3\x01";

pub fn encode(module: &Module) -> Vec<u8> {
    match module {
        Module::Two(module) => encode_two(module),
        Module::Three(module) => encode_three(module),
    }
}

pub fn decode(bytes: &[u8]) -> Option<Module> {
    decode_two(bytes).map(Module::from).or_else(|| decode_three(bytes).map(Module::from))
}

fn encode_two(module: &Presentation) -> Vec<u8> {
    let grade = |grade: &Grade| [grade.x, grade.y].into_iter().flat_map(f64::to_le_bytes);
    let count = |count: usize| (count as u32).to_le_bytes();
    let mut bytes =
        [FORMAT_1, &count(module.generators().len()), &count(module.relations().len())].concat();
    bytes.extend(module.generators().iter().flat_map(grade));
    for (index, relation) in module.relations().iter().enumerate() {
        let sum = module.relation(index);
        bytes.extend(
            grade(relation).chain(count(sum.len())).chain(sum.iter().flat_map(|g| g.to_le_bytes())),
        );
    }
    bytes
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn count(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn grade(&mut self) -> Option<Grade> {
        Some(Grade::new(f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?)))
    }
}

fn decode_two(bytes: &[u8]) -> Option<Presentation> {
    let mut reader = Reader(bytes.strip_prefix(FORMAT_1)?);
    let (generators, relations) = (reader.count()?, reader.count()?);
    let generators: Vec<Grade> = (0..generators).map(|_| reader.grade()).collect::<Option<_>>()?;
    let relation = |_| {
        Some((
            reader.grade()?,
            (0..reader.count()?).map(|_| reader.count()).collect::<Option<Vec<_>>>()?,
        ))
    };
    let relations: Vec<_> = (0..relations).map(relation).collect::<Option<_>>()?;
    Presentation::new(&generators, relations).ok().filter(|_| reader.0.is_empty())
}

fn encode_three(module: &three::Module) -> Vec<u8> {
    let count = |count: usize| (count as u32).to_le_bytes();
    let mut bytes =
        [THREE_FORMAT_1, &count(module.generators().len()), &count(module.relations().len())]
            .concat();
    let lists = module.boundaries().columns().iter().chain(module.sums().columns().iter());
    for (grade, list) in module.grades().zip(lists) {
        bytes.extend(grade.into_iter().flat_map(f64::to_le_bytes));
        bytes.extend(
            count(list.len()).into_iter().chain(list.iter().flat_map(|index| index.to_le_bytes())),
        );
    }
    bytes
}

fn decode_three(bytes: &[u8]) -> Option<three::Module> {
    let mut reader = Reader(bytes.strip_prefix(THREE_FORMAT_1)?);
    let counts = [reader.count()?, reader.count()?];
    let mut cell = |_| {
        let Grade { x, y } = reader.grade()?;
        let z = f64::from_le_bytes(reader.take()?);
        Some(([x, y, z], (0..reader.count()?).map(|_| reader.count()).collect::<Option<_>>()?))
    };
    let [generators, relations] =
        counts.map(|count| (0..count).map(&mut cell).collect::<Option<Vec<_>>>());
    three::Module::new(&generators?, &relations?).ok().filter(|_| reader.0.is_empty())
}
