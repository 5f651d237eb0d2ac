//! The ways to lay a form on the pattern so that its closed vertices have all their edges.

use std::ops::ControlFlow;

use super::form::{Dart, Form};
use crate::pattern::symmetry::Symmetry;
use crate::pattern::{ANY, Motif, Parts};
use crate::support::bits::members;

/// The pattern, as sets of its at most 64 vertices.
pub(super) struct Placer {
    pub(super) motif: Motif,
    pub(super) neighbours: Vec<u64>,
    /// For each kind of component, the vertices of each instance.
    pub(super) instances: Vec<Vec<u64>>,
    /// Vertices that can swap with this one and come before it. Only the first free twin is tried.
    earlier_twins: Vec<u64>,
    /// One vertex of each orbit of each instance. Only these are tried in an untouched instance.
    leaders: u64,
    /// With a drawing, for each ordered pair: the edge's place in its tail's rotation, and whether it is twisted.
    turns: Vec<Vec<(u8, bool)>>,
}

/// How a search for placements ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Halt {
    Enough,
    OverBudget,
}

struct Attempt<'a, F> {
    placer: &'a Placer,
    form: &'a Form,
    rows: Vec<&'a [Dart]>,
    order: &'a [u8],
    image: [u8; 64],
    placed: u64,
    budget: u64,
    visit: F,
}

impl Placer {
    pub(super) fn new(motif: &Motif, parts: &Parts) -> Self {
        let set = |vertices: &[u32]| vertices.iter().fold(0u64, |set, &v| set | 1 << v);
        let neighbours: Vec<u64> = motif.graph.vertices().map(|v| set(motif.graph.neighbours(v))).collect();
        let instances = parts.kinds.iter().map(|kind| kind.places.iter().map(|place| set(place)).collect()).collect();
        let rigid = motif.drawing.is_some();
        let twins = |u: usize, v: usize| {
            let alike = motif.vertex_labels[u] == motif.vertex_labels[v] && !motif.has_edge_labels() && !rigid;
            alike && neighbours[u] & !(1 << v) == neighbours[v] & !(1 << u)
        };
        let earlier_twins = (0..motif.size()).map(|v| (0..v).filter(|&u| twins(u, v)).map(|u| 1 << u).sum()).collect();
        let mut leaders = 0;
        for kind in &parts.kinds {
            let symmetry = Symmetry::of(kind.motif.labelled());
            let orbits = symmetry.vertex_orbits();
            for place in &kind.places {
                let leads = |v: usize| (0..place.len()).all(|u| orbits[u] != orbits[v] || place[u] >= place[v]);
                leaders |= (0..place.len()).filter(|&v| rigid || leads(v)).map(|v| 1 << place[v]).sum::<u64>();
            }
        }
        let mut turns = Vec::new();
        if let Some(drawing) = &motif.drawing {
            turns = vec![vec![(0, false); motif.size()]; motif.size()];
            for v in drawing.graph.vertices() {
                for (at, dart) in drawing.graph.darts(v).enumerate() {
                    turns[v as usize][drawing.graph.heads[dart] as usize] = (at as u8, drawing.is_twisted(dart));
                }
            }
        }
        Self { motif: motif.clone(), neighbours, instances, earlier_twins, leaders, turns }
    }

    /// Visits, up to the pattern's symmetry, each placement of the vertices in `order` on `free`, a union of
    /// instances. The visitor gets the image of each vertex of the form.
    pub(super) fn each(
        &self,
        form: &Form,
        order: &[u8],
        free: u64,
        budget: u64,
        visit: impl FnMut(&[u8; 64]) -> ControlFlow<Halt>,
    ) -> ControlFlow<Halt> {
        let rows = form.rows();
        Attempt { placer: self, form, rows, order, image: [0; 64], placed: 0, budget, visit }.extend(0, free)
    }

    /// Whether the pattern has, for each degree, as many vertices of at least that degree. It is a quick first test.
    pub(super) fn has_degrees_for(&self, form: &Form) -> bool {
        let mut surplus = [0i8; 65];
        self.neighbours.iter().for_each(|set| surplus[set.count_ones() as usize] += 1);
        form.darts.chunk_by(|a, b| a.tail == b.tail).for_each(|row| surplus[row.len()] -= 1);
        surplus.iter().rev().try_fold(0, |spare: i8, &more| Some(spare + more).filter(|&spare| spare >= 0)).is_some()
    }

    /// A placement of a component with no open vertex on the whole of `instance`.
    pub(super) fn cover(&self, form: &Form, component: &[u8], instance: u64) -> Option<[u8; 64]> {
        let mut found = None;
        if component.len() == instance.count_ones() as usize {
            let _ = self.each(form, component, instance, u64::MAX, |image| {
                found = Some(*image);
                ControlFlow::Break(Halt::Enough)
            });
        }
        found
    }

