//! `surfsplit man`

use std::path::PathBuf;
use std::{fs, io};

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, DONE};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  surfsplit man count | man -l -
  surfsplit man -o ~/.local/share/man/man1")]
pub(super) struct Args {
    /// The command whose page is wanted, in place of the overview
    #[arg(conflicts_with = "output")]
    command: Option<String>,
    /// Write every page into this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let mut program = Cli::command().disable_help_subcommand(true);
    if let Some(folder) = &args.output {
        let written = fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(program, folder));
        return written.map(|()| DONE).map_err(|error| Error::io(error, folder));
    }
    program.build();
    let page = match &args.command {
        Some(name) => {
            program.find_subcommand(name).ok_or_else(|| Error::input(format!("there is no command `{name}`")))?
        }
        None => &program,
    };
    Man::new(page.clone()).render(&mut io::stdout().lock())?;
    Ok(DONE)
}
