//! The one error type: what went wrong, where, and what to do about it.

use std::fmt;
use std::io;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::support::{Wording, visible};

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`], for callers that react to some and report the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, spec, option or config value is malformed, ambiguous or damaged.
    Input,
    /// The operating system refused a read or a write.
    Io(io::ErrorKind),
    /// A stated limit or the memory budget would be exceeded.
    Limit,
    /// The time limit passed before the answer was complete.
    Timeout,
    /// The caller cancelled the work.
    Cancelled,
    /// The program found its own work inconsistent. This is a bug, and there is no answer.
    Internal,
}

/// A failure, with its file, line or offset, cause and remedy where they are known.
///
/// Where it wraps another error, such as an [`io::Error`], that one is its [`source`](std::error::Error::source).
///
/// ```
/// use std::error::Error;
/// use std::io;
///
/// let error = surfsplit::Host::open_packed("absent.ssmap").unwrap_err();
/// let source = error.source().and_then(|source| source.downcast_ref::<io::Error>());
/// assert_eq!(source.map(io::Error::kind), Some(io::ErrorKind::NotFound));
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

/// Shared, so that an error can be cloned. It is only ever read, so a panic cannot leave it half changed.
type Source = Arc<AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>>;

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    file: Option<PathBuf>,
    place: Option<Place>,
    cause: String,
    remedy: Option<String>,
    source: Option<Source>,
    /// How it is displayed. The cause and the remedy are held with their flags.
    wording: Wording,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Line(u64),
    Offset(u64),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            file: None,
            place: None,
            cause: cause.into(),
            remedy: None,
            source: None,
            wording: Wording::Library,
        }))
    }

    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, cause)
    }

    pub(crate) fn limit(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    /// A broken invariant.
    #[cold]
    pub(crate) fn internal(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, format!("internal error: {cause}"))
            .remedy("please report this bug; another --engine may avoid it")
    }

    pub(crate) fn io(error: io::Error, file: &Path) -> Self {
        Self::from(error).in_file(file)
    }

    /// Names the file, unless a more exact one is named already.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.place.get_or_insert(Place::Line(line));
        self
    }

    pub(crate) fn at_offset(mut self, offset: u64) -> Self {
        self.0.place.get_or_insert(Place::Offset(offset));
        self
    }

    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    pub(crate) fn caused_by(mut self, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        self.0.source = Some(Arc::new(AssertUnwindSafe(Box::new(source))));
        self
    }

    pub(crate) fn worded(mut self, wording: Wording) -> Self {
        self.0.wording = wording;
        self
    }

    /// The message as the command prints it. Use this, and not `Display`, to store it or to put it in another message.
    pub(crate) fn with_flags(&self) -> String {
        self.clone().worded(Wording::Flags).to_string()
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if there is one.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line at fault, from 1, if the file is text.
    pub fn line(&self) -> Option<u64> {
        match self.0.place {
            Some(Place::Line(line)) => Some(line),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // One of ours may have come through a reader or a writer.
        error
            .downcast()
            .unwrap_or_else(|error| Self::new(ErrorKind::Io(error.kind()), error.to_string()).caused_by(error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{}: ", visible(&file.to_string_lossy()))?;
        }
        match self.0.place {
            Some(Place::Line(line)) => write!(f, "line {line}: ")?,
            Some(Place::Offset(offset)) => write!(f, "byte {offset}: ")?,
            None => {}
        }
        let message = match &self.0.remedy {
            Some(remedy) => &format!("{}; {remedy}", self.0.cause),
            None => &self.0.cause,
        };
        // A cause may quote the file, and ends up on a terminal.
        f.write_str(&visible(&self.0.wording.apply(message)))
    }
}

/// This is what `unwrap` and a failed `main` print, so it is worded as `Display` is.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.0.kind)
            .field("message", &self.to_string())
            .field("source", &std::error::Error::source(self))
            .finish()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| &*source.0 as _)
    }
}
