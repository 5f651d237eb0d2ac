//! What a picture shows: which patches of the host, and which copies.

use num_bigint::BigUint;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::colour::Scale;
use super::patch::Patch;
use super::view::View;
use super::{Picture, Subject};
use crate::api::host::Host;
use crate::api::query::Query;
use crate::graph::Graph;
use crate::merge::Counts;
use crate::pipeline::Listed;
use crate::support::{Control, Result};

/// Copies are too small to see in a host with more vertices, and layouts take too long.
const WHOLE_VERTICES: usize = 4000;
/// The same for a host with coordinates and no copies to show.
const WHOLE_MESH_VERTICES: usize = 50_000;
const CROP_VERTICES: usize = 1000;
const MOST_PANELS: usize = 9;
/// Copies are chosen among the first this many of the listing, or among a sample.
const LISTED: u64 = 100_000;
const SAMPLED: usize = 2000;

pub(super) struct Panel {
    pub(super) patch: Patch,
    pub(super) view: View,
    /// In the patch's numbers.
    pub(super) copies: Vec<Vec<u32>>,
    /// Empty, or one for each vertex.
    pub(super) counts: Vec<BigUint>,
}

#[derive(Default)]
pub(super) struct Figure {
    pub(super) panels: Vec<Panel>,
    pub(super) pattern: Graph,
    pub(super) scale: Option<Scale>,
    /// The texts of the vertex labels.
    pub(super) labels: Vec<String>,
    pub(super) caption: String,
}

impl Panel {
    fn new(patch: Patch, control: &Control) -> Result<Self> {
        Ok(Self { view: View::of(&patch, control)?, patch, copies: Vec::new(), counts: Vec::new() })
    }

    /// Takes up to `limit` disjoint copies, from those in plain view if there are any.
    fn take_disjoint(&mut self, rows: &[&[u32]], limit: usize) {
        let mut copies: Vec<_> = rows.iter().filter_map(|row| self.patch.locate(row)).collect();
        let is_visible = |copy: &Vec<u32>| copy.iter().all(|&v| self.view.visible[v as usize]);
        if copies.iter().any(is_visible) {
            copies.retain(is_visible);
        }
        let mut used = vec![false; self.patch.vertices.len()];
        for copy in copies {
            if self.copies.len() < limit && copy.iter().all(|&v| !used[v as usize]) {
                copy.iter().for_each(|&v| used[v as usize] = true);
                self.copies.push(copy);
            }
        }
    }
}

/// The copies through each vertex, by host number.
pub(super) fn counts(host: &Host, query: &Query, control: &Control) -> Result<Counts> {
    query.counting_plan(host, control)?.tally(0, false, false)?.sums.into_counts()
}

fn describe(query: &Query, plural: bool) -> String {
    let induced = if query.options.induced { "induced " } else { "" };
    format!("{induced}{} of {}", if plural { "copies" } else { "copy" }, query.pattern.name())
}

impl Picture {
    pub(super) fn choose(&self, host: &Host, control: &Control) -> Result<Figure> {
        let store = host.store();
        let mut figure = Figure::default();
        match &self.subject {
            Subject::Host => figure.panels.push(self.panel(host, &[store.vertex_count() / 2], control)?),
            Subject::Copies(query) => self.choose_copies(host, query, &mut figure, control)?,
            Subject::Counts(query) => {
                let counts = counts(host, query, control)?;
                let highest = (0..store.vertex_count()).max_by_key(|&v| counts.get(v as usize));
                let mut panel = self.panel(host, highest.as_slice(), control)?;
                panel.counts = panel.patch.vertices.iter().map(|&v| counts.get(v as usize)).collect();
                figure.caption = format!("{} through each vertex", describe(query, true));
                figure.scale = Some(Scale::of(&panel.counts));
                figure.panels = vec![panel];
            }
        }
        if !figure.panels[0].patch.is_whole {
            let mut shown: Vec<_> = figure.panels.iter().flat_map(|panel| &panel.patch.vertices).collect();
            shown.sort_unstable();
            shown.dedup();
            let cropped = format!("{} of {} vertices shown", shown.len(), store.vertex_count());
            figure.caption = if figure.caption.is_empty() { cropped } else { format!("{}; {cropped}", figure.caption) };
        }
        if store.has_vertex_labels() {
            figure.labels = store.vertex_label_texts()?;
        }
        Ok(figure)
    }

