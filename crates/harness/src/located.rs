//! Errors that name a line of an experiment file.

use taustar_formats::Complaint;
use toml::Spanned;

/// Converts a value, and blames its line if that fails.
pub fn located<T, U>(
    value: &Spanned<T>,
    convert: impl FnOnce(&T) -> Result<U, String>,
) -> Result<U, Complaint> {
    convert(value.get_ref()).map_err(|cause| Complaint::at(value.span().start, cause))
}

pub fn located_if_given<T, U>(
    value: &Option<Spanned<T>>,
    convert: impl FnOnce(&T) -> Result<U, String>,
) -> Result<Option<U>, Complaint> {
    let converted = value.as_ref().map(|value| located(value, convert));
    converted.transpose()
}
