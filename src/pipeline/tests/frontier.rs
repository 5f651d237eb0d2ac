//! The frontier engine against the oracle, and against closed forms where the counts are too large for that.

use super::*;
use crate::engine::contract::{Allowance, Limits, Question, Solver, Stop};
use crate::engine::stats::{Log, Stats};
use crate::merge::Merge;
use crate::pipeline::context::TaskContext;
use crate::pipeline::pass::{Only, host_series};
use crate::window::Span;

const UNLIMITED: Limits = Limits { nanos: f64::INFINITY, memory: Allowance { bytes: u64::MAX, decides_order: true } };

/// One path or cycle, two or three of them, or any disconnected motif, by turns.
fn case(seed: u64) -> Option<Case> {
    let random = &mut seeded(seed);
    let raw = random_host(random, if seed.is_multiple_of(3) { 16 } else { 11 });
    let raw = if seed % 6 == 2 { with_labels(random, raw) } else { raw };
    let host = Host::from_raw(raw, &Control::new()).unwrap();
    let window = whole_window(host.store());
    let sizes = match seed % 3 {
        0 => vec![random.random_range(2..=6)],
        1 => [&[2, 2][..], &[3, 2], &[3, 3], &[4, 2], &[2, 2, 2]][random.random_range(0..5)].to_vec(),
        _ => Vec::new(),
    };
    let mut edges = Vec::new();
    let mut vertices = 0;
    for &size in &sizes {
        edges.extend((vertices + 1..vertices + size).map(|v| [v - 1, v]));
        edges.extend((size > 2 && random.random()).then_some([vertices, vertices + size - 1]));
        vertices += size;
    }
    let mut names: Vec<u32> = (0..vertices).collect();
    rand::seq::SliceRandom::shuffle(&mut names[..], random);
    edges.as_flattened_mut().iter_mut().for_each(|v| *v = names[*v as usize]);
    let motif = match sizes.is_empty() {
        true => random_motif(random, &window, 5, false),
        false => Motif { induced: random.random_bool(0.4), ..Motif::plain(Graph::from_edges(vertices, &edges)) },
    };
    let stages = Stages { engine: Engine::Frontier, ..Stages::default() };
    Task::new(motif.clone(), stages, host.store()).ok().filter(|task| !task.has_no_copy)?;
    let stride = [None, None, Some(1), Some(2)][random.random_range(0..4)];
    Some(Case { seed, copies: oracle::copies(&window, &motif), host, window, motif, stride })
}

fn with_solver<T>(plan: &Plan, span: Span, visit: impl FnOnce(&dyn Solver) -> T) -> T {
    let task = &plan.tasks[0];
    let engine = task.engines.iter().position(|engine| engine.name() == Engine::Frontier).unwrap();
    let log = Log::default();
    let context = TaskContext::new(plan, task, &plan.control, &log);
    context.read(span, |window| Ok::<_, crate::support::Error>(visit(&*window.solvers[engine]))).unwrap()
}

#[test]
fn counts_match_the_oracle_and_every_term_matches_search() {
    for case in seeds(240).filter_map(case) {
        let about = format!("seed {}: {:?}", case.seed, case.motif);
        let plan = case.plan(Engine::Frontier, 1 + case.seed as usize % 2);
        assert_eq!(plan.totals().unwrap(), [case.copies.len().into()], "{about}");
        let by_table = case.plan_with(Stages { engine: Engine::Frontier, merge: Merge::Dpt, ..Stages::default() }, 1);
        assert_eq!(by_table.totals().unwrap(), [case.copies.len().into()], "{about}");
        let [own, searched] = [&plan, &case.plan(Engine::Search, 1)].map(|plan| host_series(plan, 0..1).unwrap());
        assert_eq!(own, searched, "{about}");
        let mut stats = Stats::default();
        let mut add = |_, _, more: Stats| {
            stats.merge(&more);
            Ok(())
        };
        plan.count(&Only(&[0]), 0..plan.jobs().len(), &mut add).unwrap();
        assert_eq!(stats.search_windows + stats.dp_windows, 0, "{about}");
    }
}

#[test]
fn each_copy_has_one_rank_and_tallies_match_the_oracle() {
    for case in seeds(180).filter_map(case) {
        let about = format!("seed {}: {:?}", case.seed, case.motif);
        let plan = case.plan(Engine::Frontier, 1);
        let whole = [Span::whole(plan.store())];
        let mut rows = Vec::new();
        for &span in if plan.tasks[0].parts.is_connected() { plan.jobs() } else { &whole } {
            with_solver(&plan, span, |solver| {
                let count = solver.count(UNLIMITED).unwrap().count().unwrap();
                let ranks: Vec<BigUint> = (0..u64::try_from(&count).unwrap()).map(Into::into).collect();
                rows.extend(solver.sample(&ranks, UNLIMITED).unwrap().iter().map(|v| v + solver.window().first));
                assert!(matches!(solver.sample(&[count], UNLIMITED), Err(Stop::Failed(_))), "{about}");
            });
        }
        case.assert_listing(&rows, &about);
        for per_edge in [false, true] {
            case.assert_tally(plan.tally(0, per_edge, case.seed.is_multiple_of(5)).unwrap(), &about);
        }
    }
}

