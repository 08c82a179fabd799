use crate::{Bifiltration, Builder, Error, Fault, Grade};

/// Each further axis doubles the cells for each pixel.
const MOST_AXES: usize = 8;

/// The cubes that extend along one set of axes. They form a grid of their own.
#[derive(Clone, Default)]
struct Family {
    /// The index of the first among the cells of its dimension.
    first: u32,
    sides: Vec<usize>,
    grades: Vec<Grade>,
}

impl Family {
    fn stride(&self, axis: usize) -> usize {
        self.sides[axis + 1..].iter().product()
    }
}

impl Bifiltration {
    /// The cubical bifiltration of an image, up to cells of dimension `top`. A pixel is a vertex,
    /// with edges to its neighbours along each axis, and each cube appears with its last vertex.
    /// In `values`, the last axis changes fastest.
    ///
    /// # Errors
    /// An invalid value, values that do not fill the `sides`, or over eight axes.
    pub fn cubical(sides: &[usize], values: &[Grade], top: usize) -> Result<Self, Error> {
        Self::on_grid(sides, values, top, false)
    }

    /// As [`cubical`](Self::cubical), with the opposite sides joined. An axis of one pixel stays open.
    ///
    /// # Errors
    /// As there.
    pub fn periodic_cubical(sides: &[usize], values: &[Grade], top: usize) -> Result<Self, Error> {
        Self::on_grid(sides, values, top, true)
    }

    fn on_grid(
        sides: &[usize],
        values: &[Grade],
        top: usize,
        is_periodic: bool,
    ) -> Result<Self, Error> {
        let wraps = |axis: usize| is_periodic && sides[axis] > 1;
        let refusal = |fault| Err(Error { dimension: 0, index: values.len(), fault });
        if sides.iter().try_fold(1, |size: usize, &side| size.checked_mul(side))
            != Some(values.len())
        {
            return refusal(Fault::WrongShape);
        } else if sides.len() > MOST_AXES || values.len() << sides.len() > 1 << 32 {
            return refusal(Fault::TooLarge);
        }
        let mut builder = Builder::default();
        let mut families = vec![Family::default(); 1 << sides.len()];
        for &value in values {
            builder.push(0, &[value], &[]);
        }
        families[0] = Family { first: 0, sides: sides.into(), grades: values.into() };
        let mut counts = [0; MOST_AXES + 1];
        let mut faces = Vec::new();
        for set in
            (1..families.len()).filter(|set| set.count_ones() as usize <= top && !values.is_empty())
        {
            let axes: Vec<usize> = (0..sides.len()).filter(|axis| set >> axis & 1 == 1).collect();
            let side = |axis: usize| {
                if wraps(axis) { sides[axis] } else { sides[axis] - (set >> axis & 1) }
            };
            let family_sides = (0..sides.len()).map(side).collect();
            let mut family =
                Family { first: counts[axes.len()], sides: family_sides, grades: Vec::new() };
            let strides: Vec<[usize; 2]> = axes
                .iter()
                .map(|&axis| [family.stride(axis), family.stride(axis) * family.sides[axis]])
                .collect();
            for cube in 0..family.sides.iter().product() {
                faces.clear();
                let mut grade = Grade { x: f64::MIN, y: f64::MIN };
                for (&axis, &[stride, block]) in axes.iter().zip(&strides) {
                    let below = &families[set ^ 1 << axis];
                    let [near, far] = if wraps(axis) {
                        [cube, cube / block * block + (cube + stride) % block]
                    } else {
                        // The facets' grid is one longer along this axis.
                        let near = cube + cube / block * stride;
                        [near, near + stride]
                    };
                    grade = grade.join(below.grades[near]).join(below.grades[far]);
                    faces.extend([near, far].map(|facet| below.first + facet as u32));
                }
                counts[axes.len()] = builder.push(axes.len(), &[grade], &faces) + 1;
                if axes.len() < top {
                    family.grades.push(grade);
                }
            }
            families[set] = family;
        }
        builder.build()
    }
}
