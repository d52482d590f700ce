//! One colour and mark for each method, in every figure.
//!
//! The colours are Okabe and Ito's and Tol's, which stay apart for colour-blind readers. In grey, shapes tell
//! methods apart, and sizes and dashes tell a method's variants apart. Marks are open, so that those with equal
//! values show through each other.

use std::collections::{BTreeMap, BTreeSet};

use taustar_records::view::Colour;

use super::shape::{self, Shape};

pub const BLACK: Colour = Colour(0x000000);
pub const DARK_GREY: Colour = Colour(0x505050);
const BLUE: Colour = Colour(0x0072b2);
const VERMILION: Colour = Colour(0xd55e00);
const GREEN: Colour = Colour(0x009e73);
const ORANGE: Colour = Colour(0xe69f00);
const SKY: Colour = Colour(0x56b4e9);
const PINK: Colour = Colour(0xcc79a7);
const GREY: Colour = Colour(0x7d7d7d);
const WINE: Colour = Colour(0x882255);
const INDIGO: Colour = Colour(0x332288);
const TEAL: Colour = Colour(0x44aa99);
const OLIVE: Colour = Colour(0x999933);
const BROWN: Colour = Colour(0x663311);
const PURPLE: Colour = Colour(0xaa4499);

/// Each colour and shape, with the built-in methods that have it. Those are never drawn side by side.
const PALETTE: [(Colour, Shape, &[&str]); 14] = [
    (BLUE, shape::CIRCLE, &["seymour", "greedy"]),
    (VERMILION, shape::SQUARE, &["spheres", "proximal"]),
    (GREEN, shape::UP, &["seymour-truncated", "multiplicative"]),
    (BLACK, shape::STAR, &["best", "lp"]),
    (ORANGE, shape::DOWN, &["spheres-best", "matrix"]),
    (SKY, shape::DIAMOND, &["seymour-best", "lp-first-order"]),
    (PINK, shape::LEFT, &["threshold", "known"]),
    (GREY, shape::PENTAGON, &["local-ratio", "lp-compact"]),
    (WINE, shape::RIGHT, &["first-layer"]),
    (INDIGO, shape::HOURGLASS, &["degree-greedy"]),
    (TEAL, shape::TALL, &["seymour-shuffled"]),
    (OLIVE, shape::WIDE, &["spheres-shuffled"]),
    (BROWN, shape::BOW_TIE, &["eades"]),
    (PURPLE, shape::SPARKLE, &["leighton-rao"]),
];

/// The lengths of a dash and of the gap after it, in points.
pub type Dash = (f64, f64);

/// For each variant of a method: its dash, its mark's radius, and whether that is filled.
const VARIANTS: [(Option<Dash>, f64, bool); 6] = [
    (None, 2.5, false),
    (Some((3.5, 1.8)), 1.5, false),
    (Some((1.0, 1.4)), 1.7, true),
    (Some((6.0, 1.5)), 3.4, false),
    (Some((2.0, 3.0)), 2.5, true),
    (Some((9.0, 3.0)), 4.2, false),
];
const PRUNED: usize = 1;
const SEARCHED: usize = 2;
const REFERENCE_DASHES: [Dash; 3] = [(5.0, 2.0), (2.0, 2.0), (9.0, 2.0)];
const LINE_WIDTH: f64 = 0.7;
pub const THIN: f64 = 0.45;
/// Of a mark's outline.
pub const MARK_LINE_WIDTH: f64 = 0.55;
/// Of a filled mark, through which others must still show.
pub const FILL_OPACITY: f64 = 0.45;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub width: f64,
    pub dash: Option<Dash>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub shape: Shape,
    pub radius: f64,
    pub is_filled: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub colour: Colour,
    pub line: Option<Line>,
    pub mark: Option<Mark>,
}

impl Style {
    pub const FAILURE: Self = Self::marks(BLACK, shape::CROSS, 2.6);
    pub const TIME_LIMIT: Self = Self::line(BLACK, THIN, Some((1.0, 1.4)));
    pub const SEARCHED_SET: Self = Self {
        mark: Some(Mark {
            shape: shape::CIRCLE,
            radius: 1.2,
            is_filled: true,
        }),
        ..Self::line(DARK_GREY, 1.0, Some((1.0, 1.4)))
    };

    pub const fn line(colour: Colour, width: f64, dash: Option<Dash>) -> Self {
        Self {
            colour,
            line: Some(Line { width, dash }),
            mark: None,
        }
    }

    pub const fn marks(colour: Colour, shape: Shape, radius: f64) -> Self {
        Self {
            colour,
            line: None,
            mark: Some(Mark {
                shape,
                radius,
                is_filled: false,
            }),
        }
    }

    /// Of the author's reference lines, by their place in the list.
    pub fn reference(place: usize) -> Self {
        let dash = REFERENCE_DASHES[place % REFERENCE_DASHES.len()];
        Self::line(DARK_GREY, LINE_WIDTH, Some(dash))
    }

    /// Of the line of this series' bound, on the axis of its data: broad and pale, as no series is.
    pub fn of_bound(self) -> Self {
        let [_, red, green, blue] = self
            .colour
            .0
            .to_be_bytes()
            .map(|part| 255 - (255 - part) / 3);
        Self::line(Colour(u32::from_be_bytes([0, red, green, blue])), 2.2, None)
    }

