//! What differs between systems: who may use a file, and which file a name means.

use std::fs::{self, File, OpenOptions, Permissions};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

/// What all the names and descriptors of one file share.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Identity {
    device: u64,
    inode: u64,
    pub links: u64,
    pub is_regular: bool,
}

#[cfg(unix)]
impl Identity {
    pub fn of_path(path: &Path) -> Option<Self> {
        fs::metadata(path).ok().map(Self::new)
    }

    pub fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok().map(Self::new)
    }

    fn new(file: fs::Metadata) -> Self {
        Self {
            device: file.dev(),
            inode: file.ino(),
            links: file.nlink(),
            is_regular: file.is_file(),
        }
    }
}

#[cfg(not(unix))]
impl Identity {
    pub fn of_path(_: &Path) -> Option<Self> {
        None
    }

    pub fn of_stream<S>(_: S) -> Option<Self> {
        None
    }
}

/// A file with a new name gets the usual rights. One that will replace another starts private.
#[cfg(unix)]
fn first_mode(is_new: bool) -> u32 {
    if is_new { 0o666 } else { 0o600 }
}

#[cfg_attr(not(unix), expect(unused_variables))]
pub fn create(path: &Path, is_new: bool) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    options.mode(first_mode(is_new));
    options.read(true).write(true).create_new(true).open(path)
}

/// Gives `new` the owner, group, permissions and extended attributes of `old`. On Linux, the ACL
/// is one of those.
pub fn copy_rights(old: &Path, new: &File) -> io::Result<()> {
    let wanted = fs::metadata(old)?;
    #[cfg(unix)]
    {
        let found = new.metadata()?;
        if (found.uid(), found.gid()) != (wanted.uid(), wanted.gid()) {
            fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
        }
        copy_attributes(old, new)?;
    }
    set_permissions(new, wanted.permissions())
}

/// Does nothing if they are right already, as only the owner may set them.
pub fn set_permissions(file: &File, wanted: Permissions) -> io::Result<()> {
    if file.metadata()?.permissions() == wanted { Ok(()) } else { file.set_permissions(wanted) }
}

/// Waits until the contents are on the disk, as far as the file system has that notion.
pub fn sync(file: &File) -> io::Result<()> {
    let synced = file.sync_all();
    // On macOS `sync_all` empties the drive's cache too, which a network share cannot do.
    #[cfg(unix)]
    let synced = synced.or_else(|error| match is_unsupported(&error) {
        true => Ok(rustix::fs::fsync(file)?),
        false => Err(error),
    });
    synced.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if matches!(error.raw_os_error(), Some(libc::ENOTSUP | libc::ENOTTY)) {
        return true;
    }
    matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
}

#[cfg(unix)]
fn copy_attributes(old: &Path, new: &File) -> io::Result<()> {
    use xattr::FileExt;

    // A file system without attributes fails to list them. `new` may have its folder's default ACL.
    for name in [xattr::list(old), new.list_xattr()].into_iter().flatten().flatten() {
        let copied = xattr::get(old, &name).and_then(|wanted| match wanted {
            _ if wanted == new.get_xattr(&name)? => Ok(()),
            Some(value) => new.set_xattr(&name, &value),
            None => new.remove_xattr(&name),
        });
        // The ACLs are named so. Some of the others are the kernel's alone to set.
        if name.as_encoded_bytes().starts_with(b"system.") {
            copied?;
        }
    }
    Ok(())
}

/// Asks without opening, since a FIFO's reader would take that for the output.
#[cfg_attr(not(unix), expect(unused_variables))]
pub fn check_writable(path: &Path) -> io::Result<()> {
    #[cfg(unix)]
    rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?;
    Ok(())
}

pub use system::{create_nameless, is_mount_point, link};

#[cfg(target_os = "linux")]
mod system {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, OFlags, StatxAttributes, StatxFlags};

    use super::*;

    /// A file to which `link` can give a name later.
    pub fn create_nameless(folder: &Path, is_new: bool) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, first_mode(is_new).into()).ok()?);
        Path::new(&descriptor_path(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    pub fn is_mount_point(path: &Path) -> bool {
        rustix::fs::statx(CWD, path, AtFlags::empty(), StatxFlags::empty())
            .is_ok_and(|found| found.stx_attributes.contains(StatxAttributes::MOUNT_ROOT))
    }

    fn descriptor_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use super::*;

    pub fn create_nameless(_: &Path, _: bool) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn is_mount_point(_: &Path) -> bool {
        false
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn only_a_missing_notion_of_sync_is_forgiven() {
        let forgiven = |code| is_unsupported(&io::Error::from_raw_os_error(code));
        assert!(
            [libc::ENOTSUP, libc::ENOTTY, libc::ENOSYS, libc::EINVAL].map(forgiven) == [true; 4]
        );
        assert!([libc::EIO, libc::ENOSPC, libc::EDQUOT].map(forgiven) == [false; 3]);
    }
}
