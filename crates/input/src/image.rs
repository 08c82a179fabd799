//! Images and volumes with two or three values a pixel.

use matchdist_bifiltration::{Bifiltration, Grade, Triple};
use matchdist_formats::{Array, Doubt, Setting};
use matchdist_sparse::Room;

use crate::{Cause, Options};

/// What a cell takes on the way to the components, and to any higher homology.
const BYTES_PER_CELL: [usize; 2] = [120, 200];

/// How many times as much it takes with three parameters.
const WITH_A_THIRD: usize = 3;

pub(crate) fn triples(pairs: &[Grade], thirds: impl Iterator<Item = f64>) -> Vec<Triple> {
    pairs.iter().zip(thirds).map(|(pair, z)| [pair.x, pair.y, z]).collect()
}

/// For each parameter, whether large values come first.
pub(crate) fn reversals(options: &Options) -> [bool; 3] {
    [options.reading.flags.reverse_x, options.reading.flags.reverse_y, options.reverse_z]
}

/// An image's parameters.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// Height and width, or depth, height and width.
    pub sides: Vec<usize>,
    /// The first two, row after row, with a reversed axis negated.
    pub values: Vec<Grade>,
    /// The third in the same way, if there is one.
    pub third: Option<Vec<f64>>,
    /// Whether the opposite sides are joined.
    pub periodic: bool,
}

/// The options with numbers in place of the channels' names, of which the file has the `known` ones.
pub(crate) fn with_numbered_channels(
    options: &Options,
    known: &[String],
) -> Result<Options, Cause> {
    let mut numbered = options.clone();
    for name in &options.channel_names {
        let mut found = (1..).zip(known).filter(|(_, known)| known.eq_ignore_ascii_case(name));
        let cause = match (found.next(), found.next(), name.parse()) {
            (Some((number, _)), None, _) | (None, _, Ok(number)) => {
                numbered.channels.push(number);
                continue;
            }
            (Some(_), ..) => format!("several channels are called {name:?}; give the number"),
            _ if known.is_empty() => format!(
                "there is no channel {name:?}: the channels have no names, so count them from 1"
            ),
            _ => format!("there is no channel {name:?}; the channels are {}", known.join(", ")),
        };
        return Err(Cause::Unsupported(cause));
    }
    Ok(numbered)
}

/// The channels from 0 that are asked for, or that there is no choice about.
pub(crate) fn choose(
    channels: usize,
    wanted: usize,
    options: &Options,
) -> Result<Vec<usize>, Cause> {
    let spelling = options.reading.spelling;
    let advice = match (wanted, channels) {
        (1, _) => format!(
            "beside {}, pick one with {}",
            spelling.of(Setting::Values),
            spelling.with(Setting::Channels, "1")
        ),
        (_, 1) => format!("give the second parameter with {}", spelling.of(Setting::Values)),
        _ => format!(
            "pick two{} with {}, counted from 1",
            if channels > 2 { " or three" } else { "" },
            spelling.with(Setting::Channels, "1,2")
        ),
    };
    match &options.channels[..] {
        [] if channels == wanted => Ok((0..wanted).collect()),
        asked
            if (wanted..=wanted + 1).contains(&asked.len())
                && asked.iter().all(|&number| (1..=channels).contains(&number)) =>
        {
            Ok(asked.iter().map(|number| number - 1).collect())
        }
        _ => Err(Cause::Unsupported(format!(
            "the image has {channels} channel{}; {advice}",
            if channels == 1 { "" } else { "s" }
        ))),
    }
}

/// A doubt if the first axis of an image with this shape may hold the channels.
pub(crate) fn doubt_axes(shape: &[usize], has_second: bool, options: &Options) -> Option<Doubt> {
    let reading = &options.reading;
    let is_likely = match *shape {
        _ if reading.channels_first => false,
        [_, _, _, 1] => !has_second,
        [first, .., before, last] => {
            last > 4
                && (first < last.min(before)
                    || options.channels.is_empty()
                    || first != before && before == last)
        }
        _ => false,
    };
    let mut remedy =
        format!("if they come first, pass {}", reading.spelling.of(Setting::ChannelsFirst));
    if shape.len() == 3 && !has_second {
        remedy += &format!(
            ", and if it is a grey volume, a second one with {}",
            reading.spelling.of(Setting::Values)
        );
    }
    let finding = format!("the shape {shape:?} does not seem to have its channels last");
    is_likely.then(|| Doubt::new(finding, remedy, "the last axis for them"))
}

