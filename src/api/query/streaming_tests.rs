//! The tables that a sheet streams, against those that are held whole.

use std::fs;

use num_bigint::BigUint;
use rand::Rng;
use rand::seq::SliceRandom;

use super::{Census, Per, Query, Sheet, Tally};
use crate::api::host::Host;
use crate::engine::Engine;
use crate::engine::testing::{Random, random_host, seeded};
use crate::graph::{Ids, Names};
use crate::output::{Cell, Column, Output, TableWriter};
use crate::support::{Control, Result, Thresholds};

/// Several random hosts in a row, some of them joined, with any kind of ids.
fn long_host(random: &mut Random) -> Host {
    let mut raw = random_host(random, 30);
    for _ in 0..4 {
        let next = random_host(random, 20);
        let first = raw.vertices;
        let sides = next.faces.iter().flat_map(|face| face.windows(2).map(|side| [side[0], side[1]]));
        raw.edges.held().extend(sides.chain(next.edges.iter().copied()).map(|edge| edge.map(|v| first + v)));
        raw.edges.held().extend(random.random_bool(0.8).then_some([first - 1, first]));
        raw.vertices += next.vertices;
    }
    let mut order: Vec<u32> = (0..raw.vertices).collect();
    order.shuffle(random);
    raw.edges
        .held()
        .as_flattened_mut()
        .iter_mut()
        .chain(raw.faces.corners.held())
        .for_each(|v| *v = order[*v as usize]);
    raw.coordinates = None;
    order.shuffle(random);
    let mut names = Names::default();
    order.iter().for_each(|&v| names.push(&format!("{}{v}", "=é\t\"".repeat(v as usize % 7 * 5))));
    raw.ids = match random.random_range(0..4) {
        0 => Ids::From(1),
        1 => Ids::Numbers(order.iter().map(|&v| u64::from(v) << 30).collect()),
        2 => Ids::Numbers(order.iter().map(|&v| (1 << 63) + u64::from(v) - 9).collect()),
        _ => Ids::Names(names),
    };
    Host::from_raw(raw, &Control::new()).unwrap()
}

/// With a budget or a room that sends nearly every row through scratch.
fn cramped(seed: u64) -> Control {
    let mut control = Control::new().threads(1 + seed as usize % 3).with_thresholds(Thresholds::for_seed(seed));
    control.memory = control.memory.with_room([0, 3_000, 30_000, 200_000][seed as usize / 3 % 4]);
    control
}

fn written(name: &str, write: impl FnOnce(&Output) -> Result<u64>) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    write(&Output::file(folder.path().join(name))?)?;
    Ok(fs::read(folder.path().join(name)).unwrap())
}

fn streamed(name: &str, control: &Control, fill: impl FnOnce(&mut Sheet) -> Result<()>) -> Result<Vec<u8>> {
    written(name, |output| {
        let mut sheet = Sheet::new(output, control);
        fill(&mut sheet).and_then(|()| sheet.finish())
    })
}

/// The tallies side by side, under these columns.
fn whole(name: &str, columns: &[Column], tallies: &[Tally]) -> Vec<u8> {
    let write = |output: &Output| {
        let mut table = TableWriter::create(output, columns, &Control::new())?;
        for row in 0..tallies[0].rows() {
            let counts = tallies.iter().flat_map(|tally| (0..tally.columns().len()).map(|at| tally.count(row, at)));
            let cells: Vec<String> = tallies[0].ids(row).chain(counts.map(|count| count.to_string())).collect();
            table.write_row(cells.iter().map(|cell| Cell::Text(cell)))?;
        }
        table.finish()
    };
    written(name, write).unwrap()
}

fn ends(per: Per) -> Vec<Column> {
    if per == Per::Edge { vec![Column::text("u"), Column::text("v")] } else { vec![Column::text("vertex")] }
}

