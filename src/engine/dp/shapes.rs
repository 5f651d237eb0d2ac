//! Forms interned as integers, and the joins between them, shared by all workers.

use rustc_hash::FxHashMap;

use super::distances::FAR;
use super::fit::{Fit, PairDistances, class};
use super::form::{Dart, Form, Gluing, Renumbering};
use super::placement::Placer;
use crate::pattern::{Motif, Parts, Truncation};
use crate::support::bits::{first, scatter};

/// The memory of a memoised join, of a transition, of a form, and of each of a form's edges.
const JOIN_BYTES: usize = 320;
const TRANSITION_BYTES: usize = 140;
const FORM_BYTES: usize = 200;
const EDGE_BYTES: usize = 24;

/// A shape's index, with its number of edges (at most 255) in the low byte for the join's filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ShapeId(pub(super) u32);

impl ShapeId {
    pub(super) const EMPTY: Self = Self(0);
    /// The most shapes that ids can tell apart.
    const MOST: usize = 1 << 24;

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        (self.0 >> 8) as usize
    }

    #[inline(always)]
    pub(super) fn edges(self) -> u32 {
        self.0 & 0xff
    }
}

/// A form that is part of some copy, and whose open vertices can all take another edge.
pub(super) struct Shape {
    pub(super) form: Form,
    pub(super) unsaturated: u64,
    pub(super) limits: Vec<PairDistances>,
    pub(super) radius: u8,
    pub(super) classes: Vec<u64>,
    /// Whether this is the whole pattern.
    pub(super) whole: bool,
}

/// The outcome of a join or a leaf.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub(super) shape: ShapeId,
    /// Its index among the transitions.
    pub(super) transition: u32,
    /// Which of the open vertices, by rank, are open no longer.
    pub(super) closes: u64,
}

/// Where the vertices of the two sides went. A leaf's sides are its one or two vertices.
pub(super) struct Transition {
    /// `None` for a leaf.
    pub(super) from: Option<[ShapeId; 2]>,
    pub(super) to: ShapeId,
    pub(super) sides: [Renumbering; 2],
}

#[derive(Clone, Copy)]
enum Verdict {
    Dead,
    /// These open vertices can take no other edge.
    Saturated(u64),
    Alive(ShapeId),
}

/// A host edge or an isolated vertex, as far as the pattern can tell it from others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum LeafKind {
    Edge { ends: [u32; 2], label: u32, twisted: bool },
    Vertex { label: u32 },
}

pub(super) struct Shapes {
    placer: Placer,
    truncation: Truncation,
    /// Keyed without regard to the order of the open vertices, since placing is the costly step.
    fits: FxHashMap<Form, Option<Fit>>,
    verdicts: FxHashMap<Form, Verdict>,
    joins: FxHashMap<(ShapeId, ShapeId, Gluing), Option<Outcome>>,
    leaves: FxHashMap<LeafKind, Option<Outcome>>,
    pub(super) shapes: Vec<Shape>,
    pub(super) transitions: Vec<Transition>,
}

impl Shapes {
    pub(super) fn new(motif: &Motif, parts: &Parts) -> Self {
        let empty = Shape {
            form: Form::default(),
            unsaturated: 0,
            limits: Vec::new(),
            radius: FAR,
            classes: Vec::new(),
            whole: false,
        };
        Self {
            placer: Placer::new(motif, parts),
            truncation: parts.truncation.clone(),
            fits: FxHashMap::default(),
            verdicts: FxHashMap::default(),
            joins: FxHashMap::default(),
            leaves: FxHashMap::default(),
            shapes: vec![empty],
            transitions: Vec::new(),
        }
    }

    pub(super) fn pattern_size(&self) -> usize {
        self.placer.motif.size()
    }

    /// A generous estimate of the memory held, with one worker's cache. It depends on what was asked, but not on the
    /// order. Once ids run short it is more than any allowance.
    pub(super) fn bytes(&self) -> u64 {
        if self.shapes.len() > ShapeId::MOST / 2 {
            return u64::MAX / 4;
        }
        let form = FORM_BYTES + EDGE_BYTES * self.placer.motif.graph.edge_count();
        (self.joins.len() * JOIN_BYTES
            + self.transitions.len() * TRANSITION_BYTES
            + (self.fits.len() + 2 * self.verdicts.len()) * form) as u64
    }

