//! Lays a chart out: the legend on top, clear of the data, and the panels in a grid below it.
//! All sizes are in points, at the size at which the figure is printed.

use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, RGBColor};
use rustc_hash::FxHashSet;

use super::axis::Axis;
use super::canvas::{Canvas, Place, fitted, svg, width_of, wrapped};
use super::chart::{Chart, Curve, Panel, Point};
use super::style::{Style, Styles};
use taustar_model::failure::Fallible;
use taustar_records::view::{Plot, Scale};

const COLUMN_WIDTHS: [f64; 2] = [240.0, 492.0];
const LABEL_SIZE: f64 = 8.0;
const TICK_SIZE: f64 = 7.0;
const LINE_HEIGHT: f64 = 11.0;
/// The legend's sample of a line, with the gap after it.
const SAMPLE_WIDTH: f64 = 21.0;
const STRIP_HEIGHT: f64 = 40.0;
const STRIP_GAP: f64 = 5.0;
const MARKER_RADIUS: f64 = 2.1;
/// In a panel with more marks than this, shifting them would only add to the crowd.
const MOST_SHIFTED: usize = 2000;
const GRID: RGBColor = RGBColor(228, 228, 228);
const FAILURE_LABEL: &str = "timed out or failed";

/// A rectangle with its axes.
struct Frame<'a> {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
    x: &'a Axis,
    y: &'a Axis,
}

struct Grid<'a> {
    chart: &'a Chart,
    styles: Styles,
    /// The panels share their y axes, so that they can be compared at a glance.
    y: Axis,
    bounds: Option<Axis>,
}

pub(super) fn draw(chart: &Chart) -> Fallible<String> {
    let curves = || chart.panels.iter().flat_map(|panel| &panel.curves);
    let has_failures = curves().any(|curve| !curve.failures.is_empty());
    let floor_and_ceiling = match chart.plot {
        Plot::Profile => &[0.0, 1.0][..],
        Plot::Solved => &[0.0, 5.0],
        _ => &[],
    };
    let ys = chart
        .points()
        .flat_map(|point| [point.low, point.high])
        .chain(floor_and_ceiling.iter().copied());
    let grid = Grid {
        chart,
        styles: Styles::new(curves().map(|curve| &curve.legend)),
        y: Axis::new(
            ys,
            chart.scales[1],
            7,
            if has_failures { 0.07 } else { 0.0 },
        ),
        bounds: chart.has_bounds().then(|| {
            Axis::new(
                chart.points().filter_map(|point| point.bound),
                Scale::Log,
                4,
                0.0,
            )
        }),
    };
    let (width, count) = (
        COLUMN_WIDTHS[usize::from(chart.two_columns)],
        chart.panels.len(),
    );
    let columns = match (chart.two_columns, count) {
        (false, _) => 1,
        (true, 4) => 2,
        _ => count.min(3),
    };
    let tick_room = grid
        .y
        .ticks
        .iter()
        .chain(grid.bounds.iter().flat_map(|axis| &axis.ticks))
        .map(|tick| width_of(&tick.1, TICK_SIZE))
        .fold(0.0, f64::max);
    let (left, gap) = (LINE_HEIGHT + 8.0 + tick_room, 12.0);
    let panel_width = (width - left - 8.0 - gap * (columns - 1) as f64) / columns as f64;
    let panel_height = (0.62 * panel_width).clamp(95.0, 150.0);
    let title_height = if chart.panels.iter().any(|panel| !panel.title.is_empty()) {
        LINE_HEIGHT + 1.0
    } else {
        0.0
    };
    let strip_height = if grid.bounds.is_some() {
        STRIP_HEIGHT + STRIP_GAP
    } else {
        0.0
    };
    let row_height = title_height + strip_height + panel_height + LINE_HEIGHT + 6.0;
    let legend = legend_rows(&grid.styles, has_failures, width - 8.0);
    let heading = chart
        .title
        .as_deref()
        .map_or(Vec::new(), |title| wrapped(title, LABEL_SIZE, width - 8.0));
    let legend_top = 7.0 + LINE_HEIGHT * heading.len() as f64;
    let top = legend_top - 2.0 + LINE_HEIGHT * legend.len() as f64;
    let height = top + row_height * count.div_ceil(columns) as f64 + LINE_HEIGHT - 1.0;
    svg((width, height), |canvas| {
        for (at, line) in heading.iter().enumerate() {
            canvas.text(
                line,
                (width / 2.0, 7.0 + LINE_HEIGHT * at as f64),
                LABEL_SIZE,
                HPos::Center,
                true,
            )?;
        }
        draw_legend(canvas, &legend, (width, legend_top), chart.plot)?;
        for (at, panel) in chart.panels.iter().enumerate() {
            let xs = panel.curves.iter().flat_map(|curve| {
                curve
                    .points
                    .iter()
                    .map(|point| point.x)
                    .chain(curve.failures.iter().copied())
            });
            let x = &Axis::new(xs, chart.scales[0], (panel_width / 29.0) as usize + 1, 0.0);
            let (left, top) = (
                left + (at % columns) as f64 * (panel_width + gap),
                top + (at / columns) as f64 * row_height + title_height,
            );
            canvas.text(
                &fitted(&panel.title, LABEL_SIZE, panel_width),
                (left + panel_width / 2.0, top - 6.5),
                LABEL_SIZE,
                HPos::Center,
                true,
            )?;
            let frame = Frame {
                left,
                top: top + strip_height,
                width: panel_width,
                height: panel_height,
                x,
                y: &grid.y,
            };
            grid.draw_panel(canvas, panel, &frame, at % columns == 0)?;
        }
        canvas.text(
            &fitted(&chart.labels[0], LABEL_SIZE, width - left),
            ((left + width - 8.0) / 2.0, height - 7.0),
            LABEL_SIZE,
            HPos::Center,
            true,
        )
    })
}

