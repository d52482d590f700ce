//! A page as SVG, through plotters.

use plotters::coord::types::RangedCoordf64;
use plotters::coord::{CoordTranslate, Shift};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use taustar_model::failure::{Failure, Fallible};
use taustar_records::view::Colour;

use super::font::FONT_FAMILY;
use super::layers::Value;
use super::layout::{
    FRAME, Frame, GRID, LEGEND_OPACITY, MINOR_TICK_LENGTH, Page, Paragraph, TICK_GAP, TICK_LENGTH,
};
use super::legend::{INSET, SAMPLE_GAP, SAMPLE_WIDTH};
use super::style::{FILL_OPACITY, MARK_LINE_WIDTH, Style};

/// plotters has whole coordinates only, so its unit is a small part of a point.
const UNITS_PER_POINT: f64 = 20.0;
/// plotters divides a font's size by this.
const FONT_SCALE: f64 = 1.24;

/// In plotters' units, from the top left.
type Place = (i32, i32);

struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    page: &'a Page,
}

pub fn write(page: &Page) -> Fallible<String> {
    let mut svg = String::new();
    let (width, height) = place(page.width, page.height);
    let backend = SVGBackend::with_string(&mut svg, (width as u32, height as u32));
    Canvas {
        area: backend.into_drawing_area(),
        page,
    }
    .page()?;
    let in_units = format!("width=\"{width}\" height=\"{height}\"");
    let in_points = format!(
        "width=\"{:.1}pt\" height=\"{:.1}pt\" stroke-linejoin=\"round\"",
        page.width, page.height
    );
    Ok(svg
        .replacen(&in_units, &in_points, 1)
        .replace(" opacity=\"1\"", ""))
}

/// Without the letters that XML cannot hold, even escaped.
pub fn xml_text(text: &str) -> String {
    let is_barred =
        |letter: char| letter.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&letter);
    text.replace(is_barred, " ")
}

fn units(points: f64) -> i32 {
    (points * UNITS_PER_POINT).round() as i32
}

fn place(x: f64, y: f64) -> Place {
    (units(x), units(y))
}

fn rgb(Colour(code): Colour) -> RGBColor {
    let [_, red, green, blue] = code.to_be_bytes();
    RGBColor(red, green, blue)
}

fn failed(error: impl std::fmt::Display) -> Failure {
    Failure::Broken(format!("cannot draw a figure: {error}"))
}

