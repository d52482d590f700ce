//! One colour and marker for each method, in every figure.
//!
//! The colours are Okabe and Ito's and Tol's, which stay apart for colour-blind readers. In
//! greyscale the markers tell methods apart, and fill and dashes tell their variants apart.

use plotters::style::RGBColor;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marker {
    Circle,
    Square,
    Diamond,
    Up,
    Down,
    Left,
    Right,
    Star,
    Pentagon,
    Hourglass,
}

const BLUE: RGBColor = RGBColor(0, 114, 178);
const VERMILION: RGBColor = RGBColor(213, 94, 0);
const GREEN: RGBColor = RGBColor(0, 158, 115);
const ORANGE: RGBColor = RGBColor(230, 159, 0);
const SKY: RGBColor = RGBColor(86, 180, 233);
const PINK: RGBColor = RGBColor(204, 121, 167);
const BLACK: RGBColor = RGBColor(0, 0, 0);
const GREY: RGBColor = RGBColor(125, 125, 125);
const WINE: RGBColor = RGBColor(136, 34, 85);
const INDIGO: RGBColor = RGBColor(51, 34, 136);

/// Each look with the methods that have it. Solvers and roundings are not drawn side by side.
const LOOKS: [(RGBColor, Marker, [&str; 2]); 10] = [
    (BLUE, Marker::Circle, ["seymour", "greedy"]),
    (VERMILION, Marker::Square, ["spheres", "proximal"]),
    (GREEN, Marker::Up, ["seymour-truncated", "multiplicative"]),
    (BLACK, Marker::Star, ["best", "lp"]),
    (ORANGE, Marker::Down, ["spheres-best", "matrix"]),
    (SKY, Marker::Diamond, ["seymour-best", "lp-first-order"]),
    (PINK, Marker::Left, ["threshold", "known"]),
    (GREY, Marker::Pentagon, ["local-ratio", "lp-compact"]),
    (WINE, Marker::Right, ["eades", "first-layer"]),
    (INDIGO, Marker::Hourglass, ["degree-greedy", ""]),
];

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub colour: RGBColor,
    pub marker: Marker,
    /// 0 is filled and solid, 1 hollow and dashed, 2 pale and dotted, and so on.
    pub variant: usize,
}

/// The series of one figure, in order of appearance.
pub struct Styles(pub Vec<(String, Style)>);

impl Styles {
    pub fn new<'a>(labels: impl Iterator<Item = &'a String>) -> Self {
        let mut seen = rustc_hash::FxHashSet::default();
        let labels: Vec<&String> = labels.filter(|label| seen.insert(*label)).collect();
        let look_of = |label: &str| {
            label
                .rsplit([' ', ',', ':'])
                .filter(|word| !word.is_empty())
                .find_map(|word| LOOKS.iter().position(|look| look.2.contains(&word)))
        };
        let mut spare: Vec<usize> = (0..LOOKS.len()).rev().collect();
        spare.sort_by_key(|&look| labels.iter().any(|label| look_of(label) == Some(look)));
        let (mut spare, mut taken) = (spare.into_iter().cycle(), Vec::new());
        let style = |label: &&String| {
            let look = look_of(label).or_else(|| spare.next()).unwrap_or(0);
            let usual =
                usize::from(label.contains("prune")) + 2 * usize::from(label.contains("search"));
            let variant = (usual..)
                .find(|&variant| !taken.contains(&(look, variant)))
                .unwrap_or(usual);
            taken.push((look, variant));
            (
                (*label).clone(),
                Style {
                    colour: LOOKS[look].0,
                    marker: LOOKS[look].1,
                    variant,
                },
            )
        };
        Self(labels.iter().map(style).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// A series' place in the legend, and its style.
    pub fn of(&self, label: &str) -> (usize, Style) {
        let place = self
            .0
            .iter()
            .position(|entry| entry.0 == label)
            .unwrap_or(0);
        (place, self.0[place].1)
    }
}

impl Marker {
    /// Its corners, for a radius of about 1.
    pub fn outline(self) -> Vec<(f64, f64)> {
        let regular = |corners: u32, turn: f64, radii: [f64; 2]| {
            let corner = |at: u32| {
                let angle = std::f64::consts::TAU * (f64::from(at) / f64::from(corners) + turn);
                (
                    radii[at as usize % 2] * angle.sin(),
                    -radii[at as usize % 2] * angle.cos(),
                )
            };
            (0..corners).map(corner).collect()
        };
        match self {
            Self::Circle => regular(16, 0.0, [1.0; 2]),
            Self::Square => regular(4, 0.125, [1.2; 2]),
            Self::Diamond => regular(4, 0.0, [1.35, 1.05]),
            Self::Up => regular(3, 0.0, [1.3; 2]),
            Self::Down => regular(3, 0.5, [1.3; 2]),
            Self::Left => regular(3, 0.75, [1.3; 2]),
            Self::Right => regular(3, 0.25, [1.3; 2]),
            Self::Star => regular(10, 0.0, [1.45, 0.65]),
            Self::Pentagon => regular(5, 0.0, [1.15; 2]),
            Self::Hourglass => vec![(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)],
        }
    }
}
