//! What the user is told of patterns and labels.

use crate::Folder;

/// The standard error of a command that must print this count.
fn told(folder: &Folder, arguments: &str, count: &str) -> String {
    let output = folder.command(arguments).assert().success().stdout(format!("{count}\n"));
    String::from_utf8_lossy(&output.get_output().stderr).into_owned()
}

#[test]
fn a_pattern_tells_what_it_lost_or_guessed() {
    let folder = Folder::new();
    folder.write("arcs.gr", "p sp 3 3\na 1 2 1\na 2 3 1\na 3 1 1\n");
    folder.write("ragged.txt", "1 2\n1 3\n2 3 1\n");
    for (pattern, count, words) in [
        ("a-a,a-b", "6", "1 loop"),
        ("arcs.gr", "4", "without direction"),
        ("K4-e", "6", "diamond"),
        ("ragged.txt", "4", "--pattern-columns"),
    ] {
        assert!(told(&folder, &format!("count K4 -p {pattern}"), count).contains(words), "{pattern}");
    }
    assert_eq!(told(&folder, "count K4 -p ragged.txt --pattern-columns 1,2", "4"), "");
    assert_eq!(told(&folder, "count K4 -p C1-C2,C2-C3", "12"), "");
    folder.write("sized.txt", "4 3\n0 1\n1 2\n2 0\n");
    assert!(folder.error("count K4 -p sized.txt").contains("--pattern-header"));
    assert_eq!(told(&folder, "count K4 -p sized.txt --pattern-header", "4"), "");
}

#[test]
fn a_label_file_applies_to_specs_and_packed_maps() {
    let folder = Folder::new();
    folder.write("old.csv", "0,N\n1,N\n2,N\n3,N\n");
    folder.write("labels.csv", "0,B\n1,N\n2,N\n3,N\n");
    folder.ok("pack P4 -o plain.ssmap");
    folder.ok("pack P4 --label-file old.csv -o labelled.ssmap");
    for host in ["P4", "plain.ssmap", "labelled.ssmap"] {
        assert_eq!(told(&folder, &format!("count {host} --label-file labels.csv -p a:B-b"), "1"), "");
        let notice = told(&folder, &format!("count {host} --label-file labels.csv -p a:b-b"), "0");
        assert!(notice.contains("label \"b\"") && notice.contains("\"B\""), "{notice}");
    }
    folder.ok("generate klein 5 -o klein.ssmap");
    folder.ok("pack klein.ssmap --label-file labels.csv -o again.ssmap");
    folder.ok("verify again.ssmap");
    assert_eq!(folder.json("info again.ssmap")["orientable"], false);
    assert_eq!(folder.ok("count again.ssmap -p a:B-b"), "4\n");
    assert!(folder.error("pack klein.ssmap --label-file labels.csv -o klein.ssmap").contains("overwrite"));
}

#[test]
fn the_command_names_flags_in_errors_notices_and_reports() {
    let folder = Folder::new();
    folder.write("ragged.txt", "1 2\n1 3\n2 3 1\n");
    folder.write("sized.txt", "4 3\n0 1\n1 2\n2 0\n");
    assert!(told(&folder, "count ragged.txt -p C3", "1").contains(" --columns "));
    assert!(told(&folder, "family K4 --copies-of ragged.txt", "4").contains(" --columns "));
    assert!(folder.error("count sized.txt -p C3").contains(" --header"));

    folder.write("pipeline.toml", "input.hosts = 'sized.txt'\npattern = [{ spec = 'ragged.txt' }]\n");
    for command in ["run -o whole", "run --shard 0/1 -o parts", "merge -o parts"] {
        let run = folder.command(command).assert().code(2);
        let said = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(said.contains(" --header") && said.contains(" --columns "), "{command}: {said}");
    }
    assert!(String::from_utf8_lossy(&folder.read("whole/report.json")).contains(" --header"));
    folder.write("pipeline.toml", "input.hosts = 'ragged.txt'\npattern = [{ spec = 'sized.txt' }]\n");
    assert!(folder.error("run").contains(" --header"));
}
