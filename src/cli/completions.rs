//! `surfsplit completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, DONE, print_line};
use crate::support::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  surfsplit completions bash > ~/.local/share/bash-completion/completions/surfsplit
  surfsplit completions fish > ~/.config/fish/completions/surfsplit.fish")]
pub(super) struct Args {
    /// The shell to write for
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<u8> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "surfsplit", &mut script);
    print_line(String::from_utf8_lossy(&script).trim_end())?;
    Ok(DONE)
}