    /// Of a run's bound among the marks of a scatter plot.
    pub const fn bar(colour: Colour) -> Self {
        Self::marks(colour, shape::BAR, 2.5)
    }

    pub fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    pub fn without_mark(self) -> Self {
        Self { mark: None, ..self }
    }

    /// With smaller or larger marks.
    pub fn scaled(mut self, factor: f64) -> Self {
        if let Some(mark) = &mut self.mark {
            mark.radius *= factor;
        }
        self
    }
}

/// Hands out the styles of one figure.
#[derive(Default)]
pub struct Styles {
    /// The place in the palette of each method, or of whatever else a series is of.
    places: BTreeMap<String, usize>,
    /// The place and the variant of each series so far, by its label.
    given: BTreeMap<String, (usize, usize)>,
}

impl Styles {
    /// `methods` are all those of the experiment, so that no method's style depends on a figure's filter.
    pub fn new(methods: &[String]) -> Self {
        let mut styles = Self::default();
        for method in methods {
            let is_its_own = |(_, _, names): &(_, _, &[&str])| names.contains(&method.as_str());
            if let Some(place) = PALETTE.iter().position(is_its_own) {
                styles.places.insert(method.clone(), place);
            }
        }
        for method in methods {
            styles.place_of(method);
        }
        styles
    }

    /// Gives each point of a grid, as in "mine radius=0.5 + prune", a place of its own. The first keeps its method's.
    pub fn set_grid_points_apart<'a>(&mut self, values: impl Iterator<Item = &'a String>) {
        let mut points: Vec<Vec<&str>> = values.map(|value| grid_point(value)).collect();
        // A method that also runs without parameters keeps its place for that.
        points.sort_by_key(|words| words.len() > 1);
        let mut firsts = BTreeMap::new();
        let mut seen = BTreeSet::new();
        for words in points.iter().filter(|&words| seen.insert(words)) {
            if *firsts.entry(words[0]).or_insert(words) != words {
                self.place_of(&words.join(" "));
            }
        }
    }

    /// The style of the series with this label. `method` is a value such as "seymour + prune" or "greedy ε=0.5".
    pub fn of(&mut self, label: &str, method: Option<&str>) -> Style {
        if !self.given.contains_key(label) {
            let name = method.and_then(|method| self.name_in(method));
            let place = self.place_of(name.as_deref().unwrap_or(label));
            let has_word = |word| label.split([' ', ',', ':']).any(|part| part == word);
            let mut variant = match (has_word("prune"), has_word("search")) {
                (true, _) => PRUNED,
                (_, true) => SEARCHED,
                _ => 0,
            };
            while self.given.values().any(|&other| other == (place, variant)) {
                variant += 1;
            }
            self.given.insert(label.into(), (place, variant));
        }
        let (place, variant) = self.given[label];
        // Once the palette is used up, its colours come again with other shapes.
        let round = place / PALETTE.len();
        let (colour, ..) = PALETTE[place % PALETTE.len()];
        let (_, shape, _) = PALETTE[(place + 5 * round) % PALETTE.len()];
        let (dash, radius, is_filled) = VARIANTS[variant % VARIANTS.len()];
        Style {
            mark: Some(Mark {
                shape,
                radius,
                is_filled,
            }),
            ..Style::line(colour, LINE_WIDTH, dash)
        }
    }

    /// The longest name of a method that this value starts with.
    fn name_in(&self, value: &str) -> Option<String> {
        let starts_it = |name: &&String| {
            let rest = value.strip_prefix(name.as_str());
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
        };
        self.places
            .keys()
            .filter(starts_it)
            .max_by_key(|name| name.len())
            .cloned()
    }

    /// A new name gets the first free place.
    fn place_of(&mut self, name: &str) -> usize {
        let mut free = 0;
        while self.places.values().any(|&taken| taken == free) {
            free += 1;
        }
        *self.places.entry(name.into()).or_insert(free)
    }
}

/// A method's name and its parameters, without its ε, its gap or its improvement.
fn grid_point(value: &str) -> Vec<&str> {
    let is_parameter = |word: &&str| {
        word.split_once('=')
            .is_some_and(|(name, _)| !["ε", "gap"].contains(&name))
    };
    let mut words = value.split(' ');
    let mut point = Vec::from_iter(words.next());
    point.extend(words.take_while(is_parameter));
    point
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_method_keeps_its_style_whatever_stands_beside_it() {
        let methods = ["mine", "yours", "seymour"].map(String::from);
        let mut all = Styles::new(&methods);
        let [mine, yours, seymour] = methods.each_ref().map(|name| all.of(name, Some(name)));
        assert_eq!(
            Styles::new(&methods).of("yours: cost", Some("yours")),
            yours
        );
        assert_eq!(seymour.colour, BLUE);
        let shapes = [mine, yours, seymour].map(|style| style.mark.unwrap().shape);
        assert!(shapes[0] != shapes[1] && !shapes[..2].contains(&shapes[2]));

        let pruned = all.of("mine + prune", Some("mine + prune"));
        assert_eq!(pruned.colour, mine.colour);
        assert!(pruned.line != mine.line && pruned.mark != mine.mark);
    }
}
