//! Recognises and undoes compression.

use std::io::{self, Read};
use std::path::Path;

use super::Input;
use crate::support::{Error, Result};

/// The memory that an xz stream may ask for; `xz -9` needs 65 MiB.
const MAX_XZ_MEMORY: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gz" | "gzip" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstd),
            "xz" => Some(Self::Xz),
            "bz2" | "bzip2" => Some(Self::Bzip2),
            _ => None,
        }
    }

    fn of_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which parallel compressors start.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if rest.starts_with(b"1AY") || rest.starts_with(b"\x17rE") => {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }

    fn decoder(self, input: Input) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(input)),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(input)?),
            Self::Xz => {
                let stream = liblzma::stream::Stream::new_stream_decoder(MAX_XZ_MEMORY, liblzma::stream::CONCATENATED)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(input, stream))
            }
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(input)),
        })
    }
}

/// Undoes whatever compression the content shows, twice at most: downloads are often compressed again.
pub(crate) fn decompress(mut input: Input) -> Result<Input> {
    for _ in 0..2 {
        let Some(compression) = Compression::of_content(input.peek(8)?) else { break };
        let control = input.control().clone();
        input = Input::new(Decompressor { compression, decoder: compression.decoder(input)?, produced: 0 }, &control);
    }
    Ok(input)
}

/// Puts a decoder's complaints into a user's words.
struct Decompressor {
    compression: Compression,
    decoder: Box<dyn Read + Send>,
    produced: u64,
}

impl Read for Decompressor {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(into).map_err(|error| {
            if error.get_ref().is_some_and(|inner| inner.is::<Error>()) {
                return error;
            }
            let cause = format!("the {} stream is truncated or damaged ({error})", self.compression.name());
            let damage = Error::input(cause).at_offset(self.produced).remedy("copy or compress the file again");
            io::Error::other(damage.caused_by(error))
        })?;
        self.produced += count as u64;
        Ok(count)
    }
}