#[test]
fn tallies_stream_as_they_are_held() {
    const SPECS: [&str; 9] = ["K1", "K2", "P4", "C3", "C5", "paw", "K1,3", "2K2", "K40"];
    const ENGINES: [Engine; 5] = [Engine::Auto, Engine::Search, Engine::Dp, Engine::Formulas, Engine::Halves];
    for seed in 0..72 {
        let random = &mut seeded(seed);
        let host = long_host(random);
        let per = [Per::Vertex, Per::Edge][seed as usize % 2];
        let mut specs = SPECS;
        let specs = &*specs.partial_shuffle(random, 1 + seed as usize % 5 / 3).0;
        let mut query = |spec: &&str| {
            let engine = if ["P4", "C5"].contains(spec) { ENGINES[random.random_range(0..5)] } else { Engine::Auto };
            Query::new(spec.parse().unwrap()).engine(engine).stride(random.random_range(0..4))
        };
        let queries: Vec<_> = specs.iter().map(&mut query).collect();
        let tallies: Vec<_> =
            queries.iter().map(|query| query.tally(&host, per, true, &Control::new()).unwrap()).collect();
        let mut columns = ends(per);
        for (spec, tally) in specs.iter().zip(&tallies) {
            let prefix = if specs.len() > 1 { format!("{spec}_") } else { String::new() };
            columns.extend(tally.columns().iter().map(|name| Column::text(format!("{prefix}{name}"))));
        }
        let name = ["t.tsv", "t.csv.zst", "t.jsonl"][seed as usize % 3];
        let found = streamed(name, &cramped(seed), |sheet| sheet.tally(&queries, &host, per, true));
        assert!(found.unwrap() == whole(name, &columns, &tallies), "seed {seed}, {specs:?}");
    }
}

#[test]
fn graphlet_degrees_stream_as_they_are_held() {
    for seed in 0..12 {
        let host = long_host(&mut seeded(seed));
        let census = Census::new(3 + seed as usize % 5 / 2).unwrap();
        let degrees = census.graphlet_degrees(&host, &Control::new()).unwrap();
        let columns = [ends(Per::Vertex), degrees.columns().iter().map(Column::text).collect()].concat();
        let found = streamed("t.tsv", &cramped(seed), |sheet| sheet.graphlet_degrees(&census, &host));
        assert!(found.unwrap() == whole("t.tsv", &columns, &[degrees]), "seed {seed}");
    }
}

#[test]
fn counts_beyond_a_word_stream_and_make_their_column_text() {
    let leaves = 300;
    let star = (1..=leaves).map(|leaf| [0, leaf]);
    let tails = (leaves + 1..leaves + 12).map(|v| [v - 2, v]);
    let host = Host::from_edges(leaves + 12, star.chain(tails)).unwrap();
    let queries = ["K2", "K1,12"].map(|spec| Query::new(spec.parse().unwrap()).stride(1));
    for per in [Per::Vertex, Per::Edge] {
        let tallies = queries.each_ref().map(|query| query.tally(&host, per, false, &Control::new()).unwrap());
        assert!(tallies[1].count(0, 0) > BigUint::from(u64::MAX));
        let ids = ends(per).into_iter().map(|end| Column::integer(end.name()));
        let columns: Vec<_> = ids.chain([Column::integer("K2"), Column::text("K1,12")]).collect();
        for name in ["t.tsv"].into_iter().chain(cfg!(feature = "parquet").then_some("t.parquet")) {
            let found = streamed(name, &cramped(3), |sheet| sheet.tally(&queries, &host, per, false));
            assert!(found.unwrap() == whole(name, &columns, &tallies), "{per:?}, {name}");
        }
    }
}

#[test]
fn only_a_table_that_outgrows_the_budget_needs_scratch() {
    let no_folder = tempfile::NamedTempFile::new().unwrap();
    let queries = [Query::new("C4".parse().unwrap())];
    let table = |host: &str, control: Control| {
        streamed("t.tsv", &control, |sheet| sheet.tally(&queries, &Host::open(host)?, Per::Edge, false))
    };
    let budget = || Control::new().memory(200 << 10);
    assert!(queries[0].tally(&Host::open("grid60x60").unwrap(), Per::Edge, false, &budget()).is_err());
    let in_memory = table("grid60x60", Control::new().scratch(no_folder.path())).unwrap();
    assert!(table("grid60x60", budget()).unwrap() == in_memory);
    let refusal = table("grid60x60", budget().scratch(no_folder.path())).unwrap_err();
    assert!(refusal.to_string().contains("cannot keep scratch"), "{refusal}");
    // All its rows have one first end.
    table("K1,1000", Control::new().memory(16 << 20).scratch(no_folder.path())).unwrap();
}
