//! Sizes and durations as people type them.

use std::time::Duration;

use super::error::{Error, Result};

/// Splits `1.5 GiB` into 1.5 and `gib`.
fn split(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    Some((number.parse().ok().filter(|&number| number > 0.0)?, unit.trim().to_ascii_lowercase()))
}

/// The bytes in a size such as `4096`, `500MB` or `2GiB`, for [`Control::memory`](crate::Control::memory).
pub fn parse_size(text: &str) -> Result<u64> {
    bytes(text).map_err(|expected| Error::input(format!("`{text}` is not a size: {expected}")))
}

pub(crate) fn bytes(text: &str) -> Result<u64, String> {
    let parsed = split(text).and_then(|(number, unit)| {
        let Some(power) = ["k", "m", "g", "t"].iter().position(|prefix| unit.starts_with(prefix)) else {
            return matches!(unit.as_str(), "" | "b").then_some(number);
        };
        let base: f64 = match &unit[1..] {
            "" | "i" | "ib" => 1024.0,
            "b" => 1000.0,
            _ => return None,
        };
        Some(number * base.powi(power as i32 + 1))
    });
    parsed.map(|bytes| bytes as u64).ok_or_else(|| "expected a size above zero, such as 512MiB or 2GiB".into())
}

pub(crate) fn duration(text: &str) -> Result<Duration, String> {
    let parsed = split(text).and_then(|(number, unit)| {
        let seconds = match unit.as_str() {
            "ms" => 0.001,
            "" | "s" | "sec" => 1.0,
            "m" | "min" => 60.0,
            "h" => 3600.0,
            "d" => 86400.0,
            _ => return None,
        };
        Duration::try_from_secs_f64(number * seconds).ok()
    });
    parsed.ok_or_else(|| "expected a time above zero, such as 30, 500ms, 10m or 2h".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_durations_parse() {
        let sizes = ["4096", "2GiB", "1.5 m", "3kB"].map(|text| bytes(text).unwrap());
        assert_eq!(sizes, [4096, 2 << 30, 3 << 19, 3000]);
        let times = ["30", "500ms", "1.5m"].map(|text| duration(text).unwrap().as_millis());
        assert_eq!(times, [30_000, 500, 90_000]);
        for bad in ["", "0", "-1", "GiB", "2 gigs", "1.2.3", "2é"] {
            assert!(bytes(bad).is_err() && duration(bad).is_err(), "{bad}");
        }
    }
}
