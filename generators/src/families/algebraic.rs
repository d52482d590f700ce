//! The families in which a formula gives each vertex's successors.

use super::{Family, Plan, product};
use crate::parameters::MAX_VERTICES;
use crate::{Error, Graph};

/// The arcs u → head(u, r) mod n for r below `degree`, without self-loops.
fn by_formula(n: u32, degree: u32, head: impl Fn(i64, i64) -> i64 + Send + Sync + 'static) -> Result<Plan, Error> {
    Plan::fixed(n, product(n, degree), move || {
        let arcs = (0..n).flat_map(|u| (0..degree).map(move |r| (u, r)));
        Graph::new(
            n,
            arcs.map(|(u, r)| (u, head(u.into(), r.into()).rem_euclid(n.into()) as u32)).filter(|(u, v)| u != v),
        )
    })
}

fn with_jumps(n: u32, jumps: Vec<u32>) -> Result<Plan, Error> {
    by_formula(n, jumps.len() as u32, move |u, r| u + i64::from(jumps[r as usize]))
}

fn imase_itoh(n: u32, degree: u32) -> Result<Plan, Error> {
    by_formula(n, degree, move |u, r| -u * i64::from(degree) - r - 1)
}

pub const COMPLETE: Family = Family {
    name: "complete",
    summary: "both arcs between each two vertices",
    parameters: &["n"],
    plan: |given| {
        let n = given.vertices(1)?;
        by_formula(n, n, |_, r| r)
    },
};

pub const CIRCULANT: Family = Family {
    name: "circulant",
    summary: "u → u + j mod n, for j = 1 … degree or for each j in jumps",
    parameters: &["n", "degree", "jumps"],
    plan: |given| {
        let n = given.vertices(2)?;
        with_jumps(
            n,
            if given.has("jumps") { given.list("jumps", n - 1)? } else { (1..=given.degree_below(n, 2)?).collect() },
        )
    },
};

pub const TORUS: Family =
    Family {
        name: "torus",
        summary: "a grid of rows × cols (or side × side) that wraps, with arcs to the right and down",
        parameters: &["side", "rows", "cols"],
        plan: |given| {
            let by_sides = given.has("rows") || given.has("cols");
            let rows = given.whole(if by_sides { "rows" } else { "side" }, 2, MAX_VERTICES, None)?;
            let cols = i64::from(if by_sides { given.whole("cols", 2, MAX_VERTICES, None)? } else { rows });
            by_formula(rows.saturating_mul(cols as u32), 2, move |u, r| {
                if r == 0 { u - u % cols + (u + 1) % cols } else { u + cols }
            })
        },
    };

pub const DE_BRUIJN: Family = Family {
    name: "de-bruijn",
    summary: "u → u·degree + r mod n, for r = 0 … degree − 1",
    parameters: &["n", "degree"],
    plan: |given| {
        let n = given.vertices(2)?;
        let degree = given.whole("degree", 1, n, Some(2))?;
        by_formula(n, degree, move |u, r| u * i64::from(degree) + r)
    },
};

pub const IMASE_ITOH: Family = Family {
    name: "imase-itoh",
    summary: "u → −u·degree − r mod n, for r = 1 … degree",
    parameters: &["n", "degree"],
    plan: |given| {
        let n = given.vertices(2)?;
        imase_itoh(n, given.whole("degree", 1, n, Some(2))?)
    },
};

pub const KAUTZ: Family = Family {
    name: "kautz",
    summary: "the Kautz graph on words of this length, with (degree + 1)·degree^(length − 1) vertices",
    parameters: &["degree", "length"],
    plan: |given| {
        let degree = given.whole("degree", 1, MAX_VERTICES, Some(2))?;
        let length = given.whole("length", 1, 64, None)?;
        // On this many vertices, Imase and Itoh's graph is the Kautz graph.
        imase_itoh(degree.saturating_pow(length - 1).saturating_mul(degree + 1), degree)
    },
};

pub const PALEY: Family = Family {
    name: "paley",
    summary: "the tournament with u → v when v − u is a square modulo n, a prime of the form 4i + 3",
    parameters: &["n"],
    plan: |given| {
        let n = given.whole("n", 3, 20_000, None)?;
        given.require(
            n % 4 == 3 && (2..=n.isqrt()).all(|factor| n % factor != 0),
            "n must be a prime of the form 4i + 3, such as 7, 11 or 19",
        )?;
        let mut squares: Vec<u32> = (1..=n / 2).map(|root| root * root % n).collect();
        squares.sort_unstable();
        with_jumps(n, squares)
    },
};
