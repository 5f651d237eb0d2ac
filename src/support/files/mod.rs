//! The one way to write a file, and to wait for a stream.

mod draft;
mod input;
pub(super) mod nameless;
mod output;
mod place;
#[cfg(unix)]
mod signals;
mod space;

pub(crate) use draft::is_draft_name;
pub(crate) use input::{open_input, watched_stdin};
pub(crate) use output::OutputFile;
pub(crate) use place::{Place, keep_apart, output_folder, spare_inputs};
#[cfg(unix)]
pub(crate) use signals::SignalHandlers;
pub(crate) use space::afford_disk;
