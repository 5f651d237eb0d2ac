//! GeoDa's spatial weights: GAL lists each unit's neighbours, and GWT has a weighted pair on each line.
//!
//! Both start with the number of units, alone or as in `0 49 columbus POLYID`.

use crate::graph::{Ids, Names, RawGraph};
use crate::input::keys::Keys;
use crate::input::stream::{Input, Words, is_number, parse_u64, quoted};
use crate::input::{Format, ReadOptions, limits};
use crate::support::{Error, Result};

const COMMENTS: &[u8] = b"\x1a";

/// The number of units that a first line declares.
fn declared_units(line: &[u8]) -> Option<u64> {
    match Words::new(line).take(3).collect::<Vec<_>>()[..] {
        [units] | [b"0" | b"1", units, ..] => parse_u64(units),
        _ => None,
    }
}

/// The format, if these are the first lines of GAL or GWT. Unless they are all, the last may be cut short.
pub(crate) fn geoda_format(lines: &[&[u8]], are_all: bool) -> Option<Format> {
    let [header, body @ ..] = &lines[..lines.len().checked_sub(usize::from(!are_all))?] else { return None };
    let units = declared_units(header).filter(|_| !body.is_empty())?;
    let has_names = Words::new(header).count() > 3 && !Words::new(header).skip(2).all(is_number);
    let is_pair = |line: &&[u8]| Words::new(line).count() == 3 && Words::new(line).last().is_some_and(is_number);
    if has_names && body.iter().all(is_pair) {
        return Some(Format::Gwt);
    }
    let mut rest = body.iter().map(|line| Words::new(line));
    let mut found = 0;
    // Without a list, the lines could as well be the edges of a star around 0.
    let mut has_list = false;
    let mut has_pairs_only = true;
    while let Some(unit) = rest.next() {
        let count = unit.clone().nth(1).and_then(parse_u64).filter(|_| unit.count() == 2)?;
        if count > 0 && rest.next().map_or(are_all, |list| list.count() as u64 != count) {
            return None;
        }
        found += 1;
        has_list |= count > 0;
        has_pairs_only &= matches!(count, 0 | 2);
    }
    let is_header = has_names || (!has_pairs_only && found > 2) || (has_list && Words::new(header).count() == 1);
    (is_header && if are_all { found == units } else { found <= units }).then_some(Format::Gal)
}

fn read_header(input: &mut Input) -> Result<u32> {
    let line = input.next_content(COMMENTS)?.unwrap_or_default();
    let no_header = || Error::input("expected the number of units, alone or as in \"0 49 columbus POLYID\"");
    limits::vertex_count(declared_units(line).ok_or_else(no_header)?)
}

pub(crate) fn read_gal(input: &mut Input) -> Result<RawGraph> {
    let units = read_header(input)?;
    let mut keys = Keys::default();
    // A loop for each unit, so that islands are numbered too.
    let mut listed = Vec::new();
    let mut arcs = Vec::new();
    for found in 0..units {
        let ends_early = || limits::ends_early(found, units, "units");
        let mut words = Words::new(input.next_content(COMMENTS)?.ok_or_else(ends_early)?);
        let u = keys.key(words.next().unwrap_or_default())?;
        let count = limits::edge_count(words.integer("the number of neighbours")?)?;
        words.end()?;
        listed.push([u, u]);
        let start = arcs.len();
        while arcs.len() - start < count {
            for id in Words::new(input.next_content(COMMENTS)?.ok_or_else(ends_early)?) {
                arcs.push([u, keys.key(id)?]);
            }
        }
        if arcs.len() - start > count {
            return Err(Error::input(format!(
                "the unit has {count} neighbours, but {} are listed",
                arcs.len() - start
            )));
        }
        input.afford(arcs.len())?;
    }
    if input.next_content(COMMENTS)?.is_some() {
        return Err(limits::goes_on(units, "units"));
    }
    let count = limits::edge_count(arcs.len() as u64)?;
    arcs.append(&mut listed);
    let mut arcs = arcs.into();
    let (vertices, ids) = keys.number(&mut arcs, input.control())?;
    let mut times_listed = vec![0u32; vertices as usize];
    arcs.held().drain(count..).for_each(|[u, _]| times_listed[u as usize] += 1);
    if let Some(v) = times_listed.iter().position(|&times| times != 1) {
        let id = quoted(ids.get(v as u32).as_bytes());
        return Err(Error::input(format!("unit {id} has {} lists of neighbours, but needs one", times_listed[v])));
    }
    Ok(RawGraph { vertices, ids, edges: arcs, arcs: true, ..RawGraph::default() })
}

pub(crate) fn read_gwt(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let units = read_header(input)?;
    let header_line = input.line();
    let mut keys = Keys::default();
    let mut raw = RawGraph {
        arcs: true,
        edge_weights: options.edge_weight.as_ref().map(|_| Default::default()),
        ..RawGraph::default()
    };
    while let Some(line) = input.next_content(COMMENTS)? {
        let mut words = Words::new(line);
        let mut end = || keys.key(words.next().ok_or_else(|| Error::input("the line ends where a unit should be"))?);
        raw.edges.push([end()?, end()?]);
        match &mut raw.edge_weights {
            Some(weights) => weights.push(words.weight()?),
            None => drop(words.float_if(false, "a weight")?),
        }
        words.end()?;
        input.afford(raw.edges.len())?;
    }
    limits::check_isolated(units, limits::edge_count(raw.edges.len() as u64)?)?;
    (raw.vertices, raw.ids) = keys.number(&mut raw.edges, input.control())?;
    if raw.vertices > units {
        let cause = format!("the pairs name {} units, but the header declares {units}", raw.vertices);
        return Err(Error::input(cause).at_line(header_line).remedy("correct the header"));
    }
    if raw.vertices < units {
        let islands = units - raw.vertices;
        let called = add_islands(&mut raw, units);
        input
            .control()
            .notice(&format!("{islands} of {units} units are in no pair, so the file lacks their ids; {called}"));
    }
    Ok(raw)
}

/// Adds the units that no pair names, and tells what they are called.
fn add_islands(raw: &mut RawGraph, units: u32) -> String {
    let numbers: Option<Vec<u32>> = (0..raw.vertices).map(|v| raw.ids.get(v).parse().ok()).collect();
    let numbers = numbers.filter(|_| !matches!(raw.ids, Ids::Names(_)));
    let first = u32::from(!numbers.as_ref().is_some_and(|numbers| numbers.contains(&0)));
    if let Some(numbers) = numbers.filter(|numbers| numbers.iter().all(|&number| number - first < units)) {
        raw.edges.held().as_flattened_mut().iter_mut().for_each(|v| *v = numbers[*v as usize] - first);
        raw.vertices = units;
        raw.ids = Ids::From(first);
        return format!("they get the unused numbers from {first}");
    }
    let mut names = Names::default();
    (0..raw.vertices).for_each(|v| names.push(&raw.ids.get(v)));
    // No id in the file holds a space.
    (1..=units - raw.vertices).for_each(|island| names.push(&format!("island {island}")));
    raw.vertices = units;
    raw.ids = Ids::Names(names);
    "they are called \"island 1\" and so on".to_owned()
}
