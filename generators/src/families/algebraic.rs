//! The families in which a formula gives each vertex's successors.

use super::{BuiltIn, Plan, product};
use crate::parameters::MAX_VERTICES;
use crate::{ClosedForm, Error, Graph, Removing};

/// The arcs u → head(u, r) mod n for r below `degree`, without self-loops.
fn by_formula(
    n: u32,
    degree: u32,
    head: impl Fn(i64, i64) -> i64 + Send + Sync + 'static,
) -> Result<Plan, Error> {
    Plan::fixed(n, product(n, degree), move || {
        let arcs = (0..n).flat_map(|u| (0..degree).map(move |r| (u, r)));
        Graph::new(
            n,
            arcs.map(|(u, r)| (u, head(u.into(), r.into()).rem_euclid(n.into()) as u32))
                .filter(|(u, v)| u != v),
        )
    })
}

pub fn with_jumps(n: u32, jumps: Vec<u32>) -> Result<Plan, Error> {
    by_formula(n, jumps.len() as u32, move |u, r| {
        u + i64::from(jumps[r as usize])
    })
}

fn imase_itoh(n: u32, degree: u32) -> Result<Plan, Error> {
    by_formula(n, degree, move |u, r| -u * i64::from(degree) - r - 1)
}

pub const COMPLETE: BuiltIn = BuiltIn {
    name: "complete",
    summary: "both arcs between each two vertices",
    parameters: &["n"],
    plan: |given| {
        let n = given.vertices(1)?;
        Ok(by_formula(n, n, |_, r| r)?
            .with_optimum(Removing::Vertices, n - 1)
            .with_optimum(Removing::Arcs, product(n, n - 1) / 2.0))
    },
};

pub const TORUS: BuiltIn = BuiltIn {
    name: "torus",
    summary: "a grid of rows × cols (or side × side) that wraps, with arcs to the right and down",
    parameters: &["side", "rows", "cols"],
    plan: |given| {
        let by_sides = given.has("rows") || given.has("cols");
        let rows = given.whole(
            if by_sides { "rows" } else { "side" },
            2,
            MAX_VERTICES,
            None,
        )?;
        let cols = if by_sides {
            given.whole("cols", 2, MAX_VERTICES, None)?
        } else {
            rows
        };
        let width = i64::from(cols);
        let plan = by_formula(rows.saturating_mul(cols), 2, move |u, r| {
            if r == 0 {
                u - u % width + (u + 1) % width
            } else {
                u + width
            }
        })?;
        let plan = plan
            .with_closed_form(move |_, removing| Some(torus_form(rows, cols, removing)))
            .with_optimum(Removing::Arcs, rows + cols);
        Ok(if rows == cols {
            plan.with_optimum(Removing::Vertices, rows)
        } else {
            plan
        })
    },
};

/// Every cycle goes round at least one way. The rows are disjoint cycles, and so are the columns.
fn torus_form(rows: u32, cols: u32, removing: Removing) -> ClosedForm {
    let n = rows * cols;
    let along_rows =
        (0..rows).map(|row| ((0..cols).map(|col| 2 * (row * cols + col)).collect(), 1.0));
    let along_cols = (0..cols).map(|col| {
        (
            (0..rows).map(|row| 2 * (row * cols + col) + 1).collect(),
            1.0,
        )
    });
    let (cover, packing) = match removing {
        Removing::Arcs => (
            [1.0 / f64::from(cols), 1.0 / f64::from(rows)].repeat(n as usize),
            along_rows.chain(along_cols).collect(),
        ),
        Removing::Vertices if cols <= rows => (
            vec![1.0 / f64::from(cols); n as usize],
            along_rows.collect(),
        ),
        Removing::Vertices => (
            vec![1.0 / f64::from(rows); n as usize],
            along_cols.collect(),
        ),
    };
    let symmetries = vec![
        (0..n).map(|u| u - u % cols + (u + 1) % cols).collect(),
        (0..n).map(|u| (u + cols) % n).collect(),
    ];
    ClosedForm {
        cover,
        packing,
        symmetries,
        roots: (0..cols).chain((1..rows).map(|row| row * cols)).collect(),
    }
}

pub const DE_BRUIJN: BuiltIn = BuiltIn {
    name: "de-bruijn",
    summary: "u → u·degree + r mod n, for r = 0 … degree − 1",
    parameters: &["n", "degree"],
    plan: |given| {
        let n = given.vertices(2)?;
        let degree = given.whole("degree", 1, n, Some(2))?;
        by_formula(n, degree, move |u, r| u * i64::from(degree) + r)
    },
};

pub const IMASE_ITOH: BuiltIn = BuiltIn {
    name: "imase-itoh",
    summary: "u → −u·degree − r mod n, for r = 1 … degree",
    parameters: &["n", "degree"],
    plan: |given| {
        let n = given.vertices(2)?;
        imase_itoh(n, given.whole("degree", 1, n, Some(2))?)
    },
};

pub const KAUTZ: BuiltIn = BuiltIn {
    name: "kautz",
    summary: "the Kautz graph on words of this length, with (degree + 1)·degree^(length − 1) vertices",
    parameters: &["degree", "length"],
    plan: |given| {
        let degree = given.whole("degree", 1, MAX_VERTICES, Some(2))?;
        let length = given.whole("length", 1, 64, None)?;
        // On this many vertices, Imase and Itoh's graph is the Kautz graph.
        imase_itoh(
            degree.saturating_pow(length - 1).saturating_mul(degree + 1),
            degree,
        )
    },
};

pub const PALEY: BuiltIn = BuiltIn {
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
