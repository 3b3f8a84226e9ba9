//! What calls do to the process around them. Each test runs alone, in a process of its own.
#![cfg(target_os = "linux")]
#![allow(unsafe_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;
use std::sync::mpsc;
use std::{env, fs, io, thread};

use powser::{Context, Options};
use rayon::ThreadPoolBuilder;

/// Long enough for threads and huge pages.
const N: usize = 1 << 19;

/// Runs the current test again in a fresh process with these variables, and there runs `test`.
fn alone(variables: &[(&str, &str)], test: impl FnOnce()) {
    if env::var_os("POWSER_TEST_ALONE").is_some() {
        // SAFETY: it only sets a timer, which ends a test that hangs.
        unsafe { libc::alarm(300) };
        return test();
    }
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", thread::current().name().unwrap()]).env("POWSER_TEST_ALONE", "1");
    let done = command.envs(variables.iter().copied()).output().unwrap();
    let printed = String::from_utf8_lossy(&done.stdout);
    assert!(done.status.success() && printed.contains("1 passed"), "{}: {printed}", done.status);
}

fn in_fork(test: impl FnOnce()) {
    let mut status = -1;
    // SAFETY: the child runs only `test` and exits, and `status` outlives the wait.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            libc::_exit(catch_unwind(AssertUnwindSafe(test)).is_err().into());
        }
        libc::waitpid(child, &raw mut status, 0);
    }
    assert_eq!(status, 0, "the child failed or hung");
}

/// Runs `test` while the process has a thread besides.
fn in_company(test: impl FnOnce()) {
    let (running, ended) = mpsc::channel::<()>();
    thread::spawn(move || ended.recv());
    test();
    drop(running);
}

fn context(threads: Option<usize>) -> Context<u64> {
    let mut context = Context::modular(998_244_353).unwrap();
    let options = Options::default();
    context.set_options(threads.map_or(options, |count| options.with_threads(count))).unwrap();
    context
}

/// Squares 1 / (1 - x).
fn square(context: &mut Context<u64>) {
    let (ones, mut out) = (vec![1; N / 2], vec![0; N / 2]);
    context.mul(&ones, &ones, &mut out).unwrap();
    assert!(out.into_iter().eq(1..=ones.len() as u64));
}

fn live_threads() -> usize {
    let name = |task: io::Result<fs::DirEntry>| fs::read(task.ok()?.path().join("comm")).ok();
    let names = fs::read_dir("/proc/self/task").unwrap().filter_map(name);
    names.filter(|name| !name.starts_with(b"powser-scout")).count()
}

#[test]
fn a_forked_child_computes_and_drops_the_contexts_of_its_parent() {
    alone(&[("RAYON_NUM_THREADS", "2")], || {
        let mut contexts = vec![context(None), context(Some(2))];
        contexts.iter_mut().for_each(square);
        in_fork(|| {
            contexts.iter_mut().for_each(square);
            in_fork(|| in_company(|| contexts.iter_mut().for_each(square)));
            contexts.clear();
            square(&mut context(Some(2)));
        });
        contexts.iter_mut().for_each(square);
    });
}

#[test]
fn a_forked_child_keeps_out_of_a_pool_that_only_the_host_had_used() {
    alone(&[], || {
        ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
        in_fork(|| square(&mut context(None)));
        in_fork(|| in_company(|| square(&mut context(None))));
    });
}

#[test]
fn a_global_pool_that_failed_to_start_is_done_without() {
    alone(&[], || {
        let refuse = |_| Err(io::Error::other("no threads"));
        ThreadPoolBuilder::new().spawn_handler(refuse).build_global().unwrap_err();
        square(&mut context(None));
    });
}

#[test]
fn the_size_of_the_host_s_global_pool_is_kept_to() {
    alone(&[("RAYON_NUM_THREADS", "5")], || {
        ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
        rayon::broadcast(|_| ());
        let before = live_threads();
        square(&mut context(None));
        assert_eq!(live_threads(), before);
    });
}

#[test]
fn contexts_share_their_threads() {
    alone(&[], || {
        let (before, mut contexts) = (live_threads(), [Some(3); 4].map(context));
        contexts.iter_mut().for_each(square);
        assert!(live_threads() <= before + 3);
    });
}

/// Whether the middle of `values` has this flag: `hg` asks for huge pages, and `nh` forbids them.
fn has_flag(values: &[f64], flag: &str) -> bool {
    let address = values[values.len() / 2..].as_ptr().addr();
    let holds_address = |line: &str| {
        let (start, end) = line.split(' ').next()?.split_once('-')?;
        let [start, end] = [start, end].map(|bound| usize::from_str_radix(bound, 16).ok());
        Some((start?..end?).contains(&address))
    };
    let maps = fs::read_to_string("/proc/self/smaps").unwrap();
    let mut lines = maps.lines().skip_while(|line| holds_address(line) != Some(true));
    lines.find(|line| line.starts_with("VmFlags:")).unwrap().split(' ').any(|word| word == flag)
}

#[test]
fn only_powser_s_own_memory_gets_huge_pages() {
    alone(&[("POWSER_HUGE_PAGES", "1")], || {
        let mut out = vec![0.0; 2 * N];
        let pages = out.as_mut_ptr().map_addr(|address| address.next_multiple_of(1 << 16));
        // SAFETY: the range lies inside `out`, and this advice never changes its contents.
        let is_known = unsafe { libc::madvise(pages.cast(), 12 * N, libc::MADV_NOHUGEPAGE) } == 0;
        Context::new().inv(&[0.0], &mut out).unwrap_err();
        Context::new().mul(&[1.0], &[1.0], &mut out).unwrap();
        assert_eq!((has_flag(&out, "nh"), has_flag(&out, "hg")), (is_known, false));
        assert_eq!(has_flag(&powser::zeros(2 * N).unwrap(), "hg"), is_known);
    });
}

#[test]
fn huge_pages_can_be_turned_off() {
    alone(&[("POWSER_HUGE_PAGES", "0")], || {
        assert!(!has_flag(&powser::zeros(2 * N).unwrap(), "hg"));
    });
}
