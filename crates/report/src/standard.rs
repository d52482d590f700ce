//! The figures and tables that every experiment gets.

use taustar_records::view::{Presentation, View};

/// The experiment's own figures, then the standard ones that they do not replace.
pub fn all_figures(own: &Presentation) -> Vec<View> {
    if own.standard_figures {
        with_standard(&own.figures, standard().figures)
    } else {
        own.figures.clone()
    }
}

/// Likewise for tables.
pub fn all_tables(own: &Presentation) -> Vec<View> {
    with_standard(&own.tables, standard().tables)
}

fn standard() -> Presentation {
    toml::from_str(include_str!("standard.toml")).expect("standard.toml is valid")
}

fn with_standard(own: &[View], mut standard: Vec<View>) -> Vec<View> {
    standard.retain(|view| own.iter().all(|own| own.name != view.name));
    [own, &standard].concat()
}
