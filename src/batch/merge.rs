//! Checks that the shards are those of this pipeline, each once, and publishes from them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::host_tasks::{self, HostTask};
use super::inputs::Input;
use super::joining::segments_of;
use super::ownership::files_read;
use super::prepare::{Content, Packed, prepare};
use super::publish::{Publisher, Spared};
use super::report::{RunReport, stops_the_run};
use super::shard::Share;
use super::state::{Checkpoint, HostSeen, Manifest, Record, create_folder, remove_checkpoints};
use super::tasks::Work;
use super::worker::Worker;
use super::{Pipeline, drive, gather};
use crate::support::{Control, Error, Result};

struct FinishedShard {
    folder: PathBuf,
    manifest: Manifest,
}

impl FinishedShard {
    fn name(&self) -> String {
        format!("{}/{} ({})", self.manifest.index, self.manifest.count, self.folder.display())
    }
}

pub(super) fn merge(pipeline: &Pipeline, control: &Control) -> Result<RunReport> {
    let mut report = RunReport::new(control);
    let (_lock, last_run) = drive::lock_and_clean(pipeline, control)?;
    let (shards, merged_earlier) = find(pipeline, control)?;
    check_set(pipeline, &shards)?;
    for input in &pipeline.inputs {
        match prepare(pipeline, input, Packed::ByAny, &control.about(&input.name)) {
            Ok(prepared) => drop(checkpoints(&shards, input, &prepared.key, control)?),
            Err(error) if stops_the_run(&error) => return Err(error),
            // It is reported below, as a run would.
            Err(_) => {}
        }
    }
    let files_read = &files_read(pipeline);
    let merging = &pipeline.layout.merging();
    let withdrawn = last_run.withdraw(&pipeline.layout, control)?;
    for input in &pipeline.inputs {
        report.attempt(input, control, |report, control| {
            let prepared = prepare(pipeline, input, Packed::ByAny, control)?;
            let tasks = host_tasks::for_host(pipeline, input, prepared.is_collection());
            let mut checkpoints = checkpoints(&shards, input, &prepared.key, control)?;
            let failures = checkpoints.iter().flat_map(|(_, checkpoint)| &checkpoint.failures);
            let mut failures: BTreeMap<_, _> =
                failures.map(|(key, cause)| (key.clone(), Error::input(cause))).collect();
            let has_spools = |key: &String| {
                let holders = segments_of(&checkpoints, key);
                !holders.is_empty()
                    && holders.iter().all(|(folder, _)| Checkpoint::spool_path(folder, &input.folder, key).is_file())
            };
            let spared = Spared { files_read, can_remake: &|task| task.segment_keys().iter().any(has_spools) };
            let publisher = Publisher::open(pipeline, input, &prepared, &tasks, &spared, control)?;
            let is_in_parts = |task: &HostTask| {
                matches!(task.definition.work, Work::Table(_))
                    && publisher.wants(task)
                    && !failures.contains_key(&task.key)
                    && segments_of(&checkpoints, &task.key).is_empty()
            };
            let tables: Vec<_> = tasks.iter().enumerate().filter(|(_, task)| is_in_parts(task)).collect();
            if let Content::Graph(host) = &prepared.content
                && !tables.is_empty()
            {
                create_folder(merging)?;
                let mut worker = Worker::resume(pipeline, input, &prepared, (Share::ALL, merging), control)?;
                worker.work_by(&tables, |worker| worker.merge_tables(host, &tables, &checkpoints))?;
                failures.append(&mut worker.failures);
                checkpoints.push((merging, worker.checkpoint));
            }
            publisher.publish(&checkpoints, failures, report)
        })?;
    }
    if report.failures().is_empty() {
        remove_checkpoints(merging)?;
    }
    report.shards = shards.len();
    gather::write(pipeline, &mut report, &withdrawn, control)?;
    merged_earlier.iter().try_for_each(|shard| remove_checkpoints(&shard.folder))?;
    for FinishedShard { folder, manifest } in shards.into_iter().filter(|shard| !shard.manifest.merged) {
        Manifest { merged: true, ..manifest }.save(&Manifest::path(&folder))?;
    }
    Ok(report)
}

