//! Patterns: their components and symmetry.

mod definition;
mod drawing;
mod motif;
mod notices;
mod partition;
mod parts;
mod roles;
pub(crate) mod symmetry;
mod truncation;

pub use definition::Pattern;
pub(crate) use motif::{ANY, Motif};
pub(crate) use parts::Parts;
pub(crate) use roles::Roles;
pub(crate) use truncation::{Monomial, Truncation};
