//! Where output goes.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::access::{self, Identity};
use super::draft::{Draft, folder_of};
use crate::failure::{Failure, Result};
use crate::input::has_npy_name;

#[derive(Debug)]
pub struct Target {
    pub name: String,
    pub is_npy: bool,
    pub(super) place: Place,
    /// The file that is there now.
    identity: Option<Identity>,
    /// Whether a new file will take its name.
    is_replaced: bool,
}

#[derive(Debug, PartialEq)]
pub(super) enum Place {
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
            let (name, identity) = ("standard output".into(), Identity::of_stream(io::stdout()));
            return Ok(Self {
                name,
                is_npy: false,
                place: Place::Stdout,
                identity,
                is_replaced: false,
            });
        };
        let name = path.display().to_string();
        let blame = |error| Failure::from(error).at(&name);
        let place = locate(path).map_err(blame)?;
        let is_replaced = match &place {
            Place::File(path) => Draft::new(path).map_err(blame)?.replaces(),
            _ => access::check_writable(path).map(|()| false).map_err(blame)?,
        };
        let identity = Identity::of_path(path);
        Ok(Self { name, is_npy: has_npy_name(path), place, identity, is_replaced })
    }

    /// Whether writing to both would lose or mix up what one of them gets.
    pub fn collides_with(&self, other: &Self) -> bool {
        let is_harmless = self.is_replaced && other.is_replaced;
        self.place == other.place
            || (!is_harmless && (self.wipes(other.identity) || other.wipes(self.identity)))
    }

    /// Whether what goes to standard error is lost when this is written.
    pub fn wipes_stderr(&self) -> bool {
        self.wipes(Identity::of_stream(io::stderr()))
    }

    pub fn is_regular_file(&self) -> bool {
        matches!(self.place, Place::File(_)) || self.identity.is_some_and(|file| file.is_regular)
    }

    fn wipes(&self, file: Option<Identity>) -> bool {
        matches!(self.place, Place::File(_)) && file.is_some() && file == self.identity
    }

    pub(super) fn blame(&self, error: io::Error) -> Failure {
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
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
        {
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
