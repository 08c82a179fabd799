//! The loops of each level, and the presentation that they make together.

use matchdist_sparse::{Echelon, NONE};

use super::Chart;
use super::levels::{Levels, Since};
use crate::sweep::Vertex;
use crate::sweep::bits::{Block, empty_row, first, set};
use crate::sweep::sums::Sums;

/// With more loops in a level, it is not worth asking whether all go on into the next.
const MOST_FOLLOWED: usize = 24;

/// A level's loops since it last had none.
struct Epoch {
    start: u32,
    sums: Sums<[Vertex; 2]>,
    /// For each generator, its index in the chart, and the indices there of what it is one level down.
    names: Vec<u32>,
    images: Vec<Vec<u32>>,
    /// The generators that no relation has replaced. They are a basis.
    alive: Vec<u32>,
    /// Whether some loop is zero one level down, if that is known.
    has_kernel: Option<bool>,
}

pub(super) struct Classes {
    epochs: Vec<Option<Box<Epoch>>>,
    /// The levels that have a loop, and the points whose own level has one.
    open_levels: Vec<Block>,
    pub open_points: Vec<Block>,
    /// The first of those levels.
    pub lowest: Option<Vertex>,
    /// How many cycles were worked out, and how many links were passed over, for the tests to see.
    pub tried: usize,
    pub spared: usize,
}

impl Classes {
    pub fn new(vertices: usize) -> Self {
        Self {
            epochs: (0..=vertices).map(|_| None).collect(),
            open_levels: empty_row(vertices),
            open_points: empty_row(vertices),
            lowest: None,
            tried: 0,
            spared: 0,
        }
    }

    pub fn size(&self) -> usize {
        self.epochs.iter().flatten().map(|epoch| epoch.sums.size()).sum()
    }

    #[inline(always)]
    pub fn has_loop(&self, level: Vertex) -> bool {
        self.epochs[usize::from(level)].is_some()
    }

    /// After a level has got its first loop, or lost its last.
    fn mark(&mut self, levels: &Levels, level: Vertex) {
        let has_loop = self.has_loop(level);
        set(&mut self.open_levels, level, has_loop);
        self.lowest = first(0..self.open_levels.len(), |index| self.open_levels[index]);
        let inside = levels.members.row(level);
        let above = levels.members.row(level + 1);
        for (index, block) in self.open_points.iter_mut().enumerate() {
            let own = inside[index] & !above[index];
            *block = if has_loop { *block | own } else { *block & !own };
        }
    }

    /// The class of a cycle, by the generators' indices in the chart.
    fn class(&mut self, levels: &Levels, level: Vertex, cycle: &[[Vertex; 2]]) -> Vec<u32> {
        let Some(epoch) = &mut self.epochs[usize::from(level)] else { return Vec::new() };
        let total = epoch.sums.total(cycle, &Since { levels, level, start: epoch.start }).to_vec();
        epoch
            .sums
            .reduced(&total)
            .iter()
            .map(|&generator| epoch.names[generator as usize])
            .collect()
    }

    /// For the first edge of a `cycle`, whose others are in the level's forest.
    pub fn generate(
        &mut self,
        levels: &Levels,
        level: Vertex,
        cycle: &[[Vertex; 2]],
        time: u32,
        chart: &mut Chart,
    ) {
        let image =
            level.checked_sub(1).map_or(Vec::new(), |below| self.class(levels, below, cycle));
        let name = chart.generate(level, image.clone());
        let epoch = self.epochs[usize::from(level)].get_or_insert_with(|| {
            let (names, images, alive) = Default::default();
            Box::new(Epoch {
                start: time,
                sums: Sums::new(),
                names,
                images,
                alive,
                has_kernel: None,
            })
        });
        epoch.sums.generate(cycle[0]);
        epoch.alive.push(epoch.names.len() as u32);
        epoch.names.push(name);
        epoch.images.push(image);
        epoch.has_kernel = None;
        if epoch.names.len() == 1 {
            self.mark(levels, level);
        }
    }

    /// Fills a cycle in one level. Returns whether that ends a loop.
    pub fn relate(
        &mut self,
        levels: &Levels,
        level: Vertex,
        cycle: &[[Vertex; 2]],
        chart: &mut Chart,
    ) -> bool {
        let Some(epoch) = &mut self.epochs[usize::from(level)] else { return false };
        self.tried += 1;
        epoch.sums.total(cycle, &Since { levels, level, start: epoch.start });
        let mut replaced = NONE;
        if epoch.sums.relate(0, |step| replaced = step.pivot).is_some() {
            return false;
        }
        chart.relate(
            level,
            epoch
                .sums
                .last_total()
                .iter()
                .map(|&generator| epoch.names[generator as usize])
                .collect(),
        );
        epoch.alive.remove(epoch.alive.partition_point(|&generator| generator < replaced));
        if epoch.alive.is_empty() {
            self.epochs[usize::from(level)] = None;
            self.mark(levels, level);
        }
        for epoch in self.epochs[usize::from(level)..][..2].iter_mut().flatten() {
            epoch.has_kernel = None;
        }
        true
    }

    /// Whether a level above 0 may have a loop that is zero one level down. Only such a loop can end when a
    /// vertex enters, since that vertex fills it there already.
    #[inline(always)]
    pub fn may_have_kernel(&mut self, level: Vertex) -> bool {
        let [below, Some(epoch)] = &mut self.epochs[usize::from(level) - 1..][..2] else {
            return false;
        };
        let Some(below) = below.as_mut().filter(|_| epoch.alive.len() <= MOST_FOLLOWED) else {
            return true;
        };
        let has_kernel = epoch.has_kernel.unwrap_or_else(|| has_kernel(epoch, below));
        epoch.has_kernel = Some(has_kernel);
        self.spared += usize::from(!has_kernel);
        has_kernel
    }
}

fn has_kernel(epoch: &Epoch, below: &mut Epoch) -> bool {
    if epoch.alive.len() > below.alive.len() {
        return true;
    }
    let mut independent = Echelon::default();
    independent.reset(below.alive.len());
    for &generator in &epoch.alive {
        // Those of an earlier epoch are zero by now.
        let names = epoch.images[generator as usize].iter();
        let image = Vec::from_iter(
            names.filter_map(|name| Some(below.names.binary_search(name).ok()? as u32)),
        );
        let in_basis =
            |generator: &u32| below.alive.partition_point(|alive| alive < generator) as u32;
        let image = Vec::from_iter(below.sums.reduced(&image).iter().map(in_basis));
        if independent.insert(&image, 0, |_| {}).is_some() {
            return true;
        }
    }
    false
}
