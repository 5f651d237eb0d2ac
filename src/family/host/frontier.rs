//! The frontier of an edge order: the vertices with edges both behind and ahead.

/// The most vertices on the frontier between two edges.
pub(in crate::family) fn width(edges: &[[u32; 2]]) -> usize {
    widths(edges).into_iter().max().unwrap_or(0)
}

/// The size of the frontier after each edge.
pub(super) fn widths(edges: &[[u32; 2]]) -> Vec<usize> {
    let degrees = degrees(edges);
    let mut met = vec![0; degrees.len()];
    let mut size = 0;
    let pass = |edge: &[u32; 2]| {
        for v in edge.map(|v| v as usize) {
            met[v] += 1;
            size = size + usize::from(met[v] == 1) - usize::from(met[v] == degrees[v]);
        }
        size
    };
    edges.iter().map(pass).collect()
}

pub(in crate::family) fn degrees(edges: &[[u32; 2]]) -> Vec<u32> {
    let mut degrees = vec![0; edges.iter().flatten().max().map_or(0, |&last| last as usize + 1)];
    edges.iter().flatten().for_each(|&v| degrees[v as usize] += 1);
    degrees
}

/// What lies ahead of one frontier vertex.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::family) struct EdgesAhead {
    /// Its edges still to come. With none, it leaves the frontier.
    pub(in crate::family) open: u32,
    /// The places of the frontier vertices that some of those edges lead to.
    pub(in crate::family) inside: Vec<u16>,
}

/// One edge, told in places on the frontier, so that like parts of a host have equal contexts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::family) struct EdgeContext {
    /// The size of the frontier before the edge. Its new ends take the next places.
    pub(in crate::family) known: usize,
    pub(in crate::family) ends: [usize; 2],
    /// For each place, once the edge is decided.
    pub(in crate::family) ahead: Vec<EdgesAhead>,
    /// For each threshold, the vertices of at least that degree that are not yet met, up to its cap.
    pub(in crate::family) unmet: Vec<u32>,
}

/// The context of each edge of an order. `thresholds` are pairs of a degree and a cap, for [`EdgeContext::unmet`].
pub(in crate::family) fn contexts(
    edges: &[[u32; 2]],
    thresholds: Vec<[u32; 2]>,
) -> impl ExactSizeIterator<Item = EdgeContext> {
    const AWAY: u16 = u16::MAX;
    let degrees = degrees(edges);
    // Each vertex's neighbours, the next one last.
    let mut neighbours_ahead = vec![Vec::new(); degrees.len()];
    for &[u, v] in edges.iter().rev() {
        neighbours_ahead[u as usize].push(v as usize);
        neighbours_ahead[v as usize].push(u as usize);
    }
    let at_least = |&[degree, _]: &[u32; 2]| degrees.iter().filter(|&&other| other >= degree).count() as u32;
    let mut unmet: Vec<u32> = thresholds.iter().map(at_least).collect();
    let mut places = vec![AWAY; degrees.len()];
    let mut frontier = Vec::new();
    edges.iter().map(move |edge| {
        let known = frontier.len();
        let ends = edge.map(|v| {
            let v = v as usize;
            if places[v] == AWAY {
                places[v] = frontier.len() as u16;
                frontier.push(v);
                for (unmet, &[degree, _]) in unmet.iter_mut().zip(&thresholds) {
                    *unmet -= u32::from(degrees[v] >= degree);
                }
            }
            neighbours_ahead[v].pop();
            usize::from(places[v])
        });
        let edges_ahead = |&v: &usize| {
            let mut inside: Vec<u16> =
                neighbours_ahead[v].iter().map(|&w| places[w]).filter(|&place| place != AWAY).collect();
            inside.sort_unstable();
            EdgesAhead { open: neighbours_ahead[v].len() as u32, inside }
        };
        let ahead = frontier.iter().map(edges_ahead).collect();
        frontier.retain(|&v| !neighbours_ahead[v].is_empty());
        for (place, &v) in (0..).zip(&frontier) {
            places[v] = place;
        }
        let unmet = unmet.iter().zip(&thresholds).map(|(&unmet, &[_, cap])| unmet.min(cap)).collect();
        EdgeContext { known, ends, ahead, unmet }
    })
}
