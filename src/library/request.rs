//! What all requests share: how they are read from JSON, and the rules between their options.
//!
//! A message names an option by its flag. Python shows that as the keyword.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value, json};
use taustar_model::failure::{Failure, Fallible};

/// Reads a request whose fields all have defaults. An error names the field that is to blame.
pub fn from_json<Request: DeserializeOwned>(text: &str) -> Fallible<Request> {
    let fields: Map<String, Value> = serde_json::from_str(text)
        .map_err(|error| Failure::Input(format!("an option is not valid text: {error}")))?;
    Request::deserialize(&fields).map_err(|error| {
        let fails_alone = |(name, value): (&String, &Value)| {
            let error = serde_json::from_value::<Request>(json!({ name: value })).err()?;
            Some(format!("{name}: {error}"))
        };
        let blamed = fields.iter().find_map(fails_alone);
        Failure::Input(blamed.unwrap_or_else(|| error.to_string()))
    })
}

/// A limit that is too long to hold is none.
pub fn duration(seconds: f64) -> Result<Duration, &'static str> {
    if seconds >= 0.0 {
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    } else {
        Err("expected a number of seconds, 0 or more")
    }
}

/// For `deserialize_with`, on a duration or an optional one.
pub(crate) fn seconds<'de, Input: Deserializer<'de>, Field: From<Duration>>(
    input: Input,
) -> Result<Field, Input::Error> {
    let duration = duration(f64::deserialize(input)?).map_err(serde::de::Error::custom)?;
    Ok(duration.into())
}

/// An option's flag, and whether it was given.
pub type Given<'a> = (&'a str, bool);

/// Refuses an option together with any of the others.
pub fn excludes((flag, is_given): Given, others: &[Given]) -> Fallible {
    match others.iter().find(|(_, is_given)| *is_given) {
        Some((other, _)) if is_given => Err(Failure::Input(format!(
            "{flag} cannot be used with {other}"
        ))),
        _ => Ok(()),
    }
}

/// Refuses an option without the one that it depends on.
pub fn needs((flag, is_given): Given, (other, has_other): Given) -> Fallible {
    if is_given && !has_other {
        return Err(Failure::Input(format!("{flag} needs {other}")));
    }
    Ok(())
}
