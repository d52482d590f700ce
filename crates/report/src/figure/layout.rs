//! Gives each part of a chart its place on a page, in points from the top left, at the size at which it is printed.
//!
//! Panels stand in a grid, and share their y axis so that they can be compared at a glance. Each is a stack of frames:
//! a strip for bounds and one for failures, where those are needed, above the frame of the data.

use taustar_records::view::{BoundAxis, Colour, LegendPlace, Plot, Scale};

use super::axis::{Axis, Tick};
use super::chart::{Chart, Curve, Dimension, Panel, Role};
use super::font::{fitted, width_of, wrapped};
use super::layers::Plane;
use super::legend::{INSET, Legend};
use super::style::{BLACK, Style};
use crate::titles::Label;

/// Of one and of two columns of a paper.
const PAGE_WIDTHS: [f64; 2] = [240.0, 492.0];
/// The columns of LaTeX's `article` are narrower than ours, and the legend must fit them too.
const LEGEND_SHARE: f64 = 0.92;
const MARGIN: f64 = 2.0;
/// Between a frame and the labels of its ticks.
pub const TICK_GAP: f64 = 3.0;
pub const TICK_LENGTH: f64 = 3.0;
pub const MINOR_TICK_LENGTH: f64 = 1.5;
pub const FRAME: Style = Style::line(BLACK, 0.4, None);
pub const GRID: Style = Style::line(Colour(0xe4e4e4), 0.4, None);
/// Marks show faintly through a legend within a panel.
pub const LEGEND_OPACITY: f64 = 0.8;
const BOUND_STRIP_HEIGHT: f64 = 40.0;
const STRIP_GAP: f64 = 5.0;
/// Each series that failed has a row of this height in the strip of failures, up to `MOST_FAILURE_ROWS`.
const FAILURE_ROW: f64 = 7.0;
const MOST_FAILURE_ROWS: usize = 6;
const MOST_LINES: usize = 4;
/// The least distance between round x ticks, in font sizes.
const TICK_SPACING: f64 = 4.1;
const MOST_ROUND_TICKS: usize = 10;
/// With more values than this, x is no sweep over a few sizes.
const MOST_SIZES: usize = 13;

/// In points.
#[derive(Clone, Copy)]
pub struct Fonts {
    pub label: f64,
    /// Also of the legend.
    pub tick: f64,
    pub line_height: f64,
}

/// A centred text.
#[derive(Clone, Default)]
pub struct Paragraph {
    pub lines: Vec<String>,
    /// Of all lines; LaTeX breaks them anew.
    pub latex: String,
    pub room: f64,
}

impl Paragraph {
    fn new(label: &Label, size: f64, room: f64) -> Self {
        let mut lines = wrapped(&label.plain, size, room);
        if lines.len() > MOST_LINES {
            let rest = lines.split_off(MOST_LINES - 1).join(" ");
            lines.push(fitted(&rest, size, room));
        }
        let shown = lines.join(" ");
        let is_whole = shown.split_whitespace().eq(label.plain.split_whitespace());
        let latex = if is_whole {
            label.latex.clone()
        } else {
            Label::text(&shown).latex
        };
        Self { lines, latex, room }
    }
}

pub struct Frame {
    pub column: usize,
    pub top: f64,
    pub plane: Plane,
    pub title: Paragraph,
    /// Drawn in the first column only, like the labels of the y ticks.
    pub y_label: Paragraph,
    /// A strip has no labels at its x ticks.
    pub is_strip: bool,
}

/// The columns of panels.
#[derive(Clone, Copy)]
pub struct Columns {
    pub count: usize,
    pub left: f64,
    pub right: f64,
    pub gap: f64,
    pub width: f64,
}

impl Columns {
    pub fn left_of(&self, column: usize) -> f64 {
        self.left + column as f64 * (self.width + self.gap)
    }
}

pub struct Page {
    pub width: f64,
    pub height: f64,
    pub two_columns: bool,
    pub fonts: Fonts,
    pub columns: Columns,
    /// From a frame's left edge to its y label.
    pub y_label_distance: f64,
    pub title: Paragraph,
    pub title_top: f64,
    pub x_label: Paragraph,
    pub x_label_top: f64,
    pub legend: Legend,
    pub frames: Vec<Frame>,
}

