//! A host's edges, neighbours and faces, against the polygons that it was made from.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use surfsplit::{Control, ErrorKind, Format, Generator, Host, HostKind, Per, Query};

/// The least of a closed walk's rotations and reflections.
fn canonical(walk: &[u32]) -> Vec<u32> {
    let rotations = (0..walk.len()).map(|start| [&walk[start..], &walk[..start]].concat());
    rotations.flat_map(|walk| [walk.iter().rev().copied().collect(), walk]).min().unwrap()
}

fn sorted_walks<'a>(walks: impl Iterator<Item = &'a [u32]>) -> Vec<Vec<u32>> {
    let mut walks: Vec<_> = walks.map(canonical).collect();
    walks.sort();
    walks
}

/// Each vertex of a cyclic list with the next.
fn steps(cycle: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    (0..cycle.len()).map(|at| [cycle[at], cycle[(at + 1) % cycle.len()]])
}

fn ascending([u, v]: [u32; 2]) -> [u32; 2] {
    [u.min(v), u.max(v)]
}

/// Closed meshes with their Euler genus and orientability: sphere, projective plane, torus and Klein bottle.
fn surfaces() -> [(Vec<Vec<u32>>, u64, bool); 4] {
    let squares = |is_flipped: bool| {
        let at = move |x: u32, y: u32| y % 5 * 5 + if is_flipped && y == 5 { (5 - x) % 5 } else { x % 5 };
        let square = move |x, y| vec![at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)];
        (0..25).map(|cell| square(cell % 5, cell / 5)).collect()
    };
    let bipyramid = (0..7).flat_map(|v| [7, 8].map(|apex| vec![v, (v + 1) % 7, apex])).collect();
    let k6 = (0..5).flat_map(|v| [5, (v + 3) % 5].map(|third| vec![v, (v + 1) % 5, third])).collect();
    [(bipyramid, 0, true), (k6, 1, false), (squares(false), 2, true), (squares(true), 2, false)]
}

#[test]
fn a_mesh_comes_back_in_the_callers_numbers_on_every_kind_of_surface() {
    let folder = tempfile::tempdir().unwrap();
    let control = Control::new();
    for (seed, (mut faces, genus, is_orientable)) in (0..20).zip(surfaces().into_iter().cycle()) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        // One vertex more than the faces use, which is isolated.
        let mut names: Vec<u32> = (0..faces.iter().flatten().max().unwrap() + 2).collect();
        names.shuffle(random);
        for face in &mut faces {
            face.iter_mut().for_each(|v| *v = names[*v as usize]);
            if random.random() {
                face.reverse();
            }
        }
        let built = Host::from_faces(names.len() as u32, &faces).unwrap();
        assert_eq!((built.info().euler_genus, built.info().orientable), (Some(genus), Some(is_orientable)));
        let path = folder.path().join(format!("{seed}.ssmap"));
        built.pack(&path, &control).unwrap();

        let edges: BTreeSet<_> = faces.iter().flat_map(|face| steps(face)).map(ascending).collect();
        let corner = |face: &[u32], at: usize| [0, 1, 2].map(|ahead| face[(at + ahead) % face.len()]);
        let corners = faces.iter().flat_map(|face| (0..face.len()).map(|at| corner(face, at)));
        let corners: BTreeSet<_> = corners.map(|[before, v, after]| (v, ascending([before, after]))).collect();
        for host in [built, Host::open(&path).unwrap()] {
            assert!(host.edges(&control).unwrap().iter().eq(&edges), "seed {seed}");
            let traced = host.faces(&control).unwrap().unwrap();
            assert_eq!(sorted_walks(traced.iter()), sorted_walks(faces.iter().map(Vec::as_slice)), "seed {seed}");

            let neighbours = host.neighbours(&control).unwrap();
            assert_eq!(neighbours.len(), names.len());
            let turns = (0..).zip(neighbours.iter()).flat_map(|(v, row)| steps(row).map(move |pair| (v, pair)));
            let turns: BTreeSet<_> = turns.collect();
            assert_eq!(turns.iter().map(|&(v, pair)| (v, ascending(pair))).collect::<BTreeSet<_>>(), corners);
            // Always taking the next neighbour traces a face only if both ends of each edge turn the same way.
            let after = |v: u32, u: u32| steps(&neighbours[v as usize]).find(|step| step[0] == u).unwrap()[1];
            let stays_in_its_face = |&(v, [u, w]): &(u32, [u32; 2])| {
                faces.iter().any(|face| [u, v, w, after(w, v)].iter().all(|corner| face.contains(corner)))
            };
            assert_eq!(turns.iter().all(stays_in_its_face), is_orientable, "seed {seed}");
        }
    }
}

#[test]
fn holes_bridges_and_components_have_their_faces() {
    let control = Control::new();
    let faces = |host: Host| sorted_walks(host.faces(&control).unwrap().unwrap().iter());
    let moebius = Host::from_faces(5, (0..5).map(|v| [v, (v + 1) % 5, (v + 2) % 5])).unwrap();
    assert!(faces(moebius).contains(&vec![0, 2, 4, 1, 3]));
    assert_eq!(faces(Host::from_edges(6, [[4, 0], [0, 2], [1, 5]]).unwrap()), [vec![0, 2, 0, 4], vec![1, 5]]);
    assert!(Host::from_edges(2, []).unwrap().faces(&control).unwrap().unwrap().is_empty());
}

#[test]
fn a_host_with_no_embedding_has_edges_and_neighbours_but_no_faces() {
    let control = Control::new();
    let host = Host::open("K3,4").unwrap();
    assert_eq!(host.faces(&control).unwrap(), None);
    assert_eq!(host.neighbours(&control).unwrap().iter().map(<[u32]>::len).collect::<Vec<_>>(), [4, 4, 4, 3, 3, 3, 3]);
    let tally = Query::new("C4".parse().unwrap()).tally(&host, Per::Edge, false, &control).unwrap();
    let rows: Vec<Vec<u32>> = (0..tally.rows()).map(|row| tally.vertices(row).collect()).collect();
    assert_eq!(rows, host.edges(&control).unwrap());
}

#[test]
fn unpacking_obeys_the_control() {
    let host = Generator::new(HostKind::Torus, 30).host(&Control::new()).unwrap();
    let cancelled = Control::new();
    cancelled.cancel();
    for (control, kind) in [(Control::new().memory(10_000), ErrorKind::Limit), (cancelled, ErrorKind::Cancelled)] {
        assert_eq!(host.edges(&control).unwrap_err().kind(), kind);
        assert_eq!(host.neighbours(&control).unwrap_err().kind(), kind);
        assert_eq!(host.faces(&control).unwrap_err().kind(), kind);
        assert_eq!(host.write_to(Vec::new(), Format::Gml, &control).unwrap_err().kind(), kind);
    }
}