/// The finished shards, and apart from them those that an earlier run has merged.
fn find(pipeline: &Pipeline, control: &Control) -> Result<(Vec<FinishedShard>, Vec<FinishedShard>)> {
    let mut found = Vec::new();
    for entry in fs::read_dir(pipeline.layout.shards()).into_iter().flatten() {
        let folder = entry.map_err(|error| Error::io(error, &pipeline.layout.shards()))?.path();
        if folder.is_dir() {
            found.extend(
                Manifest::load(&Manifest::path(&folder), control)?.map(|manifest| FinishedShard { folder, manifest }),
            );
        }
    }
    found.sort_by(|a, b| (a.manifest.index, &a.folder).cmp(&(b.manifest.index, &b.folder)));
    let runs = found.iter().map(|shard| &shard.manifest).filter(|manifest| !manifest.merged);
    let runs: BTreeSet<_> = runs.map(|manifest| (manifest.count, manifest.pipeline_key.clone())).collect();
    let is_current =
        |manifest: &Manifest| runs.is_empty() || runs.contains(&(manifest.count, manifest.pipeline_key.clone()));
    Ok(found.into_iter().partition(|shard| is_current(&shard.manifest)))
}

fn check_set(pipeline: &Pipeline, shards: &[FinishedShard]) -> Result<()> {
    let key = pipeline.key();
    let names = |unfit: &dyn Fn(&Manifest) -> bool| {
        listed(shards.iter().filter(|s| unfit(&s.manifest)).map(FinishedShard::name))
    };
    if let Some(foreign) = names(&|manifest| manifest.pipeline_key != key) {
        return Err(Error::input(format!("foreign shard {foreign}: made with other hosts or tasks"))
            .remedy("run it again with this pipeline file, or remove its folder"));
    }
    let mut votes = BTreeMap::new();
    shards.iter().for_each(|shard| *votes.entry(shard.manifest.count).or_insert(0u32) += 1);
    let likeliest = votes.into_iter().max_by_key(|&(count, present)| (present >= count, present));
    let Some((count, _)) = likeliest else {
        return Err(Error::input("there are no finished shards")
            .in_file(&pipeline.layout.shards())
            .remedy("run `surfsplit run --shard I/N` for each I from 0 to N-1"));
    };
    if let Some(foreign) = names(&|manifest| manifest.count != count) {
        return Err(
            Error::input(format!("foreign shard {foreign}: the others are of {count}")).remedy("remove its folder")
        );
    }
    let mut copies = BTreeMap::new();
    shards.iter().for_each(|shard| *copies.entry(shard.manifest.index).or_insert(0) += 1);
    if let Some(repeated) = names(&|manifest| copies[&manifest.index] > 1) {
        return Err(Error::input(format!("repeated shard {repeated}")).remedy("keep one folder for each shard"));
    }
    match listed((0..count).filter(|index| !copies.contains_key(index)).map(|index| format!("{index}/{count}"))) {
        Some(missing) => Err(Error::input(format!("missing or unfinished shard {missing}"))
            .in_file(&pipeline.layout.shards())
            .remedy("run each with `surfsplit run --shard I/N`")),
        None => Ok(()),
    }
}

/// The first few names and the number of the rest, if there are any.
fn listed(mut names: impl Iterator<Item = String>) -> Option<String> {
    let shown: Vec<_> = names.by_ref().take(20).collect();
    let rest = Some(names.count()).filter(|&rest| rest > 0).map(|rest| format!(" and {rest} more"));
    (!shown.is_empty()).then(|| shown.join(", ") + &rest.unwrap_or_default())
}

/// The checkpoints of the shards that worked on this host.
fn checkpoints<'a>(
    shards: &'a [FinishedShard],
    input: &Input,
    key: &str,
    control: &Control,
) -> Result<Vec<(&'a Path, Checkpoint)>> {
    let mut checkpoints = Vec::new();
    for shard in shards {
        let name = shard.name();
        let host = &input.name;
        let cause = match shard.manifest.hosts.get(host) {
            None => continue,
            Some(HostSeen::Failure(cause)) => format!("shard {name} failed on {host} ({cause})"),
            Some(HostSeen::Key(seen)) if seen != key => {
                format!("foreign shard {name}: {host} has changed since it ran, or was packed apart with other memory")
            }
            Some(HostSeen::Key(_)) => match Checkpoint::load(&Checkpoint::path(&shard.folder, &input.folder), control)?
            {
                Some(checkpoint) if checkpoint.host_key == key => {
                    checkpoints.push((shard.folder.as_path(), checkpoint));
                    continue;
                }
                _ => format!("shard {name} has lost its results for {host}"),
            },
        };
        return Err(Error::input(cause).remedy("run that shard again"));
    }
    Ok(checkpoints)
}