/// One frame of every panel.
struct Tier {
    content: Content,
    y: Axis,
    height: f64,
    label: Paragraph,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Bounds,
    Failures,
    Data,
}

impl Page {
    pub fn of(chart: &Chart) -> Self {
        let width = PAGE_WIDTHS[usize::from(chart.two_columns)];
        let fonts = Fonts {
            label: chart.font_size,
            tick: chart.font_size - 1.0,
            line_height: 1.375 * chart.font_size,
        };
        let count = match (chart.two_columns, chart.panels.len()) {
            (false, _) => 1,
            (true, 4) => 2,
            (true, panels) => panels.min(3),
        };
        let panel_height = (0.55 * width / count as f64).clamp(95.0, 150.0);
        let tiers = tiers(chart, fonts, panel_height);
        let ticks = tiers.iter().flat_map(|tier| &tier.y.ticks);
        let widest_tick = ticks
            .map(|tick| width_of(&tick.label.plain, fonts.tick))
            .fold(0.0, f64::max);
        let y_label_distance = widest_tick + 2.0 * TICK_GAP;
        let y_label_height = fonts.height_of(tiers.iter().map(|tier| &tier.label));
        let left = MARGIN + y_label_height + y_label_distance;
        // A tick at the very end of an axis needs room for half of its label.
        let has_limits = chart.x.limits != [None; 2];
        let right = fonts.label * if has_limits { 2.0 } else { 1.0 };
        let gap = 1.75 * right;
        let panels_width = width - left - right;
        let columns = Columns {
            count,
            left,
            right,
            gap,
            width: (panels_width - gap * (count - 1) as f64) / count as f64,
        };
        let legend_at = |place| Legend::of(chart, place, fonts.tick, LEGEND_SHARE * width);
        let mut legend = legend_at(chart.legend);
        let fits_panel = legend.width() + 4.0 * INSET <= columns.width
            && legend.rows() as f64 * fonts.line_height + 2.0 * INSET <= panel_height;
        if legend.corner().is_some() && !fits_panel {
            legend = legend_at(LegendPlace::Above);
        }
        let mut page = Self {
            width,
            height: MARGIN,
            two_columns: chart.two_columns,
            fonts,
            columns,
            y_label_distance,
            title: Paragraph::new(&chart.title, fonts.label, width - 4.0 * MARGIN),
            title_top: MARGIN,
            x_label: Paragraph::new(&chart.x.label, fonts.label, panels_width),
            x_label_top: 0.0,
            legend,
            frames: Vec::new(),
        };
        page.fill(chart, &tiers);
        page
    }

    /// Stacks the parts from the top down. `height` is that of what has been placed.
    fn fill(&mut self, chart: &Chart, tiers: &[Tier]) {
        self.height += self.fonts.height_of([&self.title]);
        if self.legend.place == LegendPlace::Above {
            self.stack_legend();
        }
        for row in chart.panels.chunks(self.columns.count) {
            self.stack_panels(chart, row, tiers);
        }
        self.x_label_top = self.height - TICK_GAP;
        self.height = self.x_label_top + self.fonts.height_of([&self.x_label]);
        if self.legend.place == LegendPlace::Below {
            self.stack_legend();
        }
        self.height += MARGIN;
        if let Some((across, down)) = self.legend.corner() {
            let frame = self.first_data_frame();
            let free_width = frame.plane.width - self.legend.width() - 4.0 * INSET;
            let free_height = frame.plane.height - self.legend_height() - 2.0 * INSET;
            self.legend.top = frame.top + INSET + down * free_height;
            self.legend.left = self.columns.left + 2.0 * INSET + across * free_width;
        }
    }

    pub fn first_data_frame(&self) -> &Frame {
        let first = self.frames.iter().find(|frame| !frame.is_strip);
        first.expect("a chart that is drawn has a panel")
    }

    pub fn legend_height(&self) -> f64 {
        self.fonts.line_height * self.legend.rows() as f64
    }

    fn stack_legend(&mut self) {
        self.legend.left = (self.width - self.legend.width()) / 2.0;
        self.legend.top = self.height;
        self.height += self.legend_height();
    }

