//! Reads the values of an experiment file that say how much may be used, and how often things run.

use toml::Value;

const MOST_SECONDS: f64 = 1e9;
/// A worker needs this much to start.
const LEAST_BYTES: f64 = (32 << 20) as f64;
const MOST_BYTES: f64 = 1e18;
const MOST_SEEDS: i64 = 1_000_000;
const MOST_REPEATS: i64 = 10_000;

pub fn seconds(seconds: &f64) -> Result<f64, String> {
    if (0.0..=MOST_SECONDS).contains(seconds) {
        Ok(*seconds)
    } else {
        Err("time_limit must be from 0 to 1e9 seconds".into())
    }
}

pub fn bytes(value: &Value) -> Result<u64, String> {
    let text = value.as_str().map_or(value.to_string(), str::to_lowercase);
    match size(&text.replace(',', ".")) {
        Some(bytes @ LEAST_BYTES..MOST_BYTES) => Ok(bytes as u64),
        _ => Err("memory_limit must be a size of at least 32MiB, such as \"4GiB\"".into()),
    }
}

/// A `gb` is a power of 1000. A `gib`, or a `g` as Slurm writes it, is a power of 1024.
fn size(text: &str) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let is_decimal = unit.ends_with('b') && !unit.ends_with("ib");
    let base: f64 = if is_decimal { 1000.0 } else { 1024.0 };
    let prefix = unit.trim().trim_end_matches('b').trim_end_matches('i');
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|known| *known == prefix)?;
    Some(number.trim().parse::<f64>().ok()? * base.powi(power as i32))
}

/// A count of seeds, which run from 1, or a list of them.
pub fn seeds(value: &Value) -> Result<Vec<u64>, String> {
    let seed = |value: &Value| u64::try_from(value.as_integer()?).ok();
    let seeds = match value {
        Value::Integer(count @ 1..=MOST_SEEDS) => Some((1..=*count as u64).collect()),
        Value::Array(seeds) if !seeds.is_empty() => seeds.iter().map(seed).collect(),
        _ => None,
    };
    seeds.ok_or(format!(
        "seeds must be a count from 1 to {MOST_SEEDS}, or a list of seeds"
    ))
}

pub fn repeats(value: &Value) -> Result<u32, String> {
    match value {
        Value::Integer(count @ 1..=MOST_REPEATS) => Ok(*count as u32),
        _ => Err(format!("repeats must be a count from 1 to {MOST_REPEATS}")),
    }
}
