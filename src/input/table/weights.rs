//! Weights, in which a comma may be a decimal mark or divide thousands.

use super::doubt::Doubt;
use crate::input::stream::{Words, quoted};
use crate::support::Result;

/// What a table's weights show of the meaning of a comma.
#[derive(Default)]
pub(super) struct Commas {
    /// The first weight such as `1,200`, and its line.
    ambiguous: Option<(Vec<u8>, u64)>,
    has_decimal_comma: bool,
    has_decimal_point: bool,
}

impl Commas {
    /// Reads a comma as a decimal mark.
    pub(super) fn weight(&mut self, field: &[u8], line: u64) -> Result<f64> {
        let mut words = Words::new(field);
        let weight = words.weight()?;
        words.end()?;
        if let Some(at) = field.iter().position(|byte| matches!(byte, b',' | b'.')) {
            let whole = field[..at].strip_prefix(b"-").unwrap_or(&field[..at]);
            let could_divide_thousands =
                matches!(whole, [b'1'..=b'9', ..]) && whole.len() <= 3 && field.len() == at + 4;
            match (field[at], could_divide_thousands) {
                (b'.', _) => self.has_decimal_point = true,
                (_, false) => self.has_decimal_comma = true,
                (_, true) => drop(self.ambiguous.get_or_insert_with(|| (field.to_vec(), line))),
            }
        }
        Ok(weight)
    }

    pub(super) fn doubt(&self, delimiter: u8) -> Option<Doubt> {
        let (weight, line) = self.ambiguous.as_ref().filter(|_| self.has_decimal_point || !self.has_decimal_comma)?;
        let remedy = "write the weights that --edge-weight selects with a decimal point and no other mark";
        // Semicolons divide fields where the comma is the decimal mark.
        Some(if delimiter == b';' && !self.has_decimal_point {
            Doubt::notice(
                *line,
                format!("the comma in the weight {} is read as a decimal mark", quoted(weight)),
                remedy,
            )
        } else {
            let cause =
                format!("the comma in the weight {} could be a decimal mark or divide thousands", quoted(weight));
            Doubt::error(*line, cause, remedy)
        })
    }
}
