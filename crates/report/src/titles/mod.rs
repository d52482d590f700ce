//! The words on figures and tables: the names of columns for readers, and labels as Unicode and as LaTeX.

mod formula;
mod label;
mod latex;
mod symbols;

pub use label::Label;

/// How a column is called on an axis or in a caption.
pub fn title(column: &str) -> &str {
    match column {
        "vertices" | "n" => "vertices n",
        "elements" => "removable elements N",
        "roots" => "roots k",
        "special" => "special vertices |X|",
        "epsilon" => "ε",
        "tau" | "tau_star" => "τ*",
        "ratio" => "cost ÷ τ*",
        "bound_ratio" => "bound ÷ τ*",
        "searched_ratio" => "searched set ÷ τ*",
        "gap" => "optimum ÷ τ*",
        "loss" => "cost ÷ optimum",
        "over_published" => "cost ÷ published",
        "frac_gap" => "certified gap",
        "frac_error" => "F ÷ τ* − 1",
        "frac_iterations" => "iterations",
        "frac_iteration_share" => "iterations ÷ Theorem 8's limit",
        "frac_seconds" | "seconds" | "exact_seconds" => "time (s)",
        "share_past_first" => "share of cuts past the first layer",
        "target_gap" => "certified gap asked for",
        "decades" => "decades of weight",
        other => other,
    }
}
