use serde_json::json;

use crate::Folder;

#[test]
fn counts_each_kind_of_family() {
    let folder = Folder::new();
    assert_eq!(folder.ok("family K6 --class planar"), "32071\n");
    assert_eq!(folder.ok("family K6 --forbid K5 K3,3"), "32071\n");
    assert_eq!(folder.ok("family K5 --class series-parallel"), "913\n");
    assert_eq!(folder.ok("family grid4x4 --subdivisions-of C3"), "213\n");
    let record = folder.json("family K6 --copies-of K2,3 --json");
    assert_eq!([&record["count"], &record["complete"]], [&json!("60"), &json!(true)]);
    folder.write("two.g6", "C~\nD~{\n");
    assert_eq!(folder.ok("family two.g6 --class cactus"), "graph\tcount\n0\t57\n1\t623\n");
    let notices = folder.command("family K5 --class planar").assert().success().get_output().stderr.clone();
    assert!(String::from_utf8_lossy(&notices).contains("frontier width 4"));
}

#[test]
fn reports_members() {
    let folder = Folder::new();
    assert_eq!(folder.ok("family K4 --subdivisions-of C3 --by-size"), "size\tcount\n3\t4\n4\t3\n");
    assert!(folder.ok("family K6 --class planar --largest").starts_with("size\tedges\n12\t"));
    assert_eq!(folder.ok("family K4 --class cactus --list").lines().count(), 58);
    assert_eq!(folder.ok("family K7 --class planar --limit 5").lines().count(), 6);
    assert_eq!(
        folder.ok("family C3 --copies-of C3 --sample 2 --seed 4"),
        "size\tedges\n3\t0-1,0-2,1-2\n3\t0-1,0-2,1-2\n"
    );
    assert_eq!(folder.ok("family C3 --copies-of K4 --largest"), "size\tedges\n");
    folder.write("roads.csv", "from,to,km\na,b,2\nb,c,3.5\nc,a,1\nc,x-y,-1\n");
    let heaviest = folder.ok("family roads.csv --edge-weight km --forbid C3 --heaviest");
    assert_eq!(heaviest, "size\tedges\tweight\n2\ta-b,b-c\t5.5\n");
    assert_eq!(folder.json("family roads.csv --copies-of paw --list --json")["edges"], "a-b,a-c,b-c,c-\"x-y\"");
    folder.ok("family C3 --copies-of C3 -o all.csv");
    assert_eq!(std::fs::read_to_string(folder.path("all.csv")).unwrap(), "size,edges\n3,\"0-1,0-2,1-2\"\n");
}

#[test]
fn saves_and_combines() {
    let folder = Folder::new();
    assert_eq!(folder.ok("family K5 --class outerplanar --save outer.ssdd"), "893\n");
    folder.ok("family K5 --subdivisions-of K4 --save k4.ssdd");
    assert_eq!(folder.ok("family outer.ssdd"), "893\n");
    assert_eq!(folder.ok("family K5 --class planar --minus outer.ssdd"), "130\n");
    assert_eq!(folder.ok("family K5 --class cactus --intersect outer.ssdd"), "623\n");
    assert_eq!(folder.ok("family outer.ssdd --union k4.ssdd"), "928\n");
    assert!(folder.error("family K4 --class planar --union k4.ssdd").contains("different hosts"));
}

#[test]
fn explains_what_it_cannot_do() {
    let folder = Folder::new();
    folder.write("path.txt", "0 1\n1 2\n");
    for (arguments, message) in [
        ("K5", "--class"),
        ("path.txt", "--class"),
        ("K5 --class toroidal", "series-parallel"),
        ("K5 --class planar --copies-of C3", "cannot be used with"),
        ("K5 --copies-of C3+K1", "isolated vertex"),
        ("K5 --class planar --heaviest", "--edge-weight"),
        ("K9 --class planar --memory 2MiB", "--memory"),
        ("path.txt --class planar --save path.txt", "overwrite"),
        ("path.txt --class planar -o path.txt", "overwrite"),
        ("K5 --class planar --save missing/k5.ssdd", "folder"),
    ] {
        assert!(folder.error(&format!("family {arguments}")).contains(message), "{arguments}");
    }
}
