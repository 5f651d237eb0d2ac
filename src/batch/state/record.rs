//! Small state files: a line with kind, version and checksum, then JSON.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, ErrorKind::NotFound};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::create_folder;
use crate::support::files::OutputFile;
use crate::support::{Control, Error, Result};

const VERSION: u32 = 1;
/// The start of every key. Shards of any release must merge, so neither this nor the rest of a key's text may change;
/// the test of `tests/fixtures/shards-v1` holds them all.
pub(in crate::batch) const KEY_SALT: &str = "0.1.0";

pub(in crate::batch) fn digest(bytes: impl AsRef<[u8]>) -> String {
    format!("{:016x}", xxh3_64(bytes.as_ref()))
}

pub(in crate::batch) fn digest_file(path: &Path, control: &Control) -> Result<String> {
    let mut file = BufReader::with_capacity(1 << 18, File::open(path).map_err(|error| Error::io(error, path))?);
    let mut hasher = Xxh3::new();
    loop {
        control.check()?;
        let bytes = file.fill_buf().map_err(|error| Error::io(error, path))?;
        if bytes.is_empty() {
            return Ok(format!("{:016x}", hasher.digest()));
        }
        hasher.update(bytes);
        let length = bytes.len();
        file.consume(length);
    }
}

pub(in crate::batch) trait Record: Serialize + DeserializeOwned {
    /// One word, which the file starts with.
    const KIND: &str;

    fn save(&self, path: &Path) -> Result<()> {
        let body = serde_json::to_string(self).map_err(|error| Error::io(error.into(), path))?;
        path.parent().map_or(Ok(()), create_folder)?;
        let text = format!("surfsplit {} {VERSION} {}\n{body}\n", Self::KIND, digest(&body));
        // A run that is being cancelled still takes its last checkpoint.
        let control = &Control::new();
        OutputFile::create(path, control)?.write_whole([text.as_bytes()], control)
    }

    /// A damaged record is as good as none, since its work can be done again. A newer one is an error.
    fn load(path: &Path, control: &Control) -> Result<Option<Self>> {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == NotFound => return Ok(None),
            bytes => bytes.map_err(|error| Error::io(error, path))?,
        };
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.trim_end().split_once('\n').unwrap_or_default();
        let record = match head.split_whitespace().collect::<Vec<_>>()[..] {
            ["surfsplit", kind, version, sum] if kind == Self::KIND && sum == digest(body) => match version.parse() {
                Ok(VERSION) => serde_json::from_str(body).ok(),
                Ok(newer) if newer > VERSION => {
                    return Err(Error::input(format!("has format version {newer}, and this program reads {VERSION}"))
                        .in_file(path)
                        .remedy("upgrade surfsplit, or use another output folder"));
                }
                _ => None,
            },
            _ => None,
        };
        if record.is_none() {
            control.notice(&format!("{} is damaged and is ignored", path.display()));
        }
        Ok(record)
    }
}
