//! Experiments: the file, its plan, the workers that run its calls, and the folder of records.

mod blueprint;
mod built_in;
mod call;
mod execute;
mod experiment;
mod external;
mod folder;
mod instances;
mod journal;
mod plan;
mod provenance;
mod published;
mod record;
mod schedule;
pub mod slurm;
mod system;
mod worker;

pub use blueprint::Blueprint;
pub use built_in::built_in_experiments;
pub use call::{Call, Maker, Solver};
pub use execute::serve;
pub use experiment::{load as load_experiment, presentation};
pub use folder::{Folder, Manifest};
pub use journal::Records;
pub use plan::{Entry, Plan, Shard};
pub use provenance::Provenance;
pub use record::{Ending, Facts, Figures, Record};
pub use schedule::{Schedule, Selection};

use sha2::{Digest, Sha256};

/// SHA-256, in hexadecimal.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes)
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

/// Reads one value as a list of one.
pub fn one_or_many<'de, D: serde::Deserializer<'de>, T: serde::de::DeserializeOwned>(
    input: D,
) -> Result<Vec<T>, D::Error> {
    let items = match serde::Deserialize::deserialize(input)? {
        serde_json::Value::Array(items) => items,
        item => vec![item],
    };
    items.into_iter().map(|item| serde_json::from_value(item).map_err(serde::de::Error::custom)).collect()
}
