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

use crate::failure::{Result, warn};
use draft::Draft;
use signals::Postponed;
use target::Place;

/// A target and the series that go there.
pub type Output<'a, C> = (&'a Target, &'a [&'a [C]]);

/// Writes each target's series. No file changes until everything has been written.
pub fn deliver<C: Printable>(outputs: &[Output<C>]) -> Result<()> {
    // A stream can block for ever, so these come before any signal is postponed.
    let mut files = Vec::new();
    for &(target, parts) in outputs {
        let written = match &target.place {
            Place::File(path) => {
                files.push((target, parts, path));
                continue;
            }
            Place::Stdout => write(target, parts, &mut io::stdout().lock()),
            Place::Stream(path) => (OpenOptions::new().append(true).open(path))
                .and_then(|mut stream| write(target, parts, &mut stream)),
        };
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(target.blame(error)),
            _ => {}
        }
    }
    if files.is_empty() {
        return Ok(());
    }
    let signals = Postponed::new()?;
    let mut drafts = Vec::new();
    for (target, parts, path) in files {
        let draft = Draft::new(path).and_then(|draft| {
            write(target, parts, &mut signals.watch(draft.file()))?;
            draft.sync()?;
            signals.check().map(|()| draft)
        });
        drafts.push((target, draft.map_err(|error| target.blame(error))?));
    }
    commit(drafts)
}

fn write<C: Printable>(target: &Target, parts: &[&[C]], sink: &mut dyn Write) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    if target.is_npy {
        parts.iter().try_for_each(|values| format::write_npy(values, &mut out))?;
    } else {
        format::write_text(parts, &mut out)?;
    }
    out.flush()
}

/// Puts the drafts in place, and puts back the earlier files if a later one fails.
fn commit(mut drafts: Vec<(&Target, Draft)>) -> Result<()> {
    let Some((target, draft)) = drafts.pop() else { return Ok(()) };
    let other_links = draft.links_left_behind();
    let undo = (!drafts.is_empty()).then(|| draft.prepare_undo()).transpose();
    let undo = undo.map_err(|error| target.blame(error))?;
    draft.install().map_err(|error| target.blame(error))?;
    if let Err(failure) = commit(drafts) {
        if let Some(Err(error)) = undo.map(|undo| undo.run()) {
            warn(format_args!("{}: the old contents are not restored: {error}", target.name));
        }
        return Err(failure);
    }
    if other_links > 0 {
        warn(format_args!(
            "{}: its {other_links} other hard link(s) keep the old contents",
            target.name
        ));
    }
    Ok(())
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
