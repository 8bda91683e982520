//! Writes that happen whole or not at all.
//!
//! Each is made in a staging folder of its own, synced, and moved into place by one rename. There is no lock,
//! which a cluster's file system may not have and a stopped process would hold.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

use tempfile::TempDir;

const STAGING: &str = ".staging-";

/// A staging folder of this age belongs to a process that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(60 * 60);

/// Writes or replaces the file `path`. `near` is a folder on the same file system.
pub fn file(near: &Path, path: &Path, contents: &[u8]) -> io::Result<()> {
    let staging = TempDir::with_prefix_in(STAGING, near)?;
    let staged = staging.path().join("file");
    write(&staged, contents)?;
    publish(&staged, path)
}

/// Makes the folder `dir`, unless another process has. The files' names may have folders in them.
pub fn folder(near: &Path, dir: &Path, files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> io::Result<()> {
    let staging = TempDir::with_prefix_in(STAGING, near)?;
    let staged = staging.path().join("folder");
    for (name, contents) in files {
        write(&staged.join(name), contents.as_ref())?;
    }
    sync_folder(&staged)?;
    tolerate(publish(&staged, dir), [ErrorKind::DirectoryNotEmpty, ErrorKind::AlreadyExists])
}

/// Clears away what killed processes left in `near`. What cannot go does no harm.
pub fn sweep(near: &Path) {
    for entry in fs::read_dir(near).into_iter().flatten().flatten().filter(is_staging) {
        let age = entry.metadata().and_then(|folder| folder.modified()).map(|time| time.elapsed());
        if matches!(age, Ok(Ok(age)) if age > ABANDONED_AFTER) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

pub fn is_staging(entry: &fs::DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(STAGING.as_bytes())
}

fn write(path: &Path, contents: &[u8]) -> io::Result<()> {
    fs::create_dir_all(parent(path))?;
    let mut file = fs::File::create(path)?;
    file.write_all(contents)?;
    file.sync_all()
}

fn publish(staged: &Path, path: &Path) -> io::Result<()> {
    let parent = parent(path);
    if !parent.exists() {
        fs::create_dir_all(parent)?;
        sync_folder(self::parent(parent))?;
    }
    fs::rename(staged, path)?;
    sync_folder(parent)
}

/// Some network file systems cannot, and have no need to.
fn sync_folder(dir: &Path) -> io::Result<()> {
    tolerate(fs::File::open(dir)?.sync_all(), [ErrorKind::InvalidInput, ErrorKind::Unsupported])
}

fn tolerate(result: io::Result<()>, kinds: [ErrorKind; 2]) -> io::Result<()> {
    result.or_else(|error| if kinds.contains(&error.kind()) { Ok(()) } else { Err(error) })
}

fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
