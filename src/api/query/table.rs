//! The tables that a run can divide among shards, and take up again from a checkpoint.
//!
//! Any range of a table's jobs gives blocks of records, and the table is written from the blocks of all jobs.
//!
//! | Table | A job's records |
//! |---|---|
//! | Per vertex or per edge | The rows that it finishes, as in `row_source` |
//! | Census | Each pattern's induced count, as a cell |
//! | Sample | Its count, as a cell. Then, from a second pass, each of its copies: the place in the sample and the vertices, as numbers |

use std::ops::Range;

use num_bigint::BigUint;

use super::records::{Blocks, OnPart, Part, Reader, malformed, put_count, put_number, put_sum};
use super::row_sorter::RowSorter;
use super::row_source::RowSource;
use super::{Census, Per, Query, Sheet};
use crate::api::host::Host;
use crate::pipeline::{CensusPlan, Plan, arrange};
use crate::support::{Control, Result};
use crate::window::Span;

pub(crate) enum Table {
    Tally { query: Query, per: Per, orbits: bool },
    GraphletDegrees(Census),
    Census(Census),
    Sample { query: Query, count: u64, seed: u64 },
}

impl Table {
    /// Does all the work in one go.
    pub(crate) fn write(&self, host: &Host, sheet: &mut Sheet) -> Result<()> {
        match self {
            Self::Tally { query, per, orbits } => sheet.tally(std::slice::from_ref(query), host, *per, *orbits),
            Self::GraphletDegrees(census) => sheet.graphlet_degrees(census, host),
            Self::Census(census) => sheet.census(census, host),
            Self::Sample { query, count, seed } => sheet.sample(query, host, *count, *seed).map(drop),
        }
    }

    /// `None` if there is nothing to divide: the host is a single job, or the pattern is disconnected.
    pub(crate) fn divide<'a>(&'a self, host: &'a Host, control: &Control) -> Result<Option<TablePlan<'a>>> {
        let pass = match self {
            Self::Tally { query, per, orbits } => {
                Pass::Rows(RowSource::tally(query, host, *per, *orbits, control)?.into())
            }
            Self::GraphletDegrees(census) => Pass::Rows(RowSource::graphlet_degrees(census, host, control)?.into()),
            Self::Census(census) => Pass::Census(census, census.plan(host, false, control)?.into()),
            Self::Sample { query, count, seed } => {
                query.afford_samples(*count, control)?;
                Pass::Sample { query, plan: query.plan(host, control)?.into(), count: *count as usize, seed: *seed }
            }
        };
        let is_divisible = match &pass {
            Pass::Rows(source) => source.is_divisible(),
            Pass::Census(..) => true,
            Pass::Sample { plan, .. } => plan.is_connected(0),
        };
        Ok(Some(TablePlan { host, pass }).filter(|plan| is_divisible && plan.jobs().len() > 1))
    }
}

pub(crate) struct TablePlan<'a> {
    host: &'a Host,
    pass: Pass<'a>,
}

enum Pass<'a> {
    Rows(Box<RowSource<'a>>),
    Census(&'a Census, Box<CensusPlan<'a>>),
    Sample { query: &'a Query, plan: Box<Plan>, count: usize, seed: u64 },
}

impl TablePlan<'_> {
    pub(crate) fn jobs(&self) -> &[Span] {
        match &self.pass {
            Pass::Rows(source) => source.jobs(),
            Pass::Census(_, plan) => plan.jobs(),
            Pass::Sample { plan, .. } => plan.jobs(),
        }
    }

    /// The first pass through `jobs`, which needs nothing from any others.
    pub(crate) fn run(&self, jobs: Range<usize>, on_part: OnPart) -> Result<()> {
        match &self.pass {
            Pass::Rows(source) => source.run(jobs, on_part),
            Pass::Census(_, plan) => plan.totals(jobs, &mut |job, sums| {
                let mut block = Vec::new();
                (0..sums.len()).try_for_each(|kind| put_sum(&sums, kind, &mut block))?;
                end_job(job, &block, on_part)
            }),
            Pass::Sample { plan, .. } => plan.job_counts(0, jobs, &mut |job, count| {
                let mut block = Vec::new();
                put_count(&count, &mut block);
                end_job(job, &block, on_part)
            }),
        }
    }

    /// Whether [`draw`](Self::draw) follows the first pass.
    pub(crate) fn is_sample(&self) -> bool {
        matches!(self.pass, Pass::Sample { .. })
    }

    /// A sample's second pass through `jobs`, given the first pass through all.
    pub(crate) fn draw(&self, counted: Blocks, jobs: Range<usize>, on_part: OnPart) -> Result<()> {
        let mut counts = Vec::new();
        counted(&mut |block| Reader(block).count().map(|count| counts.push(count)))?;
        let (Pass::Sample { plan, count, seed, .. }, true) = (&self.pass, counts.len() == self.jobs().len()) else {
            return Err(malformed());
        };
        plan.sample_jobs(0, &counts, (*count, *seed), jobs, &mut |job, places, rows| {
            let mut block = Vec::new();
            for (&place, row) in places.iter().zip(rows.chunks(rows.len() / places.len())) {
                put_number(place as u64, &mut block);
                row.iter().for_each(|&v| put_number(v.into(), &mut block));
            }
            end_job(job, &block, on_part)
        })
    }

    /// Writes what [`Table::write`] would, given the last pass through all jobs.
    pub(crate) fn write(&self, blocks: Blocks, sheet: &mut Sheet) -> Result<()> {
        match self.pass {
            Pass::Rows(ref source) => {
                let control = sheet.control.unobserved();
                let mut sorter = RowSorter::new(self.host, source.per(), sheet.typed, &control);
                sorter.begin_table(source.names.len())?;
                blocks(&mut |block| sorter.add(block))?;
                sheet.write_sorted(source.names.clone(), sorter)
            }
            Pass::Census(census, ref plan) => {
                let mut induced = vec![BigUint::ZERO; plan.columns()];
                blocks(&mut |block| {
                    let mut block = Reader(block);
                    induced.iter_mut().try_for_each(|total| block.count().map(|count| *total += count))
                })?;
                sheet.write_census(census, &census.counts_from(induced))
            }
            Pass::Sample { query, count, .. } => {
                let rows = self.read_sample(blocks, count, query.pattern.vertex_names().len())?;
                sheet.write_sample(query, self.host, &rows).map(drop)
            }
        }
    }

    /// `count` rows of `size` vertices, or none.
    fn read_sample(&self, drawn: Blocks, count: usize, size: usize) -> Result<Vec<u32>> {
        let vertices = self.host.store().vertex_count().into();
        let mut places = Vec::new();
        let mut rows = Vec::new();
        drawn(&mut |block| {
            let mut block = Reader(block);
            while !block.is_empty() {
                places.push(block.number_below(count as u64)? as usize);
                (0..size).try_for_each(|_| block.number_below(vertices).map(|v| rows.push(v as u32)))?;
            }
            Ok(())
        })?;
        if places.is_empty() || places.len() == count { arrange(&places, &rows, size) } else { Err(malformed()) }
    }
}

fn end_job(job: usize, block: &[u8], on_part: OnPart) -> Result<()> {
    on_part(Part::Block(block))?;
    on_part(Part::JobDone(job))
}
