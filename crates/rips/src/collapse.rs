//! Removes edges that are dominated at every grade, which keeps all homology.

use crate::graph::{Edge, Graph};
use crate::presence::Presence;

pub(crate) fn collapse(graph: &mut Graph, presence: &Presence) {
    let mut edges: Vec<Edge> = graph.edges().collect();
    // Late edges first: they are the likeliest to go, and their absence frees others.
    edges.sort_unstable_by(|p, q| q.length.total_cmp(&p.length).then((q.b, q.a).cmp(&(p.b, p.a))));
    let (mut link, mut undominated) = (Vec::new(), Vec::new());
    for edge in edges {
        // The vertices that span a triangle with the edge, and from which length on.
        link.clear();
        link.extend(
            graph
                .common_neighbours(edge)
                .map(|(v, to_a, to_b)| (v, edge.length.max(to_a).max(to_b))),
        );
        presence.grades(&[edge.a, edge.b], edge.length, &mut undominated);
        // A vertex that rules out one apex tends to rule out the next, so it is tried first.
        let mut obstacle = 0;
        for &(apex, _) in link.iter().filter(|&&(_, from)| from == edge.length) {
            let is_too_far = |&(other, from): &(u32, f64)| graph.length(apex, other) > from;
            if is_too_far(&link[obstacle])
                || !undominated.iter().any(|&grade| presence.has(apex, grade))
            {
                continue;
            }
            match link.iter().position(is_too_far) {
                Some(found) => obstacle = found,
                None => undominated.retain(|&grade| !presence.has(apex, grade)),
            }
            if undominated.is_empty() {
                graph.remove(edge);
                break;
            }
        }
    }
}
