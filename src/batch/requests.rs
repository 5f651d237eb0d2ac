//! From the tables of a pipeline.toml to its tasks.

use std::collections::HashMap;
use std::path::Path;

use super::analyses::{census_task, picture_task};
use super::config::{Config, PatternTable, line_of};
use super::inputs::locate_graph;
use super::state::Answer;
use super::tasks::{Task, Work};
use crate::api::host::Host;
use crate::api::query::{Per, Query, Table};
use crate::engine::Decomposition;
use crate::measure::Measure;
use crate::pattern::Pattern;
use crate::support::{Control, Error, Result};

pub(super) fn from_config(config: &Config, text: &str, base: &Path) -> Result<Vec<Task>> {
    let mut tasks = Vec::new();
    for table in &config.pattern {
        let line = line_of(text, table.span().start);
        let query = query(table.get_ref(), config, base)
            .map_err(|error| at_line(error, line_of(text, table.get_ref().spec.span().start)))?;
        let made = pattern_tasks(table.get_ref(), query).map_err(|error| error.at_line(line))?;
        tasks.extend(made.into_iter().map(|task| (line, task)));
    }
    for table in &config.census {
        let line = line_of(text, table.span().start);
        tasks.push((line, census_task(table.get_ref(), config).map_err(|error| error.at_line(line))?));
    }
    for table in &config.picture {
        let line = line_of(text, table.span().start);
        let task = picture_task(table.get_ref(), tasks.iter().map(|(_, task)| task));
        tasks.push((line, task.map_err(|error| error.at_line(line))?));
    }
    for table in &config.measure {
        tasks.push((line_of(text, table.span().start), measure_task(table.get_ref().clone())));
    }
    if tasks.is_empty() {
        return Err(Error::input("there is nothing to do").remedy("add a [[pattern]] with a `spec`, or a [[measure]]"));
    }
    check_distinct(&tasks)?;
    Ok(tasks.into_iter().map(|(_, task)| task).collect())
}

/// An error in a pattern's own file keeps that file's name and line.
fn at_line(error: Error, line: u64) -> Error {
    if error.file().is_some() { Error::new(error.kind(), error.with_flags()) } else { error }.at_line(line)
}

fn check_distinct(tasks: &[(u64, Task)]) -> Result<()> {
    let mut first_lines = HashMap::new();
    for (line, task) in tasks {
        // Some file systems ignore letter case.
        let identity = task.file.as_ref().map_or((task.kind, task.name.clone()), |file| ("", file.to_lowercase()));
        if let Some(first) = first_lines.insert(identity, line) {
            return Err(Error::input(format!("`{}` has the same name as the table on line {first}", task.name))
                .at_line(*line)
                .remedy("remove one of them, or give a pattern another `name`"));
        }
    }
    Ok(())
}

/// The query, and its recipe.
fn query(table: &PatternTable, config: &Config, base: &Path) -> Result<(Query, String)> {
    let pattern = Pattern::open_with(locate_graph(base, table.spec.get_ref()), &table.options())?;
    let source = pattern.fingerprint();
    let engine = config.workers.engine.unwrap_or_default();
    let decomposition = config.workers.decomposition.unwrap_or_default();
    let stride = config.windows.stride.0;
    let PatternTable { induced, embedded, colourful, .. } = *table;
    let query = Query::new(pattern).induced(induced).embedded(embedded).colourful(colourful).engine(engine);
    let query = query.decomposition(decomposition).merge(config.merge.method.unwrap_or_default());
    // Stored state is found by this text, so a default adds nothing to it. The decomposition may change the order of
    // a listing. The merge changes nothing that is stored.
    let mut recipe = format!("{source} {induced} {embedded} {colourful} {engine:?} {stride:?}");
    if decomposition != Decomposition::Auto {
        recipe += &format!(" {decomposition}");
    }
    Ok((stride.into_iter().fold(query, Query::stride), recipe))
}

fn pattern_tasks(table: &PatternTable, (query, recipe): (Query, String)) -> Result<Vec<Task>> {
    let PatternTable { limit, orbits, samples, seed, .. } = *table;
    let name = table.name.as_deref().unwrap_or(table.spec.get_ref()).trim();
    if name.is_empty() {
        return Err(Error::input("the pattern's `name` is empty"));
    }
    let mut tasks = vec![Task::new("count", name, recipe.clone(), Work::Count(query.clone()))];
    if table.list.unwrap_or(limit.is_some()) {
        tasks
            .push(Task::new("list", name, format!("{recipe} {limit:?}"), Work::List(query.clone(), limit)).writing(""));
    }
    let implied = (orbits && table.per.is_empty()).then_some("vertex");
    for per in table.per.iter().map(String::as_str).chain(implied) {
        let per: Per = per.parse()?;
        let query = query.clone();
        let (kind, suffix) = if per == Per::Vertex { ("per vertex", ".vertices") } else { ("per edge", ".edges") };
        let work = Work::Table(Table::Tally { query, per, orbits });
        tasks.push(Task::new(kind, name, format!("{recipe} {orbits}"), work).writing(suffix));
    }
    if samples > 0 {
        let work = Work::Table(Table::Sample { query, count: samples, seed });
        tasks.push(Task::new("sample", name, format!("{recipe} {samples} {seed}"), work).writing(".samples"));
    }
    Ok(tasks)
}

fn measure_task(measure: Measure) -> Task {
    let name = measure.to_string();
    let recipe = format!("{measure:?}");
    let work = move |host: &Host, control: &Control| {
        let found = host.measure(&measure, control)?;
        Ok(Answer { text: found.to_string(), details: serde_json::to_value(&found).map_err(std::io::Error::from)? })
    };
    Task::new("measure", &name, recipe, Work::Value(Box::new(work)))
}
