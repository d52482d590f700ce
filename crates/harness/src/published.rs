//! Values from the literature, for the column `published`.

use std::collections::BTreeMap;

use serde::Deserialize;

use taustar_formats::{InputError, Source};
use taustar_model::instance::Kind;
use taustar_records::published_key;

#[derive(Deserialize)]
struct Line {
    file: String,
    problem: Kind,
    weighted: bool,
    published: Option<f64>,
    also: Option<String>,
}

/// Reads a CSV file with the columns file, problem, weighted and published, and maybe a second name under also.
pub fn read(source: &Source) -> Result<BTreeMap<String, f64>, InputError> {
    let mut table = csv::ReaderBuilder::new()
        .comment(Some(b'#'))
        .trim(csv::Trim::All)
        .from_reader(source.text.as_bytes());
    let mut values = BTreeMap::new();
    for line in table.deserialize() {
        let line: Line = line.map_err(|error: csv::Error| InputError {
            file: source.name.clone(),
            line: None,
            cause: error.to_string(),
        })?;
        for name in std::iter::once(&line.file).chain(&line.also) {
            values.extend(
                line.published
                    .map(|value| (published_key(name, line.problem, line.weighted), value)),
            );
        }
    }
    Ok(values)
}