/// A series with its style, or the failures' cross with none.
type LegendEntry = (String, Option<Style>);

fn entry_width(entry: &LegendEntry) -> f64 {
    SAMPLE_WIDTH + width_of(&entry.0, TICK_SIZE) + 9.0
}

fn legend_rows(styles: &Styles, has_failures: bool, room: f64) -> Vec<Vec<LegendEntry>> {
    let series = styles
        .0
        .iter()
        .filter(|entry| !entry.0.is_empty())
        .map(|(label, style)| {
            (
                fitted(label, TICK_SIZE, room - 2.0 * SAMPLE_WIDTH),
                Some(*style),
            )
        });
    let mut rows: Vec<Vec<LegendEntry>> = Vec::new();
    for entry in series.chain(has_failures.then(|| (FAILURE_LABEL.into(), None))) {
        match rows
            .last_mut()
            .filter(|row| row.iter().chain([&entry]).map(entry_width).sum::<f64>() <= room)
        {
            Some(row) => row.push(entry),
            None => rows.push(vec![entry]),
        }
    }
    rows
}

fn draw_legend(
    canvas: &Canvas,
    rows: &[Vec<LegendEntry>],
    (width, top): Place,
    plot: Plot,
) -> Fallible {
    for (at, row) in rows.iter().enumerate() {
        let (mut x, y) = (
            (width - row.iter().map(entry_width).sum::<f64>()) / 2.0 + 4.0,
            top + LINE_HEIGHT * at as f64,
        );
        for entry in row {
            let middle = (x + 9.0, y);
            if let Some(style) = entry.1.filter(|_| plot != Plot::Scatter) {
                canvas.curve(&[(x, y), (x + 18.0, y)], style)?;
            }
            entry.1.map_or_else(
                || canvas.cross(middle, BLACK),
                |style| canvas.marker(middle, style, MARKER_RADIUS),
            )?;
            canvas.text(&entry.0, (x + SAMPLE_WIDTH, y), TICK_SIZE, HPos::Left, true)?;
            x += entry_width(entry);
        }
    }
    Ok(())
}

