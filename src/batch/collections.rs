//! The tasks on a file of many graphs, where each graph is a job.

use std::slice;

use super::host_tasks::{self, HostTask};
use super::inputs::Input;
use super::report::stops_the_run;
use super::spooling::Spooler;
use super::state::TaskSegment;
use super::tasks::Work;
use super::worker::Worker;
use super::{Pipeline, gather};
use crate::api::host::Hosts;
use crate::api::query::Query;
use crate::output::Cell;
use crate::pipeline::Prefix;
use crate::support::{Control, Error, Result};

/// A collection's file, and the next graph to be answered.
struct Collection<'a> {
    pipeline: &'a Pipeline,
    input: &'a Input,
    control: &'a Control,
    next: usize,
    end: usize,
}

impl Worker<'_> {
    pub(super) fn work_on_collection(&mut self, graphs: usize, task: &HostTask) -> Result<()> {
        if let Work::File(_) = task.definition.work {
            return Err(Error::input("a picture shows one graph, but this host is a collection"));
        }
        let Self { pipeline, input, control, .. } = *self;
        let total = graphs.max(1);
        self.spool(task, TaskSegment::new(String::new(), total, self.share.of(total)), |spooler| {
            let left = spooler.resumed.left();
            let mut collection = Collection { pipeline, input, control, next: left.start, end: left.end };
            if task.gathered {
                spooler.sheet.begin(gather::columns(["name", "value"]).to_vec(), None)?;
            }
            match task.definition.work {
                Work::Count(_) => collection.count(spooler)?,
                _ => collection.answer_each(task, spooler)?,
            }
            if collection.next < left.end.min(graphs) {
                return Err(Error::input("it changed while it was read").in_file(&input.path).remedy("run again"));
            }
            Ok(())
        })
    }
}

impl Collection<'_> {
    /// The graphs from the next on.
    fn open(&self) -> Result<Hosts> {
        let mut hosts = Hosts::open_with(&self.input.path, &self.pipeline.options, self.control)?;
        for _ in 0..self.next {
            hosts.next_raw().transpose()?;
        }
        Ok(hosts)
    }

    /// Adds the next graph's row of counts.tsv or measures.tsv.
    fn gather(&self, spooler: &mut Spooler, name: &str, value: Cell) -> Result<()> {
        spooler.sheet.write_row([Cell::Text(&self.input.name), Cell::Number(self.next as u64), Cell::Text(name), value])
    }

    fn advance(&mut self, spooler: &mut Spooler) -> Result<()> {
        self.next += 1;
        spooler.reached(self.next, Prefix::default())
    }

    fn answer_each(&mut self, task: &HostTask, spooler: &mut Spooler) -> Result<()> {
        for host in self.open()?.take(self.end - self.next) {
            let host = host?;
            let graph = self.next as u64;
            match &task.definition.work {
                Work::List(query, limit) => spooler.sheet.graph(graph).list(query, &host, *limit).map(drop)?,
                Work::Table(table) => table.write(&host, spooler.sheet.graph(graph))?,
                Work::Value(find) => {
                    self.gather(spooler, &task.definition.name, Cell::Text(&find(&host, self.control)?.text))?
                }
                Work::Count(_) | Work::File(_) => return Err(Error::internal("this task has no rows for one graph")),
            }
            self.advance(spooler)?;
        }
        Ok(())
    }

    /// Counts all patterns together. One that fails on a graph is left out from there on.
    fn count(&mut self, spooler: &mut Spooler) -> Result<()> {
        let counts = host_tasks::counts(self.pipeline).map(|(task, query)| (task.name.as_str(), query.clone()));
        let (mut names, mut queries): (Vec<_>, Vec<_>) = counts.unzip();
        loop {
            let mut written = Ok(());
            let counted = self.open()?.count_next(self.end - self.next, &queries, self.control, &mut |counts| {
                let mut rows = names.iter().zip(counts);
                written = rows.try_for_each(|(name, count)| self.gather(spooler, name, Cell::Big(count)));
                written = written.clone().and_then(|()| self.advance(spooler));
                written.clone()
            });
            let error = match counted {
                Err(error) if written.is_ok() && queries.len() > 1 && !stops_the_run(&error) => error,
                counted => return counted,
            };
            let mut survivors = Vec::new();
            for (name, query) in names.into_iter().zip(queries) {
                survivors.extend(self.count_alone(name, &query, spooler)?.then_some((name, query)));
            }
            if survivors.is_empty() {
                return Err(error);
            }
            (names, queries) = survivors.into_iter().unzip();
            self.advance(spooler)?;
        }
    }

    /// Counts in the next graph alone, or notes the failure and returns false.
    fn count_alone(&self, name: &str, query: &Query, spooler: &mut Spooler) -> Result<bool> {
        let mut found = Vec::new();
        let counted = self.open()?.count_next(1, slice::from_ref(query), self.control, &mut |counts| {
            found.extend_from_slice(counts);
            Ok(())
        });
        match counted {
            Ok(()) => found.iter().try_for_each(|count| self.gather(spooler, name, Cell::Big(count))).map(|()| true),
            Err(error) if stops_the_run(&error) => Err(error),
            Err(error) => {
                spooler
                    .resumed
                    .failed_patterns
                    .insert(name.to_owned(), format!("graph {}: {}", self.next, error.with_flags()));
                Ok(false)
            }
        }
    }
}
