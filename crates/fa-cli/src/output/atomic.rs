//! A file that appears whole or not at all.
//!
//! The bytes go to a temporary file beside the target, which is then renamed over it. An
//! existing target keeps its mode, and its owner where the system allows.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::interrupt::unfinished;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// The promise to rename a temporary file. Dropping it removes the file instead.
pub(super) struct Replacement {
    temporary: PathBuf,
    target: PathBuf,
    /// Set when there are old contents to lose, so the new ones must reach the disk first.
    to_sync: Option<File>,
}

/// Opens `path` for writing. A device or a pipe cannot be replaced, and is written directly.
pub(super) fn create(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let is_special = existing.as_ref().is_some_and(|metadata| !metadata.is_file());
    let Some(target) = follow_links(path).filter(|_| !is_special) else {
        return Ok((File::options().append(true).open(path)?, None));
    };

    let (file, temporary) = {
        let mut unfinished = unfinished();
        let folder = target.parent().unwrap_or(Path::new(""));
        let mut builder = tempfile::Builder::new();
        builder.prefix(".fa-").suffix(".tmp");
        let made = builder.make_in(folder, |path| create_new(path, existing.is_some()))?;
        let (file, temporary) = made.keep().map_err(|failure| failure.error)?;
        unfinished.push(temporary.clone());
        (file, temporary)
    };
    let mut replacement = Replacement { temporary, target, to_sync: None };
    if let Some(metadata) = existing {
        inherit(&file, &metadata)?;
        replacement.to_sync = Some(file.try_clone()?);
    }
    Ok((file, Some(replacement)))
}

/// The path that `path` stands for, or `None` if it names an open descriptor.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        let Ok(next) = fs::read_link(&path) else { break };
        path = path.parent().unwrap_or(Path::new("")).join(next);
    }
    Some(path)
}

fn create_new(path: &Path, private: bool) -> io::Result<File> {
    let mut options = File::options();
    // Nobody may open the copy of a private file before it has that file's mode.
    if private {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    options.write(true).create_new(true).open(path)
}

fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; others can still keep its group.
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

impl Replacement {
    pub(super) fn commit(self) -> io::Result<()> {
        if let Some(file) = &self.to_sync {
            file.sync_data()?;
        }
        let mut unfinished = unfinished();
        fs::rename(&self.temporary, &self.target)?;
        unfinished.retain(|path| *path != self.temporary);
        Ok(())
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        if let Some(index) = unfinished.iter().position(|path| *path == self.temporary) {
            let _ = fs::remove_file(unfinished.swap_remove(index));
        }
    }
}
