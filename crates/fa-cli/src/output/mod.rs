//! The one place that writes results.
//!
//! An [`Output`] is buffered, and its errors name it. A file appears only when
//! [`Output::finish`] succeeds; until then the old file, if any, is untouched.

mod atomic;
pub mod interrupt;
pub mod progress;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use crate::error::{Error, Result, naming};

/// What messages call standard output.
pub const STDOUT: &str = "(standard output)";

const BUFFER: usize = 64 << 10;

/// Standard output or a file. Writes of 64 KB or more bypass the buffer.
pub struct Output {
    writer: BufWriter<Sink>,
    replacement: Option<atomic::Replacement>,
}

struct Sink {
    name: String,
    inner: Box<dyn Write + Send>,
    is_terminal: bool,
}

impl Output {
    pub fn stdout() -> Self {
        let is_terminal = io::stdout().is_terminal();
        Self::new(Sink { name: STDOUT.into(), inner: raw_stdout(), is_terminal }, None)
    }

    /// The file at `path`, or standard output for `-`.
    pub fn create(path: &Path) -> Result<Self> {
        if path == Path::new("-") || path == Path::new("/dev/stdout") {
            return Ok(Self::stdout());
        }
        let name = path.display().to_string();
        let (file, replacement) = atomic::create(path).map_err(|error| {
            let help = match error.kind() {
                io::ErrorKind::NotFound => "create its folder first",
                _ => "name a file in a folder that you can write to",
            };
            Error::from(error).in_file(&name).help(help)
        })?;
        let is_terminal = file.is_terminal();
        Ok(Self::new(Sink { name, inner: Box::new(file), is_terminal }, replacement))
    }

    /// The file of an `-o` option, or standard output without one.
    pub fn to(path: Option<&Path>) -> Result<Self> {
        path.map_or_else(|| Ok(Self::stdout()), Self::create)
    }

    fn new(sink: Sink, replacement: Option<atomic::Replacement>) -> Self {
        Self { writer: BufWriter::with_capacity(BUFFER, sink), replacement }
    }

    /// Whether a person is watching, so that a streaming command should flush as it goes.
    pub fn is_terminal(&self) -> bool {
        self.writer.get_ref().is_terminal
    }

    /// Flushes, and puts a file in its place. Without this call the file is discarded.
    ///
    /// A pipe that is found closed only now is no error, so the command's verdict stands.
    pub fn finish(mut self) -> Result<()> {
        match self.writer.flush() {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            flushed => flushed?,
        }
        let Some(replacement) = self.replacement.take() else { return Ok(()) };
        replacement
            .commit()
            .map_err(|error| Error::from(error).in_file(&self.writer.get_ref().name))
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            progress::clear();
        }
        self.inner.write(bytes).map_err(|error| naming(&self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush().map_err(|error| naming(&self.name, error))
    }
}

/// Standard output without the line buffer that `io::Stdout` puts before it.
fn raw_stdout() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(descriptor));
    }
    Box::new(io::stdout())
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    fn started(path: &Path) -> Output {
        let mut out = Output::create(path).unwrap();
        out.write_all(b"new").unwrap();
        out.flush().unwrap();
        out
    }

    #[test]
    fn an_unfinished_file_leaves_no_trace() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        fs::write(&path, "old").unwrap();
        drop(started(&path));
        drop(started(&folder.path().join("other")));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn replacing_keeps_the_mode_and_the_link() {
        let folder = tempfile::tempdir().unwrap();
        let (path, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&path, "old").unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o751)).unwrap();
        symlink("file", &link).unwrap();
        started(&link).finish().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o751);
        assert!(link.is_symlink());
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_reported() {
        let mut out = Output::create(Path::new("/dev/full")).unwrap();
        out.write_all(b"new").unwrap();
        assert_eq!(out.finish().unwrap_err().to_string(), "/dev/full: No space left on device");
    }
}
