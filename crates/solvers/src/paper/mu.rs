//! Seymour's function μ (§3.2), and the allowance of Figure 1.

use std::f64::consts::LN_2;

use taustar_model::numeric::at_most;

/// μ(x) = 4x·ln(4x)·ln log₂(4x), and 0 below 1.
pub fn mu(x: f64) -> f64 {
    if at_most(1.0, x) {
        4.0 * x * (4.0 * x).ln() * (4.0 * x).log2().ln()
    } else {
        0.0
    }
}

/// μ(a + layer + b) − μ(a) − μ(b), without the cancellation when one part is nearly the whole.
pub fn allowance(a: f64, layer: f64, b: f64) -> f64 {
    let small = a.min(b);
    let large = a.max(b);
    let rest = small + layer;
    let whole = small + layer + large;
    if large < 1.0 || large < rest {
        return mu(whole) - mu(large) - mu(small);
    }
    // Write μ(x) = 4x·L(x)·M(x), with L = ln 4x and M = ln log₂ 4x. Then μ(whole) − μ(large) is
    // 4·rest·L·M at `whole`, plus 4·large times the fall of L·M from `whole` to `large`. `ln_1p` gives the falls
    // of L and M.
    let log = (4.0 * whole).ln();
    let log_log = (log / LN_2).ln();
    let log_drop = -(-rest / whole).ln_1p();
    let log_log_drop = -(-log_drop / log).ln_1p();
    4.0 * rest * log * log_log
        + 4.0 * large * (log_drop * log_log + (log - log_drop) * log_log_drop)
        - mu(small)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_allowance_is_the_plain_difference() {
        for (a, layer, b) in [
            (0.5, 0.1, 3.0),
            (7.0, 1.0, 2.0),
            (0.2, 0.3, 0.7),
            (40.0, 0.0, 900.0),
        ] {
            assert!((allowance(a, layer, b) - (mu(a + layer + b) - mu(a) - mu(b))).abs() < 1e-9);
        }
    }

    #[test]
    fn the_allowance_survives_twenty_decades() {
        let slope = (mu(1.0001e20) - mu(0.9999e20)) / 2e16;
        assert_eq!(mu(1e20 + 0.5) - mu(1e20), 0.0);
        assert!((allowance(0.25, 0.25, 1e20) / (0.5 * slope) - 1.0).abs() < 1e-6);
    }
}
