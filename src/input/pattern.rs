//! Reading a [`Pattern`] from a spec or a file.

use std::path::Path;
use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};

use super::options::ReadOptions;
use super::read::{finish_spec, open};
use super::spec::parse_spec;
use crate::graph::RawGraph;
use crate::pattern::Pattern;
use crate::support::{Control, Error, Observer, Result, Wording};

const SPEC_EXAMPLES: &str = "specs look like C6, P4, K2,3, W5, grid2x3, house, 2C3+K1 or 0-1,1-2";

impl Pattern {
    /// Reads a spec such as `C6`, `2C3+K1` or `0-1,1-2`, or else a file in any readable format.
    pub fn open(source: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(source, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with options for a file.
    pub fn open_with(source: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = source.as_ref();
        let (raw, notices) = match path.to_str().and_then(parse_spec) {
            Some(Ok(raw)) => with_notices(|control| finish_spec(raw, path, options, control))?,
            Some(Err(error)) if !path.is_file() => return Err(error),
            None if path != Path::new("-") && !path.exists() => {
                let error = Error::input("the pattern is neither a spec nor a file").in_file(path);
                return Err(error.remedy(SPEC_EXAMPLES));
            }
            _ => with_notices(|control| read_one(path, options, control))?,
        };
        Self::new(path.display().to_string(), &raw, notices).map_err(|error| error.in_file(path))
    }
}

/// Reads a spec, and never a file.
///
/// ```
/// let pattern: surfsplit::Pattern = "2C3+K1".parse()?;
/// assert_eq!(pattern.vertex_names().len(), 7);
/// assert!("Cargo.toml".parse::<surfsplit::Pattern>().is_err());
/// # Ok::<(), surfsplit::Error>(())
/// ```
impl FromStr for Pattern {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self> {
        let no_spec = || Error::input(format!("{spec:?} is not a spec")).remedy(SPEC_EXAMPLES);
        let raw = parse_spec(spec).ok_or_else(no_spec)??;
        let (raw, notices) =
            with_notices(|control| finish_spec(raw, Path::new(spec), &ReadOptions::default(), control))?;
        Self::new(spec.to_owned(), &raw, notices)
    }
}

fn read_one(path: &Path, options: &ReadOptions, control: &Control) -> Result<RawGraph> {
    let mut graphs = open(path, options, control)?;
    match (graphs.next().transpose()?, graphs.next().transpose()?) {
        (Some(raw), None) => Ok(raw),
        _ => Err(Error::input("a pattern's file must hold exactly one graph").in_file(path)),
    }
}

/// The result of `work`, and the notices that it gave, with their flags.
fn with_notices<T>(work: impl FnOnce(&Control) -> Result<T>) -> Result<(T, Vec<String>)> {
    #[derive(Default)]
    struct Notices(Mutex<Vec<String>>);
    impl Observer for Notices {
        fn notice(&self, message: &str) {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
        }
    }
    let notices = Arc::new(Notices::default());
    let mut control = Control::new().observer(notices.clone());
    control.wording = Wording::Flags;
    let result = work(&control)?;
    Ok((result, std::mem::take(&mut notices.0.lock().unwrap_or_else(PoisonError::into_inner))))
}
