//! The outlines of marks. The mean of a shape's corners is its centre, which stands on the value.

use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub name: &'static str,
    outline: Outline,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outline {
    /// The first corner is `turn` of a full turn clockwise from the top. The corners take the two radii in turn.
    Regular {
        corners: u32,
        turn: f64,
        radii: [f64; 2],
    },
    Corners(&'static [(f64, f64)]),
}

const fn regular(name: &'static str, corners: u32, turn: f64, radii: [f64; 2]) -> Shape {
    let outline = Outline::Regular {
        corners,
        turn,
        radii,
    };
    Shape { name, outline }
}

const fn through(name: &'static str, corners: &'static [(f64, f64)]) -> Shape {
    let outline = Outline::Corners(corners);
    Shape { name, outline }
}

// The sizes differ, so that the shapes that are most often drawn together nest.
pub const CIRCLE: Shape = regular("circle", 20, 0.0, [1.4; 2]);
pub const SQUARE: Shape = regular("square", 4, 0.125, [1.2; 2]);
pub const DIAMOND: Shape = regular("diamond", 4, 0.0, [1.5, 1.1]);
pub const UP: Shape = regular("up", 3, 0.0, [1.2; 2]);
pub const DOWN: Shape = regular("down", 3, 0.5, [1.4; 2]);
pub const LEFT: Shape = regular("left", 3, 0.75, [1.3; 2]);
pub const RIGHT: Shape = regular("right", 3, 0.25, [0.85; 2]);
pub const STAR: Shape = regular("star", 10, 0.0, [1.5, 0.65]);
pub const SPARKLE: Shape = regular("sparkle", 8, 0.0, [1.6, 0.55]);
pub const PENTAGON: Shape = regular("pentagon", 5, 0.0, [1.05; 2]);
pub const HOURGLASS: Shape = through(
    "hourglass",
    &[(-0.8, -1.0), (0.8, -1.0), (-0.8, 1.0), (0.8, 1.0)],
);
pub const BOW_TIE: Shape = through(
    "bowtie",
    &[(-1.1, -0.8), (-1.1, 0.8), (1.1, -0.8), (1.1, 0.8)],
);
pub const TALL: Shape = through(
    "tall",
    &[(-0.45, -1.2), (0.45, -1.2), (0.45, 1.2), (-0.45, 1.2)],
);
pub const WIDE: Shape = through(
    "wide",
    &[(-1.2, -0.45), (1.2, -0.45), (1.2, 0.45), (-1.2, 0.45)],
);
pub const CROSS: Shape = regular("cross", 8, 0.125, [1.9, 0.0]);
pub const BAR: Shape = through("bar", &[(-1.0, 0.0), (1.0, 0.0)]);

impl Shape {
    /// For a radius of 1, with y downwards.
    pub fn corners(self) -> Vec<(f64, f64)> {
        match self.outline {
            Outline::Corners(corners) => corners.to_vec(),
            Outline::Regular {
                corners,
                turn,
                radii,
            } => {
                let corner = |at: u32| {
                    let angle = TAU * (f64::from(at) / f64::from(corners) + turn);
                    let radius = radii[at as usize % 2];
                    (radius * angle.sin(), -radius * angle.cos())
                };
                (0..corners).map(corner).collect()
            }
        }
    }
}
