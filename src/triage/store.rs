//! The folder in which campaigns keep what they find. `docs/store.md` describes its format.
//!
//! Every change is made under a lock, written in a staging folder, synced, and moved into place by one
//! rename. So campaigns can share a store, and a kill or a full disk leaves it as it was before the change.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::report::{File, Record};

/// The version of the layout and of the JSON files in it.
const FORMAT: u32 = 1;

const RECORD: &str = "finding.json";

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot write to the store at {}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
    #[error("{} has store format {found}, and this oxidiff knows only format {FORMAT}", path.display())]
    Newer { path: PathBuf, found: u32 },
    #[error("{} does not say a store's format: {cause}", path.display())]
    Foreign { path: PathBuf, cause: serde_json::Error },
}

#[derive(Serialize, Deserialize)]
struct Marker {
    format: u32,
}

#[derive(Clone, Debug)]
pub struct Store {
    root: PathBuf,
}

/// The right to change a store, until it is dropped.
struct Writer {
    _lock: fs::File,
    staging: PathBuf,
}

impl Store {
    pub const DEFAULT_ROOT: &str = "triage/runs";

    /// Opens the store at `root`, or starts one there.
    pub fn open(root: &Path) -> Result<Store, StoreError> {
        let store = Store { root: root.to_owned() };
        let path = root.join("store.json");
        match fs::read(&path).map(|bytes| serde_json::from_slice(&bytes)) {
            Ok(Ok(Marker { format })) if format > FORMAT => {
                return Err(StoreError::Newer { path, found: format });
            }
            Ok(Err(cause)) => return Err(StoreError::Foreign { path, cause }),
            // Written each time, so that a store which cannot be written to is refused before the work is done.
            Ok(Ok(_)) | Err(_) => {
                store.change(&path, |writer| writer.file(&path, &pretty(&Marker { format: FORMAT })?))?
            }
        }
        Ok(store)
    }

    /// Keeps a cluster's case, unless a better one is there. Gives the folder, and the record that it now holds.
    pub fn keep_finding(
        &self,
        cluster: &str,
        record: Record,
        mut files: Vec<File>,
    ) -> Result<(PathBuf, Record), StoreError> {
        let dir = self.root.join("findings").join(cluster);
        let kept = self.change(&dir, |writer| {
            let stored =
                fs::read(dir.join(RECORD)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
            let is_whole = files.iter().all(|(name, _)| dir.join(name).exists());
            if let Some(stored) = stored.filter(|stored| is_whole && !record.improves_on(stored)) {
                return Ok(stored);
            }
            // The record goes last: if the others were replaced without it, the next campaign replaces them again.
            files.push((RECORD, pretty(&record)?));
            writer.folder(&dir, &files).map(|()| record)
        })?;
        Ok((dir, kept))
    }

    /// Keeps one more program of the cluster in `dir`, as it was generated.
    pub fn keep_instance(&self, dir: &Path, name: &str, rust: &str) -> Result<(), StoreError> {
        let path = dir.join("instances").join(format!("{name}.rs"));
        self.change(&path, |writer| writer.file(&path, rust))
    }

    pub fn has_example(&self, bucket: &str) -> bool {
        self.root.join("buckets").join(bucket).exists()
    }

    pub fn keep_example(&self, bucket: &str, files: &[File]) -> Result<PathBuf, StoreError> {
        self.keep_folder(self.root.join("buckets").join(bucket), files)
    }

    /// Keeps a program on which oxidiff itself went wrong.
    pub fn keep_own_fault(&self, name: &str, files: &[File]) -> Result<PathBuf, StoreError> {
        self.keep_folder(self.root.join("own-faults").join(name), files)
    }

    /// Keeps a campaign's summary, in place of any earlier one of the same name.
    pub fn keep_campaign(&self, name: &str, summary: &impl Serialize) -> Result<(), StoreError> {
        let path = self.root.join("campaigns").join(format!("{name}.json"));
        self.change(&path, |writer| writer.file(&path, &pretty(summary)?))
    }

    fn keep_folder(&self, dir: PathBuf, files: &[File]) -> Result<PathBuf, StoreError> {
        self.change(&dir, |writer| writer.folder(&dir, files)).map(|()| dir)
    }

    fn change<T>(&self, path: &Path, change: impl FnOnce(&Writer) -> io::Result<T>) -> Result<T, StoreError> {
        let changed = Writer::lock(&self.root).and_then(|writer| change(&writer));
        changed.map_err(|cause| StoreError::Io { path: path.to_owned(), cause })
    }
}

impl Writer {
    fn lock(root: &Path) -> io::Result<Writer> {
        fs::create_dir_all(root)?;
        let lock = fs::File::create(root.join(".lock"))?;
        lock.lock()?;
        let staging = root.join(".staging");
        if staging.exists() {
            fs::remove_dir_all(&staging)?;
        }
        Ok(Writer { _lock: lock, staging })
    }

    fn stage(&self, name: &str, text: &str) -> io::Result<PathBuf> {
        fs::create_dir_all(&self.staging)?;
        let path = self.staging.join(name);
        let mut file = fs::File::create(&path)?;
        file.write_all(text.as_bytes())?;
        file.sync_all().map(|()| path)
    }

    fn file(&self, path: &Path, text: &str) -> io::Result<()> {
        publish(&self.stage("file", text)?, path)
    }

    /// A new folder appears whole. In one that is there already, each file is replaced whole.
    fn folder(&self, dir: &Path, files: &[File]) -> io::Result<()> {
        let staged: Vec<PathBuf> =
            files.iter().map(|(name, text)| self.stage(name, text)).collect::<io::Result<_>>()?;
        if !dir.exists() {
            return publish(&self.staging, dir);
        }
        staged.iter().zip(files).try_for_each(|(staged, (name, _))| publish(staged, &dir.join(name)))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // It is gone already if it became a finding's folder. If it cannot go, the next writer says so.
        let _ = fs::remove_dir_all(&self.staging);
    }
}

fn publish(staged: &Path, path: &Path) -> io::Result<()> {
    let parent = path.parent().unwrap_or(path);
    fs::create_dir_all(parent)?;
    fs::rename(staged, path)?;
    fs::File::open(parent)?.sync_all()
}

fn pretty(value: &impl Serialize) -> io::Result<String> {
    Ok(serde_json::to_string_pretty(value)? + "\n")
}
