//! From the terms of a distance to the cells of the data.

use matchdist_input::{Barcode, Error, Input, Place, Source};
use matchdist_matching::{
    Distance, End, Explanation, Feature, Gauge, Grade, Presentation, Term, explain,
};

/// One of the two things that are compared.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Subject<'a> {
    /// What to call it.
    pub name: &'a str,
    /// Its module, which may have been clipped or scaled.
    pub module: &'a Presentation,
    /// What the two parameters are, as far as that is known.
    pub labels: [Option<&'a str>; 2],
    /// What the module was made from.
    pub input: Option<&'a Input>,
    /// The homological dimension that was asked of the input.
    pub dimension: Option<usize>,
    /// What the input's two parameters were multiplied by to give the module's.
    pub factors: Grade,
}

impl<'a> Subject<'a> {
    /// A module without its data.
    pub fn new(name: &'a str, module: &'a Presentation) -> Self {
        let factors = Grade::new(1.0, 1.0);
        Self { name, module, labels: [None; 2], input: None, dimension: None, factors }
    }

    /// An input, and its module in a dimension.
    pub fn of(input: &'a Input, module: &'a Presentation, dimension: Option<usize>) -> Self {
        let labels = input.labels().each_ref().map(Option::as_deref);
        Self { labels, input: Some(input), dimension, ..Self::new(input.name(), module) }
    }

    /// A term's axis and value, in the input's own units.
    pub fn coordinate(&self, term: &Term) -> (usize, f64) {
        (term.axis, term.value / [self.factors.x, self.factors.y][term.axis])
    }

    /// Finds the place of a bar, and what carries these ends. The complex is reduced once a line.
    fn locate(
        &self,
        bar: Option<(Gauge, Feature)>,
        ends: &[End],
    ) -> Result<(Option<Place>, Vec<Share>), Error> {
        let mut shares: Vec<_> =
            ends.iter().map(|end| Share { term: end.term, sources: Vec::new() }).collect();
        let Some(input) = self.input.filter(|_| bar.is_some() || !ends.is_empty()) else {
            return Ok((None, shares));
        };
        let Some(atlas) = input.atlas(self.dimension)? else {
            for share in &mut shares {
                share.sources =
                    input.sources(self.dimension, &[self.coordinate(&share.term)])?.concat();
            }
            return Ok((None, shares));
        };
        let mut gauges: Vec<Gauge> = bar.iter().map(|bar| bar.0).collect();
        for end in ends {
            if !gauges.contains(&end.gauge) {
                gauges.push(end.gauge);
            }
        }
        let mut place = None;
        for gauge in gauges {
            let scaled =
                |grade: Grade| Grade::new(grade.x * self.factors.x, grade.y * self.factors.y);
            let barcode: Barcode = atlas.along(|grade| gauge.height(scaled(grade)));
            let find = |Feature { birth, death, .. }| {
                barcode.find(
                    gauge.height(birth),
                    death.map_or(f64::INFINITY, |death| gauge.height(death)),
                )
            };
            if let Some((_, feature)) = bar.filter(|bar| bar.0 == gauge) {
                place = find(feature).map(|bar| barcode.place(bar));
            }
            for (end, share) in ends.iter().zip(&mut shares).filter(|(end, _)| end.gauge == gauge) {
                if let Some(bar) = find(end.feature) {
                    share.sources =
                        barcode.sources(bar, end.is_death, self.coordinate(&end.term))?;
                }
            }
        }
        Ok((place, shares))
    }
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

/// An [`Explanation`], traced back to the data.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// In terms of the modules.
    pub explanation: Explanation,
    /// For each input with cells, where its bar in the pair that sets the distance is.
    pub places: [Option<Place>; 2],
    /// Those of the first input, then those of the second.
    pub shares: Vec<Share>,
}

impl Report {
    /// For the exact `distance` between the subjects' modules.
    ///
    /// # Errors
    /// A complex that can no longer be built.
    pub fn new(subjects: [Subject; 2], distance: &Distance) -> Result<Self, Error> {
        Self::of(subjects, explain(subjects[0].module, subjects[1].module, distance))
    }

    /// For an `explanation` of the distance between the subjects' modules.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn of(subjects: [Subject; 2], explanation: Explanation) -> Result<Self, Error> {
        let locate = |input: usize| {
            let ends: Vec<End> =
                explanation.ends.iter().copied().filter(|end| end.term.input == input).collect();
            subjects[input].locate(explanation.gauge.zip(explanation.features[input]), &ends)
        };
        let (first, second) = rayon::join(|| locate(0), || locate(1));
        let ((a, of_a), (b, of_b)) = (first?, second?);
        Ok(Self { explanation, places: [a, b], shares: [of_a, of_b].concat() })
    }

    /// What carries a term.
    pub fn sources(&self, term: &Term) -> Vec<&Source> {
        let mut sources = Vec::new();
        for share in self.shares.iter().filter(|share| share.term.shares_coordinate(term)) {
            let new: Vec<_> =
                share.sources.iter().filter(|source| !sources.contains(source)).collect();
            sources.extend(new);
        }
        sources
    }

    /// The shares of [`Explanation::pull`] for one of the subjects, which is that `input`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn pull(&self, input: usize, subject: Subject) -> Result<Vec<Share>, Error> {
        Ok(subject.locate(None, &self.explanation.pull(input, subject.module))?.1)
    }
}
