//! A host's labels as the engines number them.

use std::ops::Range;

use crate::store::Store;
use crate::support::{Error, Result};

/// Vertex labels that are colours come first: those that some vertex has, the empty one aside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Palette {
    /// `None` if no pattern looks at them, or the host has none.
    pub(crate) vertex_texts: Option<Vec<String>>,
    pub(crate) edge_texts: Option<Vec<String>>,
    pub(crate) colours: u32,
    /// Our number for each of the store's vertex labels.
    numbers: Vec<u32>,
}

impl Palette {
    /// Reads the kinds of label that are wanted.
    pub(crate) fn new(store: &Store, vertices: bool, edges: bool) -> Result<Self> {
        let edge_texts = (edges && store.has_edge_labels()).then(|| store.edge_label_texts()).transpose()?;
        if !vertices || !store.has_vertex_labels() {
            return Ok(Self { edge_texts, ..Self::default() });
        }
        let texts = store.vertex_label_texts()?;
        let mut is_colour = vec![false; texts.len()];
        const STEP: u32 = 1 << 20;
        for from in (0..store.vertex_count()).step_by(STEP as usize) {
            for label in present(store.read_vertex_labels(from..store.vertex_count().min(from + STEP))?)? {
                is_colour[label as usize] = !texts[label as usize].is_empty();
            }
        }
        let mut order: Vec<usize> = (0..texts.len()).collect();
        order.sort_by_key(|&label| !is_colour[label]);
        let mut numbers = vec![0; texts.len()];
        (0..).zip(&order).for_each(|(number, &label)| numbers[label] = number);
        let colours = is_colour.iter().filter(|&&is| is).count() as u32;
        let vertex_texts = Some(order.iter().map(|&label| texts[label].clone()).collect());
        Ok(Self { vertex_texts, edge_texts, colours, numbers })
    }

    /// The labels that some vertex has.
    pub(crate) fn used_vertex_texts(&self) -> Option<&[String]> {
        self.vertex_texts.as_ref().map(|texts| &texts[..self.colours as usize])
    }

    /// The labels of the vertices in `range` and of their darts.
    pub(super) fn read(&self, store: &Store, range: Range<u32>) -> Result<(Vec<u32>, Vec<u32>)> {
        let mut vertices = Vec::new();
        let mut darts = Vec::new();
        if self.vertex_texts.is_some() {
            vertices = present(store.read_vertex_labels(range.clone())?)?;
            vertices.iter_mut().for_each(|label| *label = self.numbers[*label as usize]);
        }
        if self.edge_texts.is_some() {
            darts = present(store.read_edge_labels(range)?)?;
        }
        Ok((vertices, darts))
    }
}

/// A palette has texts only for the kinds of label that its host has.
fn present(labels: Option<Vec<u32>>) -> Result<Vec<u32>> {
    labels.ok_or_else(|| Error::internal("the host lacks labels that its palette has"))
}
