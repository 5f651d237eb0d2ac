//! What holds for every command, because it is read off the parsed arguments and not left to the command.

use std::path::PathBuf;
use std::time::Duration;

use clap::ArgMatches;

use crate::support::files::{keep_apart, spare_inputs};
use crate::support::{Control, Result};

/// The arguments that name something to write. Any other path is an input.
const OUTPUTS: [&str; 3] = ["output", "save", "id_table"];
/// How long a command may take to notice its time limit, and to print or save what it has.
const GRACE: Duration = Duration::from_secs(1);

/// Fails if an output would replace an input or another output.
pub(super) fn check_paths(arguments: &ArgMatches) -> Result<()> {
    let paths = |are_outputs: bool| -> Vec<&PathBuf> {
        let ids = arguments.ids().filter(|id| OUTPUTS.contains(&id.as_str()) == are_outputs);
        ids.filter_map(|id| arguments.try_get_many(id.as_str()).ok().flatten()).flatten().collect()
    };
    let inputs = paths(false);
    let outputs = paths(true);
    for (at, output) in outputs.iter().enumerate() {
        spare_inputs(output, &inputs)?;
        outputs[..at].iter().try_for_each(|earlier| keep_apart(earlier, output))?;
    }
    Ok(())
}

/// Runs the command, and gives up on it soon after `--timeout` even if it is stuck, as in a write to a full pipe.
pub(super) fn within_time_limit(
    arguments: &ArgMatches,
    command: impl FnOnce() -> Result<u8> + Send + 'static,
) -> Result<u8> {
    match arguments.try_get_one::<Duration>("timeout").ok().flatten() {
        Some(limit) => Control::new().timeout(limit.saturating_add(GRACE)).wait_for(command, || ())?,
        None => command(),
    }
}
