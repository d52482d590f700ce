//! The experiments that are embedded in the binary.

macro_rules! embedded {
    ($($name:literal),+) => {
        &[$(($name, include_str!(concat!("../experiments/", $name, ".toml")))),+]
    };
}

pub const BUILT_IN: &[(&str, &str)] = embedded!(
    "paper",
    "smoke",
    "bounds",
    "lp-vs-combinatorial",
    "gap",
    "subset",
    "weights",
    "problems",
    "theorem-8",
    "worst",
    "prior-art",
    "published"
);

/// The values that the built-in experiment `published` compares with.
pub const PUBLISHED_VALUES: &str = include_str!("../experiments/published.csv");

/// The instances that hunts have found, by name. An experiment gets these where no file of its own matches.
pub const HUNTED: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/hunted.rs"));

/// Each name with the question that it asks.
pub fn built_in_experiments() -> impl Iterator<Item = (&'static str, String)> {
    let question = |text: &str| {
        Some(
            text.parse::<toml::Table>()
                .ok()?
                .get("question")?
                .as_str()?
                .to_string(),
        )
    };
    BUILT_IN
        .iter()
        .map(move |&(name, text)| (name, question(text).unwrap_or_default()))
}
