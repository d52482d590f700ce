//! Sweeps: every combination of some keys' values.

use serde_json::Value;
use taustar_formats::quoted;
use taustar_records::Parameters;

const MOST_COMBINATIONS: usize = 1_000_000;

/// The last key changes fastest.
pub fn combinations<T: Clone>(
    keys: Vec<(String, Vec<T>)>,
) -> Result<Vec<Vec<(String, T)>>, String> {
    let mut combinations = vec![Vec::new()];
    for (key, options) in keys {
        if combinations.len() * options.len() > MOST_COMBINATIONS {
            return Err(format!(
                "the sweep has more than the limit of {MOST_COMBINATIONS} combinations"
            ));
        }
        for start in std::mem::take(&mut combinations) {
            for option in &options {
                let mut longer = start.clone();
                longer.push((key.clone(), option.clone()));
                combinations.push(longer);
            }
        }
    }
    Ok(combinations)
}

/// The points of a method's grid, in which each list is swept.
pub fn points(grid: &Parameters) -> Result<Vec<Parameters>, String> {
    let mut keys = Vec::new();
    for (name, value) in &grid.0 {
        let options = match value {
            Value::Array(options) => options.clone(),
            single => vec![single.clone()],
        };
        // JSON has turned an infinite number into null.
        if options.is_empty() || options.contains(&Value::Null) {
            return Err(format!(
                "the parameter {} needs a value or a list of values, and numbers must be finite",
                quoted(name)
            ));
        }
        keys.push((name.clone(), options));
    }
    let points = combinations(keys)?.into_iter();
    Ok(points
        .map(|point| Parameters(point.into_iter().collect()))
        .collect())
}