    /// Where a new component may start: in an instance that is in use, or in the first untouched one of a kind.
    fn starts(&self, free: u64) -> u64 {
        let in_use = self.instances.iter().flatten().filter(|&&instance| instance & !free != 0);
        let untouched = self.instances.iter().filter_map(|kind| kind.iter().find(|&&instance| instance & !free == 0));
        (in_use.sum::<u64>() & free) | (untouched.sum::<u64>() & self.leaders)
    }
}

impl<F: FnMut(&[u8; 64]) -> ControlFlow<Halt>> Attempt<'_, F> {
    /// Recurses once for each vertex of the form, so at most 64 deep.
    fn extend(&mut self, depth: usize, free: u64) -> ControlFlow<Halt> {
        let drawn = !self.placer.turns.is_empty();
        let Some(&v) = self.order.get(depth) else {
            return if drawn && !self.flips_agree() { ControlFlow::Continue(()) } else { (self.visit)(&self.image) };
        };
        let v = v as usize;
        let placer = self.placer;
        let row = self.rows[v];
        let anchors = self.placed_darts(v).map(|dart| placer.neighbours[self.image[dart.head as usize] as usize]);
        let candidates = anchors.reduce(|all, next| all & next).unwrap_or_else(|| placer.starts(free)) & free;
        for p in members(candidates) {
            self.budget = match self.budget.checked_sub(1) {
                Some(left) => left,
                None => return ControlFlow::Break(Halt::OverBudget),
            };
            let degree = placer.neighbours[p].count_ones() as usize;
            let roomy = degree == row.len() || (degree > row.len() && v < self.form.open as usize);
            if !roomy || placer.earlier_twins[p] & free != 0 || !self.labels_agree(v, p) {
                continue;
            }
            self.image[v] = p as u8;
            self.placed |= 1 << v;
            let turns_agree = |at: usize| self.mirrored(at).is_some();
            if !drawn || (turns_agree(v) && self.placed_darts(v).all(|dart| turns_agree(dart.head as usize))) {
                self.extend(depth + 1, free & !(1 << p))?;
            }
            self.placed &= !(1 << v);
        }
        ControlFlow::Continue(())
    }

    fn placed_darts(&self, v: usize) -> impl Iterator<Item = &Dart> {
        self.rows[v].iter().filter(|dart| self.placed >> dart.head & 1 == 1)
    }

    fn labels_agree(&self, v: usize, p: usize) -> bool {
        let motif = &self.placer.motif;
        let accepts = |wanted: u32, label: u32| wanted == ANY || wanted == label;
        let wanted = |dart: &Dart| motif.edge_label(p as u32, self.image[dart.head as usize].into()).unwrap_or(ANY);
        accepts(motif.vertex_labels[p], self.form.labels[v])
            && self.placed_darts(v).all(|dart| accepts(wanted(dart), dart.label))
    }

    /// `None` if the placed edges go round `v` unlike the pattern's. Else whether they go the other way round,
    /// which fewer than three edges leave open.
    fn mirrored(&self, v: usize) -> Option<Option<bool>> {
        let turns = &self.placer.turns[self.image[v] as usize];
        let places: Vec<u8> =
            self.placed_darts(v).map(|dart| turns[self.image[dart.head as usize] as usize].0).collect();
        let descents = (0..places.len()).filter(|&at| places[at] > places[(at + 1) % places.len()]).count();
        match descents {
            _ if places.len() < 3 => Some(None),
            1 => Some(Some(false)),
            _ => (descents + 1 == places.len()).then_some(Some(true)),
        }
    }

    /// Whether flipping some vertices turns the form's rotations and twists into the pattern's.
    fn flips_agree(&self) -> bool {
        let mut flips = [None; 64];
        let mut component_flip = None;
        for &v in self.order {
            let v = v as usize;
            let through = |dart: &Dart| {
                let twisted = self.placer.turns[self.image[v] as usize][self.image[dart.head as usize] as usize].1;
                flips[dart.head as usize].map(|flip: bool| flip ^ dart.twisted ^ twisted)
            };
            let mut implied = self.rows[v].iter().filter_map(through);
            let flip = implied.next().unwrap_or_else(|| {
                component_flip = None;
                false
            });
            if implied.any(|other| other != flip) {
                return false;
            }
            flips[v] = Some(flip);
            if let Some(Some(mirrored)) = self.mirrored(v)
                && *component_flip.get_or_insert(mirrored ^ flip) != mirrored ^ flip
            {
                return false;
            }
        }
        true
    }
}
