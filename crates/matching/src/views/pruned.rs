//! Modules without their short bars, which are small enough for a page.

use matchdist_bifiltration::Grade;
use matchdist_presentation::Presentation;

use crate::module::{Module, NEVER};
use crate::restriction::Restrictor;
use crate::restriction::band::Band;
use crate::{Comparison, Error};

impl Comparison {
    /// Both modules in this frame, first whole and then ever smaller, each time with a half-length.
    /// On every line, bars up to that may be missing or born late. It doubles from `short` on.
    ///
    /// An item is an error if the frame reaches beyond the valid grades.
    pub fn pruned(
        &self,
        short: f64,
    ) -> impl Iterator<Item = Result<([Presentation; 2], f64), Error>> {
        let mut pair = self.modules(false).clone();
        let shorts = std::iter::successors(Some(short), |short| Some(2.0 * short));
        [0.0].into_iter().chain(shorts).map(move |short| {
            if short > 0.0 {
                // The second pass drops the short bars that the first has set free.
                let once = |module: &Module| {
                    Restrictor::default().restrict(module, &Band::everything(), short, 0)
                };
                let prune = |side: usize| once(&once(&pair[side])).into();
                pair = crate::on_both(true, prune);
            }
            Ok(([presentation(&pair[0])?, presentation(&pair[1])?], short))
        })
    }
}

fn presentation(module: &Module) -> Result<Presentation, Error> {
    let core = module.generators.len();
    let bars = 0..module.ends.len() / 2;
    let births = bars.clone().map(|bar| module.ends.get(2 * bar));
    let generators: Vec<Grade> = module.generators.grades().chain(births).collect();
    let of_core = module
        .matrix
        .columns()
        .iter()
        .enumerate()
        .map(|(k, sum)| (module.relations.points.get(k), sum.to_vec()));
    let of_bars = bars.map(|bar| (module.ends.get(2 * bar + 1), vec![(core + bar) as u32]));
    // A sum of relations may hold a generator that only rounding puts after it.
    let after_its_sum = |(grade, sum): (Grade, Vec<u32>)| {
        (sum.iter().map(|&row| generators[row as usize]).fold(grade, Grade::join), sum)
    };
    let relations = of_core.chain(of_bars).filter(|(grade, _)| grade.y != NEVER).map(after_its_sum);
    Presentation::new(&generators, relations).map_err(|_| Error::ScaleTooLarge)
}
