//! Counts, and amounts of time and memory, on the command line.

use std::num::NonZeroUsize;
use std::time::Duration;

use strongline_compare::MEGABYTE;

/// A number that is not negative, times the factor of its unit.
fn amount(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let (_, factor) = units.iter().find(|(unit, _)| unit.eq_ignore_ascii_case(&text[number.len()..]))?;
    number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0).map(|number| number * factor)
}

pub fn count(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number, 1 or more")
}

/// Seconds, or a number with the unit `ms`, `s`, `m` or `h`.
pub fn time(text: &str) -> Result<Duration, &'static str> {
    let seconds = amount(text, &[("", 1.0), ("ms", 0.001), ("s", 1.0), ("m", 60.0), ("h", 3600.0)]);
    let seconds = seconds.ok_or("expected seconds, such as 10 or 0.5, or a time such as 200ms, 5m or 2h")?;
    Duration::try_from_secs_f64(seconds).map_err(|_| "this time is too long; leave the flag out for no limit")
}

/// Megabytes, or a number with the unit `M` or `G`, as bytes.
pub fn memory(text: &str) -> Result<u64, &'static str> {
    let units = [("", 1.0), ("M", 1.0), ("MB", 1.0), ("MiB", 1.0), ("G", 1024.0), ("GB", 1024.0), ("GiB", 1024.0)];
    let megabytes = amount(text, &units).filter(|megabytes| *megabytes > 0.0);
    Ok((megabytes.ok_or("expected megabytes, such as 500, or a size such as 2G")? * MEGABYTE as f64) as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_scale_the_number() {
        let milliseconds = ["10", "0.5", "200ms", "5m", "1e-3", "0"].map(|text| time(text).unwrap().as_millis());
        assert_eq!(milliseconds, [10_000, 500, 200, 300_000, 1, 0]);
        assert_eq!(["500", "1.5G", "64 mb"].map(|text| memory(text).unwrap() / MEGABYTE), [500, 1536, 64]);
    }

    #[test]
    fn what_is_no_amount_is_refused() {
        for text in ["", "-1", "NaN", "inf", "ten", "5 parsecs", "é"] {
            assert!(time(text).is_err() && memory(text).is_err(), "{text}");
        }
        assert!(time("1e300").is_err() && memory("0").is_err());
    }
}