    pub(super) fn leaf(&mut self, kind: LeafKind) -> Option<Outcome> {
        if let Some(&outcome) = self.leaves.get(&kind) {
            return outcome;
        }
        let outcome = match kind {
            LeafKind::Edge { ends, label, twisted } => {
                let darts = [(0, 1), (1, 0)].map(|(tail, head)| Dart { tail, head, twisted, run: 0, label });
                self.settle(Form { open: 2, labels: ends.to_vec(), darts: darts.to_vec() }, 0, [vec![0], vec![1]], None)
            }
            LeafKind::Vertex { label } => {
                self.settle(Form { open: 1, labels: vec![label], darts: Vec::new() }, 1, [vec![0], Vec::new()], None)
            }
        };
        *self.leaves.entry(kind).or_insert(outcome)
    }

    pub(super) fn join(&mut self, key: (ShapeId, ShapeId, Gluing)) -> Option<Outcome> {
        if let Some(&outcome) = self.joins.get(&key) {
            return outcome;
        }
        let sides = [key.0, key.1].map(|id| &self.shapes[id.index()].form);
        let glued = Form::glue(sides, &key.2, self.placer.motif.size());
        let outcome = glued.and_then(|(form, sides)| self.settle(form, key.2.forget, sides, Some([key.0, key.1])));
        *self.joins.entry(key).or_insert(outcome)
    }

    /// Closes the forgotten vertices and those that can take no more edges, and interns what is left.
    fn settle(
        &mut self,
        form: Form,
        forget: u64,
        sides: [Renumbering; 2],
        from: Option<[ShapeId; 2]>,
    ) -> Option<Outcome> {
        let motif = &self.placer.motif;
        let all = first(form.open as usize);
        let drawn = motif.drawing.is_some();
        let edges = motif.graph.edge_count();
        if form.edge_count() > edges || form.size() > motif.size() {
            return None;
        }
        if !self.placer.has_degrees_for(&form) {
            return None;
        }
        let mut open = if form.edge_count() == edges { 0 } else { all & !forget };
        loop {
            let (normal, numbers) = form.normalise(open, true, drawn);
            match self.verdicts.get(&normal).copied().unwrap_or_else(|| self.judge(normal)) {
                Verdict::Dead => return None,
                Verdict::Saturated(ranks) => open &= !scatter(ranks, open),
                Verdict::Alive(shape) => {
                    let sides = sides.map(|side| side.iter().map(|&v| numbers[v as usize]).collect());
                    self.transitions.push(Transition { from, to: shape, sides });
                    return Some(Outcome { shape, transition: self.transitions.len() as u32 - 1, closes: all & !open });
                }
            }
        }
    }

    fn judge(&mut self, form: Form) -> Verdict {
        let (unordered, numbers) =
            form.normalise(first(form.open as usize), false, self.placer.motif.drawing.is_some());
        let ranks = &numbers[..form.open as usize];
        let fit = self.fits.entry(unordered).or_insert_with_key(|form| Fit::of(form, &self.placer, &self.truncation));
        let verdict = match fit {
            None => Verdict::Dead,
            Some(fit) if fit.saturated != 0 => Verdict::Saturated(pull(fit.saturated, ranks)),
            Some(fit) => {
                let id = ShapeId((self.shapes.len() as u32) << 8 | form.edge_count().min(255) as u32);
                self.shapes.push(Shape {
                    form: form.clone(),
                    unsaturated: pull(fit.unsaturated, ranks),
                    limits: PairDistances::limits(&fit.pattern_distances, ranks),
                    radius: fit.radius,
                    classes: fit.classes.clone(),
                    whole: fit.classes.len() == self.truncation.components(),
                });
                Verdict::Alive(id)
            }
        };
        *self.verdicts.entry(form).or_insert(verdict)
    }

    /// For each vertex of a shape with no open vertex, the pattern vertex that it plays.
    pub(super) fn roles(&self, id: ShapeId) -> Option<[u8; 64]> {
        let form = &self.shapes[id.index()].form;
        let components = form.components();
        let classes: Vec<u64> = components.iter().map(|component| class(form, component, &self.placer)).collect();
        let mut roles = [0; 64];
        let mut taken = 0;
        for (component, kind) in components.iter().zip(self.truncation.assign(&classes)?) {
            let instance = *self.placer.instances[kind].iter().find(|&&instance| instance & taken == 0)?;
            taken |= instance;
            let image = self.placer.cover(form, component, instance)?;
            component.iter().for_each(|&v| roles[v as usize] = image[v as usize]);
        }
        Some(roles)
    }
}

/// The indices whose entry in `numbers` is a member of `set`.
fn pull(set: u64, numbers: &[u8]) -> u64 {
    numbers.iter().enumerate().map(|(index, &number)| (set >> number & 1) << index).sum()
}