    /// `None` if the host is shown whole.
    fn crop(&self, host: &Host, has_copies: bool) -> Option<usize> {
        let whole = if host.store().has_coordinates() && !has_copies { WHOLE_MESH_VERTICES } else { WHOLE_VERTICES };
        let is_big = host.vertex_count() > self.max_vertices.unwrap_or(whole) as u64;
        is_big.then(|| self.max_vertices.unwrap_or(if has_copies { CROP_VERTICES } else { WHOLE_VERTICES }))
    }

    fn panel(&self, host: &Host, centre: &[u32], control: &Control) -> Result<Panel> {
        let patch = match self.crop(host, false) {
            Some(most) => Patch::around(host.store(), centre, most, control)?,
            None => Patch::whole(host.store(), control)?,
        };
        Panel::new(patch, control)
    }

    fn choose_copies(&self, host: &Host, query: &Query, figure: &mut Figure, control: &Control) -> Result<()> {
        let plan = query.plan(host, control)?;
        let size = query.pattern.vertex_names().len();
        let most = LISTED.max(self.limit as u64);
        let mut listed = Vec::new();
        query.list_part(&plan, 0..plan.jobs().len(), Some(most.saturating_add(1)), &mut |event| {
            if let Listed::Rows(rows) = event {
                listed.extend_from_slice(rows);
            }
            Ok(true)
        })?;
        let found = listed.len() / size;
        let crop = self.crop(host, true);
        if found as u64 > most && crop.is_none() {
            listed = plan.sample(0, SAMPLED, self.seed)?;
        }
        let mut rows: Vec<&[u32]> = listed.chunks(size).collect();
        rows.shuffle(&mut ChaCha8Rng::seed_from_u64(self.seed));
        match crop {
            _ if found == 0 => figure.panels.push(self.panel(host, &[host.store().vertex_count() / 2], control)?),
            None => {
                let mut panel = Panel::new(Patch::whole(host.store(), control)?, control)?;
                if found <= self.limit {
                    panel.copies = rows.iter().map(|row| row.to_vec()).collect();
                } else {
                    panel.take_disjoint(&rows, self.limit);
                }
                figure.panels.push(panel);
            }
            Some(most) => figure.panels = self.crop_to(host, rows, most, control)?,
        }
        let shown: usize = figure.panels.iter().map(|panel| panel.copies.len()).sum();
        let amount = match found {
            _ if shown == found => found.to_string(),
            _ if found as u64 > most => format!("{shown} of over {most}"),
            _ => format!("{shown} of {found}"),
        };
        figure.caption = format!("{amount} {}", describe(query, found != 1));
        figure.pattern = Graph::from_edges(size as u32, &query.pattern.edges());
        Ok(())
    }

    /// Copies that are common need one panel. Rare ones lie far apart, and get a smaller panel each.
    fn crop_to(&self, host: &Host, mut rows: Vec<&[u32]>, most: usize, control: &Control) -> Result<Vec<Panel>> {
        let patch = Patch::around(host.store(), rows[0], most, control)?;
        let inside = rows.iter().filter(|row| patch.locate(row).is_some()).count();
        if rows.len() > self.limit && inside >= MOST_PANELS.min(self.limit) {
            let mut panel = Panel::new(patch, control)?;
            panel.take_disjoint(&rows, self.limit);
            return Ok(vec![panel]);
        }
        let most = if inside == rows.len() { most } else { most / MOST_PANELS.min(rows.len()) };
        let mut panels = Vec::new();
        let mut room = self.limit;
        while !rows.is_empty() && room > 0 && panels.len() < MOST_PANELS {
            let mut panel = Panel::new(Patch::around(host.store(), rows[0], most, control)?, control)?;
            let inside = rows.extract_if(.., |row| panel.patch.locate(row).is_some()).collect::<Vec<_>>();
            panel.copies = inside.into_iter().filter_map(|row| panel.patch.locate(row)).take(room).collect();
            room -= panel.copies.len();
            panels.push(panel);
        }
        Ok(panels)
    }
}
