//! What a caller with no command line is told.

use std::fs;
use std::sync::{Arc, Mutex};

use surfsplit::{Control, Host, Observer, Pattern, Pipeline, ReadOptions};

/// Its first row may be the sizes, which is an error.
const SIZED: &str = "4 3\n0 1\n1 2\n2 0\n";
/// Its last row has a field more, which is a notice.
const RAGGED: &str = "1 2\n1 3\n2 3 1\n";

#[derive(Default)]
struct Notices(Mutex<String>);

impl Observer for Notices {
    fn notice(&self, message: &str) {
        self.0.lock().unwrap().push_str(message);
    }
}

#[track_caller]
fn assert_names(message: &str, option: &str) {
    assert!(message.contains(option) && !message.contains(" --"), "{message}");
}

#[test]
fn errors_notices_and_reports_name_options_and_no_flags() {
    let folder = tempfile::tempdir().unwrap();
    let [sized, ragged] = [("sized.txt", SIZED), ("ragged.txt", RAGGED)].map(|(name, text)| {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    });
    let error = Host::open(sized).unwrap_err();
    assert_names(&error.to_string(), "`header = true`");
    assert_names(&format!("{error:?}"), "`header = true`");
    assert_names(&Pattern::open(&ragged).unwrap().notices().concat(), "`columns`");

    let notices = Arc::new(Notices::default());
    let control = Control::new().observer(notices.clone());
    Host::open_with(ragged, &ReadOptions::new(), &control).unwrap();
    assert_names(&std::mem::take(&mut *notices.0.lock().unwrap()), "`columns`");

    let text = "input.hosts = 'sized.txt'\npattern = [{ spec = 'ragged.txt' }]";
    let report = Pipeline::from_toml(text, folder.path()).unwrap().run(&control).unwrap();
    assert_names(&notices.0.lock().unwrap(), "`columns`");
    assert_names(&serde_json::to_string(&report).unwrap(), "`header = true`");
    assert_names(&report.into_result().unwrap_err().to_string(), "`header = true`");
}

#[test]
fn a_file_that_is_named_like_a_flag_keeps_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a; --columns 1,2 b.txt");
    fs::write(&path, RAGGED).unwrap();
    let notice = Pattern::open(&path).unwrap().notices().concat();
    assert_names(notice.split_once(path.to_str().unwrap()).unwrap().1, "`columns`");
    fs::write(&path, SIZED).unwrap();
    let error = Host::open(&path).unwrap_err().to_string();
    assert_names(error.strip_prefix(path.to_str().unwrap()).unwrap(), "`header = true`");
}
