//! One run: read the inputs, call the library, write the result.
//!
//! Whatever is wrong with the flags comes out before any input is waited for.

mod formula;
mod job;
mod operation;
mod progress;
mod stats;

use crate::args::Task;
use crate::failure::Result;

pub fn run(task: Task) -> Result<()> {
    match task {
        Task::Operation(args, sources) => operation::run(&args, &sources),
        Task::Formula(args, inputs) => formula::run(&args, &inputs),
    }
}
