use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use super::*;
use crate::input::generate::HostKind;

#[test]
fn a_packed_map_knows_when_its_source_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let control = Control::new();
    let options = ReadOptions::new();
    let text = folder.path().join("host.txt");
    let packed = folder.path().join("host.ssmap");
    let write = |content: &str, seconds: u64| {
        fs::write(&text, content).unwrap();
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
        File::options().write(true).open(&text).unwrap().set_modified(time).unwrap();
    };
    write("1 2\n2 3\n", 100);
    Host::open(&text).unwrap().pack(&packed, &control).unwrap();
    let is_fresh =
        |options: &ReadOptions| Host::open(&packed).unwrap().is_packed_from(&text, options, &control).unwrap();
    assert!(is_fresh(&options) && !is_fresh(&options.clone().header(true)));
    write("1 2\n2 3\n", 200);
    assert!(is_fresh(&options));
    write("1 2\n3 4\n", 300);
    assert!(!is_fresh(&options));

    let host = Host::open(&text).unwrap();
    write("1 2\n5 6\n", 400);
    host.pack(&packed, &control).unwrap();
    assert!(!is_fresh(&options), "the file changed between reading and packing");
}

#[test]
fn vertices_out_of_range_are_errors() {
    assert!(Host::from_edges(2, [[0, 2]]).is_err() && Host::from_faces(3, [[0, 1, 3]]).is_err());
    assert!(Host::from_edges(u32::MAX, []).is_err());
    assert_eq!(Host::from_faces(4, [[0, 1, 2]]).unwrap().info().components, 2);
}

#[test]
fn a_collection_is_many_hosts_and_not_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("two.g6");
    fs::write(&path, "Dhc\nC~\n").unwrap();
    let edges: Vec<_> = Hosts::open(&path).unwrap().map(|host| host.unwrap().edge_count()).collect();
    assert_eq!(edges, [5, 6]);
    assert!(Host::open(&path).unwrap_err().to_string().contains("several graphs"));
}

#[test]
fn a_host_is_written_with_its_surface() {
    let folder = tempfile::tempdir().unwrap();
    let control = Control::new();
    let torus = Generator::new(HostKind::Torus, 5).host(&control).unwrap();
    for name in ["torus.off", "torus.obj", "torus.ssmap"] {
        torus.write(folder.path().join(name), None, &control).unwrap();
        let info = Host::open(folder.path().join(name)).unwrap().info();
        assert_eq!((info.edges, info.euler_genus), (50, Some(2)), "{name}");
    }
}
