//! Output files under signals, ACLs, mounts and other users.

#![cfg(target_os = "linux")]

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::{POWSER, run_in, shell};

const ACL: &str = "system.posix_acl_access";

/// Whether a command that needs privileges works here. A test that needs it ends if not.
fn is_allowed(command: &str) -> bool {
    let allowed = shell(".".as_ref(), command).status == Some(0);
    if !allowed {
        eprintln!("skipped, as `{command}` fails");
    }
    allowed
}

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

/// Runs `launcher` with the command as its arguments, and signals it in the midst of writing `out`.
fn interrupt(folder: &Path, launcher: &str, signal: Signal) -> ExitStatus {
    let script = format!("exec {launcher} {POWSER} inv --coeffs 1,-0.9999 -n 2000000 -o out");
    let mut child = Command::new("sh").args(["-c", &script]).current_dir(folder).spawn().unwrap();
    let written = |io: String| io.split_whitespace().nth(3).unwrap().parse::<u64>().unwrap();
    while written(fs::read_to_string(format!("/proc/{}/io", child.id())).unwrap()) < 1 << 16 {
        assert_eq!(child.try_wait().unwrap(), None);
        sleep(Duration::from_micros(200));
    }
    kill_process(Pid::from_child(&child), signal).unwrap();
    child.wait().unwrap()
}

#[test]
fn a_signal_leaves_one_whole_file() {
    let mut cases = [Signal::INT, Signal::TERM, Signal::HUP, Signal::KILL]
        .map(|signal| ("env --default-signal", signal))
        .to_vec();
    if is_allowed("unshare -m true") {
        // Without /proc the draft needs a name, as on a file system that has no nameless files.
        let hide_proc =
            r#"env --default-signal unshare -m sh -c 'mount -t tmpfs none /proc && exec "$@"' sh"#;
        cases.extend([(hide_proc, Signal::TERM), (hide_proc, Signal::HUP)]);
    }
    for (launcher, signal) in cases {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("out"), "old\n").unwrap();
        let status = interrupt(folder.path(), launcher, signal);
        assert_eq!(names(folder.path()), ["out"], "{signal:?}");
        // On a busy machine the signal can come too late.
        match fs::read_to_string(folder.path().join("out")).unwrap().lines().count() {
            1 => assert_eq!(status.signal(), Some(signal.as_raw())),
            lines => assert_eq!(lines, 2_000_000),
        }
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = tempfile::tempdir().unwrap();
    assert!(interrupt(folder.path(), "env --ignore-signal=HUP", Signal::HUP).success());
    assert_eq!(names(folder.path()), ["out"]);
}

/// `user::rw, user:1234:rw, group::-, mask::rw, other::-`, as the kernel stores it.
fn shared_with_one_user() -> Vec<u8> {
    let entries = [(1, 6, !0), (2, 6, 1234), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
    let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    [2u32].into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
}

#[test]
fn a_replaced_file_keeps_its_acl_and_gains_none() {
    let folder = tempfile::tempdir().unwrap();
    let [shared, plain] = ["shared", "plain"].map(|name| folder.path().join(name));
    for path in [&shared, &plain] {
        fs::write(path, "old").unwrap();
        fs::set_permissions(path, Permissions::from_mode(0o640)).unwrap();
    }
    let acl = shared_with_one_user();
    if let Err(error) = xattr::set(&shared, ACL, &acl).and(xattr::set(&shared, "user.note", b"x")) {
        return eprintln!("skipped, as the file system lacks attributes: {error}");
    }
    run_in(folder.path(), "inv --coeffs 2 -o shared", "").values();
    assert_eq!(xattr::get(&shared, ACL).unwrap().as_ref(), Some(&acl));
    assert_eq!(xattr::get(&shared, "user.note").unwrap().unwrap(), b"x");

    xattr::set(folder.path(), "system.posix_acl_default", &acl).unwrap();
    run_in(folder.path(), "sqrtrem --coeffs 4,2,1 -o plain --remainder new", "").values();
    assert_eq!(xattr::get(&plain, ACL).unwrap(), None);
    assert_eq!(plain.metadata().unwrap().mode() & 0o777, 0o640);
    assert_eq!(xattr::get(folder.path().join("new"), ACL).unwrap(), Some(acl));
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_the_input_is_read() {
    for place in ["/proc/out", "/sys/out", "/dev/fd/999"] {
        run_in(".".as_ref(), &format!("inv missing -o {place}"), "").assert_fails(1, place);
    }
}

#[test]
fn a_folder_named_fd_is_an_ordinary_one() {
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    let script = "mkdir fd; powser inv --coeffs 2 -o fd/1; powser inv --coeffs 4 -o fd/1; cat fd/1";
    assert_eq!(shell(folder.path(), script).values(), "0.25");
}

#[test]
fn a_mounted_file_is_overwritten_or_left_whole() {
    if !is_allowed("unshare -m true") {
        return;
    }
    let script = r#"mkdir small box; touch box/out; unshare -m sh -ec '
        mount -t tmpfs -o size=16k none small; echo "old and long" >small/real
        mount --bind box box; mount -o remount,bind,ro box; mount --bind small/real box/out
        "$POWSER" inv --coeffs 2 -o box/out; cat small/real
        "$POWSER" inv --coeffs 1,-1 -n 99999 -o box/out || echo $?; cat small/real
        "$POWSER" sqrtrem --coeffs 4,2,1 -o small/real --remainder box/out || echo $?'"#;
    assert_eq!(shell(tempfile::tempdir().unwrap().path(), script).values(), "0.5 1 0.5 2");
}

#[test]
fn another_users_file_keeps_its_owner() {
    let guest = "setpriv --reuid 1234 --regid 1234 --clear-groups";
    if !is_allowed(&format!("{guest} true")) {
        return;
    }
    let script = format!(
        "cp \"$POWSER\" command; chmod 755 command; echo old >out; chmod 666 out
         chmod 1777 .; {guest} ./command inv --coeffs 2 -o out; cat out; stat -c %u out
         chown 1234 out; powser inv --coeffs 4 -o out; stat -c %u out
         chmod 755 .; {guest} ./command inv missing -o out 2>&1 | grep -c folder; cat out"
    );
    assert_eq!(shell(tempfile::tempdir().unwrap().path(), &script).values(), "0.5 0 1234 1 0.25");
}

#[test]
fn a_user_who_is_not_root_keeps_the_setgid_bit() {
    let guest = "setpriv --reuid 1234 --regid 1234 --clear-groups";
    let guest = if rustix::process::geteuid().is_root() { guest } else { "" };
    if !is_allowed(&format!("{guest} true")) {
        return;
    }
    let script = format!(
        "cp \"$POWSER\" command; chmod 755 command; chmod 777 .
         {guest} sh -c 'echo old >out; chmod 2750 out; ./command inv --coeffs 2 -o out'
         cat out; stat -c %a out"
    );
    assert_eq!(shell(tempfile::tempdir().unwrap().path(), &script).values(), "0.5 2750");
}
