//! A module with its data, in which its bars can be found.

use matchdist_input::{AsModule, Atlas, Barcode, Error, Input, Place, Source};
use matchdist_matching::{End, Feature, Gauge, Grade, Term};

/// One of the two things that are compared. With two parameters, the third entry of an array is idle.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Subject<'a> {
    /// What to call it.
    pub name: &'a str,
    /// Its module, which may have been clipped or scaled.
    pub module: &'a dyn AsModule,
    /// What the parameters are, as far as that is known.
    pub labels: [Option<&'a str>; 3],
    /// What the module was made from.
    pub input: Option<&'a Input>,
    /// The homological dimension that was asked of the input.
    pub dimension: Option<usize>,
    /// What the input's parameters were multiplied by to give the module's.
    pub factors: [f64; 3],
}

/// What one end of one bar gives to a term.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// With that end's own weight.
    pub term: Term,
    /// What carries the value in the bar's own cell. Several of them tie.
    pub sources: Vec<Source>,
}

fn heights(gauge: Gauge, Feature { birth, death, .. }: Feature) -> (f64, f64) {
    (gauge.height(birth), death.map_or(f64::INFINITY, |death| gauge.height(death)))
}

impl<'a> Subject<'a> {
    /// A module without its data.
    pub fn new(name: &'a str, module: &'a dyn AsModule) -> Self {
        Self { name, module, labels: [None; 3], input: None, dimension: None, factors: [1.0; 3] }
    }

    /// An input, and its module in a dimension.
    pub fn of(input: &'a Input, module: &'a dyn AsModule, dimension: Option<usize>) -> Self {
        let labels = std::array::from_fn(|axis| input.labels().get(axis)?.as_deref());
        Self { labels, input: Some(input), dimension, ..Self::new(input.name(), module) }
    }

    /// A term's axis and value, in the input's own units.
    pub fn coordinate(&self, term: &Term) -> (usize, f64) {
        (term.axis, term.value / self.factors[term.axis])
    }

    pub(crate) fn atlas(&self) -> Result<Option<Atlas<'a>>, Error> {
        self.input.map_or(Ok(None), |input| input.atlas(self.dimension))
    }

    pub(crate) fn along<'b>(
        &self,
        atlas: &'b Atlas,
        height: impl Fn([f64; 3]) -> f64 + Sync,
    ) -> Result<Barcode<'b>, Error> {
        let scaled =
            |grade: &[f64], axis: usize| grade.get(axis).map_or(0.0, |at| at * self.factors[axis]);
        atlas.along(|grade| height(std::array::from_fn(|axis| scaled(grade, axis))))
    }

    /// Where some `bars` are, along a line on which a grade of the module appears at its `height`.
    /// Without cells they have no places.
    ///
    /// # Errors
    /// A complex that can no longer be built.
    pub fn places(
        &self,
        height: impl Fn([f64; 3]) -> f64 + Sync,
        bars: &[(f64, f64)],
    ) -> Result<Vec<Option<Place>>, Error> {
        let Some(atlas) = self.atlas()? else { return Ok(vec![None; bars.len()]) };
        Ok(self.along(&atlas, height)?.places(bars))
    }

    /// Finds the place of a bar, and what carries these ends. The complex is reduced once a line.
    pub(crate) fn locate(
        &self,
        bar: Option<(Gauge, Feature)>,
        ends: &[End],
    ) -> Result<(Option<Place>, Vec<Share>), Error> {
        let mut shares: Vec<_> =
            ends.iter().map(|end| Share { term: end.term, sources: Vec::new() }).collect();
        let Some(input) = self.input.filter(|_| bar.is_some() || !ends.is_empty()) else {
            return Ok((None, shares));
        };
        let Some(atlas) = self.atlas()? else {
            for share in &mut shares {
                share.sources =
                    input.sources(self.dimension, &[self.coordinate(&share.term)])?.concat();
            }
            return Ok((None, shares));
        };
        let mut gauges: Vec<Gauge> = bar.iter().map(|&(gauge, _)| gauge).collect();
        for end in ends {
            if !gauges.contains(&end.gauge) {
                gauges.push(end.gauge);
            }
        }
        let mut place = None;
        for gauge in gauges {
            let barcode = self.along(&atlas, |[x, y, _]| gauge.height(Grade::new(x, y)))?;
            if let Some((_, feature)) = bar.filter(|&(its_gauge, _)| its_gauge == gauge) {
                place = barcode.places(&[heights(gauge, feature)]).remove(0);
            }
            for (end, share) in ends.iter().zip(&mut shares).filter(|(end, _)| end.gauge == gauge) {
                let (birth, death) = heights(gauge, end.feature);
                if let Some(bar) = barcode.find(birth, death) {
                    share.sources =
                        barcode.sources(bar, end.is_death, self.coordinate(&end.term))?;
                }
            }
        }
        Ok((place, shares))
    }
}
