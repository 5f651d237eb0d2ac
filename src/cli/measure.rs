//! What the commands that print one measure share.

use serde::Serialize;

use super::args::{ControlArgs, HostArgs};
use super::{DONE, print_json, print_line};
use crate::measure::{Measure, Measurement};
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct MeasureArgs {
    #[command(flatten)]
    pub(super) host: HostArgs,
    /// Print JSON, with a witness
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) control: ControlArgs,
}

#[derive(Serialize)]
struct Record<'a> {
    graph: u64,
    #[serde(flatten)]
    measurement: &'a Measurement,
}

impl MeasureArgs {
    /// Prints the bare value for one graph, and a table for several.
    pub(super) fn print(&self, measure: &Measure) -> Result<u8> {
        let control = self.control.control();
        let mut hosts = self.host.open_all(&control)?.peekable();
        let mut graph = 0;
        while let Some(host) = hosts.next() {
            let measurement = &host?.measure(measure, &control)?;
            if self.json {
                print_json(&Record { graph, measurement })?;
            } else if graph > 0 {
                print_line(format_args!("{graph}\t{measurement}"))?;
            } else if hosts.peek().is_some() {
                print_line(format_args!("graph\tvalue\n{graph}\t{measurement}"))?;
            } else {
                print_line(measurement)?;
            }
            graph += 1;
        }
        Ok(DONE)
    }
}
