//! The product, the DPT table and brute force agree, with each decomposition and on each kind of surface.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use rand::Rng;
use rand::seq::SliceRandom;

use super::{Case, ENGINES, generated, listing, query, seeds};
use crate::api::host::Host;
use crate::engine::stats::Stats;
use crate::engine::testing::{oracle, random_motif, seeded, whole_window, with_labels};
use crate::engine::{Decomposition, Engine};
use crate::graph::RawGraph;
use crate::input::generate::{Generator, HostKind};
use crate::merge::Merge;
use crate::pattern::Parts;
use crate::pattern::symmetry::{Labelled, Symmetry};
use crate::pipeline::WindowPlan;
use crate::pipeline::pass::Only;
use crate::pipeline::plan::Plan;
use crate::pipeline::task::Stages;
use crate::support::{Control, ErrorKind};

/// The sphere, the torus, the projective plane and the Klein bottle, each with its Euler genus.
const SURFACES: [(HostKind, u32, u64); 4] =
    [(HostKind::Fullerene, 20, 0), (HostKind::Torus, 4, 2), (HostKind::Projective, 1, 1), (HostKind::Klein, 4, 2)];
const MERGES: [Merge; 2] = [Merge::Product, Merge::Dpt];
/// Brute force tries every map, so a pattern with many symmetries would take it too long.
const MOST_SYMMETRIES: u32 = 16;

/// A pattern of up to ten vertices, in a small host under a random relabelling.
fn case_on_a_surface(seed: u64) -> Option<Case> {
    let random = &mut seeded(seed);
    let (kind, size, genus) = SURFACES[seed as usize % 4];
    let mut raw = Generator::new(kind, size).raw().unwrap();
    // The smallest projective plane has two layers, so one of its faces becomes a tube.
    let mut faces: Vec<Vec<u32>> = raw.faces.iter().map(<[u32]>::to_vec).collect();
    let mut rim = faces.swap_remove(random.random_range(0..faces.len()));
    for _ in 0..if kind == HostKind::Projective { 3 } else { 0 } {
        let inner: Vec<u32> = (raw.vertices..).take(rim.len()).collect();
        raw.vertices += rim.len() as u32;
        let next = |at: usize| (at + 1) % inner.len();
        faces.extend((0..rim.len()).map(|at| vec![rim[at], rim[next(at)], inner[next(at)], inner[at]]));
        rim = inner;
    }
    faces.push(rim);
    let mut names: Vec<u32> = (0..raw.vertices).collect();
    names.shuffle(random);
    let mut raw = RawGraph { vertices: raw.vertices, ..RawGraph::default() };
    faces.iter().for_each(|face| raw.faces.push(&face.iter().map(|&v| names[v as usize]).collect::<Vec<_>>()));
    let host =
        Host::from_raw(if seed.is_multiple_of(3) { with_labels(random, raw) } else { raw }, &Control::new()).unwrap();
    assert_eq!(host.info().euler_genus, Some(genus));
    let window = whole_window(host.store());
    let motif = random_motif(random, &window, 10, seed % 8 < 4);
    let components = Parts::of(&motif).unwrap().truncation.components();
    if components > 3 || Symmetry::of(Labelled::plain(&motif.graph)).order() > MOST_SYMMETRIES.into() {
        return None;
    }
    let stride = [None, Some(1), Some(2)][random.random_range(0..3)];
    Some(Case { seed, copies: oracle::copies(&window, &motif), host, window, motif, stride })
}

/// The count as a run with checkpoints finds it, and what that took.
fn job_by_job(plan: &Plan) -> (BigUint, Stats) {
    let mut product = plan.unit().remove(0);
    let mut total = Stats::default();
    plan.count(&Only(&[0]), 0..plan.jobs().len(), &mut |_, factors, stats| {
        product.merge(factors[0].as_ref().unwrap());
        total.merge(&stats);
        Ok(())
    })
    .unwrap();
    (product.count().unwrap(), total)
}

