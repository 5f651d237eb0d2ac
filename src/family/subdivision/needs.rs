//! The coloured edges that a vertex still needs, numbered so that a search step is a table look-up.
//!
//! A vertex is given its role with its first edge. From then on only what it lacks matters, so vertices of different
//! roles with the same lack are one state, and a need that the host cannot meet is seen at once.

use rustc_hash::FxHashMap;

use super::profile::{Profile, too_large};
use super::symmetry::Symmetry;
use crate::support::Result;

pub(super) type Need = u16;

/// The vertex has no edge yet, and may stay so.
pub(super) const UNTOUCHED: Need = 0;
/// The vertex takes no more edges.
pub(super) const CLOSED: Need = 1;
pub(super) const IMPOSSIBLE: Need = Need::MAX;

pub(super) struct Needs {
    colour_count: usize,
    /// How many edges each need stands for.
    pub(super) sizes: Vec<u32>,
    /// The set of their colours.
    pub(super) colours: Vec<u64>,
    /// By need and colour: what is left after one such edge.
    rest: Vec<Need>,
    /// By colour: the roles with an edge of it, and what they need after that edge.
    pub(super) openings: Vec<Vec<(usize, Need)>>,
    /// By colour: the need for just one edge of it.
    pub(super) singles: Vec<Need>,
    /// By symmetry and need.
    pub(super) images: Vec<Vec<Need>>,
}

#[derive(Default)]
struct Numbering {
    vectors: Vec<Vec<u32>>,
    numbers: FxHashMap<Vec<u32>, Need>,
}

impl Numbering {
    fn number(&mut self, vector: Vec<u32>) -> Result<Need> {
        if self.vectors.len() == IMPOSSIBLE as usize {
            return Err(too_large());
        }
        Ok(*self.numbers.entry(vector).or_insert_with_key(|vector| {
            self.vectors.push(vector.clone());
            self.vectors.len() as Need - 1
        }))
    }

    fn less(&mut self, mut vector: Vec<u32>, colour: usize) -> Result<Need> {
        let Some(left) = vector[colour].checked_sub(1) else { return Ok(IMPOSSIBLE) };
        vector[colour] = left;
        self.number(vector)
    }
}

pub(super) fn colour_set(degrees: &[u32]) -> u64 {
    degrees.iter().enumerate().filter(|&(_, &degree)| degree > 0).map(|(colour, _)| 1 << colour).sum()
}

impl Needs {
    pub(super) fn new(profile: &Profile, symmetries: &[Symmetry]) -> Result<Self> {
        let colour_count = profile.shapes.len();
        let mut numbering = Numbering { vectors: vec![vec![0; colour_count]], ..Numbering::default() };
        numbering.number(vec![0; colour_count])?;
        let mut singles = Vec::new();
        let mut openings = vec![Vec::new(); colour_count];
        for (colour, openings) in openings.iter_mut().enumerate() {
            singles.push(numbering.number((0..colour_count).map(|other| u32::from(other == colour)).collect())?);
            for (index, role) in profile.roles.iter().enumerate().filter(|(_, role)| role.degrees[colour] > 0) {
                openings.push((index, numbering.less(role.degrees.clone(), colour)?));
            }
        }
        let mut rest = Vec::new();
        while let Some(vector) = numbering.vectors.get(rest.len() / colour_count).cloned() {
            rest.push(numbering.less(vector, rest.len() % colour_count)?);
        }
        let Numbering { vectors, numbers } = numbering;
        let images_under = |symmetry: &Symmetry| {
            let image = |vector: &Vec<u32>| {
                let mut image = vec![0; colour_count];
                vector.iter().zip(&symmetry.colours).for_each(|(&degree, &colour)| image[colour] = degree);
                numbers[&image]
            };
            [UNTOUCHED].into_iter().chain(vectors[1..].iter().map(image)).collect()
        };
        Ok(Self {
            colour_count,
            sizes: vectors.iter().map(|vector| vector.iter().sum()).collect(),
            colours: vectors.iter().map(|vector| colour_set(vector)).collect(),
            rest,
            openings,
            singles,
            images: symmetries.iter().map(images_under).collect(),
        })
    }

    #[inline]
    pub(super) fn after(&self, need: Need, colour: usize) -> Need {
        self.rest[need as usize * self.colour_count + colour]
    }
}
