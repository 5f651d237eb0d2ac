//! The rows of a per-vertex or per-edge table as records, in the order in which windows finish them.
//!
//! A record has the place in the input of its first end and the length of the rest, as numbers. The rest is the place
//! of an edge's second end, as a number, and then the row's cells: the ids of its ends, and its counts.

use std::ops::Range;

use super::census::{Census, orbit_names};
use super::records::{OnPart, Part, put_id, put_number, put_sum};
use super::{Per, Query};
use crate::api::host::Host;
use crate::pattern::Roles;
use crate::pipeline::{CensusPlan, FinishedRows, OnStreamed, Plan, Streamed};
use crate::support::{Control, Result};
use crate::window::Span;

/// Records are handed over in blocks of about this size.
const BLOCK_BYTES: usize = 1 << 16;

pub(super) struct RowSource<'a> {
    host: &'a Host,
    pass: Pass<'a>,
    /// Of the columns of counts.
    pub(super) names: Vec<String>,
    control: Control,
}

enum Pass<'a> {
    Tally(Plan, Roles),
    GraphletDegrees(CensusPlan<'a>),
}

impl<'a> RowSource<'a> {
    pub(super) fn tally(query: &Query, host: &'a Host, per: Per, orbits: bool, control: &Control) -> Result<Self> {
        let plan = query.counting_plan(host, control)?;
        let roles = plan.roles(0, per == Per::Edge, orbits);
        Ok(Self {
            host,
            names: query.column_names(&roles, orbits),
            pass: Pass::Tally(plan, roles),
            control: control.clone(),
        })
    }

    pub(super) fn graphlet_degrees(census: &Census, host: &'a Host, control: &Control) -> Result<Self> {
        let plan = census.plan(host, true, control)?;
        Ok(Self { host, names: orbit_names(&plan), pass: Pass::GraphletDegrees(plan), control: control.clone() })
    }

    pub(super) fn per(&self) -> Per {
        if matches!(&self.pass, Pass::Tally(_, roles) if roles.per_edge) { Per::Edge } else { Per::Vertex }
    }

    pub(super) fn jobs(&self) -> &[Span] {
        match &self.pass {
            Pass::Tally(plan, _) => plan.jobs(),
            Pass::GraphletDegrees(plan) => plan.jobs(),
        }
    }

    /// Whether it takes any range of its jobs, and not just all of them.
    pub(super) fn is_divisible(&self) -> bool {
        !matches!(&self.pass, Pass::Tally(plan, _) if !plan.is_connected(0))
    }

    /// Hands over the records of `jobs`.
    pub(super) fn run(&self, jobs: Range<usize>, on_part: OnPart) -> Result<()> {
        let on_event: OnStreamed = &mut |event| match event {
            Streamed::Rows(rows) => self.encode(rows, on_part),
            Streamed::JobDone(job) => on_part(Part::JobDone(job)),
        };
        match &self.pass {
            Pass::Tally(plan, roles) => plan.stream_tally(0, roles, jobs, on_event),
            Pass::GraphletDegrees(plan) => plan.stream(jobs, on_event),
        }
    }

    fn encode(&self, FinishedRows { vertices, first, edges, sums }: FinishedRows, on_part: OnPart) -> Result<()> {
        let heads = edges.into_iter().flat_map(|graph| vertices.clone().flat_map(|v| graph.neighbours(v - first)));
        let named = vertices.start..heads.fold(vertices.end, |end, &head| end.max(head + 1));
        let places = self.host.store().read_file_order(named.clone())?;
        let ids = self.host.store().read_ids(named.clone())?;
        let columns = self.names.len();
        let mut block = Vec::new();
        let mut rest = Vec::new();
        let mut put_record = |ends: &[u32], row: usize| {
            let place = |v: u32| u64::from(places[(v - named.start) as usize]);
            rest.clear();
            ends[1..].iter().for_each(|&v| put_number(place(v), &mut rest));
            ends.iter().for_each(|&v| put_id(&ids, v - named.start, &mut rest));
            (row * columns..(row + 1) * columns).try_for_each(|cell| put_sum(sums, cell, &mut rest))?;
            put_number(place(ends[0]), &mut block);
            put_number(rest.len() as u64, &mut block);
            block.extend_from_slice(&rest);
            if block.len() >= BLOCK_BYTES {
                self.control.check()?;
                on_part(Part::Block(&block))?;
                block.clear();
            }
            Result::<()>::Ok(())
        };
        for v in vertices {
            let Some(graph) = edges else {
                put_record(&[v], (v - first) as usize)?;
                continue;
            };
            for dart in graph.darts(v - first).filter(|&dart| v < graph.heads[dart]) {
                let head = graph.heads[dart];
                let is_first = places[(v - named.start) as usize] < places[(head - named.start) as usize];
                put_record(&if is_first { [v, head] } else { [head, v] }, dart)?;
            }
        }
        on_part(Part::Block(&block))
    }
}
