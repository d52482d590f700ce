//! The methods that a call names: ours, a user's, and programs of their own.

use std::fmt::{self, Display, Formatter};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use taustar_model::named;

/// The values of a user's method's parameters: one point of a grid.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Parameters(pub Map<String, Value>);

impl Parameters {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each name with its value, a text without quotation marks.
    pub fn texts(&self) -> impl Iterator<Item = (&str, String)> {
        self.0.iter().map(|(name, value)| match value {
            Value::String(text) => (name.as_str(), text.clone()),
            other => (name.as_str(), other.to_string()),
        })
    }

    /// It does not depend on the order of the names, and tells the text "1" from the number.
    fn key(&self) -> String {
        let pairs = self
            .0
            .iter()
            .map(|(name, value)| format!(" {name}={value}"));
        let mut pairs: Vec<String> = pairs.collect();
        pairs.sort();
        pairs.concat()
    }
}

/// As they follow a method's name.
impl Display for Parameters {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.texts()
            .try_for_each(|(name, value)| write!(out, " {name}={value}"))
    }
}

/// A method as calls name it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredName", into = "StoredName")]
pub struct MethodName {
    /// A user's method has a `#` and a hash of its code after its name, so that its results are made again once that
    /// may have changed.
    tagged: String,
    pub parameters: Parameters,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredName {
    Plain(String),
    WithParameters(String, Parameters),
}

impl From<StoredName> for MethodName {
    fn from(stored: StoredName) -> Self {
        let (tagged, parameters) = match stored {
            StoredName::Plain(tagged) => (tagged, Parameters::default()),
            StoredName::WithParameters(tagged, parameters) => (tagged, parameters),
        };
        Self { tagged, parameters }
    }
}

impl From<MethodName> for StoredName {
    fn from(method: MethodName) -> Self {
        if method.parameters.is_empty() {
            Self::Plain(method.tagged)
        } else {
            Self::WithParameters(method.tagged, method.parameters)
        }
    }
}

impl MethodName {
    pub fn new(name: &str, build: Option<&str>) -> Self {
        Self {
            tagged: build.map_or(name.into(), |build| format!("{name}#{build}")),
            parameters: Parameters::default(),
        }
    }

    pub fn with(self, parameters: Parameters) -> Self {
        Self { parameters, ..self }
    }

    pub fn name(&self) -> &str {
        let parts = self.tagged.split_once('#');
        parts.map_or(&self.tagged, |(name, _)| name)
    }

    pub fn build(&self) -> Option<&str> {
        self.tagged.split_once('#').map(|(_, build)| build)
    }

    fn key(&self) -> String {
        format!("{}{}", self.tagged, self.parameters.key())
    }
}

named! {
    /// How an external solver is spoken to.
    pub enum Protocol ("protocol") {
        Pace = "pace": "A PACE 2022 graph in, vertex numbers out.",
        Json = "json": "Any problem with its weights and cover in, element numbers out.",
    }
}

/// An `[[external]]` entry.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct External {
    pub name: String,
    pub command: Vec<String>,
    pub protocol: Option<Protocol>,
    /// Whether it runs once for each fractional solver, on that solver's cover.
    pub cover: Option<bool>,
    /// Seconds from SIGTERM to SIGKILL.
    pub grace: Option<f64>,
    /// Whether it solves the relaxation, and makes no set.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fractional: bool,
    /// Nobody can see whether a program uses its seed, so it is repeated unless this says no.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub random: Option<bool>,
    /// In an experiment file a grid, and in a plan one point of it.
    #[serde(default, skip_serializing_if = "Parameters::is_empty")]
    pub parameters: Parameters,
    #[serde(default)]
    pub folder: PathBuf,
    /// Changes with the command and with the files that it names.
    #[serde(default)]
    pub fingerprint: String,
}

impl External {
    pub fn new(name: &str, command: Vec<String>, protocol: Protocol) -> Self {
        Self {
            name: name.into(),
            command,
            protocol: Some(protocol),
            cover: None,
            grace: None,
            fractional: false,
            random: None,
            parameters: Parameters::default(),
            folder: PathBuf::new(),
            fingerprint: String::new(),
        }
    }

    pub fn speaks_json(&self) -> bool {
        self.protocol == Some(Protocol::Json)
    }

    pub fn takes_cover(&self) -> bool {
        self.cover.unwrap_or(self.speaks_json() && !self.fractional)
    }

    pub fn grace(&self) -> f64 {
        self.grace.unwrap_or(2.0)
    }

    fn key(&self) -> String {
        format!(
            "{}@{}{}",
            self.name,
            self.fingerprint,
            self.parameters.key()
        )
    }
}

/// A fractional solver, with its ε if it has one, or the certified gap at which it is stopped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solver {
    pub method: MethodName,
    pub epsilon: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// The program, if the solver is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub external: Option<Box<External>>,
}

impl Solver {
    pub fn new(method: MethodName, epsilon: Option<f64>) -> Self {
        Self {
            method,
            epsilon,
            gap: None,
            external: None,
        }
    }

    pub fn name(&self) -> &str {
        match &self.external {
            Some(external) => &external.name,
            None => self.method.name(),
        }
    }

    fn accuracy(&self) -> String {
        match (self.epsilon, self.gap) {
            (Some(epsilon), _) => format!(" ε={epsilon}"),
            (None, Some(gap)) => format!(" gap={gap}"),
            (None, None) => String::new(),
        }
    }

    pub(crate) fn key(&self) -> String {
        let method = match &self.external {
            Some(external) => external.key(),
            None => self.method.key(),
        };
        method + &self.accuracy()
    }
}

impl Display for Solver {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let parameters = &self.method.parameters;
        write!(out, "{}{parameters}{}", self.name(), self.accuracy())
    }
}

/// What makes a row's set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Maker {
    Rounding(MethodName),
    Baseline(MethodName),
    External(Box<External>),
}

impl Maker {
    pub fn name(&self) -> &str {
        match self {
            Self::Rounding(method) | Self::Baseline(method) => method.name(),
            Self::External(external) => &external.name,
        }
    }

    pub fn key(&self) -> String {
        match self {
            Self::Rounding(method) | Self::Baseline(method) => method.key(),
            Self::External(external) => external.key(),
        }
    }

    pub fn parameters(&self) -> &Parameters {
        match self {
            Self::Rounding(method) | Self::Baseline(method) => &method.parameters,
            Self::External(external) => &external.parameters,
        }
    }

    /// Unless it is external.
    pub fn method(&self) -> Option<&MethodName> {
        match self {
            Self::Rounding(method) | Self::Baseline(method) => Some(method),
            Self::External(_) => None,
        }
    }

    pub fn external(&self) -> Option<&External> {
        match self {
            Self::External(external) => Some(external),
            _ => None,
        }
    }

    /// The rounding `none` has a row, but makes no set.
    pub fn is_none(&self) -> bool {
        matches!(self, Self::Rounding(method) if method.name() == "none")
    }
}

/// Its name with its parameters.
impl Display for Maker {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.name(), self.parameters())
    }
}