    fn stack_panels(&mut self, chart: &Chart, row: &[Panel], tiers: &[Tier]) {
        let title_of =
            |panel: &Panel| Paragraph::new(&panel.title, self.fonts.label, self.columns.width);
        let titles: Vec<_> = row.iter().map(title_of).collect();
        let row_top = self.height + self.fonts.height_of(&titles) + TICK_GAP;
        for (column, (panel, mut title)) in row.iter().zip(titles).enumerate() {
            let x = self.x_axis(chart, panel);
            let mut top = row_top;
            for tier in tiers {
                let mut plane = Plane {
                    x: x.clone(),
                    y: tier.y.clone(),
                    width: self.columns.width,
                    height: tier.height,
                    layers: Vec::new(),
                };
                draw(&mut plane, tier.content, chart, panel);
                self.frames.push(Frame {
                    column,
                    top,
                    plane,
                    // The topmost frame takes it.
                    title: std::mem::take(&mut title),
                    y_label: tier.label.clone(),
                    is_strip: tier.content != Content::Data,
                });
                top += tier.height + STRIP_GAP;
            }
            self.height = top + self.fonts.line_height;
        }
    }

    /// With the author's ticks; else with one at each size of a sweep, if most of their labels fit; else with round ones.
    fn x_axis(&self, chart: &Chart, panel: &Panel) -> Axis {
        let mut xs: Vec<f64> = Vec::new();
        for curve in &panel.curves {
            xs.extend(curve.values.points.iter().map(|point| point.x));
            xs.extend(&curve.values.failures);
        }
        xs.retain(|&x| chart.x.admits(x));
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let axis = axis_holding(xs.iter().copied(), &chart.x);
        let length = self.columns.width;
        let thinned = |axis: Axis| axis.thinned(length, self.columns.right - 1.0, self.fonts.tick);
        if !chart.x.ticks.is_empty() {
            return thinned(axis.with_ticks_at(&chart.x.ticks));
        }
        if chart.x.is_swept
            && (1..=MOST_SIZES).contains(&xs.len())
            && xs.iter().all(|&x| is_short(x))
        {
            let at_sizes = thinned(axis.clone().with_ticks_at(&xs));
            let labelled = at_sizes.ticks.iter().filter(|tick| !tick.label.is_empty());
            if 4 * labelled.count() >= 3 * xs.len() {
                return at_sizes;
            }
        }
        let wanted = (length / (TICK_SPACING * self.fonts.tick)) as usize + 1;
        thinned(axis.with_round_ticks(wanted.min(MOST_ROUND_TICKS)))
    }
}

impl Fonts {
    /// Of the tallest of these.
    fn height_of<'a>(&self, paragraphs: impl IntoIterator<Item = &'a Paragraph>) -> f64 {
        let lines = paragraphs
            .into_iter()
            .map(|paragraph| paragraph.lines.len());
        self.line_height * lines.fold(0, usize::max) as f64
    }
}

/// Whether a number looks chosen, like 3000 or 0.125, and not like a mean.
fn is_short(value: f64) -> bool {
    value.fract() == 0.0 || format!("{value:.3e}").parse() == Ok(value)
}

/// It holds the reference lines and the author's ticks too.
fn axis_holding(values: impl Iterator<Item = f64>, dimension: &Dimension) -> Axis {
    let rules = dimension.all_rules().map(|rule| rule.value);
    let all = values.chain(rules).chain(dimension.ticks.iter().copied());
    let [lower, upper] = dimension.limits;
    let within = |value: f64| {
        value
            .max(lower.unwrap_or(value))
            .min(upper.unwrap_or(f64::INFINITY))
    };
    Axis::holding(
        all.filter(|&value| dimension.can_show(value)).map(within),
        dimension.scale,
        dimension.limits,
    )
}

