//! Where a written graph goes: a file that appears when whole, perhaps compressed, or standard output.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::atomic_file::AtomicFile;
use crate::error::{Error, Result};
use crate::formats::input::Compression;

/// A buffered stream of bytes.
pub(super) type Out<'a> = BufWriter<&'a mut dyn Write>;

/// Gives `fill` the stream to the file, or to standard output for `-`.
pub(super) fn write_to(path: &Path, fill: &mut dyn FnMut(&mut Out) -> Result<()>) -> Result<()> {
    let mut buffered = |stream: &mut dyn Write| -> Result<()> {
        let mut out: Out = BufWriter::with_capacity(1 << 18, stream);
        fill(&mut out)?;
        Ok(out.flush()?)
    };
    if path == Path::new("-") {
        return buffered(&mut io::stdout().lock());
    }
    let mut write = || -> Result<()> {
        // Renaming over a device or a pipe would replace it.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()) {
            return compressed(&mut std::fs::File::options().write(true).open(path)?, path, &mut buffered);
        }
        let mut file = AtomicFile::create(path)?;
        compressed(&mut file, path, &mut buffered)?;
        file.commit()
    };
    write().map_err(|error: Error| error.in_file(path))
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
            let mut encoder = liblzma::write::XzEncoder::new(file, 3);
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
