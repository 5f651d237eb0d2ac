use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use num_bigint::BigUint;

use super::*;
use crate::graph::{Ids, Names};
use crate::support::{Control, ErrorKind};

const AWKWARD: [&str; 11] = [
    "a\tb",
    "say \"x\"",
    "two\nlines",
    "cr\r",
    "x,y",
    " pad ",
    "",
    "#1",
    "007",
    "Zürich\\",
    "longer than sixteen bytes",
];

fn named(names: &'static [&'static str]) -> IdReader {
    let read = move |range: std::ops::Range<u32>| {
        let mut ids = Names::default();
        range.for_each(|v| ids.push(names[v as usize]));
        Ok(Ids::Names(ids))
    };
    IdReader { vertices: names.len() as u32, read: Arc::new(read) }
}

/// The header, then the rows, as an independent reader sees them.
fn read_back(path: &Path, header: &[&str]) -> Vec<Vec<String>> {
    let output = Output::file(path).unwrap();
    let mut bytes = fs::read(path).unwrap();
    if output.compressed {
        bytes = zstd::decode_all(&bytes[..]).unwrap();
    }
    match output.format {
        TableFormat::Jsonl => serde_json::Deserializer::from_slice(&bytes)
            .into_iter::<serde_json::Value>()
            .map(|row| header.iter().map(|key| row.as_ref().unwrap()[key].as_str().unwrap().to_owned()).collect())
            .collect(),
        #[cfg(feature = "parquet")]
        TableFormat::Parquet => {
            use ::parquet::file::reader::{FileReader, SerializedFileReader};
            use ::parquet::record::Field;
            let text = |(name, field): (&String, &Field), expected: &&str| {
                assert_eq!(name, expected);
                if let Field::Str(text) = field { text.clone() } else { field.to_string() }
            };
            let file = SerializedFileReader::new(bytes::Bytes::from(bytes)).unwrap();
            let rows = file.get_row_iter(None).unwrap();
            rows.map(|row| row.unwrap().get_column_iter().zip(header).map(|(f, name)| text(f, name)).collect())
                .collect()
        }
        format => {
            let delimiter = if format == TableFormat::Tsv { b'\t' } else { b',' };
            let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).from_reader(&bytes[..]);
            assert_eq!(reader.headers().unwrap(), header);
            reader.records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
        }
    }
}

fn file_names() -> impl Iterator<Item = &'static str> {
    let text = ["t.tsv", "t.csv", "t.jsonl", "t.TSV.ZST", "t.csv.zst", "t.jsonl.zst"];
    text.into_iter().chain(cfg!(feature = "parquet").then_some("t.parquet"))
}

#[test]
fn awkward_ids_round_trip_in_every_format() {
    let folder = tempfile::tempdir().unwrap();
    let header = ["left\t\"", "right"];
    let count = AWKWARD.len() as u32;
    let rows: Vec<u32> = (0..count).flat_map(|v| [v, count - 1 - v]).collect();
    let expected: Vec<Vec<_>> = rows.chunks(2).map(|row| row.iter().map(|&v| AWKWARD[v as usize]).collect()).collect();
    for path in file_names().map(|name| folder.path().join(name)) {
        let output = Output::file(&path).unwrap();
        let columns = header.map(Column::text);
        let mut listing = TableWriter::with_ids(&output, &columns, Some(named(&AWKWARD)), &Control::new()).unwrap();
        listing.write_vertices(&rows).unwrap();
        assert_eq!(listing.finish().unwrap(), u64::from(count));
        assert_eq!(read_back(&path, &header), expected, "{path:?}");

        let mut table = TableWriter::create(&output, &columns, &Control::new()).unwrap();
        expected.iter().for_each(|row| table.write_row(row.iter().map(|cell| Cell::Text(cell))).unwrap());
        table.finish().unwrap();
        assert_eq!(read_back(&path, &header), expected, "{path:?}");
    }
}

#[test]
fn counts_of_any_size_and_empty_tables_round_trip() {
    let folder = tempfile::tempdir().unwrap();
    let fits = BigUint::from(i64::MAX as u64);
    let too_big = BigUint::from(7u8).pow(50);
    let columns = [Column::up_to("fits", &fits), Column::up_to("edge", &(&fits + 1u8)), Column::up_to("big", &too_big)];
    for path in file_names().map(|name| folder.path().join(name)) {
        let create = || TableWriter::create(&Output::file(&path).unwrap(), &columns, &Control::new()).unwrap();
        create().finish().unwrap();
        assert!(read_back(&path, &["fits", "edge", "big"]).is_empty());
        let mut table = create();
        table.write_row([Cell::Big(&fits), Cell::Number(1 << 63), Cell::Big(&too_big)]).unwrap();
        table.finish().unwrap();
        let expected = [fits.to_string(), (1u64 << 63).to_string(), too_big.to_string()];
        assert_eq!(read_back(&path, &["fits", "edge", "big"]), [expected]);
    }
}

#[test]
fn many_batches_keep_their_order_and_bytes_at_any_thread_count() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.tsv.zst");
    let ids = IdReader { vertices: 5000, read: Arc::new(|range| Ok(Ids::From(range.start + 1))) };
    let rows: Vec<u32> = (0..900_000u32).map(|i| i.wrapping_mul(2_654_435_761) % 5000).collect();
    let files = [(1, 3000), (2, 900_000), (5, 21)].map(|(threads, chunk)| {
        let columns = ["a", "b", "c"].map(Column::integer);
        let control = Control::new().threads(threads);
        let output = Output::file(&path).unwrap();
        let mut table = TableWriter::with_ids(&output, &columns, Some(ids.clone()), &control).unwrap();
        rows.chunks(chunk).for_each(|rows| table.write_vertices(rows).unwrap());
        table.finish().unwrap();
        fs::read(&path).unwrap()
    });
    assert!(files[0] == files[1] && files[0] == files[2]);
    let written = read_back(&path, &["a", "b", "c"]).into_iter().flatten().map(|id| id.parse::<u32>().unwrap() - 1);
    assert!(written.eq(rows));
}

#[test]
fn an_unfinished_table_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.tsv");
    fs::write(&path, "old").unwrap();
    let mut table = TableWriter::create(&Output::file(&path).unwrap(), &[Column::text("a")], &Control::new()).unwrap();
    table.write_row([Cell::Number(1)]).unwrap();
    table.flush().unwrap();
    drop(table);
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_full_disk_is_an_error_that_names_the_file() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let output = Output::file("t.tsv.zst").unwrap();
    let control = Control::new().threads(3);
    let ids = Some(named(&AWKWARD));
    let mut table = TableWriter::segment(Box::new(Full), false, &output, &[Column::text("a")], ids, &control).unwrap();
    let error = table.write_vertices(&vec![8; 2_000_000]).unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::Io(io::ErrorKind::StorageFull), output.path()));
}

#[test]
fn bad_names_and_inputs_are_refused() {
    for name in ["t.xlsx", "t.tsv.gz", "t.parquet.zst", "t.json"] {
        assert!(Output::file(name).is_err(), "{name}");
    }
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("host.csv");
    fs::write(&input, "a,b").unwrap();
    let alias = Output::file(folder.path().join(".").join("host.csv")).unwrap();
    assert!(alias.clone().apart_from(folder.path().join("other.csv")).is_ok());
    assert!(alias.apart_from(&input).unwrap_err().to_string().contains("overwrite an input"));
}
