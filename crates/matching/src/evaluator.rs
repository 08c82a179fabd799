use std::sync::Arc;

use matchdist_bifiltration::Grade;
use matchdist_bottleneck::{Bar, Solver};
use matchdist_persistence::Reducer;
use matchdist_presentation::Presentation;
use matchdist_sparse::sort_by;

use crate::Line;
use crate::module::{FlatLine, Merger, Module, NEVER, Pair, SortedPoints};

#[derive(Clone, Debug, Default)]
pub(crate) struct Pushed {
    pub heights: Vec<f64>,
    pub order: Vec<u32>,
}

impl Pushed {
    fn update(&mut self, grades: &SortedPoints, line: FlatLine, merger: &mut Merger) {
        grades.points.heights(line, &mut self.heights);
        let on_own_height = |index: usize| self.heights[index] == grades.points.y[index];
        merger.order(grades, &self.heights, on_own_height, &mut self.order);
    }
}

/// Computes diagrams along flat lines, and keeps its buffers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slicer {
    merger: Merger,
    reducer: Reducer,
    births: Pushed,
    deaths: Pushed,
}

impl Slicer {
    /// The core's generators and relations on the line, and each generator's relation.
    pub fn pair(&mut self, module: &Module, line: FlatLine) -> (&Pushed, &Pushed, &[u32]) {
        self.births.update(&module.generators, line, &mut self.merger);
        self.deaths.update(&module.relations, line, &mut self.merger);
        let killers = self.reducer.pair(&module.matrix, &self.births.order, &self.deaths.order);
        (&self.births, &self.deaths, killers)
    }

    pub fn diagram(&mut self, module: &Module, line: FlatLine, bars: &mut Vec<Bar>) {
        let bar = |birth, death| (birth, if death == NEVER { f64::INFINITY } else { death });
        bars.clear();
        module.ends.heights(line, &mut self.births.heights);
        bars.extend(self.births.heights.chunks_exact(2).map(|ends| bar(ends[0], ends[1])));
        let (births, deaths, killers) = self.pair(module, line);
        let death = |killer: u32| *deaths.heights.get(killer as usize).unwrap_or(&f64::INFINITY);
        bars.extend(births.heights.iter().zip(killers).map(|(&birth, &k)| (birth, death(k))));
        bars.retain(|bar| bar.0 < bar.1);
    }
}

/// The paper's `Eval`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evaluator {
    slicer: Slicer,
    solver: Solver,
    diagrams: [Vec<Bar>; 2],
}

impl Evaluator {
    fn slice(&mut self, modules: &Pair, line: FlatLine) {
        for (module, bars) in modules.iter().zip(&mut self.diagrams) {
            self.slicer.diagram(module, line, bars);
        }
    }

    /// The larger of `floor` and the weighted bottleneck distance along `line`.
    pub fn at_least(&mut self, modules: &Pair, line: FlatLine, floor: f64) -> f64 {
        self.slice(modules, line);
        let [a, b] = &self.diagrams;
        self.solver.distance_at_least(a, b, floor).expect("valid grades have no NaN pushes")
    }

    pub fn diagram(&mut self, module: &Module, line: FlatLine) -> Arc<[Bar]> {
        self.slicer.diagram(module, line, &mut self.diagrams[0]);
        self.diagrams[0][..].into()
    }

    pub fn are_within(&mut self, modules: &Pair, line: FlatLine, distance: f64) -> bool {
        self.slice(modules, line);
        let [a, b] = &self.diagrams;
        self.solver.within(a, b, distance).expect("valid grades have no NaN pushes")
    }

    /// The larger of `floor` and the bottleneck distance.
    pub fn between(&mut self, a: &[Bar], b: &[Bar], floor: f64) -> f64 {
        self.solver.distance_at_least(a, b, floor).expect("valid grades have no NaN pushes")
    }
}

/// The `(birth, death)` pairs of positive length along a line, in increasing order. They are
/// weighted pushes, measured from the line's point, so the bottleneck distance between two such
/// diagrams is a lower bound on the matching distance.
pub fn diagram_along(module: &Presentation, line: Line) -> Vec<(f64, f64)> {
    let (point, direction) = (line.point(), line.direction());
    let steep = direction.x < direction.y;
    let module = Module::new(module, |grade| {
        let moved = Grade::new(grade.x - point.x, grade.y - point.y);
        if steep { moved.transposed() } else { moved }
    });
    let slope = direction.x.min(direction.y);
    let mut bars = Vec::new();
    Slicer::default().diagram(&module, FlatLine { slope, intercept: 0.0 }, &mut bars);
    sort_by(&mut bars, |p, q| p.0.total_cmp(&q.0).then(p.1.total_cmp(&q.1)));
    bars
}
