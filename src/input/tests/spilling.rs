//! Reading through scratch, against reading in memory.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::input::generate::HostKind;
use crate::input::generate::samples::{scrambled, sides, small_mesh};

/// Both readings give one graph and the same notices, or the same error. Returns whether the second one spilled.
#[track_caller]
fn spills_alike(name: &str, bytes: &[u8], options: &ReadOptions, budget: u64) -> bool {
    let [(held, held_notices), (ours, notices)] = [Control::new(), Control::new().memory(budget)].map(|control| {
        let notices = Arc::new(Notices::default());
        let graphs = read_under(name, bytes, options, &control.observer(notices.clone()));
        (graphs.map_err(|error| error.to_string()), notices.0.lock().unwrap().clone())
    });
    assert_eq!((&ours, notices), (&held, held_notices), "{}", String::from_utf8_lossy(bytes));
    ours.map_or(true, |graphs| graphs[0].edges.is_mapped() || graphs[0].faces.corners.is_mapped())
}

#[test]
fn edge_lists_spill_with_their_ids_labels_and_doubts() {
    for seed in 0..60u64 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mesh = scrambled(&small_mesh(HostKind::Hubs, random), 0.0, 0.0, random);
        let mut edges = sides(&mesh);
        edges.shuffle(random);
        let id = |v: u32| match (seed % 6, v % 3) {
            (0, _) => v.to_string(),
            (1, _) => (v + 1).to_string(),
            (2, _) | (5, 0) => (v * 9_999_991).to_string(),
            (3, _) | (5, 1) => (u64::from(v) * 7 + (1 << 40)).to_string(),
            _ => format!("n\u{e9}{v}"),
        };
        let has_data = seed % 4 == 3;
        let mut options = ReadOptions::new();
        let mut text = String::new();
        if has_data {
            options = options.edge_weight("3").edge_label("4").vertex_label("5,6");
        } else if seed % 5 == 0 {
            text = format!("{} {}\n", mesh.vertices, edges.len());
            options = if seed % 2 == 0 { options.header(true) } else { options };
            text.insert_str(0, ["", "# a title\n"][random.random_range(0..2)]);
        }
        for &[u, v] in &edges {
            let data = format!(" {} e{} c{} c{}", random.random_range(1..9), u % 3, u % 2, v % 2);
            text += &format!("{} {}{}\n", id(u), id(v), if has_data { &data } else { "" });
            text += if random.random_bool(0.01) { "#1 2\n" } else { "" };
        }
        assert!(spills_alike("a.txt", text.as_bytes(), &options, [0, 2000][seed as usize % 7 % 2]), "seed {seed}");
    }
}

#[test]
fn meshes_and_numbered_formats_spill() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let mut mesh = scrambled(&small_mesh(HostKind::Genus, random), 0.1, 0.1, random);
    mesh.coordinates = Some((0..mesh.vertices).map(|_| random.random()).collect());
    mesh.edges = vec![[0, 5], [1, 7]].into();
    for name in ["a.ply", "a.off", "a.obj", "a.dimacs", "a.gr", "a.mtx"] {
        let bytes = written(&mesh, name);
        for budget in [0, 1000] {
            assert!(spills_alike(name, &bytes, &ReadOptions::new().coordinates(true), budget), "{name}");
            spills_alike(name, &bytes[..bytes.len() / 2], &ReadOptions::new(), budget);
        }
    }
}
