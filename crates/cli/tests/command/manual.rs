//! The examples in the manual and in `--help` do what they say.

#![cfg(unix)]

use std::fs;
use std::path::Path;

use crate::{Run, run, run_in, shell};

/// The pages that must have examples. Any others in `docs` may.
const PAGES: [&str; 2] = ["README.md", "command.md"];

#[test]
fn console_blocks_print_what_they_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    for path in docs.chain([root.join("README.md")]) {
        let (page, text) = (path.display(), fs::read_to_string(&path).unwrap());
        let folder = tempfile::tempdir().unwrap();
        let blocks =
            text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
        let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
        let needs_examples = PAGES.iter().any(|name| path.ends_with(name));
        assert!(!(needs_examples && examples.is_empty()), "{page} has no examples");
        for example in examples {
            let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
            let Run { status, stdout, stderr } = shell(folder.path(), line);
            assert_eq!((stdout + &stderr).trim_end(), expected.trim_end(), "{page}: {line}");
            assert_eq!(status == Some(0), !expected.starts_with("error:"), "{page}: {line}");
        }
    }
}

#[test]
fn the_examples_in_the_help_run() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f.txt"), "1\n2\n").unwrap();
    fs::write(folder.path().join("table.csv"), "a,b\n5,0.5\n7,0.25\n").unwrap();
    for name in ["f.npy", "g.npy"] {
        run_in(folder.path(), &format!("inv f.txt -o {name}"), "").values();
    }
    for help in [run("--help").stdout, run("expand --help").stdout] {
        let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  powser ")).collect();
        assert!(examples.len() >= 5);
        for example in examples {
            shell(folder.path(), example.trim().split("  ").next().unwrap()).values();
        }
    }
}

#[test]
fn each_operation_has_its_own_help() {
    let overview = run("--help").stdout;
    for op in powser::front::OPERATIONS {
        assert!(overview.contains(op.help), "{}", op.name());
        let help = run(&format!("{} --help", op.name())).stdout;
        assert!(help.starts_with(op.help) && help.contains(op.rule), "{help}");
        assert_eq!(help.contains("--exponent"), op.takes_exponent, "{help}");
    }
}
