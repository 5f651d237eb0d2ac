//! One panel as SVG elements: faces from back to front, edges, copies, vertices and ids.

use super::choice::{Figure, Panel};
use super::colour::{Colour, LABELS, of_copy, on_ramp};
use super::geometry::{Position, bounds, distance};
use super::patch::loose_edges;
use super::xml::escape;

const PAPER: Colour = Colour::hex(0xf4f6f9);
const SHADOW: Colour = Colour::hex(0x39465a);
const INK: Colour = Colour::hex(0x8793a3);
/// Ids are printed up to this many vertices, and vertices have dots up to that many.
const NAMED_VERTICES: usize = 64;
const DOTTED_VERTICES: usize = 4000;

pub(super) struct Canvas<'a> {
    figure: &'a Figure,
    panel: &'a Panel,
    positions: Vec<Position>,
    /// Each vertex's level on the colour ramp, if they are shaded.
    levels: Vec<f64>,
    /// A short edge's length, which sets the size of lines and dots.
    unit: f64,
    shows_ids: bool,
    pub(super) bottom: f64,
}

impl<'a> Canvas<'a> {
    /// Fits the panel into a square with this top left corner and side.
    pub(super) fn new(figure: &'a Figure, panel: &'a Panel, corner: Position, side: f64, ids: Option<bool>) -> Self {
        let points = &panel.view.points;
        let shows_ids = ids.unwrap_or(points.len() <= NAMED_VERTICES && figure.panels.len() == 1 && panel.view.is_flat);
        let margin = if shows_ids { 48.0 } else { 20.0 };
        let [low, high] = if points.is_empty() { [[0.0; 3]; 2] } else { bounds(points.iter().copied()) };
        let scale = (side - 2.0 * margin) / (high[0] - low[0]).max(high[1] - low[1]).max(1e-12);
        let (left, top) = (corner[0] + (side - (high[0] - low[0]) * scale) / 2.0, corner[1] + margin);
        let positions: Vec<Position> =
            points.iter().map(|p| [left + (p[0] - low[0]) * scale, top + (high[1] - p[1]) * scale]).collect();
        let length = |[u, v]: [u32; 2]| distance(positions[u as usize], positions[v as usize]);
        let mut lengths: Vec<f64> = panel.patch.map.graph.edges().map(length).collect();
        lengths.sort_unstable_by(f64::total_cmp);
        let short_edge = lengths.get(lengths.len() / 3).map_or(f64::MAX, |&length| length);
        let unit = short_edge.min(side / (positions.len() as f64).sqrt());
        let levels =
            figure.scale.iter().flat_map(|scale| panel.counts.iter().map(|count| scale.level(count))).collect();
        let bottom = top + (high[1] - low[1]) * scale + margin;
        Self { figure, panel, positions, levels, unit: unit.clamp(2.0, 70.0), shows_ids, bottom }
    }

    /// `earlier` copies are in other panels.
    pub(super) fn paint(&self, earlier: usize, shows_labels: bool) -> String {
        let copies = self.panel.copies.iter().enumerate();
        let copies: String = copies.map(|(at, copy)| self.copy(copy, of_copy(earlier + at))).collect();
        [self.mesh(), copies, self.dots(earlier, shows_labels), self.ids()].concat()
    }

    fn path(&self, vertices: &[u32]) -> String {
        let corners: Vec<_> =
            vertices.iter().map(|&v| self.positions[v as usize]).map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        format!("M{}", corners.join(" "))
    }

    fn is_visible(&self, vertices: &[u32]) -> bool {
        vertices.iter().all(|&v| self.panel.view.visible[v as usize])
    }

    fn shade(&self, vertices: &[u32]) -> Option<Colour> {
        let levels = vertices.iter().map(|&v| self.levels.get(v as usize).copied());
        levels.sum::<Option<f64>>().map(|sum| on_ramp(sum / vertices.len() as f64))
    }