fn tiers(chart: &Chart, fonts: Fonts, height: f64) -> Vec<Tier> {
    let points = || chart.points().filter(|point| chart.x.admits(point.x));
    let bounds = || points().filter_map(|point| point.bound);
    let tier = |content, y, height: f64, label| Tier {
        content,
        y,
        height,
        label: Paragraph::new(label, fonts.label, height + 2.0 * STRIP_GAP),
    };
    let mut tiers = Vec::new();
    if chart.bounds() == Some(BoundAxis::Own) {
        let y = Axis::holding(bounds(), Scale::Log, [None; 2]);
        // The strip is low, so the usual padding would leave marks on its frame.
        let padded = [-0.06, 1.06].map(|share| y.value_at(share));
        let y = Axis::holding(padded.into_iter(), Scale::Log, [None; 2]).with_round_ticks(4);
        let height = BOUND_STRIP_HEIGHT.max(5.0 * fonts.label);
        tiers.push(tier(Content::Bounds, y, height, &chart.bound_label));
    }
    let unlabelled = Label::default();
    if chart.has_failures() && chart.y.time_limit.is_none() {
        let rows = chart.panels.iter().map(|panel| failing(panel).count());
        let rows = rows.fold(1, usize::max).min(MOST_FAILURE_ROWS);
        let mut y = Axis::holding([].into_iter(), Scale::Linear, [Some(0.0), Some(1.0)]);
        y.ticks.push(Tick {
            value: 0.5,
            label: Label::text("failed"),
        });
        tiers.push(tier(
            Content::Failures,
            y,
            FAILURE_ROW * (rows + 1) as f64,
            &unlabelled,
        ));
    }
    let mut ys: Vec<f64> = points().map(|point| point.y).collect();
    if chart.has_bars {
        ys.extend(points().flat_map(|point| [point.low, point.high]));
    }
    if chart.bounds() == Some(BoundAxis::Same) {
        ys.extend(bounds());
    }
    match chart.plot {
        Plot::Profile => ys.extend([0.0, 1.0]),
        Plot::Solved => {
            // From five on, all ticks are whole numbers.
            ys.extend([0.0, 5.0]);
            ys.extend(chart.panels.iter().map(|panel| panel.instances as f64));
        }
        _ => {}
    }
    let y = axis_holding(ys.into_iter(), &chart.y);
    let y = match &chart.y.ticks[..] {
        [] => y.with_round_ticks(((height / fonts.line_height) as usize).min(7)),
        ticks => y.with_ticks_at(ticks),
    };
    tiers.push(tier(Content::Data, y, height, &chart.y.label));
    tiers
}

fn failing(panel: &Panel) -> impl Iterator<Item = &Curve> {
    panel
        .curves
        .iter()
        .filter(|curve| !curve.values.failures.is_empty())
}

fn draw(plane: &mut Plane, content: Content, chart: &Chart, panel: &Panel) {
    plane.add_x_rules(&chart.x);
    match content {
        Content::Bounds => {
            for curve in &panel.curves {
                plane.add_bounds(curve, curve.key.style.scaled(0.7));
            }
        }
        Content::Failures => {
            let gaps = (failing(panel).count() + 1) as f64;
            for (row, curve) in (1..).zip(failing(panel)) {
                plane.add_failures(curve, 1.0 - f64::from(row) / gaps);
            }
        }
        Content::Data => {
            plane.add_y_rules(&chart.y);
            if chart.bound_axis == BoundAxis::Same {
                draw_bounds_among_data(plane, chart.plot, panel);
            }
            for (place, curve) in panel.curves.iter().enumerate() {
                draw_data(
                    plane,
                    chart,
                    curve,
                    place as f64 / panel.curves.len() as f64,
                );
            }
        }
    }
}

fn draw_bounds_among_data(plane: &mut Plane, plot: Plot, panel: &Panel) {
    // The broad lines come first, so that none hides another's marks.
    for curve in panel.curves.iter().filter(|_| plot != Plot::Scatter) {
        plane.add_bounds(curve, curve.key.style.of_bound());
    }
    for curve in &panel.curves {
        let style = curve.key.style;
        let marks = match plot {
            Plot::Scatter => Style::bar(style.colour),
            _ => style.without_line().scaled(0.55),
        };
        plane.add_bounds(curve, marks);
    }
}

fn draw_data(plane: &mut Plane, chart: &Chart, curve: &Curve, phase: f64) {
    if chart.plot.counts_instances() {
        // Nothing is known of the time after the limit.
        let limit = chart.x.time_limit.as_ref().map(|limit| limit.value);
        return plane.add_stairs(curve, limit.unwrap_or(plane.x.value_at(1.0)), phase);
    }

    if chart.has_bars && curve.role == Role::Series {
        plane.add_bars(curve);
    }
    plane.add_curve(curve);
    if let Some(limit) = &chart.y.time_limit {
        plane.add_failures(curve, limit.value);
    }
}
