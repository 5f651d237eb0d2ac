//! A packed map with other vertex labels.

use super::Store;
use super::layout::Section;
use super::writer::Writer;
use crate::graph::Labels;
use crate::support::scratch::afford_scratch;
use crate::support::{Control, Result};

impl Store {
    /// A copy with these vertex labels, which are in the store's own order, in place of any that it has.
    pub(crate) fn with_vertex_labels(&self, labels: &Labels, control: &Control) -> Result<Self> {
        self.blocks.check_all(control).map_err(|error| self.with_path(error))?;
        let bytes = self.blocks.end + 4 * labels.of.len();
        let mut writer = if control.memory.fits(2 * bytes as u64) {
            Writer::in_memory(bytes, control)
        } else {
            afford_scratch("a labelled copy of the packed map", bytes as u64, control)?;
            Writer::in_scratch(control)?
        };
        let replaced = [Section::VertexLabels, Section::VertexLabelTexts].map(|section| section as u64);
        for section in self.blocks.directory.sections.iter().filter(|section| !replaced.contains(&section.kind)) {
            writer.copy(section, &self.blocks.bytes)?;
        }
        writer.numbers(Section::VertexLabels, labels.of.len(), |v| labels.of[v].into())?;
        writer.texts(Section::VertexLabelTexts, labels.texts.len(), |label| &labels.texts[label])?;
        Self::new(writer.finish(self.summary().clone())?, self.path.clone())
    }
}
