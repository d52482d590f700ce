//! Marks on a page, in points with y downwards.

use crate::figure::width_of;

pub const TEXT_SIZE: f64 = 7.0;
const GAP: f64 = 9.0;
const MARGIN: f64 = 4.0;
const HEAD_LENGTH: f64 = 4.6;
/// Half of an arrowhead's width, as a share of its length.
const HEAD_SPREAD: f64 = 0.33;
/// A curve is trimmed to the nearest of this many steps.
const TRIM_STEPS: u32 = 1000;

pub type Point = (f64, f64);

pub fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

/// A cubic Bézier curve.
#[derive(Clone, Copy)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    /// De Casteljau's construction, with a parameter for each level.
    fn blend(&self, shares: [f64; 3]) -> Point {
        let mut points = self.0;
        for (level, share) in shares.into_iter().enumerate() {
            for at in 0..3 - level {
                let from = points[at];
                let to = points[at + 1];
                points[at] = (
                    from.0 + share * (to.0 - from.0),
                    from.1 + share * (to.1 - from.1),
                );
            }
        }
        points[0]
    }

    pub fn at(&self, share: f64) -> Point {
        self.blend([share; 3])
    }

    fn start(&self) -> Point {
        self.0[0]
    }

    pub fn end(&self) -> Point {
        self.0[3]
    }

    pub fn span(&self) -> f64 {
        distance(self.start(), self.end())
    }

    pub fn samples(&self) -> Vec<Point> {
        let count = (self.span() / 3.0).max(8.0) as u32;
        (0..=count)
            .map(|step| self.at(f64::from(step) / f64::from(count)))
            .collect()
    }

    /// Without what lies within `room` of either end.
    pub fn trimmed(&self, room: f64) -> Self {
        // An end that is still within `room` at the middle is left as it is.
        let shares = || (0..TRIM_STEPS / 2).map(|step| f64::from(step) / f64::from(TRIM_STEPS));
        let from = shares()
            .find(|&share| distance(self.at(share), self.start()) >= room)
            .unwrap_or(0.0);
        let to = 1.0
            - shares()
                .find(|&share| distance(self.at(1.0 - share), self.end()) >= room)
                .unwrap_or(0.0);
        Self(
            [[from; 3], [from, from, to], [from, to, to], [to; 3]].map(|shares| self.blend(shares)),
        )
    }
}

#[derive(Clone, Copy)]
pub struct Rect {
    left: f64,
    pub top: f64,
    right: f64,
    bottom: f64,
}

impl Rect {
    pub fn around((x, y): Point, reach: f64) -> Self {
        Self {
            left: x - reach,
            top: y - reach,
            right: x + reach,
            bottom: y + reach,
        }
    }