impl Grid<'_> {
    fn draw_panel(
        &self,
        canvas: &Canvas,
        panel: &Panel,
        frame: &Frame,
        leftmost: bool,
    ) -> Fallible {
        frame.draw(canvas, true, leftmost.then_some(&self.chart.labels[1]))?;
        let strip = self.bounds.as_ref().map(|y| Frame {
            top: frame.top - STRIP_GAP - STRIP_HEIGHT,
            height: STRIP_HEIGHT,
            y,
            ..*frame
        });
        strip
            .iter()
            .try_for_each(|strip| strip.draw(canvas, false, leftmost.then_some("bound")))?;
        let (mut crosses, mut marks) = (Vec::<f64>::new(), Vec::<Place>::new());
        for curve in &panel.curves {
            let (place, style) = self.styles.of(&curve.legend);
            match self.chart.plot {
                Plot::Profile | Plot::Solved => frame.draw_steps(
                    canvas,
                    curve,
                    style,
                    place as f64 / self.styles.len() as f64,
                )?,
                plot => {
                    let bounds = curve.points.iter().filter_map(|point| {
                        Some(Point::single(
                            point.x,
                            point.bound.filter(|&bound| bound > 0.0)?,
                        ))
                    });
                    strip.iter().try_for_each(|strip| {
                        strip.draw_marks(
                            canvas,
                            &Curve {
                                points: bounds.clone().collect(),
                                ..Curve::default()
                            },
                            style,
                            plot,
                            0.7,
                            &mut marks,
                        )
                    })?;
                    frame.draw_marks(canvas, curve, style, plot, 1.0, &mut marks)?;
                }
            }
            // The crosses of different series at one x stand side by side.
            let mut own: Vec<f64> = curve
                .failures
                .iter()
                .map(|&x| frame.place(x, 0.0).0.round())
                .collect();
            own.sort_by(f64::total_cmp);
            own.dedup();
            for x in own {
                let earlier = crosses.iter().filter(|&&cross| cross == x).count() as f64;
                canvas.cross((x - 4.5 * earlier, frame.top + 5.0), style.colour)?;
                crosses.push(x);
            }
        }
        Ok(())
    }
}

