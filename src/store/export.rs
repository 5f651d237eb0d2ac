//! The way back from a packed map to a graph that the writers take, or to one with other labels.

use super::Store;
use super::layout::Section;
use super::writer::Writer;
use crate::graph::{Drawing, Ids, Labels, Names, RawGraph};
use crate::support::{Control, Result};

impl Store {
    /// The host in the input's vertex order, with its ids and data.
    ///
    /// A mesh comes back as faces, with its holes capped. Any other host comes back as edges, with its repeats, or, if
    /// it is drawn and its edges carry no data, as rotations.
    pub(crate) fn to_raw(&self, control: &Control) -> Result<RawGraph> {
        control.memory.afford("unpacking the map", self.unpacked_bytes())?;
        if self.is_mapped() {
            self.verify(control)?;
        }
        let all = || 0..self.vertex_count();
        let map = self.whole()?;
        let places = self.read_file_order(all())?;
        let mut order = vec![0; places.len()];
        all().for_each(|v| order[places[v as usize] as usize] = v);
        let mut raw = RawGraph { vertices: self.vertex_count(), ..RawGraph::default() };
        raw.ids = match self.read_ids(all())? {
            Ids::Names(names) => {
                let mut ordered = Names::default();
                order.iter().for_each(|&v| ordered.push(names.get(v)));
                Ids::Names(ordered)
            }
            Ids::Numbers(numbers) if self.has(Section::IdNumbers) => Ids::Numbers(pick(&numbers, &order)),
            _ => Ids::From(self.summary().first_id),
        };
        raw.coordinates = self.read_coordinates(all())?.map(|points| pick(&points, &order));
        if let Some(labels) = self.read_vertex_labels(all())? {
            raw.vertex_labels = Some(Labels { texts: self.vertex_label_texts()?, of: pick(&labels, &order) });
        }

        if self.drawing() == Drawing::Mesh {
            raw.faces = map.faces();
            raw.faces.corners.iter_mut().for_each(|v| *v = places[*v as usize]);
        }
        if [Section::EdgeLabels, Section::Weights, Section::Multiplicities].into_iter().all(|data| !self.has(data)) {
            match self.drawing() {
                Drawing::Mesh => return Ok(raw),
                Drawing::Unknown => {}
                _ => return Ok(RawGraph { rotation: Some(map.renamed(&places).graph), ..raw }),
            }
        }
        let multiplicities = self.read_multiplicities(all())?;
        let mut darts = Vec::new();
        for (tail, &v) in (0..).zip(&order) {
            for dart in map.graph.darts(v) {
                let head = places[map.graph.heads[dart] as usize];
                if tail < head {
                    let times = multiplicities.as_ref().map_or(1, |counts| counts[dart] as usize);
                    raw.edges.extend(std::iter::repeat_n([tail, head], times));
                    darts.extend(std::iter::repeat_n(dart as u32, times));
                }
            }
        }
        raw.edge_weights = self.read_weights(all())?.map(|weights| pick(&weights, &darts));
        if let Some(labels) = self.read_edge_labels(all())? {
            raw.edge_labels = Some(Labels { texts: self.edge_label_texts()?, of: pick(&labels, &darts) });
        }
        Ok(raw)
    }

    /// A copy in memory with these vertex labels, which are in the store's own order, in place of any that it has.
    pub(crate) fn with_vertex_labels(&self, labels: &Labels, control: &Control) -> Result<Self> {
        if !control.memory.fits(self.packed_bytes()) {
            let otherwise = ", or pack the host with --label-file";
            return Err(control.memory.refusal("a labelled copy of the packed map", self.packed_bytes(), otherwise));
        }
        self.blocks.check_all(control).map_err(|error| self.with_path(error))?;
        let mut writer = Writer::new(self.blocks.end + 4 * labels.of.len(), control);
        let replaced = [Section::VertexLabels, Section::VertexLabelTexts].map(|section| section as u64);
        for section in self.blocks.directory.sections.iter().filter(|section| !replaced.contains(&section.kind)) {
            writer.copy(section, &self.blocks.bytes);
        }
        writer.numbers(Section::VertexLabels, labels.of.len(), |v| labels.of[v].into())?;
        writer.texts(Section::VertexLabelTexts, labels.texts.len(), |label| &labels.texts[label])?;
        Ok(Self { path: self.path.clone(), ..Self::from_bytes(writer.finish(self.summary().clone())?)? })
    }
}

fn pick<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
    indices.iter().map(|&index| values[index as usize]).collect()
}