    pub fn of_text(at: Point, text: &str) -> Self {
        let half = width_of(text, TEXT_SIZE) / 2.0 + 1.0;
        Self {
            left: at.0 - half,
            right: at.0 + half,
            ..Self::around(at, 0.6 * TEXT_SIZE)
        }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn meets(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn holds(self, point: Point) -> bool {
        self.meets(Self::around(point, 0.5))
    }

    fn joined(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Colour {
    Paper = 0xffffff,
    Ink = 0x000000,
    Arc = 0x4d4d4d,
    Faint = 0xcfcfcf,
    Taken = 0xc8321e,
    Inside = 0xa9d3f2,
    Length = 0x0b4f8a,
    Pair = 0x00875f,
}

impl Colour {
    pub const ALL: [Self; 8] = [
        Self::Paper,
        Self::Ink,
        Self::Arc,
        Self::Faint,
        Self::Taken,
        Self::Inside,
        Self::Length,
        Self::Pair,
    ];
}

#[derive(Clone, Copy)]
pub enum Stroke {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub stroke: Stroke,
}

#[derive(Clone)]
pub enum Mark {
    Curve(Curve, Pen),
    Polygon(Vec<Point>, Colour),
    Disc {
        at: Point,
        radius: f64,
        fill: Colour,
        rim: Colour,
    },
    Text(Point, String, Colour),
}

#[derive(Clone, Default)]
pub struct Scene(pub Vec<Mark>);

impl Scene {
    pub fn curve(&mut self, curve: Curve, pen: Pen, has_head: bool) {
        self.0.push(Mark::Curve(curve, pen));
        if has_head {
            let tip = curve.end();
            let base = curve.trimmed(HEAD_LENGTH).end();
            let across = (
                HEAD_SPREAD * (tip.1 - base.1),
                HEAD_SPREAD * (base.0 - tip.0),
            );
            let corners = vec![
                tip,
                (base.0 + across.0, base.1 + across.1),
                (base.0 - across.0, base.1 - across.1),
            ];
            self.0.push(Mark::Polygon(corners, pen.colour));
        }
    }

    pub fn disc(&mut self, at: Point, radius: f64, fill: Colour, rim: Colour) {
        self.0.push(Mark::Disc {
            at,
            radius,
            fill,
            rim,
        });
    }

    pub fn text(&mut self, centre: Point, text: String, colour: Colour) {
        self.0.push(Mark::Text(centre, text, colour));
    }

    /// Text on a patch that hides what is under it.
    pub fn label(&mut self, centre: Point, text: String, colour: Colour) {
        let Rect {
            left,
            top,
            right,
            bottom,
        } = Rect::of_text(centre, &text);
        self.0.push(Mark::Polygon(
            vec![(left, top), (right, top), (right, bottom), (left, bottom)],
            Colour::Paper,
        ));
        self.text(centre, text, colour);
    }

    pub fn with(mut self, above: Self) -> Self {
        self.0.extend(above.0);
        self
    }

    #[cfg(test)]
    pub fn text_rects(&self) -> Vec<Rect> {
        self.0
            .iter()
            .filter(|mark| matches!(mark, Mark::Text(..)))
            .flat_map(Mark::rects)
            .collect()
    }

    pub fn bounds(&self) -> Rect {
        self.0
            .iter()
            .flat_map(Mark::rects)
            .reduce(Rect::joined)
            .unwrap_or(Rect::around((0.0, 0.0), 0.0))
    }

    pub fn side_by_side(scenes: Vec<Self>) -> Self {
        scenes.into_iter().fold(Self::default(), |row, next| {
            let shift = row.bounds().right + 2.0 * GAP - next.bounds().left;
            row.with(next.shifted((shift, 0.0)))
        })
    }

    /// One under another and centred, within a margin from the origin.
    pub fn stacked(mut scenes: Vec<Self>) -> Self {
        scenes.retain(|scene| !scene.0.is_empty());
        let width = scenes
            .iter()
            .map(|scene| scene.bounds().width())
            .fold(0.0, f64::max);
        let mut page = Self::default();
        let mut top = MARGIN;
        for scene in scenes {
            let rect = scene.bounds();
            page = page.with(scene.shifted((
                MARGIN + (width - rect.width()) / 2.0 - rect.left,
                top - rect.top,
            )));
            top += rect.height() + GAP;
        }
        page
    }

    fn shifted(mut self, by: Point) -> Self {
        for mark in &mut self.0 {
            let points = match mark {
                Mark::Curve(curve, _) => &mut curve.0[..],
                Mark::Polygon(corners, _) => corners,
                Mark::Disc { at, .. } | Mark::Text(at, ..) => std::slice::from_mut(at),
            };
            for point in points {
                *point = (point.0 + by.0, point.1 + by.1);
            }
        }
        self
    }

    pub fn size(&self) -> Point {
        (self.bounds().right + MARGIN, self.bounds().bottom + MARGIN)
    }
}

impl Mark {
    fn rects(&self) -> Vec<Rect> {
        let dots = |points: &[Point]| {
            points
                .iter()
                .map(|&point| Rect::around(point, 0.0))
                .collect()
        };
        match self {
            Self::Curve(curve, _) => dots(&curve.samples()),
            Self::Polygon(corners, _) => dots(corners),
            Self::Disc { at, radius, .. } => vec![Rect::around(*at, *radius)],
            Self::Text(at, text, _) => vec![Rect::of_text(*at, text)],
        }
    }
}
