//! What happens to the files and pipes that output goes to.

#![cfg(unix)]

use crate::{command, shell};

/// What a script prints when it runs in an empty folder.
fn printed(script: &str) -> String {
    shell(tempfile::tempdir().unwrap().path(), script).values()
}

#[test]
fn a_failed_run_changes_no_file() {
    for failing in [
        "inv --coeffs 0 -o out",
        "sqrtrem --coeffs 4,2,1 -o out --remainder missing/remainder",
        "sqrtrem --coeffs 4,2,1 -o . --remainder out",
        #[cfg(target_os = "linux")]
        "sqrtrem --coeffs 4,2,1 --remainder out >/dev/full",
    ] {
        let script = format!("echo old >out; powser {failing}; echo $?; cat out; ls -A");
        assert_eq!(printed(&script), "1 old out", "{failing}");
    }
}

#[test]
fn a_write_that_stops_halfway_changes_no_file() {
    for trap in ["", "trap '' XFSZ;"] {
        let limited = format!("{trap} ulimit -f 1; powser inv --coeffs 1,-1 -n 9999 -o out");
        let script = format!("echo old >out; ({limited}); echo $?; cat out; ls -A");
        assert_eq!(printed(&script), "1 old out");
    }
}

#[test]
fn root_and_remainder_go_to_their_own_files() {
    let script = "echo old >r; powser sqrtrem --coeffs 4,2,1 -o g.NPY --remainder r
                  cat g.NPY | powser mul - r; ls -A";
    assert_eq!(printed(script), "3 3 g.NPY r");
}

#[test]
fn links_and_permissions_survive() {
    let script = "umask 022; echo 4 >old; chmod 600 old; ln -s old link; ln -s new dangling
                  powser inv link -o link; powser inv old -o dangling
                  cat old new; ls -l dangling link | cut -c1; ls -l old new | cut -c1-10";
    assert_eq!(printed(script), "0.25 4 l l -rw-r--r-- -rw-------");
}

#[test]
fn other_hard_links_are_announced() {
    let script = "echo old >a; ln a b; powser inv --coeffs 2 -o a 2>&1; cat a b
                  ln b c; powser sqrtrem --coeffs 3,2,1 -o b --remainder c 2>/dev/null; cat b c";
    let warning = "warning: a: its other hard links keep the old contents";
    assert_eq!(printed(script), format!("{warning} 0.5 old 1 1 2"));
}

#[test]
fn two_outputs_to_one_file_are_refused() {
    for args in [
        "--remainder s >>s",
        "--remainder link >>s",
        "-o s --remainder - >>s",
        "-o /dev/fd/3 --remainder s 3>>s",
        "-o s --stats 2>>s",
    ] {
        let script = format!(
            "echo old >s; ln -sf s link; powser sqrtrem --coeffs 4,2,1 {args}; echo $?; head -n 1 s"
        );
        assert_eq!(printed(&script), "2 old", "{args}");
    }
    let appended = "powser sqrtrem --coeffs 4,2,1 --remainder /dev/stderr >>s 2>&1; cat s";
    assert_eq!(printed(appended), "1 1 3");
}

#[test]
fn streams_are_written_in_place() {
    let script = "mkfifo fifo; { powser inv --coeffs 2 -o fifo || : >fifo; } & cat fifo
                  ls -l fifo | cut -c1
                  { echo a; powser inv --coeffs 4 -o /dev/stdout; echo b; } >log
                  powser inv --coeffs 8 -o /dev/fd/3 3>>log; cat log";
    assert_eq!(printed(script), "0.5 p a 0.25 b 0.125");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command(".".as_ref(), "inv --coeffs 1,-1 -n 1000000").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}
