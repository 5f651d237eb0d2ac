//! Checks that the shards are those of this pipeline, each once, and publishes from them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::inputs::Input;
use super::ownership::files_read;
use super::prepare::{Packed, prepare};
use super::publish::{Publisher, Spared};
use super::report::{RunReport, stops_the_run};
use super::state::{Ledger, Manifest, Record, Visit, remove_checkpoints};
use super::steps::Step;
use super::{Pipeline, drive, gather, steps};
use crate::support::{Control, Error, Result};

struct Found {
    folder: PathBuf,
    manifest: Manifest,
}

impl Found {
    fn name(&self) -> String {
        format!("{}/{} ({})", self.manifest.index, self.manifest.count, self.folder.display())
    }
}

pub(super) fn merge(pipeline: &Pipeline, control: &Control) -> Result<RunReport> {
    let mut report = RunReport::new(control);
    let (_lock, last_run) = drive::take_over(pipeline, control)?;
    let (shards, spent) = find(pipeline, control)?;
    check_set(pipeline, &shards)?;
    for input in &pipeline.inputs {
        match prepare(pipeline, input, Packed::ByAny, &control.about(&input.name)) {
            Ok(prepared) => drop(ledgers(&shards, input, &prepared.key, control)?),
            Err(error) if stops_the_run(&error) => return Err(error),
            // It is reported below, as a run would.
            Err(_) => {}
        }
    }
    let files_read = &files_read(pipeline);
    let withdrawn = last_run.withdraw(&pipeline.layout, control)?;
    for input in &pipeline.inputs {
        report.attempt(input, control, |report, control| {
            let prepared = prepare(pipeline, input, Packed::ByAny, control)?;
            let steps = steps::for_host(pipeline, input, prepared.is_collection());
            let ledgers = ledgers(&shards, input, &prepared.key, control)?;
            let failures = ledgers.iter().flat_map(|(_, ledger)| &ledger.failures);
            let failures = failures.map(|(key, cause)| (key.clone(), Error::input(cause))).collect();
            let can_remake = |step: &Step| {
                let mut holders = ledgers.iter().filter(|(_, ledger)| ledger.pieces.contains_key(&step.key)).peekable();
                holders.peek().is_some()
                    && holders.all(|(folder, _)| Ledger::spool_path(folder, &input.folder, &step.key).is_file())
            };
            let spared = Spared { files_read, can_remake: &can_remake };
            Publisher::open(pipeline, input, &prepared, &steps, &spared, control)?.publish(&ledgers, failures, report)
        })?;
    }
    report.shards = shards.len();
    gather::write(pipeline, &mut report, &withdrawn, control)?;
    spent.iter().try_for_each(|shard| remove_checkpoints(&shard.folder))?;
    for Found { folder, manifest } in shards.into_iter().filter(|shard| !shard.manifest.merged) {
        Manifest { merged: true, ..manifest }.save(&Manifest::path(&folder))?;
    }
    Ok(report)
}

/// The finished shards, and apart from them those that an earlier run has merged.
fn find(pipeline: &Pipeline, control: &Control) -> Result<(Vec<Found>, Vec<Found>)> {
    let mut found = Vec::new();
    for entry in fs::read_dir(pipeline.layout.shards()).into_iter().flatten() {
        let folder = entry.map_err(|error| Error::io(error, &pipeline.layout.shards()))?.path();
        if folder.is_dir() {
            found.extend(Manifest::load(&Manifest::path(&folder), control)?.map(|manifest| Found { folder, manifest }));
        }
    }
    found.sort_by(|a, b| (a.manifest.index, &a.folder).cmp(&(b.manifest.index, &b.folder)));
    let runs = found.iter().map(|shard| &shard.manifest).filter(|manifest| !manifest.merged);
    let runs: BTreeSet<_> = runs.map(|manifest| (manifest.count, manifest.pipeline_key.clone())).collect();
    let is_current =
        |manifest: &Manifest| runs.is_empty() || runs.contains(&(manifest.count, manifest.pipeline_key.clone()));
    Ok(found.into_iter().partition(|shard| is_current(&shard.manifest)))
}

fn check_set(pipeline: &Pipeline, shards: &[Found]) -> Result<()> {
    let key = pipeline.key();
    let names =
        |unfit: &dyn Fn(&Manifest) -> bool| listed(shards.iter().filter(|s| unfit(&s.manifest)).map(Found::name));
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
fn ledgers<'a>(shards: &'a [Found], input: &Input, key: &str, control: &Control) -> Result<Vec<(&'a Path, Ledger)>> {
    let mut ledgers = Vec::new();
    for shard in shards {
        let name = shard.name();
        let host = &input.name;
        let cause = match shard.manifest.hosts.get(host) {
            None => continue,
            Some(Visit::Failure(cause)) => format!("shard {name} failed on {host} ({cause})"),
            Some(Visit::Key(seen)) if seen != key => format!("foreign shard {name}: {host} has changed since it ran"),
            Some(Visit::Key(_)) => match Ledger::load(&Ledger::path(&shard.folder, &input.folder), control)? {
                Some(ledger) if ledger.host_key == key => {
                    ledgers.push((shard.folder.as_path(), ledger));
                    continue;
                }
                _ => format!("shard {name} has lost its results for {host}"),
            },
        };
        return Err(Error::input(cause).remedy("run that shard again"));
    }
    Ok(ledgers)
}
