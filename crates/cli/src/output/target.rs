//! Where output goes. Files are replaced whole, and all of them or none.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use super::{Printable, write_npy, write_text};
use crate::failure::{Failure, Result};
use crate::input::has_npy_name;

const TEMPORARY_PREFIX: &str = ".powser-";

#[derive(Debug)]
pub struct Target {
    name: String,
    npy: bool,
    place: Place,
}

#[derive(Debug, PartialEq)]
enum Place {
    Stdout,
    /// A device, a FIFO or an open descriptor, which cannot be replaced.
    Stream(PathBuf),
    /// A regular file, perhaps a new one. The path is absolute and free of links.
    File(PathBuf),
}

impl Target {
    /// Finds out what `path` is, so that a wrong one fails before the work is done.
    pub fn new(path: Option<&Path>) -> Result<Self> {
        let is_stdout =
            |path: &Path| ["-", "/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path);
        let Some(path) = path.filter(|path| !is_stdout(path)) else {
            return Ok(Self { name: "standard output".into(), npy: false, place: Place::Stdout });
        };
        let name = path.display().to_string();
        let place = locate(path).map_err(|error| Failure::from(error).at(&name))?;
        Ok(Self { name, npy: has_npy_name(path), place })
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.place == other.place
    }

    fn write<C: Printable>(&self, parts: &[&[C]], sink: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, sink);
        if self.npy {
            parts.iter().try_for_each(|values| write_npy(values, &mut out))?;
        } else {
            write_text(parts, &mut out)?;
        }
        out.flush()
    }

    fn blame(&self, error: io::Error) -> Failure {
        Failure::from(error).at(&self.name)
    }
}

fn locate(path: &Path) -> io::Result<Place> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => return Ok(Place::Stream(path.into())),
        // A rename would get round the file's own write protection.
        Ok(_) => drop(OpenOptions::new().write(true).open(path)?),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(error) if path.to_string_lossy().ends_with(std::path::is_separator) => {
            return Err(error);
        }
        Err(_) => {}
    }
    // Links are followed one by one, as the last may dangle. A loop has failed above.
    let mut path = std::path::absolute(path)?;
    loop {
        let folder = folder_of(&path).canonicalize()?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(Place::Stream(path));
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => {
                return Ok(Place::File(folder.join(path.file_name().ok_or(ErrorKind::NotFound)?)));
            }
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Writes each target's series. No file changes until everything has been written.
pub fn deliver<C: Printable>(outputs: &[(&Target, &[&[C]])]) -> Result<()> {
    let mut staged = Vec::new();
    for &(target, parts) in outputs {
        if let Place::File(path) = &target.place {
            let mut file = stage(path).map_err(|error| target.blame(error))?;
            target.write(parts, file.as_file_mut()).map_err(|error| target.blame(error))?;
            staged.push((target, path.as_path(), file));
        }
    }
    for &(target, parts) in outputs {
        let written = match &target.place {
            Place::File(_) => continue,
            Place::Stdout => target.write(parts, &mut io::stdout().lock()),
            Place::Stream(path) => (OpenOptions::new().append(true).open(path))
                .and_then(|mut stream| target.write(parts, &mut stream)),
        };
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(target.blame(error)),
            _ => {}
        }
    }
    commit(staged)
}

/// An empty file beside `path`, with the permissions that `path` has or would get.
fn stage(path: &Path) -> io::Result<NamedTempFile> {
    let create = |name: &Path| File::create_new(name);
    let file = Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder_of(path), create)?;
    if let Ok(old) = fs::metadata(path) {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only some users may give a file away, so each is worth no more than a try.
            let _ = fchown(file.as_file(), None, Some(old.gid()));
            let _ = fchown(file.as_file(), Some(old.uid()), None);
        }
        file.as_file().set_permissions(old.permissions())?;
    }
    Ok(file)
}

/// Renames the staged files into place, and puts back the earlier ones if a later one fails.
fn commit(mut staged: Vec<(&Target, &Path, NamedTempFile)>) -> Result<()> {
    let Some((target, path, file)) = staged.pop() else { return Ok(()) };
    let backup = if staged.is_empty() || !path.exists() {
        None
    } else {
        let keep =
            |name: &Path| fs::hard_link(path, name).or_else(|_| fs::copy(path, name).map(drop));
        let backup = Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder_of(path), keep);
        Some(backup.map_err(|error| target.blame(error))?)
    };
    file.persist(path).map_err(|failed| target.blame(failed.error))?;
    commit(staged).inspect_err(|_| match backup {
        Some(backup) => {
            drop(backup.into_temp_path().persist(path).map_err(|failed| failed.path.keep()))
        }
        None => drop(fs::remove_file(path)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_rename_undoes_the_one_before() {
        for old in [Some("old"), None] {
            let folder = tempfile::tempdir().unwrap();
            let paths = ["blocked", "first"].map(|name| folder.path().join(name));
            if let Some(old) = old {
                fs::write(&paths[1], old).unwrap();
            }
            let target = Target::new(None).unwrap();
            let staged = paths.iter().map(|path| (&target, path.as_path(), stage(path).unwrap()));
            let staged = staged.collect();
            fs::create_dir(&paths[0]).unwrap();

            assert!(commit(staged).is_err());
            assert_eq!(fs::read_to_string(&paths[1]).ok().as_deref(), old);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1 + old.iter().len());
        }
    }
}
