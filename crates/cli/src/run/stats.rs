//! The line that `--stats` prints. The names in it need no escapes.

use std::time::Duration;

use powser::Report;

/// What is known of how a result was made.
pub enum Account {
    /// One algorithm ran on one back end.
    Method(Report),
    /// Only the report's bounds mean anything.
    Bounds(Report),
    Exact,
}

/// One line of JSON.
pub fn line(operation: &str, terms: usize, account: &Account, time: Duration) -> String {
    let details = match account {
        Account::Method(report) => method(report) + &bounds(report),
        Account::Bounds(report) => bounds(report),
        Account::Exact => "\"proved\":true".into(),
    };
    let seconds = time.as_secs_f64();
    format!("{{\"operation\":\"{operation}\",\"terms\":{terms},{details},\"seconds\":{seconds:?}}}")
}

fn method(report: &Report) -> String {
    let Report { backend, algorithm, path, blocks, block_size, block_transforms, .. } = report;
    format!(
        "\"backend\":\"{backend}\",\"algorithm\":\"{algorithm}\",\"path\":\"{path}\",\
         \"blocks\":{blocks},\"block_size\":{block_size},\"block_transforms\":{block_transforms},"
    )
}

fn bounds(report: &Report) -> String {
    format!(
        "\"error_estimate\":{},\"termwise_estimate\":{},\"proved\":{}",
        number(report.error_estimate),
        number(report.termwise_estimate),
        report.proved
    )
}

fn number(value: Option<f64>) -> String {
    value.filter(|value| value.is_finite()).map_or("null".into(), |value| format!("{value:?}"))
}