impl Image {
    /// The last axis of `array` holds the channels. Also returns what the parameters are.
    pub(crate) fn new(
        array: &Array,
        second: Option<&Array>,
        options: &Options,
    ) -> Result<(Self, Vec<String>), Cause> {
        let refusal = |cause: String| Err(Cause::Unsupported(cause));
        let Some((&channels, sides)) =
            array.shape().split_last().filter(|(_, sides)| matches!(sides.len(), 2 | 3))
        else {
            return refusal(format!(
                "an image has the shape (h, w, channels) or (d, h, w, channels), not {:?}",
                array.shape()
            ));
        };
        options.reading.admit_image(sides)?;
        let fits = |shape: &[usize]| {
            shape.iter().filter(|&&n| n != 1).eq(sides.iter().filter(|&&n| n != 1))
        };
        if let Some(shape) = second.map(Array::shape).filter(|shape| !fits(shape)) {
            return refusal(format!(
                "the values have the shape {shape:?}, but one for each pixel has {sides:?}"
            ));
        }
        let chosen = choose(channels, 2 - usize::from(second.is_some()), options)?;
        let signs = reversals(options).map(|reversed| if reversed { -1.0 } else { 1.0 });
        let value = |axis: usize, index: usize| match chosen.get(axis) {
            Some(channel) => array.numbers()[index * channels + channel],
            None => second.map_or(0.0, |second| second.numbers()[index]),
        };
        let pixels = 0..sides.iter().product();
        let grade =
            |index: usize| Grade::new(signs[0] * value(0, index), signs[1] * value(1, index));
        let parameters = chosen.len() + usize::from(second.is_some());
        let third = || pixels.clone().map(|index| signs[2] * value(2, index)).collect();
        let image = Self {
            sides: sides.into(),
            values: pixels.clone().map(grade).collect(),
            third: (parameters == 3).then(third),
            periodic: options.periodic,
        };
        if let Some(index) =
            image.third.iter().flatten().position(|&value| !Grade::new(value, 0.0).is_valid())
        {
            let position = image.position(index);
            let value = value(2, index);
            return refusal(format!(
                "pixel {position:?} has the value {value}, which is not finite and within ±1e150"
            ));
        }
        if let Some(index) = image.values.iter().position(|value| !value.is_valid()) {
            return refusal(format!(
                "pixel {:?} has the values {}, which are not finite and within ±1e150",
                image.position(index),
                image.values[index]
            ));
        }
        let name = |axis: usize| {
            chosen.get(axis).map_or("values".into(), |channel| format!("channel {}", channel + 1))
        };
        let label =
            |axis: usize| if signs[axis] < 0.0 { format!("−{}", name(axis)) } else { name(axis) };
        Ok((image, (0..parameters).map(label).collect()))
    }

    pub(crate) fn triples(&self) -> Option<Vec<Triple>> {
        Some(triples(&self.values, self.third.as_ref()?.iter().copied()))
    }

    /// Where the pixel with this index lies along each axis, from 0.
    pub fn position(&self, index: usize) -> Vec<usize> {
        (0..self.sides.len())
            .map(|axis| index / self.sides[axis + 1..].iter().product::<usize>() % self.sides[axis])
            .collect()
    }

    /// For the homology in one dimension. A volume of pure noise takes several times as much.
    pub(crate) fn room(&self, dimension: usize) -> Result<Room, Cause> {
        let kinds = (0..1_u32 << self.sides.len()).map(u32::count_ones);
        let per_pixel = kinds.filter(|&axes| axes as usize <= dimension.saturating_add(1)).count();
        let copies = if self.third.is_some() { WITH_A_THIRD } else { 1 };
        Ok(Room::claim(copies * self.values.len() * per_pixel * BYTES_PER_CELL[dimension.min(1)])?)
    }

    pub(crate) fn complex(&self, dimension: usize) -> Result<Bifiltration, Cause> {
        let build =
            if self.periodic { Bifiltration::periodic_cubical } else { Bifiltration::cubical };
        let complex = build(&self.sides, &self.values, dimension.saturating_add(1));
        complex.map_err(|error| Cause::Unsupported(error.fault.to_string()))
    }
}