impl Frame<'_> {
    fn place(&self, x: f64, y: f64) -> Place {
        (
            self.left + self.width * self.x.share(x),
            self.top + self.height * (1.0 - self.y.share(y)),
        )
    }

    /// The grid, ticks and box; with `y_label` also the y ticks' labels.
    fn draw(&self, canvas: &Canvas, x_labels: bool, y_label: Option<&str>) -> Fallible {
        let (left, top, right, bottom) = (
            self.left,
            self.top,
            self.left + self.width,
            self.top + self.height,
        );
        let mut free_from = f64::NEG_INFINITY;
        for (value, label) in &self.x.ticks {
            let (x, half) = (self.place(*value, 0.0).0, width_of(label, TICK_SIZE) / 2.0);
            canvas.line(&[(x, top), (x, bottom)], GRID, 0.4)?;
            canvas.line(&[(x, bottom), (x, bottom - 3.0)], BLACK, 0.5)?;
            if x_labels && x - half >= free_from && x + half <= right + 7.0 {
                canvas.text(label, (x, bottom + 7.0), TICK_SIZE, HPos::Center, true)?;
                free_from = x + half + 3.0;
            }
        }
        for (value, label) in &self.y.ticks {
            let y = self.place(0.0, *value).1;
            canvas.line(&[(left, y), (right, y)], GRID, 0.4)?;
            canvas.line(&[(left, y), (left + 3.0, y)], BLACK, 0.5)?;
            y_label
                .map(|_| canvas.text(label, (left - 3.0, y), TICK_SIZE, HPos::Right, true))
                .transpose()?;
        }
        self.x
            .minor_ticks
            .iter()
            .map(|&value| self.place(value, 0.0).0)
            .try_for_each(|x| canvas.line(&[(x, bottom), (x, bottom - 1.5)], BLACK, 0.35))?;
        self.y
            .minor_ticks
            .iter()
            .map(|&value| self.place(0.0, value).1)
            .try_for_each(|y| canvas.line(&[(left, y), (left + 1.5, y)], BLACK, 0.35))?;
        y_label
            .map(|label| {
                canvas.text(
                    &fitted(label, LABEL_SIZE, self.height + 25.0),
                    (7.0, top + self.height / 2.0),
                    LABEL_SIZE,
                    HPos::Center,
                    false,
                )
            })
            .transpose()?;
        canvas.line(
            &[
                (left, top),
                (right, top),
                (right, bottom),
                (left, bottom),
                (left, top),
                (right, top),
            ],
            BLACK,
            0.5,
        )
    }

    /// `taken` has where the marks of earlier series belong.
    fn draw_marks(
        &self,
        canvas: &Canvas,
        curve: &Curve,
        style: Style,
        plot: Plot,
        scale: f64,
        taken: &mut Vec<Place>,
    ) -> Fallible {
        let (points, earlier) = (&curve.points, taken.len());
        if let Some((_, graph)) = &curve.fit {
            canvas.curve(
                &graph
                    .iter()
                    .map(|&(x, y)| self.place(x, y))
                    .collect::<Vec<_>>(),
                style,
            )?;
        } else if plot != Plot::Scatter {
            canvas.curve(
                &points
                    .iter()
                    .map(|point| self.place(point.x, point.y))
                    .collect::<Vec<_>>(),
                style,
            )?;
        }
        let radius = MARKER_RADIUS
            * scale
            * match plot {
                Plot::Scatter => 0.85,
                Plot::Convergence => 0.7,
                _ => 1.0,
            };
        // Marks that would hide each other are drawn once, so that large runs give small files.
        let (mut drawn, cell) = (
            FxHashSet::default(),
            if points.len() > 2000 { 2.0 } else { 0.5 },
        );
        for point in points {
            let (place, (x, low), (_, high)) = (
                self.place(point.x, point.y),
                self.place(point.x, point.low),
                self.place(point.x, point.high),
            );
            if !drawn
                .insert([place.0, place.1, low, high].map(|coordinate| (coordinate / cell) as i32))
            {
                continue;
            }
            if low - high > 2.0 * MARKER_RADIUS {
                canvas.line(
                    &[
                        (x - 1.3, low),
                        (x + 1.3, low),
                        (x, low),
                        (x, high),
                        (x - 1.3, high),
                        (x + 1.3, high),
                    ],
                    style.colour,
                    0.45,
                )?;
            }
            // Equal values of different series must not hide each other.
            let is_near =
                |other: &&Place| (other.0 - place.0).hypot(other.1 - place.1) < 0.6 * radius;
            let hidden = if taken.len() < MOST_SHIFTED {
                taken[..earlier].iter().filter(is_near).count().min(4)
            } else {
                0
            };
            let shifts = plot == Plot::Line || scale < 1.0;
            taken.extend(shifts.then_some(place));
            canvas.marker(
                (
                    place.0 + 1.7 * radius * if shifts { hidden as f64 } else { 0.0 },
                    place.1,
                ),
                style,
                radius,
            )?;
        }
        Ok(())
    }

    /// A staircase to the right edge. Its few markers are shifted by `phase`, away from other series'.
    fn draw_steps(&self, canvas: &Canvas, curve: &Curve, style: Style, phase: f64) -> Fallible {
        let mut path: Vec<Place> = Vec::new();
        let mut level = self.place(0.0, 0.0).1;
        for (x, y) in curve
            .points
            .iter()
            .map(|point| self.place(point.x, point.y))
        {
            path.extend([(x, std::mem::replace(&mut level, y)), (x, y)]);
        }
        let Some(&(start, _)) = path.first() else {
            return Ok(());
        };
        path.push((self.left + self.width, level));
        canvas.curve(&path, style)?;
        let xs = (0..4).map(|at| {
            start + (self.left + self.width - start) * (f64::from(at) + 0.1 + 0.8 * phase) / 4.0
        });
        xs.into_iter().try_for_each(|x| {
            canvas.marker(
                (
                    x,
                    path[path.partition_point(|place| place.0 <= x).max(1) - 1].1,
                ),
                style,
                MARKER_RADIUS,
            )
        })
    }
}
