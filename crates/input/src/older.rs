//! The presentations by which journals of earlier releases know a Rips module.

use matchdist_presentation::Presentation;

use crate::Input;
use crate::cloud::OnPoints;
use crate::input::Content;

/// With more edges, building one for function-Rips takes longer than most jobs.
const MOST_EDGES: usize = 2_000_000;

impl Input {
    /// Each is built only when it is asked for. `before_sweeps` adds those from the time before any sweep.
    #[doc(hidden)]
    pub fn older_presentations(
        self,
        dimension: Option<usize>,
        before_sweeps: bool,
    ) -> impl Iterator<Item = Presentation> {
        let build = move |is_stepped: bool| {
            let Content::Points(OnPoints::Rips(rips)) = &self.content else { return None };
            let dimension = self.dimension_in_complex(dimension).ok()?;
            if is_stepped {
                let stepped =
                    rips.is_swept(dimension).then(|| rips.build_stepped(dimension))?.ok()??;
                return Some(Presentation::of_stepped_homology(&stepped, dimension));
            }
            let was_listed = match (rips.values(), dimension) {
                (None, _) => true,
                (_, 1) => before_sweeps && !rips.has_more_edges_than(MOST_EDGES),
                _ => rips.is_swept(dimension),
            };
            let complex = was_listed.then(|| rips.build_by_collapse(dimension))?.ok()?;
            Some(Presentation::of_homology(&complex, dimension))
        };
        [true, false].into_iter().filter_map(build)
    }
}
