//! `surfsplit man`

use std::path::PathBuf;
use std::{fs, io};

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, DONE};
use crate::support::files::OutputFile;
use crate::support::{Control, Error, Result};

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
    program.build();
    if let Some(folder) = &args.output {
        fs::create_dir_all(folder).map_err(|error| Error::io(error, folder))?;
        for command in program.get_subcommands().chain([&program]) {
            let page = Man::new(command.clone());
            let mut text = Vec::new();
            let control = Control::new();
            page.render(&mut text)?;
            OutputFile::create(&folder.join(page.get_filename()), &control)?.write_whole([&text[..]], &control)?;
        }
        return Ok(DONE);
    }
    let page = match &args.command {
        Some(name) => {
            program.find_subcommand(name).ok_or_else(|| Error::input(format!("there is no command `{name}`")))?
        }
        None => &program,
    };
    Man::new(page.clone()).render(&mut io::stdout().lock())?;
    Ok(DONE)
}
