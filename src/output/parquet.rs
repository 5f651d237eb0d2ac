//! Batches as Parquet row groups.

use std::io;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, Encoding, LogicalType, Repetition, Type as Physical, ZstdLevel};
use parquet::column::writer::{ColumnCloseResult, ColumnWriter, get_column_writer};
use parquet::data_type::ByteArray;
use parquet::errors::ParquetError;
use parquet::file::properties::{WriterProperties, WriterPropertiesPtr};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, ColumnPath, Type};

use super::batch::Batch;
use super::column::Column;
use super::encoder::{Encoder, EncoderLimits};
use super::ids::{IdCache, IdReader};
use crate::support::files::OutputFile;
use crate::support::workers::InOrder;
use crate::support::{Error, Result};

/// One encoded chunk for each column.
type RowGroup = Vec<(Bytes, ColumnCloseResult)>;

pub(super) struct ParquetEncoder {
    file: SerializedFileWriter<OutputFile>,
    row_group_bytes: usize,
    workers: InOrder<Batch, RowGroup>,
}

impl ParquetEncoder {
    pub(super) fn new(
        sink: OutputFile,
        level: i32,
        columns: &[Column],
        ids: Option<IdReader>,
        limits: EncoderLimits,
    ) -> Result<Self> {
        let level = ZstdLevel::try_new(level.clamp(1, 22)).map_err(failure)?;
        let mut properties = WriterProperties::builder().set_compression(Compression::ZSTD(level));
        let mut fields = Vec::new();
        for Column { name, integer } in columns {
            let field = if *integer {
                let path = ColumnPath::new(vec![name.clone()]);
                properties = properties
                    .set_column_dictionary_enabled(path.clone(), false)
                    .set_column_encoding(path, Encoding::PLAIN);
                Type::primitive_type_builder(name, Physical::INT64)
            } else {
                Type::primitive_type_builder(name, Physical::BYTE_ARRAY).with_logical_type(Some(LogicalType::String))
            };
            fields.push(Arc::new(field.with_repetition(Repetition::REQUIRED).build().map_err(failure)?));
        }
        let schema = Type::group_type_builder("schema").with_fields(fields).build().map_err(failure)?;
        let properties = Arc::new(properties.build());
        let file = SerializedFileWriter::new(sink, Arc::new(schema), properties.clone()).map_err(failure)?;
        let columns = file.schema_descr().columns().to_vec();
        let workers = InOrder::new(limits.threads, move || {
            let columns = columns.clone();
            let properties = properties.clone();
            let unchanged = |id: &str, out: &mut Vec<u8>| {
                out.extend(id.bytes());
                false
            };
            let mut ids = ids.clone().map(|ids| IdCache::new(ids, Box::new(unchanged), limits.id_bytes));
            Box::new(move |batch| {
                (0..columns.len()).map(|index| encode(&batch, ids.as_mut(), &columns, index, &properties)).collect()
            })
        });
        Ok(Self { file, row_group_bytes: limits.row_group_bytes, workers })
    }
}

fn encode(
    batch: &Batch,
    ids: Option<&mut IdCache>,
    columns: &[ColumnDescPtr],
    index: usize,
    properties: &WriterPropertiesPtr,
) -> Result<(Bytes, ColumnCloseResult)> {
    let mut text = Vec::new();
    let mut bounds = vec![0];
    if let Some(ids) = ids {
        for &vertex in batch.vertices.iter().skip(index).step_by(columns.len()) {
            ids.append(vertex, &mut text)?;
            bounds.push(text.len());
        }
    }
    for cell in (index..batch.cells.len()).step_by(columns.len()) {
        text.extend_from_slice(batch.cells.get(cell as u32).as_bytes());
        bounds.push(text.len());
    }
    let text = Bytes::from(text);
    let cells = bounds.windows(2).map(|pair| pair[0]..pair[1]);
    let mut chunk = TrackedWrite::new(Vec::new());
    let pages = Box::new(SerializedPageWriter::new(&mut chunk));
    let mut writer = get_column_writer(columns[index].clone(), properties.clone(), pages);
    match &mut writer {
        ColumnWriter::Int64ColumnWriter(writer) => {
            let values: Option<Vec<i64>> = cells.map(|cell| str::from_utf8(&text[cell]).ok()?.parse().ok()).collect();
            let misfit = || Error::input(format!("a value in column `{}` is no 64-bit integer", columns[index].name()));
            writer.write_batch(&values.ok_or_else(misfit)?, None, None)
        }
        ColumnWriter::ByteArrayColumnWriter(writer) => {
            writer.write_batch(&cells.map(|cell| ByteArray::from(text.slice(cell))).collect::<Vec<_>>(), None, None)
        }
        _ => unreachable!("the schema has integers and text only"),
    }
    .map_err(failure)?;
    let closed = writer.close().map_err(failure)?;
    Ok((chunk.into_inner().map_err(failure)?.into(), closed))
}

fn append(file: &mut SerializedFileWriter<OutputFile>, chunks: RowGroup) -> Result<()> {
    let mut group = file.next_row_group().map_err(failure)?;
    for (bytes, closed) in chunks {
        group.append_column(&bytes, closed).map_err(failure)?;
    }
    group.close().map(drop).map_err(failure)
}

impl Encoder for ParquetEncoder {
    fn batch_bytes(&self) -> usize {
        self.row_group_bytes
    }

    fn push(&mut self, batch: Batch) -> Result<()> {
        self.workers.push(batch, &mut |chunks| append(&mut self.file, chunks))
    }

    fn flush(&mut self, last: Option<Batch>) -> Result<()> {
        self.workers.drain(last, &mut |chunks| append(&mut self.file, chunks))
    }

    fn commit(self: Box<Self>) -> Result<()> {
        self.file.into_inner().map_err(failure)?.commit()
    }
}

/// Keeps the kind of an I/O error, by which a full disk and a closed pipe are told.
fn failure(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => match cause.downcast::<io::Error>() {
            Ok(cause) => (*cause).into(),
            Err(cause) => io::Error::other(cause).into(),
        },
        error => io::Error::other(error).into(),
    }
}
