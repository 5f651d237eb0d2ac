//! Where a written graph goes: a file that appears when whole, perhaps compressed, or a stream.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::input::stream::Compression;
use crate::support::files::OutputFile;
use crate::support::{Control, Error, Result};

/// A buffered stream of bytes.
pub(super) type Out<'a> = BufWriter<&'a mut dyn Write>;

/// About how long a file will be, for showing progress.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    Lines(u64),
    Bytes(u64),
    Unknown,
}

/// Gives `fill` the stream to the file, or to standard output for `-`.
pub(super) fn write_file(
    path: &Path,
    extent: Extent,
    control: &Control,
    fill: &mut dyn FnMut(&mut Out) -> Result<()>,
) -> Result<()> {
    let mut file = OutputFile::create_or_stdout(path, control)?;
    let written = compressed(&mut file, path, &mut |stream| write_stream(stream, extent, control, fill));
    written.map_err(|error| if path == Path::new("-") { error } else { error.in_file(path) })?;
    file.commit()
}

/// Gives `fill` a buffer in front of `stream`, and flushes both.
pub(super) fn write_stream(
    stream: &mut dyn Write,
    extent: Extent,
    control: &Control,
    fill: &mut dyn FnMut(&mut Out) -> Result<()>,
) -> Result<()> {
    let mut watched = Watched { stream, extent, done: 0, control };
    let mut out: Out = BufWriter::with_capacity(CHUNK, &mut watched);
    fill(&mut out)?;
    out.flush()?;
    drop(out);
    watched.finish();
    Ok(())
}

/// The slowest compressor takes a tenth of a second for this many bytes.
const CHUNK: usize = 1 << 18;

/// Checks the control and reports progress before each chunk is compressed.
struct Watched<'a> {
    stream: &'a mut dyn Write,
    extent: Extent,
    done: u64,
    control: &'a Control,
}

impl Watched<'_> {
    fn finish(&self) {
        if let Extent::Lines(total) | Extent::Bytes(total) = self.extent {
            self.control.progress("writing", total, total);
        }
    }
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.control.check().map_err(io::Error::other)?;
        let chunk = &bytes[..bytes.len().min(CHUNK)];
        self.stream.write_all(chunk)?;
        let (more, total) = match self.extent {
            Extent::Lines(total) => (memchr::memchr_iter(b'\n', chunk).count(), total),
            Extent::Bytes(total) => (chunk.len(), total),
            Extent::Unknown => return Ok(chunk.len()),
        };
        self.done += more as u64;
        self.control.progress("writing", self.done.min(total.saturating_sub(1)), total);
        Ok(chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

fn compressed(file: &mut dyn Write, path: &Path, fill: &mut dyn FnMut(&mut dyn Write) -> Result<()>) -> Result<()> {
    let finished = match Compression::of_path(path) {
        None => return fill(file),
        Some(Compression::Gzip) => {
            let mut encoder = flate2::write::GzEncoder::new(file, flate2::Compression::default());
            fill(&mut encoder)?;
            encoder.finish()
        }
        Some(Compression::Zstd) => {
            let mut encoder = zstd::Encoder::new(file, zstd::DEFAULT_COMPRESSION_LEVEL)?;
            encoder.include_checksum(true)?;
            fill(&mut encoder)?;
            encoder.finish()
        }
        Some(Compression::Xz) => {
            // Its tables take 32 MiB, which the shorter constructor panics without.
            let stream = liblzma::stream::Stream::new_easy_encoder(3, liblzma::stream::Check::Crc64);
            let stream = stream.map_err(|error| {
                Error::limit(format!("xz lacks memory: {error}")).remedy("write .zst").caused_by(error)
            })?;
            let mut encoder = liblzma::write::XzEncoder::new_stream(file, stream);
            fill(&mut encoder)?;
            encoder.finish()
        }
        Some(Compression::Bzip2) => {
            let mut encoder = bzip2::write::BzEncoder::new(file, bzip2::Compression::default());
            fill(&mut encoder)?;
            encoder.finish()
        }
    };
    Ok(finished.map(drop)?)
}

/// Writes the numbers with `separator` before each but the first.
pub(super) fn put_numbers(out: &mut Out, numbers: impl IntoIterator<Item = u64>, separator: u8) -> io::Result<()> {
    let mut digits = itoa::Buffer::new();
    for (at, number) in numbers.into_iter().enumerate() {
        if at > 0 {
            out.write_all(&[separator])?;
        }
        out.write_all(digits.format(number).as_bytes())?;
    }
    Ok(())
}

/// Writes a line of `prefix`, then the numbers with spaces between them.
pub(super) fn put_line(out: &mut Out, prefix: &str, numbers: impl IntoIterator<Item = u64>) -> io::Result<()> {
    out.write_all(prefix.as_bytes())?;
    put_numbers(out, numbers, b' ')?;
    out.write_all(b"\n")
}
