//! The tasks for censuses and pictures.

use super::config::{CensusTable, Config, PictureFormat, PictureTable};
use super::tasks::{Task, Work};
use crate::api::picture::Picture;
use crate::api::query::{Census, Table};
use crate::support::{Error, Result};

fn name_or(name: &Option<String>, default: String) -> Result<String> {
    let name = name.as_deref().map_or(default, |name| name.trim().to_owned());
    if name.is_empty() { Err(Error::input("the `name` is empty")) } else { Ok(name) }
}

pub(super) fn census_task(table: &CensusTable, config: &Config) -> Result<Task> {
    let CensusTable { size, induced, orbits, .. } = *table;
    let census = Census::new(size)?.induced(induced).engine(config.workers.engine.unwrap_or_default());
    let (kind, name) = match (orbits, induced) {
        (true, _) => ("graphlet degrees", format!("orbits{size}")),
        (false, true) => ("census", format!("induced-census{size}")),
        (false, false) => ("census", format!("census{size}")),
    };
    let work = Work::Table(if orbits { Table::GraphletDegrees(census) } else { Table::Census(census) });
    Ok(Task::new(kind, &name_or(&table.name, name)?, format!("{size} {induced}"), work).writing(""))
}

/// The picture's pattern is one of the counts among `tasks`.
pub(super) fn picture_task<'a>(table: &PictureTable, mut tasks: impl Iterator<Item = &'a Task>) -> Result<Task> {
    let PictureTable { format, shade, limit, seed, max_vertices, ids, .. } = *table;
    let is_ply = format == PictureFormat::Ply;
    let wanted = table.pattern.as_deref().map(str::trim);
    let counted = tasks.find_map(|task| match &task.work {
        Work::Count(query) if Some(task.name.as_str()) == wanted => Some((query.clone(), task.recipe.as_str())),
        _ => None,
    });
    let (mut picture, recipe) = match (counted, wanted) {
        (Some((query, recipe)), _) => (if shade { Picture::shaded(query) } else { Picture::copies(query) }, recipe),
        (None, None) if !shade && !is_ply => (Picture::plain(), ""),
        (None, _) => {
            let cause =
                wanted.map_or("this picture needs a `pattern`".into(), |name| format!("no pattern is called `{name}`"));
            return Err(Error::input(cause).remedy("give the `name` of a [[pattern]], or its `spec` if it has none"));
        }
    };
    picture = limit.into_iter().fold(picture.seed(seed), |picture, limit| picture.limit(limit.get()));
    picture = max_vertices.into_iter().fold(picture, |picture, most| picture.max_vertices(most.get()));
    picture = ids.into_iter().fold(picture, Picture::ids);
    let work = Work::File(Box::new(move |host, control| {
        if is_ply { picture.ply(host, control) } else { picture.svg(host, control).map(String::into_bytes) }
    }));
    let name =
        name_or(&table.name, format!("{}{}", wanted.unwrap_or("host"), if shade && !is_ply { "-shaded" } else { "" }))?;
    let recipe = format!("{recipe} {wanted:?} {is_ply} {shade} {limit:?} {seed} {max_vertices:?} {ids:?}");
    let task = Task::new("picture", &name, recipe, work).writing(if is_ply { ".ply" } else { ".svg" });
    Ok(Task { needs_coordinates: true, ..task })
}
