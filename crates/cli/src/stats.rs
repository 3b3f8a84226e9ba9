//! The line that `--stats` prints.

use std::time::Duration;

use powser::{Operation, Report};

/// One line of JSON. The names in it need no escapes.
pub fn line(operation: Operation, terms: usize, report: Option<&Report>, time: Duration) -> String {
    let (method, seconds) = (report.map(method).unwrap_or_default(), time.as_secs_f64());
    format!("{{\"operation\":\"{operation}\",\"terms\":{terms},{method}\"seconds\":{seconds:?}}}")
}

fn method(report: &Report) -> String {
    let Report { backend, algorithm, path, blocks, block_size, block_transforms, .. } = report;
    format!(
        "\"backend\":\"{backend}\",\"algorithm\":\"{algorithm}\",\"path\":\"{path}\",\
         \"blocks\":{blocks},\"block_size\":{block_size},\"block_transforms\":{block_transforms},\
         \"error_estimate\":{},\"termwise_estimate\":{},",
        number(report.error_estimate),
        number(report.termwise_estimate)
    )
}

fn number(value: Option<f64>) -> String {
    value.filter(|value| value.is_finite()).map_or("null".into(), |value| format!("{value:?}"))
}
