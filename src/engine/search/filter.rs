//! What can be judged only on a whole copy: its colours, its drawing, and which of its maps stands for it.

use super::account::{Flow, SearchMeter};
use super::order;
use super::plan::MatchingPlan;
use crate::graph::{Map, NONE};
use crate::pattern::symmetry::{Labelled, Symmetry};
use crate::pattern::{ANY, Motif};
use crate::window::Window;

/// The work for each vertex of a copy, and what the test of its greatest map, or of its drawing, adds to that.
const VERTEX_NANOS: usize = 2;
const SLOW_TEST_NANOS: usize = 40;

pub(super) struct Filter {
    /// If wildcards let a copy have maps that no automorphism of the labelled pattern relates: a plan to find the
    /// greatest of them, and the orbits without labels.
    greatest_map_search: Option<(MatchingPlan, Vec<u32>)>,
    /// The usual work for each copy.
    pub(super) nanos: f64,
}

impl Filter {
    /// `None` if every copy that a plan meets is wanted.
    pub(super) fn new(motif: &Motif) -> Option<Self> {
        let greatest_map_search =
            motif.has_wildcards().then(|| Symmetry::of(Labelled::plain(&motif.graph))).and_then(|plain| {
                let plan = || MatchingPlan::new(motif, &order::by_ears(motif, 0, 0));
                (plain.order() != Symmetry::of(motif.labelled()).order())
                    .then(|| (plan(), plain.vertex_orbits().to_vec()))
            });
        let slow_tests = usize::from(greatest_map_search.is_some()) + usize::from(motif.drawing.is_some());
        let nanos = (motif.size() * (VERTEX_NANOS + SLOW_TEST_NANOS * slow_tests)) as f64;
        (slow_tests > 0 || motif.colours > 0).then_some(Self { greatest_map_search, nanos })
    }

    /// Whether `row` stands for a wanted copy. If so, `accepted` becomes a map onto it that respects the drawing too.
    pub(super) fn accepts(
        &self,
        (motif, window): (&Motif, &Window),
        row: &[u32],
        accepted: &mut Vec<u32>,
        meter: &mut SearchMeter,
    ) -> Flow<bool> {
        meter.spend(self.nanos as u64)?;
        if motif.colours > 0 && colours_of(window, row, motif.colours).count_ones() < motif.colours {
            return Ok(false);
        }
        accepted.clear();
        accepted.extend_from_slice(row);
        if self.greatest_map_search.is_none() && motif.drawing.is_none() {
            return Ok(true);
        }
        let copy = Found::new(motif, window, row);
        meter.spend(row.iter().map(|&v| window.map.graph.degree(v) as u64).sum())?;
        if let Some((plan, orbits)) = &self.greatest_map_search
            && !copy.keeps_pattern_labels(&copy.greatest_map(plan, orbits, meter)?)
        {
            return Ok(false);
        }
        let Some(drawing) = &motif.drawing else { return Ok(true) };
        let drawn = copy.drawn_map(drawing);
        accepted.iter_mut().zip(drawn.iter().flatten()).for_each(|(image, &own)| *image = row[own as usize]);
        Ok(drawn.is_some())
    }
}

/// Which of the labels `0..colours` the vertices meet, as bits.
pub(super) fn colours_of(window: &Window, vertices: &[u32], colours: u32) -> u32 {
    let labels = vertices.iter().filter_map(|&v| window.vertex_labels.get(v as usize));
    labels.filter(|&&label| label < colours).fold(0, |met, &label| met | 1 << label)
}

/// A copy, whose vertices go by the pattern vertices that one map sends to them.
struct Found<'a> {
    motif: &'a Motif,
    window: &'a Window,
    row: &'a [u32],
    /// For each dart of the pattern, the window's.
    darts: Vec<usize>,
}

impl<'a> Found<'a> {
    fn new(motif: &'a Motif, window: &'a Window, row: &'a [u32]) -> Self {
        let graph = &window.map.graph;
        let mut darts = Vec::with_capacity(motif.graph.heads.len());
        for (p, &u) in (0..).zip(row) {
            let towards = |&q: &u32| graph.darts(u).find(|&dart| graph.heads[dart] == row[q as usize]);
            darts.extend(motif.graph.neighbours(p).iter().filter_map(towards));
        }
        Self { motif, window, row, darts }
    }

    fn vertex_fits(&self, p: u32, x: u32) -> bool {
        let wanted = self.motif.vertex_labels[p as usize];
        self.motif.graph.degree(p) == self.motif.graph.degree(x)
            && (wanted == ANY || self.window.vertex_labels[self.row[x as usize] as usize] == wanted)
    }

    /// Whether the copy has an edge from `x` to `y` that a pattern edge labelled `wanted` may take.
    fn edge_fits(&self, wanted: u32, x: u32, y: u32) -> bool {
        let graph = &self.motif.graph;
        let dart = graph.neighbours(x).binary_search(&y).map(|place| self.darts[graph.darts(x).start + place]);
        dart.is_ok_and(|dart| wanted == ANY || self.window.edge_labels[dart] == wanted)
    }

