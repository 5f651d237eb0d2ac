use super::*;
use crate::graph::Map;

fn degrees_and_faces(kind: HostKind, size: u32) -> (Vec<usize>, Vec<usize>) {
    let raw = Generator::new(kind, size).coordinates(true).raw().unwrap();
    let points = raw.coordinates.as_ref().unwrap();
    assert!(points.len() == raw.vertices as usize && points.as_flattened().iter().all(|value| value.is_finite()));
    let graph = Map::from_raw(&raw, &Control::new()).unwrap().graph;
    (graph.vertices().map(|v| graph.degree(v)).collect(), raw.faces.iter().map(<[u32]>::len).collect())
}

#[test]
fn sizes_mean_what_the_kinds_say() {
    use HostKind::*;
    for (kind, size, vertices, edges) in [
        (Apollonian, 50, 50, 144),
        (Bipyramid, 7, 9, 21),
        (Grid, 4, 16, 24),
        (Torus, 5, 25, 50),
        (Tritorus, 5, 25, 75),
        (Klein, 3, 9, 18),
        (Projective, 1, 6, 15),
        (Projective, 4, 81, 240),
        (Genus, 2, 198, 400),
        (Geodesic, 3, 92, 270),
        (Octahedral, 3, 38, 108),
        (Honeycomb, 3, 30, 38),
    ] {
        let (degrees, _) = degrees_and_faces(kind, size);
        assert_eq!((degrees.len(), degrees.iter().sum::<usize>() / 2), (vertices, edges), "{kind}");
        assert!(Generator::new(kind, size).bounds().unwrap().0 >= vertices as u64, "{kind}");
    }
}

#[test]
fn fullerenes_are_cubic_with_twelve_pentagons() {
    for atoms in [20, 30, 60, 70, 80, 180, 240] {
        let (degrees, faces) = degrees_and_faces(HostKind::Fullerene, atoms);
        assert_eq!(degrees, vec![3; atoms as usize]);
        let count = |sides: usize| faces.iter().filter(|&&face| face == sides).count();
        assert_eq!((count(5), count(6)), (12, faces.len() - 12));
    }
    assert!(Generator::new(HostKind::Fullerene, 64).raw().unwrap_err().to_string().contains("60 or 70"));
}

#[test]
fn a_mesh_with_hubs_has_four() {
    let (degrees, _) = degrees_and_faces(HostKind::Hubs, 2500);
    assert_eq!((degrees.len(), degrees.iter().filter(|&&degree| degree >= 100).count()), (2500, 4));
}

#[test]
fn handles_and_seeds_matter() {
    for handles in 0..5 {
        let host = Generator::new(HostKind::Genus, 1).handles(handles).host(&Control::new()).unwrap();
        assert_eq!(host.info().euler_genus, Some(2 * u64::from(handles)));
    }
    let mesh = |seed| Generator::new(HostKind::Delaunay, 40).seed(seed).raw().unwrap();
    assert!(mesh(1) == mesh(1) && mesh(1) != mesh(2));
}

#[test]
fn every_kind_has_its_name_and_refuses_bad_sizes() {
    for kind in HostKind::all() {
        assert_eq!(kind.name().parse::<HostKind>().unwrap(), kind);
        assert!([kind.least_size() - 1, u32::MAX].iter().all(|&size| Generator::new(kind, size).raw().is_err()));
    }
}
