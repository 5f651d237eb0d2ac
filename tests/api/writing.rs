//! Tables and hosts, written to the caller's own writers.

use std::error::Error;
use std::fs;
use std::io::{self, BufWriter, Cursor};
use std::sync::{Arc, Mutex};

use surfsplit::{Column, Control, ErrorKind, Format, GraphBuilder, Host, Output, Query, Sheet, TableWriter};

#[test]
fn a_writer_gets_the_bytes_of_a_file_and_is_given_back() {
    let folder = tempfile::tempdir().unwrap();
    let host = Host::open("grid12x12").unwrap();
    let list = |output: Output| {
        let mut sheet = Sheet::new(&output, &Control::new().threads(3));
        sheet.list(&Query::new("3K2".parse().unwrap()), &host, Some(100_000)).unwrap();
        assert_eq!(sheet.finish().unwrap(), 100_000);
    };
    for extension in ["tsv", "csv", "jsonl"].into_iter().chain(cfg!(feature = "parquet").then_some("parquet")) {
        let path = folder.path().join("copies").with_extension(extension);
        list(Output::file(&path).unwrap());
        let shared = Arc::new(Mutex::new(BufWriter::new(Vec::new())));
        list(Output::writer(shared.clone()).format(extension.parse().unwrap()));
        let writer = Arc::into_inner(shared).unwrap().into_inner().unwrap();
        assert!(*writer.get_ref() == fs::read(path).unwrap(), "{extension}");
    }
}

#[test]
fn a_writer_gets_a_host_as_a_file_does() {
    let folder = tempfile::tempdir().unwrap();
    let control = Control::new();
    let builder = GraphBuilder::new(3).edges([[0, 1], [1, 2], [2, 0]]).vertex_labels(["=A1", "b", "c"]);
    let host = builder.host(&control).unwrap();
    for format in [Format::Csv, Format::Off, Format::Ply, Format::GraphMl, Format::PlanarCode] {
        let path = folder.path().join("host");
        host.write(&path, Some(format), &control).unwrap();
        let mut writer = BufWriter::new(Vec::new());
        host.write_to(&mut writer, format, &control).unwrap();
        assert_eq!(*writer.get_ref(), fs::read(path).unwrap(), "{format}");
    }
}

#[test]
fn a_writers_failure_is_the_errors_source() {
    let control = Control::new();
    let small = || Cursor::new([0; 2]);
    let table = TableWriter::create(&Output::writer(Arc::new(Mutex::new(small()))), &[Column::text("town")], &control);
    for error in [table.unwrap_err(), Host::open("K4").unwrap().write_to(small(), Format::Csv, &control).unwrap_err()] {
        assert_eq!((error.kind(), error.file()), (ErrorKind::Io(io::ErrorKind::WriteZero), None));
        let clone = error.clone();
        let source: &io::Error = clone.source().unwrap().downcast_ref().unwrap();
        assert_eq!((source.kind(), source.to_string()), (io::ErrorKind::WriteZero, error.to_string()));
    }
    assert!(Host::from_edges(1, [[0, 1]]).unwrap_err().source().is_none());
}

#[test]
fn a_poisoned_writer_is_an_error() {
    let shared = Arc::new(Mutex::new(Vec::new()));
    let poison = || {
        let _held = shared.lock();
        panic!("while the writer is held");
    };
    assert!(std::panic::catch_unwind(poison).is_err());
    let error = TableWriter::create(&Output::writer(shared), &[Column::text("town")], &Control::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io(io::ErrorKind::Other));
}
