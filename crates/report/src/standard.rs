//! The figures and tables that every experiment gets.

use taustar_records::view::{Presentation, View};

const STANDARD: &str = include_str!("standard.toml");

/// The experiment's own figures, then the standard ones that they do not replace.
pub fn all_figures(own: &Presentation) -> Vec<View> {
    with_standard(
        &own.figures,
        standard()
            .figures
            .into_iter()
            .filter(|_| own.standard_figures),
    )
}

pub fn all_tables(own: &Presentation) -> Vec<View> {
    with_standard(&own.tables, standard().tables.into_iter())
}

fn standard() -> Presentation {
    toml::from_str(STANDARD).unwrap_or_default()
}

fn with_standard(own: &[View], standard: impl Iterator<Item = View>) -> Vec<View> {
    own.iter()
        .cloned()
        .chain(standard.filter(|view| own.iter().all(|own| own.name != view.name)))
        .collect()
}
