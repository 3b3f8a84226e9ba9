//! The line that shows a long run's stage.

#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::thread::sleep;
use std::time::Duration;

use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::{Run, command};

/// Long enough for the line to appear, if it is going to.
const WAIT: Duration = Duration::from_millis(1300);

/// Starts `inv` with a terminal as its standard error, and perhaps as its input.
fn on_terminal(is_typed: bool) -> (Child, File) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = openpt(flags).unwrap();
    unlockpt(&screen).unwrap();
    let terminal = || ioctl_tiocgptpeer(&screen, flags).unwrap();
    let mut command = command(".".as_ref(), "inv");
    if is_typed {
        command.stdin(terminal());
    }
    (command.stderr(terminal()).spawn().unwrap(), screen.into())
}

/// Gives the input, unless it is typed, and returns what is still to be read on the screen.
fn finish(mut child: Child, mut screen: File) -> String {
    match child.stdin.take() {
        Some(mut pipe) => pipe.write_all(b"4\n").unwrap(),
        None => screen.write_all(b"4\n\x04").unwrap(),
    }
    assert_eq!(Run::from(child.wait_with_output().unwrap()).values(), "0.25");
    let mut shown = Vec::new();
    // A terminal that nobody holds any more ends in an error.
    let _ = screen.read_to_end(&mut shown);
    String::from_utf8(shown).unwrap()
}

#[test]
fn a_long_run_shows_its_stage_and_wipes_it() {
    let (child, mut screen) = on_terminal(false);
    let mut first = [0; 20];
    screen.read_exact(&mut first).unwrap();
    assert!(matches!(first.strip_prefix(b"\r\rpowser: reading, "), Some([b'1'..=b'9'])));
    let rest = finish(child, screen);
    assert!(rest.ends_with("                    \r") && !rest.contains('\n'), "{rest:?}");
}

#[test]
fn waiting_for_the_keyboard_shows_nothing() {
    let (child, screen) = on_terminal(true);
    sleep(WAIT);
    assert_eq!(finish(child, screen).trim_end(), "4");
}

#[test]
fn a_long_run_without_a_terminal_shows_nothing() {
    let mut child = command(".".as_ref(), "inv").spawn().unwrap();
    sleep(WAIT);
    child.stdin.take().unwrap().write_all(b"4\n").unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.values().as_str(), run.stderr.as_str()), ("0.25", ""));
}
