//! What a reader says against a file, and the flags that might settle it.

use crate::{Decimal, Format, ReadOptions};

/// A reader's complaint, at a byte offset of the decoded text.
#[derive(Clone, Debug)]
pub struct Complaint {
    pub(crate) at: Option<usize>,
    pub(crate) cause: String,
    /// A reader only proposes these. `advice` tries them on the file, and names those that work.
    pub(crate) remedies: Vec<Remedy>,
}

impl Complaint {
    pub fn at(offset: usize, cause: impl Into<String>) -> Self {
        Self {
            at: Some(offset),
            ..Self::of_file(cause)
        }
    }

    pub fn of_file(cause: impl Into<String>) -> Self {
        Self {
            at: None,
            cause: cause.into(),
            remedies: Vec::new(),
        }
    }

    pub(crate) fn or_try(mut self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        for remedy in remedies {
            if !self.remedies.contains(&remedy) {
                self.remedies.push(remedy);
            }
        }
        self
    }

    pub(crate) fn line_in(&self, text: &str) -> Option<usize> {
        let before = &text.as_bytes()[..self.at?.min(text.len())];
        Some(1 + memchr::memchr_iter(b'\n', before).count())
    }

    /// With the remedies that are left, where there was no graph file to try them on.
    pub(crate) fn into_text(self) -> String {
        if self.remedies.is_empty() {
            return self.cause;
        }
        let flags: Vec<_> = self.remedies.iter().map(Remedy::flag).collect();
        format!("{}; pass {}", self.cause, flags.join(" or "))
    }
}

/// A flag with its value.
#[derive(Clone, Debug, PartialEq)]
pub enum Remedy {
    Format(Format),
    Header(bool),
    Ends { source: String, target: String },
    Decimal(Decimal),
    Sheet(String),
    Unweighted,
    Undirected,
}

impl Remedy {
    pub fn flag(&self) -> String {
        match self {
            Self::Format(format) => format!("--format {format}"),
            Self::Header(true) => "--header".into(),
            Self::Header(false) => "--no-header".into(),
            Self::Ends { source, target } => format!(
                "--source {} --target {}",
                for_shell(source),
                for_shell(target)
            ),
            Self::Decimal(decimal) => format!("--decimal {decimal}"),
            Self::Sheet(name) => format!("--sheet {}", for_shell(name)),
            Self::Unweighted => "--unweighted".into(),
            Self::Undirected => "--undirected".into(),
        }
    }

    pub fn applied_to(&self, options: &ReadOptions) -> ReadOptions {
        let mut options = options.clone();
        match self.clone() {
            Self::Format(format) => options.format = Some(format),
            Self::Header(is_there) => options.header = Some(is_there),
            Self::Ends { source, target } => {
                options.source = Some(source);
                options.target = Some(target);
            }
            Self::Decimal(decimal) => options.decimal = Some(decimal),
            Self::Sheet(name) => options.sheet = Some(name),
            Self::Unweighted => options.unweighted = true,
            Self::Undirected => options.undirected = true,
        }
        options
    }
}

fn for_shell(value: &str) -> String {
    if value
        .chars()
        .all(|letter| letter.is_alphanumeric() || "_.".contains(letter))
    {
        value.into()
    } else {
        format!("'{}'", value.replace('\'', r"'\''"))
    }
}