    /// Of the maps onto the copy that respect labels, the one with the greatest window numbers in the plan's order.
    fn greatest_map(&self, plan: &MatchingPlan, orbits: &[u32], meter: &mut SearchMeter) -> Flow<Vec<u32>> {
        let size = self.row.len();
        let mut descending: Vec<u32> = (0..size as u32).collect();
        descending.sort_unstable_by_key(|&x| !self.row[x as usize]);
        // For each level, a place in `descending`.
        let mut places: Vec<usize> = Vec::new();
        let mut used = vec![false; size];
        let mut from = 0;
        while let Some(level) = plan.levels.get(places.len()) {
            meter.spend(size as u64)?;
            // The greatest map obeys the plan's conditions, which spare trying twins in every order.
            let least = level.below.iter().fold(from, |least, &leader| least.max(places[leader]));
            let fits = |&place: &usize| {
                let x = descending[place];
                let joined = |(index, &parent): (usize, &usize)| {
                    self.edge_fits(level.edge_labels.get(index).copied().unwrap_or(ANY), descending[places[parent]], x)
                };
                !used[place]
                    && orbits[x as usize] == orbits[level.vertex as usize]
                    && self.vertex_fits(level.vertex, x)
                    && level.parents.iter().enumerate().all(joined)
            };
            if let Some(place) = (least..size).find(fits) {
                places.push(place);
                used[place] = true;
                from = 0;
            } else {
                let place = places.pop().expect("the copy has a map");
                used[place] = false;
                from = place + 1;
            }
        }
        let mut map = vec![0; size];
        plan.levels.iter().zip(places).for_each(|(level, place)| map[level.vertex as usize] = descending[place]);
        Ok(map)
    }

    /// Whether an automorphism keeps the pattern's own labels, wildcards included.
    fn keeps_pattern_labels(&self, map: &[u32]) -> bool {
        let motif = self.motif;
        let image = |p: u32| map[p as usize];
        motif.graph.vertices().all(|p| motif.vertex_labels[p as usize] == motif.vertex_labels[image(p) as usize])
            && motif.graph.edges().all(|[p, q]| motif.edge_label(p, q) == motif.edge_label(image(p), image(q)))
    }

    /// A map onto the copy that respects the labels and the drawing. One side of one dart decides all of it.
    fn drawn_map(&self, drawing: &Map) -> Option<Vec<u32>> {
        let graph = &self.motif.graph;
        let mut rotations: Vec<usize> = (0..self.darts.len()).collect();
        graph.vertices().for_each(|x| rotations[graph.darts(x)].sort_unstable_by_key(|&dart| self.darts[dart]));
        let mut starts = graph.vertices().filter(|&x| self.vertex_fits(0, x)).flat_map(|x| {
            (0..graph.degree(x).max(1))
                .flat_map(move |turn| [false, true].map(|flipped| Alignment { image: x, turn, flipped }))
        });
        starts.find_map(|start| self.trace(drawing, &rotations, start))
    }

    fn trace(&self, drawing: &Map, rotations: &[usize], start: Alignment) -> Option<Vec<u32>> {
        let graph = &self.motif.graph;
        let mut alignments = vec![Alignment { image: NONE, ..start }; self.row.len()];
        alignments[0] = start;
        let mut pending = vec![0];
        while let Some(p) = pending.pop() {
            let Alignment { image: x, turn, flipped } = alignments[p as usize];
            let around = &rotations[graph.darts(x)];
            for (step, own) in drawing.graph.darts(p).enumerate() {
                let dart = around[(turn + if flipped { around.len() - step } else { step }) % around.len()];
                let q = drawing.graph.heads[own];
                let y = graph.heads[dart];
                if !self.vertex_fits(q, y) || !self.edge_fits(self.motif.edge_label(p, q)?, x, y) {
                    return None;
                }
                let flipped = flipped ^ drawing.is_twisted(own) ^ self.window.map.is_twisted(self.darts[dart]);
                let back = drawing.graph.neighbours(q).iter().position(|&head| head == p)?;
                let image_back = rotations[graph.darts(y)].iter().position(|&dart| graph.heads[dart] == x)?;
                let turn = (image_back + if flipped { back } else { graph.degree(y) - back }) % graph.degree(y);
                let alignment = Alignment { image: y, turn, flipped };
                if alignments[q as usize].image == NONE {
                    alignments[q as usize] = alignment;
                    pending.push(q);
                } else if alignments[q as usize] != alignment {
                    return None;
                }
            }
        }
        Some(alignments.iter().map(|alignment| alignment.image).collect())
    }
}

/// How a pattern vertex sits on the copy: where its first dart falls in the image's rotation, and which way they run.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Alignment {
    image: u32,
    turn: usize,
    flipped: bool,
}
