//! Reading from a pipe without waiting past the time limit.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use crate::support::{Control, Result};

/// Larger than the buffer inside [`io::Stdin`], which thus stays empty and hides nothing from `poll`.
const BUFFER: usize = 1 << 16;

/// Standard input, whose reads fail once the control says stop.
pub(crate) fn watched_stdin(control: &Control) -> Box<dyn Read + Send> {
    watched(io::stdin(), control)
}

/// A file, a pipe or a device for reading. Each is buffered, and none keeps its reader waiting against the control.
pub(crate) fn open_input(path: &Path, control: &Control) -> Result<Box<dyn Read + Send>> {
    if path.metadata()?.is_file() {
        return Ok(Box::new(BufReader::with_capacity(BUFFER, File::open(path)?)));
    }
    // Opening a named pipe waits for its writer.
    let path = path.to_owned();
    Ok(watched(control.wait_for(move || File::open(path), || ())??, control))
}

#[cfg(unix)]
fn watched(stream: impl Read + std::os::fd::AsRawFd + Send + 'static, control: &Control) -> Box<dyn Read + Send> {
    struct Watched<R>(R, Control);

    impl<R: Read + std::os::fd::AsRawFd> Read for Watched<R> {
        fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
            const PATIENCE_MILLISECONDS: i32 = 20;
            let mut wanted = libc::pollfd { fd: self.0.as_raw_fd(), events: libc::POLLIN, revents: 0 };
            loop {
                // SAFETY: the pointer is to one `pollfd`, as the count says.
                match unsafe { libc::poll(&mut wanted, 1, PATIENCE_MILLISECONDS) } {
                    0 => self.1.check().map_err(io::Error::other)?,
                    -1 if io::Error::last_os_error().kind() == io::ErrorKind::Interrupted => {}
                    // The read reports any other failure.
                    _ => return self.0.read(into),
                }
            }
        }
    }

    Box::new(BufReader::with_capacity(BUFFER, Watched(stream, control.clone())))
}

#[cfg(not(unix))]
fn watched(stream: impl Read + Send + 'static, _: &Control) -> Box<dyn Read + Send> {
    Box::new(BufReader::with_capacity(BUFFER, stream))
}
