//! A file's new contents, kept out of sight until they are complete.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempPath};

use super::access::{self, Identity};

/// Dropping it leaves no trace.
pub struct Draft {
    path: PathBuf,
    file: File,
    plan: Plan,
}

enum Plan {
    /// It has no name yet, so that even a killed process leaves nothing. It gets one to be renamed.
    NameAndRename,
    /// The file system has no nameless files.
    Rename(TempPath),
    /// No equal file can take the old one's place: that is a mount point, or is somebody else's.
    Overwrite,
}

impl Draft {
    /// An empty draft for `path`, open to the users that `path` is open to, and never to more.
    pub fn new(path: &Path) -> io::Result<Self> {
        let (folder, is_new) = (folder_of(path), !path.exists());
        if !access::is_mount_point(path) {
            let (file, plan) = match access::create_nameless(folder, is_new) {
                Some(file) => (file, Plan::NameAndRename),
                None => {
                    let created = hidden(folder, |name| access::create(name, is_new));
                    let (file, name) = created.map_err(in_folder)?.into_parts();
                    (file, Plan::Rename(name))
                }
            };
            if is_new || access::copy_rights(path, &file).is_ok() {
                return Ok(Self { path: path.into(), file, plan });
            }
        }
        // Overwriting reads the old contents, to put them back if it fails.
        OpenOptions::new().read(true).write(true).open(path)?;
        Ok(Self { path: path.into(), file: scratch(folder)?, plan: Plan::Overwrite })
    }

    /// Whether this will be another file than the old one.
    pub fn replaces(&self) -> bool {
        !matches!(self.plan, Plan::Overwrite)
    }

    /// Whether other names will go on showing the old contents.
    pub fn leaves_links_behind(&self) -> bool {
        self.replaces() && Identity::of_path(&self.path).is_some_and(|file| file.links > 1)
    }

    /// Lets `write` fill the draft.
    pub fn write(&self, write: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
        let permissions = self.file.metadata()?.permissions();
        write(&self.file)?;
        if !self.replaces() {
            return Ok(());
        }
        // A write by any user but root clears the setuid and setgid bits.
        access::set_permissions(&self.file, permissions)?;
        // Without this, a crash soon after the rename could leave an empty file.
        access::sync(&self.file)
    }

    /// Keeps what is needed to take `install` back.
    pub fn prepare_undo(&self) -> io::Result<Undo> {
        let path = self.path.clone();
        if !path.exists() {
            return Ok(Undo::Remove(path));
        }
        if self.replaces()
            && let Ok(link) = hidden(folder_of(&path), |name| fs::hard_link(&path, name))
        {
            return Ok(Undo::Rename(link.into_temp_path(), path));
        }
        Ok(Undo::Fill(copy_of(&path)?, path))
    }

    /// Gives the file its new contents, or fails and leaves it the old ones.
    pub fn install(self) -> io::Result<()> {
        let Self { path, file, plan } = self;
        let folder = folder_of(&path);
        let name = match plan {
            Plan::NameAndRename => {
                hidden(folder, |name| access::link(&file, name))?.into_temp_path()
            }
            Plan::Rename(name) => name,
            Plan::Overwrite => return overwrite(&path, &file),
        };
        match name.persist(&path).map_err(|failed| failed.error) {
            // Not every system tells of a mount point beforehand.
            Err(error) if error.kind() == ErrorKind::ResourceBusy => overwrite(&path, &file),
            // A folder may be writable and yet not readable, and the file is whole either way.
            renamed => renamed.map(|()| drop(File::open(folder).and_then(|open| open.sync_all()))),
        }
    }
}

/// The way back to a file's old state.
pub enum Undo {
    Remove(PathBuf),
    Rename(TempPath, PathBuf),
    Fill(File, PathBuf),
}

impl Undo {
    pub fn run(self) -> io::Result<()> {
        match self {
            Self::Remove(path) => fs::remove_file(path),
            Self::Rename(old, path) => old.persist(path).map_err(|failed| {
                let kept = failed.path.keep().unwrap_or_default();
                io::Error::other(format!(
                    "{}; its old contents are in {}",
                    failed.error,
                    kept.display()
                ))
            }),
            Self::Fill(old, path) => fill(&path, &old),
        }
    }
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Calls `make` with a hidden name in `folder` that is not yet taken.
fn hidden<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".powser-").make_in(folder, make)
}

fn in_folder(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot create a file in its folder: {error}"))
}

/// A private file without a name. The folder of a mount point need not be writable.
fn scratch(folder: &Path) -> io::Result<File> {
    tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile()).map_err(in_folder)
}

fn copy_of(path: &Path) -> io::Result<File> {
    let mut copy = scratch(folder_of(path))?;
    io::copy(&mut File::open(path)?, &mut copy)?;
    Ok(copy)
}

fn overwrite(path: &Path, new: &File) -> io::Result<()> {
    let old = copy_of(path)?;
    fill(path, new).map_err(|error| match fill(path, &old) {
        Ok(()) => error,
        Err(_) => io::Error::other(format!("{error}; the old contents are not restored")),
    })
}

/// The file is cut last, so that the old contents keep their room on a full disk.
fn fill(path: &Path, mut contents: &File) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    let permissions = file.metadata()?.permissions();
    contents.rewind()?;
    let len = io::copy(&mut contents, &mut file)?;
    file.set_len(len)?;
    // Only the owner can give back the setuid and setgid bits that the write has cleared.
    let _ = access::set_permissions(&file, permissions);
    access::sync(&file)
}
