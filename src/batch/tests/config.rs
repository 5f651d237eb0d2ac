use super::{Pipeline, Site};

#[test]
fn mistakes_name_their_line_and_remedy() {
    let start = "[input]\nhosts = ['K4']\n[[pattern]]\nspec = 'C4'\n";
    let cases = [
        ("indcued = true", 5, "unknown key `indcued`; the nearest known key is `induced`"),
        ("[worker]", 5, "nearest known key is `workers`"),
        ("[output]\nthreads = 2", 6, "belongs under [workers]"),
        ("[output]\nZSTD = 2", 6, "`zstd_level`"),
        ("[[measure]]\nkind = 'cluster'\nsise = 4", 7, "`size`"),
        ("[[pattern]]\nname = 'x'", 5, "missing key `spec`"),
        ("[[pattern]]\n\nspec = 'nowhere.txt'", 7, "neither a spec nor a file"),
        ("[[pattern]]\nspec = 'C4'\ninduced = true", 5, "same name as the table on line 3"),
        ("per = 'face'", 3, "not per `face`"),
        ("[workers]\nengine = 'fast'", 6, "auto, dp, search, formulas, halves or frontier"),
        ("[workers]\nmemory = 'lots'", 6, "2GiB"),
        ("[windows]\nstride = 0", 6, "from 1"),
        ("[output]\nzstd_level = 99", 6, "1 to 22"),
        ("[output]\ndir = \"C:\\data\"", 6, "single quotes"),
        ("name = “x”", 5, "straight quotes"),
        ("[measure]\nkind = 'girth'", 5, "two pairs of brackets"),
    ];
    for (rest, line, expected) in cases {
        let error = Pipeline::from_toml(&format!("{start}{rest}\n"), "").unwrap_err();
        assert!(error.to_string().contains(expected) && error.line() == Some(line), "{rest}: {error}");
    }
    for (text, expected) in [("", "no hosts"), ("input.hosts = 'K4'", "nothing to do")] {
        assert!(Pipeline::from_toml(text, "").unwrap_err().to_string().contains(expected));
    }
}

#[test]
fn files_as_people_save_them_mean_the_same() {
    let site = Site::empty();
    site.write("dätä/g.CSV", "w,a,b\n9,1,2\n9,2,3\n9,3,1\n");
    let text =
        "# für\n[input]\nhosts = 'dätä\\*.csv'\ncolumns = [2, 3]\n[[pattern]]\nspec = ' C3 '\n[workers]\nengine = 'DP'";
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = text.chars().map(|character| character as u8).collect();
    let others = [format!("\u{feff}{text}"), text.replace('\n', "\r\n"), text.replace('\n', "\r")];
    for bytes in others.map(String::into_bytes).into_iter().chain([utf16, latin1]) {
        site.write("pipeline.toml", bytes);
        Pipeline::open(site.path("")).unwrap().run(&crate::support::Control::new()).unwrap();
        assert_eq!(site.read("out/counts.tsv"), "host\tgraph\tpattern\tcount\ng.CSV\t0\tC3\t1\n");
    }
}

#[test]
fn labels_and_colours_reach_the_count() {
    let site = Site::empty();
    site.write("g.txt", "a b\nb c\nc d\n");
    site.write("labels.csv", "id,label\na,B\nb,N\nc,B\nd,B\n");
    let text = "input = { hosts = 'g.txt', label_file = 'labels.csv' }
        pattern = [{ spec = 'x:B-y:B' }, { spec = 'K2', colourful = true }]";
    let counts = || site.run(text, "out").outcomes().iter().map(|done| done.result.clone()).collect::<Vec<_>>();
    assert_eq!(counts(), ["1", "2"]);
    site.write("labels.csv", "id,label\na,B\nb,N\nc,B\nd,N\n");
    assert_eq!(counts(), ["0", "3"]);
}

#[test]
fn reading_keys_reach_hosts_and_patterns() {
    let site = Site::empty();
    site.write("g.txt", "#a:b c\nb c:d\nd:#a\n");
    site.write("p.txt", "n/u/v\n7/1/2\n8/2/3\n");
    let text = "input = { hosts = 'g.txt', delimiter = ':', comments = 'none' }
        pattern = [{ spec = 'p.txt', delimiter = '/', header = true, columns = [2, 3] }]";
    assert_eq!(site.run(text, "out").outcomes()[0].result, "3");
}