#[test]
fn single_samples_are_uniform_over_seeds() {
    const PER_COPY: usize = 25;
    let cases = seeds(150).filter_map(case).filter(|case| (2..=12).contains(&case.copies.len()));
    let mut connected = BTreeSet::new();
    for case in cases {
        let plan = case.plan(Engine::Frontier, 1);
        let mut seen: BTreeMap<&Subgraph, f64> = case.copies.keys().map(|copy| (copy, 0.0)).collect();
        for seed in 0..PER_COPY * case.copies.len() {
            *seen.get_mut(&case.subgraphs(&plan.sample(0, 1, seed as u64).unwrap())[0]).unwrap() += 1.0;
        }
        let chi_square: f64 = seen.values().map(|times| (times - PER_COPY as f64).powi(2) / PER_COPY as f64).sum();
        assert!(chi_square < 45.0, "seed {}: {seen:?}", case.seed);
        connected.insert(plan.tasks[0].parts.is_connected());
    }
    assert_eq!(connected.len(), 2);
}

fn opened(spec: &str) -> Host {
    Host::open(spec).unwrap()
}

fn binomial(n: u32, k: u32) -> BigUint {
    (0..k).fold(BigUint::from(1u32), |count, taken| count * (n - taken) / (taken + 1))
}

#[test]
fn large_patterns_match_closed_forms() {
    let control = Control::new();
    let known = [
        ("grid2x33", "33K2", false, 5_702_887u32.into()),
        ("grid8x8", "32K2", false, 12_988_816u32.into()),
        ("grid8x8", "C64", false, 4_638_576u32.into()),
        // The Hamiltonian paths of a ladder with n rungs are n² - n + 2.
        ("grid2x50", "P100", false, 2452u32.into()),
        ("grid2x40", "2C40", false, 1u32.into()),
        ("P600", "100K2", false, binomial(500, 100)),
        ("P600", "70K2", true, binomial(461, 70)),
        ("P600", "4P70", false, binomial(324, 4)),
    ];
    for (host, pattern, induced, expected) in known {
        for engine in [Engine::Frontier, Engine::Auto] {
            let count = query(pattern).induced(induced).engine(engine).count(&opened(host), &control);
            assert_eq!(count.unwrap(), expected, "{pattern} in {host} by {engine}");
        }
    }
}

#[test]
fn tallies_and_samples_outgrow_machine_words() {
    let plan = query("100K2").plan(&opened("P600"), &Control::new()).unwrap();
    let Tallied { sums, .. } = plan.tally(0, true, false).unwrap();
    assert_eq!((0..sums.len()).map(|dart| sums.get(dart)).sum::<BigInt>(), (binomial(500, 100) * 100u32).into());
    let window = whole_window(plan.store());
    let rows = plan.sample(0, 5, 1).unwrap();
    assert_eq!(rows.chunks(200).filter(|row| oracle::is_map(&window, &plan.tasks[0].motif, row)).count(), 5);
}

#[test]
fn budgets_and_allowances_stop_it_whatever_the_ranks() {
    let plan = query("C36").plan(&opened("grid6x6"), &Control::new()).unwrap();
    with_solver(&plan, Span::whole(plan.store()), |solver| {
        let short = Limits { nanos: 1e4, ..UNLIMITED };
        let small = Limits { memory: Allowance { bytes: 4096, decides_order: true }, ..UNLIMITED };
        for ranks in [&[][..], &[0u32.into()], &[1071u32.into()]] {
            assert!(matches!(solver.sample(ranks, short), Err(Stop::OverBudget)));
            assert!(matches!(solver.sample(ranks, small), Err(Stop::OutOfMemory)));
        }
        assert!(matches!(solver.count(short), Err(Stop::OverBudget)));
        assert!(matches!(solver.count(small), Err(Stop::OutOfMemory)));
        // A count goes on from wherever the estimate has stopped.
        for nanos in (0..24).map(|doublings| (100u64 << doublings) as f64) {
            let estimate = solver.estimate(Question::Count, Limits { nanos, ..UNLIMITED });
            // Beside a rival that is below its bound, it gives no estimate.
            assert!(estimate.is_ok() || (nanos < 1e8 && matches!(estimate, Err(Stop::OverBudget))), "{nanos}");
            assert_eq!(solver.count(UNLIMITED).unwrap().count().unwrap(), 1072u32.into());
        }
        plan.control.cancel();
        assert!(matches!(solver.count(UNLIMITED), Err(Stop::Failed(_))));
    });
}

#[test]
fn a_wide_window_is_declined_and_other_patterns_are_refused() {
    let plan = query("C8").plan(&generated(HostKind::Tritorus, 60), &Control::new()).unwrap();
    with_solver(&plan, Span::whole(plan.store()), |solver| {
        assert!(solver.least_nanos(Question::Count) > 1e12);
        assert!(matches!(solver.estimate(Question::Count, UNLIMITED), Err(Stop::Declined)));
    });
    let refused = query("K1,3").engine(Engine::Frontier).count(&opened("grid4x4"), &Control::new());
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::Limit);
}
