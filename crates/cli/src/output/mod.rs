//! Writing results. Files change whole, and all of them or none.

mod access;
mod draft;
pub mod format;
mod signals;
mod target;

use std::fs::OpenOptions;
use std::io::{self, BufWriter, ErrorKind, Write};

pub use format::Printable;
pub use target::Target;

use crate::failure::{Failure, Result};
use draft::{Draft, Undo};
use signals::Postponed;
use target::Place;

type Sink<'a> = BufWriter<&'a mut dyn Write>;
type Contents<'a> = Box<dyn Fn(&mut Sink) -> io::Result<()> + 'a>;

/// A target, and what goes there.
pub struct Output<'a> {
    pub target: &'a Target,
    contents: Contents<'a>,
}

impl<'a> Output<'a> {
    pub fn series<C: Printable>(target: &'a Target, parts: &'a [&[C]]) -> Self {
        let contents: Contents = if target.is_npy {
            Box::new(|out| parts.iter().try_for_each(|values| format::write_npy(values, out)))
        } else {
            Box::new(|out| format::write_text(parts, out))
        };
        Self { target, contents }
    }

    fn write(&self, sink: &mut dyn Write) -> io::Result<()> {
        let mut out = Sink::with_capacity(1 << 16, sink);
        (self.contents)(&mut out)?;
        out.flush()
    }
}

/// Writes the outputs, and returns any warnings. No file changes until everything has been written.
pub fn deliver(outputs: &[Output]) -> Result<Vec<String>> {
    // A stream can block for ever, so these come before any signal is postponed.
    let mut files = Vec::new();
    for output @ Output { target, .. } in outputs {
        let written = match &target.place {
            Place::File(path) => {
                files.push((output, path));
                continue;
            }
            Place::Stdout => output.write(&mut io::stdout().lock()),
            Place::Stream(path) => (OpenOptions::new().append(true).open(path))
                .and_then(|mut stream| output.write(&mut stream)),
        };
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(target.blame(error)),
            _ => {}
        }
    }
    if files.is_empty() {
        return Ok(Vec::new());
    }
    let signals = Postponed::new()?;
    let mut drafts = Vec::new();
    for (output, path) in files {
        let draft = Draft::new(path).and_then(|draft| {
            draft.write(|file| output.write(&mut signals.watch(file)))?;
            signals.check().map(|()| draft)
        });
        drafts.push((output.target, draft.map_err(|error| output.target.blame(error))?));
    }
    let warnings = (drafts.iter().filter(|(_, draft)| draft.leaves_links_behind()))
        .map(|(target, _)| format!("{}: its other hard links keep the old contents", target.name))
        .collect();
    commit(drafts).map(|()| warnings)
}

/// Puts the drafts in place, and puts back the earlier files if a later one fails.
fn commit(mut drafts: Vec<(&Target, Draft)>) -> Result<()> {
    let Some((target, draft)) = drafts.pop() else { return Ok(()) };
    let undo = (!drafts.is_empty()).then(|| draft.prepare_undo()).transpose();
    let undo = undo.map_err(|error| target.blame(error))?;
    draft.install().map_err(|error| target.blame(error))?;
    commit(drafts).map_err(|failure| match undo.map(Undo::run) {
        Some(Err(error)) => {
            Failure::Data(format!("{failure}; and {} is not restored: {error}", target.name))
        }
        _ => failure,
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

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
            let drafts = paths.iter().map(|path| (&target, Draft::new(path).unwrap())).collect();
            fs::create_dir(&paths[0]).unwrap();

            assert!(commit(drafts).is_err());
            assert_eq!(fs::read_to_string(&paths[1]).ok().as_deref(), old);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1 + old.iter().len());
        }
    }
}
