//! Parsers for the values of options.

use std::time::Duration;

pub fn probability(text: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|&value| (f64::MIN_POSITIVE..1.0).contains(&value));
    value.ok_or_else(|| "expected a number strictly between 0 and 1, such as 1e-12".into())
}

pub fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|known| ["", "B", "IB"].iter().any(|end| format!("{known}{end}") == unit));
    let bytes = number
        .trim()
        .parse()
        .ok()
        .zip(power)
        .map(|(number, power): (f64, _)| number * (1u64 << (10 * power)) as f64);
    bytes
        .filter(|bytes| *bytes >= 0.0)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a size such as 512K, 256M or 1.5G".into())
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".into())
}

/// The value of `--shard I/N`.
#[derive(Debug, Clone, Copy)]
pub struct Shard {
    /// I, counted from 0.
    pub index: u32,
    /// N.
    pub count: u32,
}

pub fn shard(text: &str) -> Result<Shard, String> {
    let shard = text.split_once('/').and_then(|(index, shards)| index.parse().ok().zip(shards.parse().ok()));
    shard
        .map(|(index, count)| Shard { index, count })
        .filter(|shard| shard.index < shard.count)
        .ok_or_else(|| "expected I/N with I from 0 to N - 1, such as 3/16".into())
}
