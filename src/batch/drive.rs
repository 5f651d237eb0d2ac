//! The loops over the hosts, for a whole run, a shard and packing alone.

use std::collections::BTreeMap;

use super::host_tasks::{self, HostTask};
use super::inputs::Input;
use super::last_run::LastRun;
use super::ownership::files_read;
use super::prepare::{Packed, prepare};
use super::publish::{Publisher, Spared};
use super::report::RunReport;
use super::shard::{Shard, Share};
use super::state::{
    Checkpoint, HostSeen, Lock, Manifest, Record, Results, create_folder, remove_checkpoints, remove_file,
    remove_files_if,
};
use super::worker::Worker;
use super::{Pipeline, gather, publish};
use crate::support::files::is_draft_name;
use crate::support::{Control, Result};

/// Waits until nobody else uses the output folder, and clears away what a killed run left.
pub(super) fn lock_and_clean(pipeline: &Pipeline, control: &Control) -> Result<(Lock, LastRun)> {
    let holder = format!("another run on {}", pipeline.layout.root.display());
    let lock = Lock::exclusive(&pipeline.layout.lock(), &holder, control)?;
    let last_run = LastRun::find(pipeline, control)?;
    remove_files_if(&pipeline.layout.drafts(), |_| true)?;
    create_folder(&pipeline.layout.drafts())?;
    Ok((lock, last_run))
}

fn lock_shared(pipeline: &Pipeline, control: &Control) -> Result<Lock> {
    Lock::shared(&pipeline.layout.lock(), &format!("a run or a merge on {}", pipeline.layout.root.display()), control)
}

pub(super) fn run(pipeline: &Pipeline, control: &Control) -> Result<RunReport> {
    let mut report = RunReport::new(control);
    let (_lock, last_run) = lock_and_clean(pipeline, control)?;
    let withdrawn = last_run.withdraw(&pipeline.layout, control)?;
    let spared = Spared { files_read: &files_read(pipeline), can_remake: &|_| true };
    let folder = pipeline.layout.checkpoints();
    create_folder(&folder)?;
    remove_files_if(&folder, is_draft_name)?;
    for input in &pipeline.inputs {
        report.attempt(input, control, |report, control| {
            let prepared = prepare(pipeline, input, Packed::ByTheseReaders, control)?;
            let tasks = host_tasks::for_host(pipeline, input, prepared.is_collection());
            let publisher = Publisher::open(pipeline, input, &prepared, &tasks, &spared, control)?;
            let left: Vec<_> = tasks.iter().enumerate().filter(|(_, task)| publisher.wants(task)).collect();
            let mut worker = Worker::resume(pipeline, input, &prepared, (Share::ALL, &folder), control)?;
            if !left.is_empty() {
                worker.work(&prepared.content, &left)?;
            }
            publisher.publish(&[(&folder, worker.checkpoint)], worker.failures, report)
        })?;
    }
    if report.failures().is_empty() {
        remove_checkpoints(&folder)?;
    }
    gather::write(pipeline, &mut report, &withdrawn, control)?;
    Ok(report)
}

pub(super) fn pack(pipeline: &Pipeline, shard: Shard, control: &Control) -> Result<RunReport> {
    let mut report = RunReport::new(control);
    let _lock = lock_shared(pipeline, control)?;
    for (input, _) in shares(pipeline, shard).filter(|(_, share)| share.takes(0)) {
        report.attempt(input, control, |report, control| {
            report.add_host(input, &prepare(pipeline, input, Packed::ByTheseReaders, control)?);
            Ok(())
        })?;
    }
    report.close();
    Ok(report)
}

fn shares(pipeline: &Pipeline, shard: Shard) -> impl Iterator<Item = (&Input, Share)> {
    let sizes: Vec<_> = pipeline.inputs.iter().map(|input| input.bytes).collect();
    pipeline.inputs.iter().zip(shard.shares(&sizes)).filter_map(|(input, share)| Some((input, share?)))
}

pub(super) fn run_shard(pipeline: &Pipeline, shard: Shard, control: &Control) -> Result<RunReport> {
    let mut report = RunReport::new(control);
    let folder = pipeline.layout.shard(shard);
    let _shared = lock_shared(pipeline, control)?;
    let _own = Lock::exclusive(&folder.join("lock"), &format!("another run of shard {shard}"), control)?;
    remove_file(&Manifest::path(&folder))?;
    remove_files_if(&folder, is_draft_name)?;
    let mut hosts = BTreeMap::new();
    for (input, share) in shares(pipeline, shard) {
        report.attempt(input, control, |report, control| {
            let mut visit = || {
                let prepared = prepare(pipeline, input, Packed::ByTheseReaders, control)?;
                let tasks = host_tasks::for_host(pipeline, input, prepared.is_collection());
                let results = Results::load(&pipeline.layout.results(&input.folder), control)?;
                let results = results.filter(|results| results.host_key == prepared.key).unwrap_or_default();
                let mut left = Vec::new();
                for (number, task) in tasks.iter().enumerate() {
                    if !publish::has(pipeline, &results, task, true, control)? {
                        left.push((number, task));
                    }
                }
                let mut worker = Worker::resume(pipeline, input, &prepared, (share, &folder), control)?;
                worker.work(&prepared.content, &left)?;
                report.add_host(input, &prepared);
                report_share(&worker, &left, report);
                Ok(prepared.key)
            };
            let key: Result<String> = visit();
            let found = key.clone().map_or_else(|error| HostSeen::Failure(error.with_flags()), HostSeen::Key);
            hosts.insert(input.name.clone(), found);
            key.map(drop)
        })?;
    }
    let (index, count) = (shard.index(), shard.count());
    Manifest { index, count, pipeline_key: pipeline.key(), hosts, merged: false }.save(&Manifest::path(&folder))?;
    report.close();
    Ok(report)
}

fn report_share(worker: &Worker, tasks: &[(usize, &HostTask)], report: &mut RunReport) {
    let Checkpoint { segments, .. } = &worker.checkpoint;
    for (_, task) in tasks {
        if let Some(error) = worker.failures.get(&task.key) {
            report.add_failure(worker.input, Some(task), error.clone());
        } else if let Some(segment) = task.segment_keys().iter().find_map(|key| segments.get(key)) {
            report.add_share(worker.input, task, segment);
            report.add_failed_patterns(worker.input, &segment.failed_patterns);
        }
    }
}
