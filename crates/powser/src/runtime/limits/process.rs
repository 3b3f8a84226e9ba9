//! The limits on this process alone: `ulimit -v` and `-d`, and `POWSER_MEMORY_LIMIT`.

use std::sync::LazyLock;

use super::system::resident_bytes;
use crate::Error;

/// What is left of `POWSER_MEMORY_LIMIT`, if that is set.
pub(super) fn left_of_setting() -> Result<Option<u64>, Error> {
    static SETTING: LazyLock<Result<Option<u64>, Error>> = LazyLock::new(|| {
        let text = std::env::var_os("POWSER_MEMORY_LIMIT").filter(|text| !text.is_empty());
        text.map(|text| text.to_str().and_then(parse_size).ok_or(Error::InvalidMemoryLimit))
            .transpose()
    });
    Ok(SETTING.clone()?.map(|limit| limit.saturating_sub(resident_bytes())))
}

/// Bytes, or a number with K, M, G or T for a power of 1,024, perhaps followed by B or iB.
fn parse_size(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let scaled = |(power, unit)| Some((text.strip_suffix(unit)?, power));
    let (number, power) = (1..).zip(['K', 'M', 'G', 'T']).find_map(scaled).unwrap_or((text, 0));
    let number = number.trim_end().parse::<f64>().ok().filter(|&number| number > 0.0)?;
    Some((number * 1024_f64.powi(power)) as u64)
}

/// Whether even a small allocation may fail.
#[cfg(target_os = "linux")]
pub(super) fn has_address_limit() -> bool {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().any(|limit| getrlimit(limit).current.is_some())
}

#[cfg(not(target_os = "linux"))]
pub(super) fn has_address_limit() -> bool {
    false
}

/// Tries it, which costs little as no page is touched. Unlike a sum of what is mapped, that also
/// counts what the allocator has got back and kept.
pub(super) fn can_allocate(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&mut trial);
    granted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_the_usual_units() {
        let sizes = ["500", "2k", "1.5G", " 3 MiB", "1TB", "1e6"].map(parse_size);
        assert_eq!(sizes, [500, 2048, 3 << 29, 3 << 20, 1 << 40, 1_000_000].map(Some));
        assert_eq!(["G", "-1", "0", "lots", "2X", "nan"].map(parse_size), [None; 6]);
    }
}