    fn mesh(&self) -> String {
        let Panel { patch, view, .. } = self.panel;
        let mut faces: Vec<(f64, &[u32])> = patch.faces.iter().map(|face| (self.nearness(face), face)).collect();
        faces.sort_by(|a, b| a.0.total_cmp(&b.0));
        let width = (self.unit / 22.0).clamp(0.15, 1.8);
        let mut out = format!("<g fill=\"none\" stroke=\"{INK}\" stroke-width=\"{width:.2}\">\n");
        let has_dots = self.positions.len() <= DOTTED_VERTICES;
        for (_, face) in faces {
            let tint = self.shade(face).map(|shade| shade.towards(PAPER, if has_dots { 0.45 } else { 0.0 }));
            let fill = tint.unwrap_or(PAPER).towards(SHADOW, 0.42 * (1.0 - view.light(face)));
            // Lines would hide the colours of a fine mesh.
            let outline = if has_dots || tint.is_none() {
                String::new()
            } else {
                format!(r#" stroke="{fill}" stroke-width=".6""#)
            };
            out += &format!("<path d=\"{}z\" fill=\"{fill}\"{outline}/>\n", self.path(face));
        }
        let loose = loose_edges(&patch.map.graph, &patch.faces).into_iter().filter(|edge| self.is_visible(edge));
        for edges in loose.collect::<Vec<_>>().chunks(if has_dots || self.levels.is_empty() { 200 } else { 1 }) {
            let shade = self.shade(&edges[0]).filter(|_| !has_dots);
            let style = shade.map(|shade| format!(r#" stroke="{shade}" stroke-width="1""#)).unwrap_or_default();
            out += &format!("<path d=\"{}\"{style}/>\n", edges.iter().map(|edge| self.path(edge)).collect::<String>());
        }
        out + "</g>\n"
    }

    /// In a flat mesh the outer face may be among the faces, so there the largest is at the back.
    fn nearness(&self, face: &[u32]) -> f64 {
        let view = &self.panel.view;
        let depth = face.iter().map(|&v| view.points[v as usize][2]).sum::<f64>() / face.len() as f64;
        if view.is_flat { -view.normal(face)[2].abs() } else { depth }
    }

    /// The pattern's vertices in order, if it is one cycle.
    fn cycle(&self) -> Option<Vec<u32>> {
        let pattern = &self.figure.pattern;
        let mut walk = vec![0];
        while let Some(&next) = pattern.neighbours(walk[walk.len() - 1]).iter().find(|v| !walk.contains(v)) {
            walk.push(next);
        }
        (walk.len() == pattern.vertex_count() as usize && walk.iter().all(|&v| pattern.degree(v) == 2)).then_some(walk)
    }

    /// Edges behind the mesh are dashed.
    fn copy(&self, copy: &[u32], colour: Colour) -> String {
        let width = (self.unit / 7.0).clamp(2.0, 6.0);
        let edges = || self.figure.pattern.edges().map(|edge| edge.map(|p| copy[p as usize]));
        let lines =
            |front: bool| edges().filter(|edge| self.is_visible(edge) == front).map(|edge| self.path(&edge)).collect();
        let is_inside = |face: &&[u32]| {
            let mut sides = face.iter().zip(face.iter().cycle().skip(1));
            face.iter().all(|v| copy.contains(v))
                && sides.all(|(&u, &v)| edges().any(|edge| edge == [u, v] || edge == [v, u]))
        };
        let inside: String = match self.cycle() {
            _ if !self.is_visible(copy) => String::new(),
            Some(cycle) => self.path(&cycle.iter().map(|&p| copy[p as usize]).collect::<Vec<_>>()),
            None => self.panel.patch.faces.iter().filter(is_inside).map(|face| self.path(face)).collect(),
        };
        let ids: Vec<&str> = copy.iter().map(|&v| self.panel.patch.ids[v as usize].as_str()).collect();
        let mut out = format!(
            "<g class=\"copy\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width:.1}\"><title>{}</title>",
            escape(&ids.join(" "))
        );
        let hidden = format!(r#" stroke-width="{:.1}" stroke-dasharray="2 6" opacity=".6""#, width / 2.0);
        let filled = format!(r#" fill="{colour}" fill-opacity=".25" stroke="none""#);
        for (path, style) in [(inside, filled), (lines(false), hidden), (lines(true), String::new())] {
            if !path.is_empty() {
                out += &format!("<path d=\"{path}\"{style}/>");
            }
        }
        out + "</g>\n"
    }

    fn radius(&self) -> f64 {
        (self.unit / if self.levels.is_empty() { 7.0 } else { 4.0 }).clamp(1.2, 11.0)
    }

    fn dots(&self, earlier: usize, shows_labels: bool) -> String {
        let Panel { patch, copies, counts, .. } = self.panel;
        let mut marks = vec![None; self.positions.len()];
        for (at, copy) in copies.iter().enumerate() {
            copy.iter().for_each(|&v| marks[v as usize] = Some(of_copy(earlier + at)));
        }
        // The lines of a mesh show where its vertices are.
        let is_plain = !patch.faces.ends.is_empty() && !self.shows_ids;
        let mut order: Vec<usize> = (0..marks.len()).collect();
        order.sort_by_key(|&v| (marks[v].is_some(), counts.get(v)));
        let mut out = format!("<g stroke=\"#fff\" stroke-width=\"{:.2}\">\n", self.radius() / 5.0);
        for v in order {
            let own = [v as u32];
            let is_bare = patch.map.graph.degree(v as u32) == 0;
            let label = patch.labels.get(v).filter(|_| shows_labels).and_then(|&label| LABELS.get(label as usize));
            let fill = label.map(|&label| Colour::hex(label)).or(marks[v]).or(self.shade(&own));
            let is_wanted = (fill.is_some() || !is_plain) && marks.len() <= DOTTED_VERTICES && self.is_visible(&own);
            if !is_wanted && !is_bare && marks[v].is_none() {
                continue;
            }
            let radius = self.radius() * if fill.is_some() { 1.0 } else { 0.7 };
            let radius = if marks[v].is_some() { (1.15 * radius).max(2.8) } else { radius };
            let style = match marks[v].filter(|_| label.is_some()) {
                _ if !self.is_visible(&own) => r#" opacity=".4""#.to_owned(),
                Some(mark) => format!(r#" stroke="{mark}" stroke-width="{:.1}""#, radius / 2.5),
                None if counts.is_empty() => String::new(),
                None => format!(r#" stroke="{SHADOW}" stroke-opacity=".35""#),
            };
            let [x, y] = self.positions[v];
            let fill = fill.unwrap_or(INK);
            let id = escape(&patch.ids[v]);
            let count = counts.get(v).map(|count| format!(": {count}")).unwrap_or_default();
            out += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\"{style}><title>{id}{count}</title></circle>\n"
            );
        }
        out + "</g>\n"
    }

    /// Each id twice: first as a white halo, which keeps it legible over lines.
    fn ids(&self) -> String {
        if !self.shows_ids {
            return String::new();
        }
        let shown = (0u32..).zip(&self.positions).filter(|&(v, _)| self.is_visible(&[v]));
        let line = |(v, [x, y]): (u32, &Position)| {
            let y = y - self.radius() - 4.0;
            let id = escape(&self.panel.patch.ids[v as usize]);
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{id}</text>\n")
        };
        let texts = shown.map(line).collect::<String>();
        let size = (self.unit / 3.0).clamp(10.0, 15.0);
        format!(
            "<g font-size=\"{size:.0}\" text-anchor=\"middle\">\n<g stroke=\"#fff\" stroke-width=\"3\">\n{texts}</g>\n{texts}</g>\n"
        )
    }
}