impl Canvas<'_> {
    fn page(self) -> Fallible {
        let page = self.page;
        self.area.fill(&WHITE).map_err(failed)?;
        self.paragraph(&page.title, page.width / 2.0, page.title_top)?;
        for frame in &page.frames {
            self.frame(frame)?;
        }
        let middle = page.columns.left + page.x_label.room / 2.0;
        self.paragraph(&page.x_label, middle, page.x_label_top)?;
        self.legend()?;
        self.area.present().map_err(failed)
    }

    fn frame(&self, frame: &Frame) -> Fallible {
        let plane = &frame.plane;
        let fonts = self.page.fonts;
        let left_edge = self.page.columns.left_of(frame.column);
        let (left, top) = place(left_edge, frame.top);
        let (right, bottom) = place(left_edge + plane.width, frame.top + plane.height);
        let coordinates = Cartesian2d::<RangedCoordf64, RangedCoordf64>::new(
            plane.x.scaled_range.clone(),
            plane.y.scaled_range.clone(),
            (left..right, bottom..top),
        );
        let at = |&(x, y): &Value| coordinates.translate(&(plane.x.scaled(x), plane.y.scaled(y)));
        let x_of = |x: f64| at(&(x, plane.y.value_at(0.0))).0;
        let y_of = |y: f64| at(&(plane.x.value_at(0.0), y)).1;

        for tick in &plane.x.ticks {
            let x = x_of(tick.value);
            self.line(&[(x, top), (x, bottom)], GRID)?;
            self.line(&[(x, bottom), (x, bottom - units(TICK_LENGTH))], FRAME)?;
            if !frame.is_strip {
                let below = bottom + units(TICK_GAP + fonts.tick / 2.0);
                self.text(
                    &tick.label.plain,
                    (x, below),
                    font(fonts.tick, HPos::Center),
                )?;
            }
        }
        for tick in &plane.y.ticks {
            let y = y_of(tick.value);
            self.line(&[(left, y), (right, y)], GRID)?;
            self.line(&[(left, y), (left + units(TICK_LENGTH), y)], FRAME)?;
            if frame.column == 0 {
                self.text(
                    &tick.label.plain,
                    (left - units(TICK_GAP), y),
                    font(fonts.tick, HPos::Right),
                )?;
            }
        }
        for x in plane.x.minor_ticks.iter().copied().map(x_of) {
            self.line(
                &[(x, bottom), (x, bottom - units(MINOR_TICK_LENGTH))],
                FRAME,
            )?;
        }
        for y in plane.y.minor_ticks.iter().copied().map(y_of) {
            self.line(&[(left, y), (left + units(MINOR_TICK_LENGTH), y)], FRAME)?;
        }
        self.rectangle([(left, top), (right, bottom)], FRAME)?;
        for layer in &plane.layers {
            for path in &layer.paths {
                let places: Vec<Place> = path.iter().map(at).collect();
                self.line(&places, layer.style)?;
                self.marks(&places, layer.style)?;
            }
        }
        let title_height = fonts.line_height * frame.title.lines.len() as f64;
        self.paragraph(
            &frame.title,
            left_edge + plane.width / 2.0,
            frame.top - 1.0 - title_height,
        )?;
        if frame.column == 0 {
            self.y_label(frame)?;
        }
        Ok(())
    }

    fn y_label(&self, frame: &Frame) -> Fallible {
        let fonts = self.page.fonts;
        let mut x = self.page.columns.left - self.page.y_label_distance - fonts.line_height / 2.0;
        for line in frame.y_label.lines.iter().rev() {
            let font = font(fonts.label, HPos::Center).transform(FontTransform::Rotate270);
            self.text(line, place(x, frame.top + frame.plane.height / 2.0), font)?;
            x -= fonts.line_height;
        }
        Ok(())
    }

    fn legend(&self) -> Fallible {
        let Page { legend, fonts, .. } = self.page;
        if legend.corner().is_some() && !legend.keys.is_empty() {
            let corners = [
                place(legend.left - INSET, legend.top),
                place(
                    legend.left + legend.width() + INSET,
                    legend.top + self.page.legend_height(),
                ),
            ];
            let ground = Rectangle::new(corners, WHITE.mix(LEGEND_OPACITY).filled());
            self.area.draw(&ground).map_err(failed)?;
            self.rectangle(corners, GRID)?;
        }
        let mut y = legend.top + fonts.line_height / 2.0;
        for row in legend.keys.chunks(legend.column_widths.len()) {
            let mut x = legend.left;
            for (key, width) in row.iter().zip(&legend.column_widths) {
                self.line(&[place(x, y), place(x + SAMPLE_WIDTH, y)], key.style)?;
                self.marks(&[place(x + SAMPLE_WIDTH / 2.0, y)], key.style)?;
                let start = place(x + SAMPLE_WIDTH + SAMPLE_GAP, y);
                self.text(&key.label.plain, start, font(fonts.tick, HPos::Left))?;
                x += width;
            }
            y += fonts.line_height;
        }
        Ok(())
    }

    /// plotters' own has no width of line in SVG.
    fn rectangle(&self, [(left, top), (right, bottom)]: [Place; 2], style: Style) -> Fallible {
        let corners = [
            (left, top),
            (right, top),
            (right, bottom),
            (left, bottom),
            (left, top),
        ];
        self.line(&corners, style)
    }

    fn line(&self, places: &[Place], style: Style) -> Fallible {
        let Some(line) = style.line else {
            return Ok(());
        };
        let places = places.to_vec();
        let drawn = match line.dash {
            Some((on, off)) => self.area.draw(&DashedPathElement::new(
                places,
                units(on),
                units(off),
                pen(style),
            )),
            None => self.area.draw(&PathElement::new(places, pen(style))),
        };
        drawn.map_err(failed)
    }

    fn marks(&self, centres: &[Place], style: Style) -> Fallible {
        let Some(mark) = style.mark else {
            return Ok(());
        };
        let corners = mark.shape.corners().into_iter();
        let offsets: Vec<Place> = corners
            .map(|(x, y)| place(mark.radius * x, mark.radius * y))
            .collect();
        for (x, y) in centres {
            let mut outline: Vec<Place> = offsets.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
            if mark.is_filled {
                let inside = Polygon::new(
                    outline.clone(),
                    rgb(style.colour).mix(FILL_OPACITY).filled(),
                );
                self.area.draw(&inside).map_err(failed)?;
            }
            // Going on to the second corner closes the outline with a join.
            outline.extend_from_within(..2);
            self.line(&outline, Style::line(style.colour, MARK_LINE_WIDTH, None))?;
        }
        Ok(())
    }

    fn paragraph(&self, paragraph: &Paragraph, middle: f64, top: f64) -> Fallible {
        let fonts = self.page.fonts;
        for (row, line) in paragraph.lines.iter().enumerate() {
            let y = top + fonts.line_height * (row as f64 + 0.5);
            self.text(line, place(middle, y), font(fonts.label, HPos::Center))?;
        }
        Ok(())
    }

    fn text(&self, text: &str, place: Place, font: TextStyle) -> Fallible {
        if text.is_empty() {
            return Ok(());
        }
        self.area
            .draw_text(&xml_text(text), &font, place)
            .map_err(failed)
    }
}

/// For text whose middle height is at its place.
fn font(size: f64, anchor: HPos) -> TextStyle<'static> {
    let font = (FONT_FAMILY, size * UNITS_PER_POINT * FONT_SCALE).into_font();
    TextStyle::from(font).pos(Pos::new(anchor, VPos::Center))
}

fn pen(style: Style) -> ShapeStyle {
    let width = style.line.map_or(0, |line| units(line.width));
    rgb(style.colour).stroke_width(width as u32)
}
