//! What is drawn within one pair of axes: lines and marks, at their values and cut to the axes' ranges.

use rustc_hash::FxHashSet;

use super::axis::Axis;
use super::chart::{Curve, Dimension, Point, Role};
use super::shape;
use super::style::{Style, THIN};

/// In points. A mark that is this close to an equal one adds nothing to the picture, and is left out.
const RESOLUTION: f64 = 0.5;
/// Beyond this many marks in a series the resolution is four times as coarse, so that files stay small.
const MANY_MARKS: usize = 2000;
/// In points. A shorter bar would lie within its mark.
const SHORTEST_BAR: f64 = 5.0;
const BAR_END_RADIUS: f64 = 1.3;
const MARKS_ON_STAIRS: u32 = 5;

/// An x and a y, in the units of the data.
pub type Value = (f64, f64);

/// A line through each path, if the style has one, and a mark at each value, if it has one.
pub struct Layer {
    /// For those who edit the file.
    pub name: String,
    pub style: Style,
    pub paths: Vec<Vec<Value>>,
}

/// A pair of axes with their lengths in points, and what they hold, from the back to the front.
pub struct Plane {
    pub x: Axis,
    pub y: Axis,
    pub width: f64,
    pub height: f64,
    pub layers: Vec<Layer>,
}

impl Plane {
    pub fn add_x_rules(&mut self, x: &Dimension) {
        for rule in x.all_rules() {
            let ends = [0.0, 1.0].map(|end| (rule.value, self.y.value_at(end)));
            self.add_line(&format!("x = {}", rule.value), &ends, rule.key.style);
        }
    }

    pub fn add_y_rules(&mut self, y: &Dimension) {
        for rule in y.all_rules() {
            self.add_level_line(&format!("y = {}", rule.value), rule.value, rule.key.style);
        }
    }

    fn add_level_line(&mut self, name: &str, y: f64, style: Style) {
        let ends = [0.0, 1.0].map(|end| (self.x.value_at(end), y));
        self.add_line(name, &ends, style);
    }

    /// The marks, joined by the fit or else by lines.
    pub fn add_curve(&mut self, curve: &Curve) {
        let style = curve.key.style;
        let values: Vec<Value> = curve
            .values
            .points
            .iter()
            .map(|point| (point.x, point.y))
            .collect();
        let is_level = values.windows(2).all(|pair| pair[0].1 == pair[1].1);
        match (&curve.values.fit, values.first()) {
            (Some(fit), _) => {
                let name = format!("{}: {}", curve.name, fit.law);
                // The style of a scatter plot has no line.
                let solid = Style::line(style.colour, THIN, None);
                self.add_line(
                    &name,
                    &fit.graph,
                    if style.line.is_some() { style } else { solid },
                );
            }
            (_, Some(&(_, y))) if curve.role == Role::Reference && is_level => {
                self.add_level_line(&curve.name, y, style);
            }
            _ => self.add_line(&curve.name, &values, style),
        }
        self.add_marks(&curve.name, &values, style);
    }

    pub fn add_bounds(&mut self, curve: &Curve, style: Style) {
        let bound = |point: &Point| Some((point.x, point.bound.filter(|&bound| bound > 0.0)?));
        let values: Vec<Value> = curve.values.points.iter().filter_map(bound).collect();
        let name = format!("{}: bound", curve.name);
        self.add_line(&name, &values, style);
        self.add_marks(&name, &values, style);
    }

    /// From the least to the greatest run of each mark.
    pub fn add_bars(&mut self, curve: &Curve) {
        let is_long = |point: &&Point| {
            self.height * (self.y.share(point.high) - self.y.share(point.low)) > SHORTEST_BAR
        };
        let points = curve.values.points.iter().filter(is_long);
        let bars: Vec<_> = points
            .map(|point| [(point.x, point.low), (point.x, point.high)])
            .collect();
        let name = format!("{}: least and greatest run", curve.name);
        let colour = curve.key.style.colour;
        let paths = bars.iter().flat_map(|bar| self.clipped(bar)).collect();
        self.add(&name, Style::line(colour, THIN, None), paths);
        self.add_marks(
            &name,
            bars.as_flattened(),
            Style::marks(colour, shape::BAR, BAR_END_RADIUS),
        );
    }

    /// The series' own mark with a cross through it, at this y.
    pub fn add_failures(&mut self, curve: &Curve, y: f64) {
        let values: Vec<Value> = curve.values.failures.iter().map(|&x| (x, y)).collect();
        let name = format!("{}: timed out or failed", curve.name);
        let style = curve.key.style;
        self.add_marks(&name, &values, style);
        self.add_marks(
            &name,
            &values,
            Style {
                colour: style.colour,
                ..Style::FAILURE
            },
        );
    }