#[test]
fn every_route_agrees_with_brute_force_on_every_surface() {
    let mut large = BTreeSet::new();
    let mut most_vertices = 0;
    for case in seeds(96).filter_map(case_on_a_surface) {
        for decomposition in [Decomposition::Surface, Decomposition::Elimination, Decomposition::Auto] {
            for merge in MERGES {
                let about = format!("seed {}, {decomposition}, {merge}: {:?}", case.seed, case.motif);
                let plan =
                    case.plan_with(Stages { engine: Engine::Dp, decomposition, merge }, 1 + case.seed as usize % 3);
                assert_eq!(plan.totals().unwrap(), [case.copies.len().into()], "{about}");
            }
        }
        most_vertices = most_vertices.max(case.motif.size());
        if case.motif.size() >= 8 && !case.copies.is_empty() {
            large.insert(case.seed % 8);
        }
    }
    assert_eq!((most_vertices, large.len()), (10, 8), "connected and not, on each surface: {large:?}");
}

#[test]
fn the_dpt_table_takes_any_engine_and_gives_the_factors_of_jobs() {
    for case in seeds(120).map(Case::new) {
        let engine = ENGINES[case.seed as usize / 6 % 3];
        let about = format!("seed {}, {engine}: {:?}", case.seed, case.motif);
        let plan =
            case.plan_with(Stages { engine, merge: Merge::Dpt, ..Stages::default() }, 1 + case.seed as usize % 3);
        assert_eq!(plan.totals().unwrap(), [case.copies.len().into()], "{about}");
        assert_eq!(job_by_job(&plan).0, case.copies.len().into(), "{about}");
        case.assert_tally(plan.tally(0, false, true).unwrap(), &about);
    }
}

#[test]
fn each_decomposition_lists_and_tallies() {
    for case in seeds(60).map(Case::new).filter(|case| case.host.store().is_embedded()) {
        for decomposition in [Decomposition::Surface, Decomposition::Elimination] {
            let about = format!("seed {}, {decomposition}: {:?}", case.seed, case.motif);
            let plan = case.plan_with(Stages { engine: Engine::Dp, decomposition, ..Stages::default() }, 2);
            case.assert_listing(&listing(&plan), &about);
            case.assert_tally(plan.tally(0, true, true).unwrap(), &about);
        }
    }
}

#[test]
fn the_route_that_is_asked_for_is_the_one_that_runs() {
    let host = generated(HostKind::Torus, 12);
    let layers = host.store().layer_starts().len() as u64 - 1;
    let stats = |decomposition, merge| {
        let query = query("C4").engine(Engine::Dp).decomposition(decomposition).merge(merge);
        let (count, stats) = job_by_job(&query.plan(&host, &Control::new()).unwrap());
        assert_eq!(count, 144u32.into());
        (stats.dp_windows, stats.surface_splits)
    };
    let (windows, splits) = stats(Decomposition::Surface, Merge::Product);
    assert!(windows == splits && windows < layers);
    assert_eq!(stats(Decomposition::Elimination, Merge::Product).1, 0);
    // A square meets up to three layers.
    let runs = layers + (layers - 1) + (layers - 2);
    assert_eq!(stats(Decomposition::Surface, Merge::Dpt), (runs, runs));
}

#[test]
fn the_surface_split_needs_an_embedding_and_alone_has_a_bound() {
    let by = |decomposition| query("C4").engine(Engine::Dp).decomposition(decomposition);
    let control = Control::new();
    let bare = Host::open("K6").unwrap();
    assert_eq!(by(Decomposition::Surface).count(&bare, &control).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(by(Decomposition::Elimination).count(&bare, &control).unwrap(), 45u32.into());
    let explain = |decomposition| by(decomposition).explain(&generated(HostKind::Torus, 12), &control).unwrap();
    assert!(explain(Decomposition::Surface).linear_bound && !explain(Decomposition::Elimination).linear_bound);
    assert!(explain(Decomposition::Surface).windows.iter().all(|WindowPlan { width, .. }| width.is_some()));
}
