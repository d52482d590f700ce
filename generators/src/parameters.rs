//! A family's parameters, read from text and validated once.

use crate::Error;

/// The most vertices and arcs that a graph may have.
pub const MAX_VERTICES: u32 = 50_000_000;
pub const MAX_ARCS: f64 = 200e6;

/// The values given for a family. Reading one also notes it, or its default, for the instance's name.
pub struct Parameters {
    family: &'static str,
    given: Vec<(String, String)>,
    pub(crate) used: Vec<(&'static str, String)>,
}

impl Parameters {
    pub(crate) fn new(family: &'static str, given: Vec<(String, String)>) -> Self {
        Self {
            family,
            given,
            used: Vec::new(),
        }
    }

    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error(format!("family '{}': {cause}", self.family))
    }

    /// Refuses the parameters for this cause, unless the condition holds.
    pub fn require(&self, holds: bool, cause: &str) -> Result<(), Error> {
        if holds {
            Ok(())
        } else {
            Err(self.error(cause))
        }
    }

    /// Whether the parameter is given and not yet read.
    pub fn has(&self, name: &str) -> bool {
        self.given.iter().any(|(given, _)| given == name)
    }

    /// A name that was given but never read.
    pub(crate) fn unread(&self) -> Option<&str> {
        self.given.first().map(|(name, _)| name.as_str())
    }

    fn take(&mut self, name: &str) -> Option<String> {
        let at = self.given.iter().position(|(given, _)| given == name)?;
        Some(self.given.remove(at).1)
    }

    /// A number in the range. Without a default, it must be given.
    pub fn number(
        &mut self,
        name: &'static str,
        range: std::ops::RangeInclusive<f64>,
        default: Option<f64>,
    ) -> Result<f64, Error> {
        let value = match self.take(name) {
            None => {
                default.ok_or_else(|| self.error(format!("the parameter {name} is missing")))?
            }
            Some(text) => text
                .replace('_', "")
                .parse()
                .map_err(|_| self.error(format!("{name} must be a number, not '{text}'")))?,
        };
        self.require(
            range.contains(&value),
            &format!(
                "{name} must be from {} to {}, not {value}",
                range.start(),
                range.end()
            ),
        )?;
        self.used.push((name, value.to_string()));
        Ok(value)
    }

    /// A whole number from `least` to `most`.
    pub fn whole(
        &mut self,
        name: &'static str,
        least: u32,
        most: u32,
        default: Option<u32>,
    ) -> Result<u32, Error> {
        let value = self.number(name, least.into()..=most.into(), default.map(f64::from))?;
        self.require(
            value.fract() == 0.0,
            &format!("{name} must be a whole number, not {value}"),
        )?;
        Ok(value as u32)
    }

    /// The number of vertices, `n`.
    pub fn vertices(&mut self, least: u32) -> Result<u32, Error> {
        self.whole("n", least, MAX_VERTICES, None)
    }

    /// A whole `degree` below n; the default gives way to a small n.
    pub(crate) fn degree_below(&mut self, n: u32, default: u32) -> Result<u32, Error> {
        self.whole("degree", 1, n - 1, Some(default.min(n - 1)))
    }

    /// One of `choices`; the first by default.
    pub fn choice(
        &mut self,
        name: &'static str,
        choices: &[&'static str],
    ) -> Result<&'static str, Error> {
        let text = self.take(name).map_or(choices[0].into(), |text| {
            text.to_lowercase().replace('_', "-")
        });
        let choice = choices.iter().find(|choice| **choice == text);
        let choice = choice.ok_or_else(|| {
            self.error(format!(
                "unknown {name} '{text}'; valid names: {}",
                choices.join(", ")
            ))
        })?;
        self.used.push((name, choice.to_string()));
        Ok(choice)
    }

    /// Distinct whole numbers from 1 to `most`, with commas between them.
    pub(crate) fn list(&mut self, name: &'static str, most: u32) -> Result<Vec<u32>, Error> {
        let text = self.take(name).unwrap_or_default();
        let numbers: Option<Vec<u32>> = text
            .split(',')
            .map(|part| {
                part.trim()
                    .parse()
                    .ok()
                    .filter(|number| (1..=most).contains(number))
            })
            .collect();
        let mut numbers = numbers.ok_or_else(|| {
            self.error(format!(
                "{name} must be numbers from 1 to {most} with commas between, not '{text}'"
            ))
        })?;
        numbers.sort_unstable();
        numbers.dedup();
        self.used.push((
            name,
            numbers
                .iter()
                .map(u32::to_string)
                .collect::<Vec<_>>()
                .join(","),
        ));
        Ok(numbers)
    }
}