    /// A staircase up to `end`. A few marks on it name the series; `phase`, from 0 to 1, keeps them clear of others'.
    pub fn add_stairs(&mut self, curve: &Curve, end: f64, phase: f64) {
        let points = &curve.values.points;
        let start = points.first().map_or(self.x.value_at(0.0), |point| point.x);
        let end = points.last().map_or(end, |point| point.x.max(end));
        let mut path = vec![(start, 0.0)];
        let mut level = 0.0;
        for point in points {
            path.extend([(point.x, level), (point.x, point.y)]);
            level = point.y;
        }
        path.push((end, level));
        self.add_line(&curve.name, &path, curve.key.style);

        // The marks are on corners of the stairs, about evenly spaced along them.
        let mut corners: Vec<Value> = points.iter().map(|point| (point.x, point.y)).collect();
        corners.retain(|&(x, y)| self.x.holds(x) && self.y.holds(y));
        let way = |&(x, y): &Value| self.width * self.x.share(x) + self.height * self.y.share(y);
        let nth_mark = |place: u32| {
            let share = (f64::from(place) + phase) / f64::from(MARKS_ON_STAIRS - 1);
            let wanted = (1.0 - share) * way(corners.first()?) + share * way(corners.last()?);
            let before = corners.partition_point(|corner| way(corner) < wanted);
            corners.get(before).or(corners.last()).copied()
        };
        let marks: Vec<Value> = (0..MARKS_ON_STAIRS).filter_map(nth_mark).collect();
        self.add_marks(&curve.name, &marks, curve.key.style);
    }

    fn add_line(&mut self, name: &str, path: &[Value], style: Style) {
        if style.line.is_some() {
            let mut path = path.to_vec();
            if path.len() > MANY_MARKS {
                path.dedup_by_key(|value| self.cell(*value, RESOLUTION));
            }
            path.dedup();
            self.add(name, style.without_mark(), self.clipped(&path));
        }
    }

    fn add_marks(&mut self, name: &str, values: &[Value], style: Style) {
        let resolution = RESOLUTION * if values.len() > MANY_MARKS { 4.0 } else { 1.0 };
        let mut cells = FxHashSet::default();
        let mut shown = values.to_vec();
        shown.retain(|&(x, y)| {
            self.x.holds(x) && self.y.holds(y) && cells.insert(self.cell((x, y), resolution))
        });
        if style.mark.is_some() && !shown.is_empty() {
            self.add(name, style.without_line(), vec![shown]);
        }
    }

    fn add(&mut self, name: &str, style: Style, paths: Vec<Vec<Value>>) {
        if paths.is_empty() {
            return;
        }
        // A line and the marks on its corners are one plot, so that their numbers are written once.
        let is_its_line = |last: &Layer| {
            last.name == name
                && last.paths == paths
                && last.style.colour == style.colour
                && last.style.mark.is_none()
        };
        match self.layers.last_mut() {
            Some(last) if is_its_line(last) => last.style.mark = style.mark,
            _ => self.layers.push(Layer {
                name: name.into(),
                style,
                paths,
            }),
        }
    }

    fn cell(&self, (x, y): Value, size: f64) -> [i64; 2] {
        let place = [self.width * self.x.share(x), self.height * self.y.share(y)];
        place.map(|coordinate| (coordinate / size) as i64)
    }

    /// The pieces of a path that are within the axes.
    fn clipped(&self, path: &[Value]) -> Vec<Vec<Value>> {
        let mut pieces: Vec<Vec<Value>> = Vec::new();
        for pair in path.windows(2) {
            let Some([from, to]) = self.clipped_segment(pair[0], pair[1]) else {
                continue;
            };
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&from) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
        pieces
    }

    /// Liang and Barsky's method: each axis narrows the part of the segment, from 0 to 1, that is kept.
    fn clipped_segment(&self, from: Value, to: Value) -> Option<[Value; 2]> {
        let mut enters: f64 = 0.0;
        let mut leaves: f64 = 1.0;
        for (axis, start, end) in [(&self.x, from.0, to.0), (&self.y, from.1, to.1)] {
            if axis.holds(start) && axis.holds(end) {
                continue;
            }
            let rise = axis.share(end) - axis.share(start);
            if rise == 0.0 {
                return None;
            }
            let [lower, upper] = [0.0, 1.0].map(|edge| (edge - axis.share(start)) / rise);
            enters = enters.max(lower.min(upper));
            leaves = leaves.min(lower.max(upper));
        }
        let between = |axis: &Axis, start: f64, end: f64, part: f64| {
            axis.value_at((1.0 - part) * axis.share(start) + part * axis.share(end))
        };
        let at = |part: f64| match part {
            0.0 => from,
            1.0 => to,
            _ => (
                between(&self.x, from.0, to.0, part),
                between(&self.y, from.1, to.1, part),
            ),
        };
        (enters < leaves).then(|| [at(enters), at(leaves)])
    }
}
