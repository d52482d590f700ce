//! What a filter asks of one column.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A value, a list of values, or a table with any of `min`, `max` and `not`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Condition(Value);

impl Condition {
    pub fn admits(&self, cell: Option<&str>) -> bool {
        admits(&self.0, cell)
    }

    pub(super) fn is_valid(&self) -> bool {
        let Some(parts) = self.0.as_object() else {
            return true;
        };
        parts.iter().all(|(part, operand)| match part.as_str() {
            "min" | "max" => operand.is_number(),
            other => other == "not",
        })
    }
}

fn admits(condition: &Value, cell: Option<&str>) -> bool {
    let number = cell.and_then(|cell| cell.parse::<f64>().ok());
    let meets_part =
        |(part, operand): (&String, &Value)| match (part.as_str(), number, operand.as_f64()) {
            ("not", ..) => !admits(operand, cell),
            ("min", Some(number), Some(least)) => number >= least,
            (_, Some(number), Some(most)) => number <= most,
            _ => false,
        };
    match condition {
        Value::Array(options) => options.iter().any(|option| admits(option, cell)),
        Value::Object(parts) => parts.iter().all(meets_part),
        Value::Number(wanted) => number.is_some() && number == wanted.as_f64(),
        other => cell.is_some() && cell == other.as_str(),
    }
}
