use rand::Rng;

use super::*;
use crate::api::host::Host;
use crate::engine::testing::{seeded, whole_window};
use crate::input::generate::{Generator, HostKind};
use crate::pattern::symmetry::Labelled;
use crate::support::Control;
use crate::support::meter::Meter;
use crate::window::Window;

const REACH: Reach = Reach { radius: 2, has_rim: true, greatest_root: false, ordered_radius: 2, least_degree: 0 };

fn generated(kind: HostKind, size: u32) -> Window {
    let host: Host = Generator::new(kind, size).host(&Control::new()).unwrap();
    whole_window(host.store())
}

fn whole(window: &Window) -> Region<'_> {
    let Window { map, vertex_labels, edge_labels, .. } = window;
    Region {
        host: Labelled { graph: &map.graph, vertex_labels, edge_labels },
        first_root: 0,
        end: window.vertex_count(),
    }
}

fn find(region: Region, reach: Reach, repeats: Repeats, table_bytes: u64) -> Classes {
    Classes::find(region, reach, repeats, table_bytes, &mut Meter::unlimited(&Control::new())).unwrap()
}

#[test]
fn classes_hold_every_root_once_and_only_equal_balls() {
    for seed in 0..40 {
        let mut random = seeded(seed);
        let kind = [HostKind::Torus, HostKind::Tritorus, HostKind::Klein, HostKind::Grid][seed as usize % 4];
        let mut window = generated(kind, random.random_range(20..30));
        let mut rare_labels = |count: usize| (0..count).map(|_| u32::from(random.random_bool(0.005)) << 16).collect();
        if seed % 3 == 0 {
            window.vertex_labels = rare_labels(window.vertex_count() as usize);
            window.edge_labels = rare_labels(window.map.graph.heads.len());
        }
        let end = window.vertex_count() - random.random_range(0..2) * random.random_range(0..200);
        let region = Region { first_root: random.random_range(0..100), end, ..whole(&window) };
        let reach = Reach { has_rim: random.random(), greatest_root: random.random(), ..REACH };
        let repeats = Repeats { stride: Some(random.random_range(1..=3)), uses_keys: seed % 5 > 0, ..Repeats::NONE };
        let classes = find(region, reach, repeats, [0, 2000, TABLE_BYTES][random.random_range(0..3)]);
        let mut ball = Ball::default();
        let mut key_of = |root| {
            let mut key = Vec::new();
            assert_eq!(ball.grow(region, reach, root), Growth::Whole);
            ball.write_key(region, reach, &mut key);
            key
        };
        let mut roots = Vec::new();
        for class in 0..classes.len() {
            let key = key_of(classes.representative(class));
            assert!(classes.roots(class).all(|root| key_of(root) == key), "seed {seed}");
            roots.extend(classes.roots(class));
        }
        roots.sort_unstable();
        assert!(roots.into_iter().eq(region.roots()), "seed {seed}");
    }
}

#[test]
fn lattices_repeat_and_delaunay_meshes_do_not() {
    let sample = |window: &Window| {
        Repeats::sample(whole(window), REACH, 5000.0 * f64::from(window.vertex_count()), f64::INFINITY)
    };
    assert!(sample(&generated(HostKind::Delaunay, 5000)).is_none());
    for (kind, size) in [(HostKind::Torus, 80), (HostKind::Tritorus, 80), (HostKind::Honeycomb, 60)] {
        let window = generated(kind, size);
        let classes = find(whole(&window), REACH, sample(&window), TABLE_BYTES);
        assert!(classes.len() * 10 < window.vertex_count() as usize, "{kind:?}: {}", classes.len());
    }
}
