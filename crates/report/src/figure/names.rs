//! The author's `labels` and `colors`, applied to the names that a figure has by itself.

use std::collections::{BTreeMap, BTreeSet};

use taustar_model::digits::quoted;
use taustar_records::view::{Colour, View};

use super::style::Style;
use crate::titles::{Label, title};

/// A key stands for whole words. These end one.
const WORD_ENDS: [char; 4] = [' ', ',', ':', '='];
/// A warning lists at most this many of a figure's names.
const NAMES_LISTED: usize = 12;

pub struct Names<'a> {
    view: &'a View,
    labels: Keys<'a, String>,
    colours: Keys<'a, Colour>,
    seen: BTreeSet<String>,
}

/// One of the author's tables, and which of its keys have met a name.
struct Keys<'a, T> {
    table: &'a BTreeMap<String, T>,
    used: BTreeSet<&'a str>,
}

impl<'a> Names<'a> {
    pub fn new(view: &'a View) -> Self {
        Self {
            view,
            labels: Keys::new(&view.labels),
            colours: Keys::new(&view.colors),
            seen: BTreeSet::new(),
        }
    }

    /// What to print for `name`: the name with each key replaced, or if none is in it, `usual`.
    pub fn label(&mut self, name: &str, usual: &str) -> Label {
        self.seen.insert(name.into());
        if let Some(text) = self.labels.whole(usual) {
            return Label::by_author(text);
        }
        let mut label = Label::default();
        let mut copied = 0;
        for start in word_starts(name) {
            if start >= copied
                && let Some((length, text)) = self.labels.longest_at(&name[start..], self.view)
            {
                label.push(&Label::text(&name[copied..start]));
                label.push(&Label::by_author(text));
                copied = start + length;
            }
        }
        if copied == 0 {
            return Label::text(usual);
        }
        label.push(&Label::text(&name[copied..]));
        label
    }

    /// The style, in the author's colour if a key is in `name`. The first such key counts.
    pub fn coloured(&mut self, name: &str, usual: &str, style: Style) -> Style {
        let whole = self.colours.whole(usual);
        let in_part = |start| Some(self.colours.longest_at(&name[start..], self.view)?.1);
        let colour = whole.or_else(|| word_starts(name).find_map(in_part));
        Style {
            colour: colour.copied().unwrap_or(style.colour),
            ..style
        }
    }

    /// One for each key that met no name. It is no error, since the rows may be yet to come.
    pub fn warnings(&self) -> Vec<String> {
        let names = self.seen.iter().filter(|name| !name.is_empty());
        let names: Vec<_> = names.take(NAMES_LISTED).map(|name| quoted(name)).collect();
        let labels = self.labels.unused().map(|key| ("labels", key));
        let colours = self.colours.unused().map(|key| ("colors", key));
        let warning = |(table, key)| {
            format!(
                "the figure {} has nothing called {}, which its {table} name; it has {}",
                quoted(&self.view.name),
                quoted(key),
                if names.is_empty() {
                    "no names".into()
                } else {
                    names.join(", ")
                }
            )
        };
        labels.chain(colours).map(warning).collect()
    }
}

fn word_starts(name: &str) -> impl Iterator<Item = usize> {
    [0].into_iter()
        .chain(name.match_indices(' ').map(|(at, _)| at + 1))
}

impl<'a, T> Keys<'a, T> {
    fn new(table: &'a BTreeMap<String, T>) -> Self {
        let used = BTreeSet::new();
        Self { table, used }
    }

    fn whole(&mut self, name: &str) -> Option<&'a T> {
        let (key, value) = self.table.get_key_value(name)?;
        self.used.insert(key);
        Some(value)
    }

    /// The length of the longest key that the text starts with, and its value. A column of y stands for its title.
    /// Letter case only breaks ties, since an experiment file's keys are read in lower case.
    fn longest_at(&mut self, text: &str, view: &View) -> Option<(usize, &'a T)> {
        let matched = |(key, value): (&'a String, &'a T)| {
            let words = if view.y.contains(key) {
                title(key)
            } else {
                key
            };
            let (start, rest) = text.split_at_checked(words.len())?;
            let ends_word = rest.is_empty() || rest.starts_with(WORD_ENDS);
            let matches = ends_word && !words.is_empty() && start.eq_ignore_ascii_case(words);
            matches.then_some(((words.len(), start == words), key, value))
        };
        let found = self.table.iter().filter_map(matched);
        let ((length, _), key, value) = found.max_by_key(|&(rank, ..)| rank)?;
        self.used.insert(key);
        Some((length, value))
    }

    fn unused(&self) -> impl Iterator<Item = &str> {
        self.table
            .keys()
            .map(String::as_str)
            .filter(|key| !self.used.contains(key))
    }
}
