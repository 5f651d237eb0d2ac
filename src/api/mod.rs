//! What callers hold: a [`Host`](host::Host), the questions that can be put to it, and their results.

mod family;
pub(crate) mod host;
mod measure;
pub(crate) mod picture;
pub(crate) mod query;
