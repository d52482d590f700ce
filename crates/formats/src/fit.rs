//! What a reader is shown of a file, and how it says how well the file fits it.

use crate::{Format, ReadOptions, lines};

/// A reader that judges by rows looks at this many.
pub const SAMPLED_ROWS: usize = 200;

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub text: &'a str,
    pub extension: Option<&'a str>,
    /// The format of a table that was stored as cells. Its text is then CSV, with every cell quoted.
    pub stored: Option<Format>,
    pub options: &'a ReadOptions,
}

impl<'a> Input<'a> {
    pub fn unnamed(text: &'a str, options: &'a ReadOptions) -> Self {
        Self {
            text,
            extension: None,
            stored: None,
            options,
        }
    }

    /// What this file's format is called, if it is a table of arcs.
    pub fn table_format(&self) -> Format {
        let is_table =
            |format: &Format| matches!(format, Format::EdgeList | Format::Csv | Format::Tsv);
        let named = self.extension.and_then(|extension| extension.parse().ok());
        let stated = self
            .options
            .format
            .filter(is_table)
            .or(named.filter(is_table));
        self.stored.or(stated).unwrap_or(Format::EdgeList)
    }

    /// The first lines that are neither blank nor comments.
    pub fn sample(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let is_comment = |line: &str| line.starts_with(['#', '%']) || line.starts_with("//");
        lines(self.text)
            .map(|(_, line)| line)
            .filter(move |line| !line.is_empty() && !is_comment(line))
            .take(SAMPLED_ROWS)
    }
}

/// How much the content speaks for a format. Content that speaks against it has no [`Fit`] at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// Nothing contradicts it.
    Possible,
    /// The rows have its shape.
    Good,
    /// They have a pattern that a file of another format is unlikely to have by chance.
    Telling,
    /// The file has the format's own signature.
    Certain,
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub strength: Strength,
    /// For people: what was seen.
    pub reason: String,
}

impl Fit {
    /// As a reader returns it.
    pub fn some(strength: Strength, reason: impl Into<String>) -> Option<Self> {
        Self::when(true, strength, reason)
    }

    pub fn when(holds: bool, strength: Strength, reason: impl Into<String>) -> Option<Self> {
        holds.then(|| Self {
            strength,
            reason: reason.into(),
        })
    }
}
