//! Lines, markers and text, through plotters' SVG backend.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::style::Style;
use taustar_model::failure::{Failure, Fallible};

/// plotters has whole coordinates only, so its unit is a small part of a point.
const UNITS_PER_POINT: f64 = 20.0;
/// plotters divides a font's size by this.
const FONT_SCALE: f64 = 1.24;
pub const FONT_FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

/// In points, from the top left.
pub type Place = (f64, f64);

pub struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

fn units((x, y): Place) -> (i32, i32) {
    (
        (x * UNITS_PER_POINT).round() as i32,
        (y * UNITS_PER_POINT).round() as i32,
    )
}

fn failed(error: impl std::fmt::Display) -> Failure {
    Failure::Broken(format!("cannot draw a figure: {error}"))
}

/// An SVG of this size in points.
pub fn svg(size: Place, draw: impl FnOnce(&Canvas) -> Fallible) -> Fallible<String> {
    let (mut svg, (width, height)) = (String::new(), units(size));
    let canvas = Canvas(
        SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area(),
    );
    canvas.0.fill(&WHITE).map_err(failed)?;
    draw(&canvas)?;
    canvas.0.present().map_err(failed)?;
    drop(canvas);
    let in_points = format!(
        "width=\"{:.1}pt\" height=\"{:.1}pt\" stroke-linejoin=\"round\"",
        size.0, size.1
    );
    Ok(svg
        .replacen(
            &format!("width=\"{width}\" height=\"{height}\""),
            &in_points,
            1,
        )
        .replace(" opacity=\"1\"", ""))
}

/// A text's width in points, in the embedded font.
pub fn width_of(text: &str, size: f64) -> f64 {
    let Ok(face) = ttf_parser::Face::parse(dejavu::sans::regular(), 0) else {
        return 0.0;
    };
    let advance = |letter| {
        face.glyph_hor_advance(face.glyph_index(letter).unwrap_or_default())
            .map_or(0.0, f64::from)
    };
    text.chars().map(advance).sum::<f64>() * size / f64::from(face.units_per_em())
}

/// Without the letters that XML cannot hold, even escaped.
pub fn xml_text(text: &str) -> String {
    text.replace(
        |letter: char| letter.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&letter),
        " ",
    )
}

/// The text, cut short if it is wider than `room`.
pub fn fitted(text: &str, size: f64, room: f64) -> String {
    let mut kept: String = text.chars().take(200).collect();
    while width_of(&kept, size) > room && kept.pop().is_some() {}
    if kept.len() < text.len() && kept.pop().is_some() {
        kept + "…"
    } else {
        kept
    }
}

/// The text in lines that fit `room`.
pub fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().take(100) {
        match lines
            .last_mut()
            .filter(|line| width_of(&format!("{line} {word}"), size) <= room)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(fitted(word, size, room)),
        }
    }
    lines
}

impl Canvas<'_> {
    pub fn line(&self, places: &[Place], colour: RGBColor, width: f64) -> Fallible {
        let mut path: Vec<_> = places.iter().copied().map(units).collect();
        path.dedup();
        self.0
            .draw(&PathElement::new(
                path,
                colour.stroke_width((width * UNITS_PER_POINT) as u32),
            ))
            .map_err(failed)
    }

    /// A series' line, dashed as its variant says.
    pub fn curve(&self, places: &[Place], style: Style) -> Fallible {
        let (dash, gap) = [
            (f64::INFINITY, 0.0),
            (3.5, 1.8),
            (1.0, 1.4),
            (6.0, 1.5),
            (2.0, 3.0),
        ][style.variant % 5];
        let (mut piece, mut drawing, mut left) =
            (places[..places.len().min(1)].to_vec(), true, dash);
        for pair in places.windows(2) {
            let (mut from, to) = (pair[0], pair[1]);
            while let Some(length) =
                Some((to.0 - from.0).hypot(to.1 - from.1)).filter(|&length| length > left)
            {
                from = (
                    from.0 + (to.0 - from.0) * left / length,
                    from.1 + (to.1 - from.1) * left / length,
                );
                piece.push(from);
                drawing
                    .then(|| self.line(&piece, style.colour, 0.8))
                    .transpose()?;
                (piece, left, drawing) = (vec![from], if drawing { gap } else { dash }, !drawing);
            }
            left -= (to.0 - from.0).hypot(to.1 - from.1);
            piece.push(to);
        }
        if drawing && piece.len() > 1 {
            self.line(&piece, style.colour, 0.8)
        } else {
            Ok(())
        }
    }

    pub fn marker(&self, (x, y): Place, style: Style, radius: f64) -> Fallible {
        let RGBColor(red, green, blue) = style.colour;
        let [red, green, blue] = [red, green, blue].map(|part| 255 - (255 - part) / 3);
        let fill = [style.colour, WHITE, RGBColor(red, green, blue)][style.variant % 3];
        let mut corners: Vec<Place> = style
            .marker
            .outline()
            .into_iter()
            .map(|(dx, dy)| (x + radius * dx, y + radius * dy))
            .collect();
        self.0
            .draw(&Polygon::new(
                corners.iter().copied().map(units).collect::<Vec<_>>(),
                fill.filled(),
            ))
            .map_err(failed)?;
        corners.extend_from_within(..2);
        if style.variant.is_multiple_of(3) {
            Ok(())
        } else {
            self.line(&corners, style.colour, 0.55)
        }
    }

    pub fn cross(&self, (x, y): Place, colour: RGBColor) -> Fallible {
        [-2.2, 2.2].into_iter().try_for_each(|lean| {
            self.line(&[(x - 2.2, y - lean), (x + 2.2, y + lean)], colour, 0.9)
        })
    }

    /// Text whose middle height is at `place`. It runs upwards if `upright` is false.
    pub fn text(
        &self,
        text: &str,
        place: Place,
        size: f64,
        anchor: HPos,
        upright: bool,
    ) -> Fallible {
        let turn = if upright {
            FontTransform::None
        } else {
            FontTransform::Rotate270
        };
        let style = TextStyle::from(
            (FONT_FAMILY, size * UNITS_PER_POINT * FONT_SCALE)
                .into_font()
                .transform(turn),
        )
        .pos(Pos::new(anchor, VPos::Center));
        self.0
            .draw_text(&xml_text(text), &style, units(place))
            .map_err(failed)
    }
}
