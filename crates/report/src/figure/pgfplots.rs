//! A page as pgfplots, with its data inside. It takes the document's fonts, and is as wide as `\linewidth`.

use std::collections::{BTreeMap, BTreeSet};

use taustar_model::digits::significant;
use taustar_records::view::{Colour, Scale};

use super::axis::Axis;
use super::layers::Layer;
use super::layout::{
    Frame, GRID, LEGEND_OPACITY, MINOR_TICK_LENGTH, Page, Paragraph, TICK_GAP, TICK_LENGTH,
};
use super::legend::{COLUMN_GAP, INSET, SAMPLE_GAP};
use super::shape::Shape;
use super::style::{FILL_OPACITY, MARK_LINE_WIDTH, Style};

/// TeX's logarithms have about four digits. Within this ratio of its ends, a linear axis is the more exact.
const NARROWEST_LOG_AXIS: f64 = 1.01;
const VALUES_PER_LINE: usize = 4;

/// The picture's origin is on the page's top edge, above the left edge of the first panel.
pub fn write(page: &Page, caption: &str) -> String {
    let environment = if page.two_columns {
        "figure*"
    } else {
        "figure"
    };
    let mut lines = vec![
        format!(
            "% Needs \\usepackage{{pgfplots}}. In a document with two columns, \\input it in a {environment}."
        ),
        format!("% \\caption{{{caption}}}"),
        format!(
            "\\begin{{tikzpicture}}[line join=round, {}]",
            font(page, page.fonts.label)
        ),
    ];
    lines.extend(definitions(page));
    lines.push(common_options(page));
    let columns = page.columns;
    let title_width = format!("\\linewidth-{}pt", number(page.width - page.title.room));
    lines.extend(node(
        &page.title,
        &page_middle(page),
        page.title_top,
        &title_width,
    ));
    for frame in &page.frames {
        lines.extend(axis(page, frame));
    }
    let width = format!("\\linewidth-{}pt", number(columns.left + columns.right));
    lines.extend(node(
        &page.x_label,
        &format!("({width})/2"),
        page.x_label_top,
        &width,
    ));
    // The sign ends the line, so that no blank widens the picture.
    lines.push("\\end{tikzpicture}%\n".into());
    lines.join("\n")
}

/// A length in points.
fn number(length: f64) -> String {
    significant(length, 4)
}

fn datum(value: f64) -> String {
    significant(value, 9)
}

fn font(page: &Page, size: f64) -> String {
    let leading = number(page.fonts.line_height - 1.0);
    format!(
        "font=\\fontsize{{{}}}{{{leading}}}\\selectfont",
        number(size)
    )
}

fn page_middle(page: &Page) -> String {
    format!("0.5\\linewidth-{}pt", number(page.columns.left))
}

fn colour_name(Colour(code): Colour) -> String {
    format!("taustar{code:06X}")
}

/// The colours and marks that are used, and the width of a panel. They hold only within the picture.
fn definitions(page: &Page) -> Vec<String> {
    let layers = page.frames.iter().flat_map(|frame| &frame.plane.layers);
    let of_keys = page.legend.keys.iter().map(|key| key.style);
    let styles: Vec<Style> = layers
        .map(|layer| layer.style)
        .chain(of_keys)
        .chain([GRID])
        .collect();
    let colours = BTreeSet::from_iter(styles.iter().map(|style| style.colour));
    let marks = styles.iter().filter_map(|style| style.mark);
    let shapes = BTreeMap::from_iter(marks.map(|mark| (mark.shape.name, mark.shape)));
    let mut lines = Vec::new();
    for colour in colours {
        lines.push(format!(
            "\\definecolor{{{}}}{{HTML}}{{{:06X}}}",
            colour_name(colour),
            colour.0
        ));
    }
    lines.extend(shapes.into_values().map(mark_definition));
    let columns = page.columns;
    let taken = columns.left + columns.right + columns.gap * (columns.count - 1) as f64;
    lines.push(format!(
        "\\pgfmathsetlengthmacro\\panelwidth{{(\\linewidth-{}pt)/{}}}",
        number(taken),
        columns.count
    ));
    lines
}

fn mark_definition(shape: Shape) -> String {
    let mut path = String::new();
    for (x, y) in shape.corners() {
        let step = if path.is_empty() { "moveto" } else { "lineto" };
        path += &format!(
            "\\pgfpath{step}{{\\pgfqpoint{{{x:.3}\\pgfplotmarksize}}{{{:.3}\\pgfplotmarksize}}}}%\n  ",
            -y
        );
    }
    format!(
        "\\pgfdeclareplotmark{{taustar {}}}{{%\n  {path}\\pgfpathclose\\pgfusepathqfillstroke}}",
        shape.name
    )
}

fn common_options(page: &Page) -> String {
    let grid = colour_name(GRID.colour);
    let options = [
        "scale only axis, width=\\panelwidth, anchor=north west, clip=false, empty line=jump"
            .into(),
        format!(
            "grid=major, grid style={{{grid}}}, tick pos=left, tick align=inside, tick style={{black}}"
        ),
        format!(
            "major tick length={TICK_LENGTH}pt, minor tick length={MINOR_TICK_LENGTH}pt, scaled ticks=false"
        ),
        format!(
            "tick label style={{{}, inner sep={TICK_GAP}pt}}",
            font(page, page.fonts.tick)
        ),
        "every axis title/.style={at={(0.5,1)}, anchor=south, inner xsep=0pt, inner ysep=2pt, \
         text width=\\panelwidth, align=flush center}"
            .into(),
        format!(
            "every axis y label/.style={{at={{(0,0.5)}}, xshift=-{}pt, rotate=90, anchor=south, inner sep=0pt, \
             align=flush center}}",
            number(page.y_label_distance)
        ),
    ];
    let marks = |kind: &str, opacity: f64| {
        format!(
            "{kind} marks/.style={{mark options={{solid, line width={MARK_LINE_WIDTH}pt, fill opacity={opacity}}}}}"
        )
    };
    format!(
        "\\pgfplotsset{{taustar/.style={{\n  {}}},\n  {},\n  {}}}",
        options.join(",\n  "),
        marks("open", 0.0),
        marks("filled", FILL_OPACITY)
    )
}

fn node(text: &Paragraph, x: &str, top: f64, width: &str) -> Option<String> {
    let options = format!(
        "anchor=north, inner xsep=0pt, inner ysep=1pt, text width={width}, align=flush center"
    );
    let node = format!(
        "\\node[{options}] at ({{{x}}},-{}pt) {{{}}};",
        number(top),
        text.latex
    );
    (!text.lines.is_empty()).then_some(node)
}

fn axis(page: &Page, frame: &Frame) -> Vec<String> {
    let plane = &frame.plane;
    let is_leftmost = frame.column == 0;
    let mut options = vec![format!(
        "taustar, at={{({{{}*(\\panelwidth+{}pt)}},-{}pt)}}, height={}pt",
        frame.column,
        number(page.columns.gap),
        number(frame.top),
        number(plane.height)
    )];
    options.extend(axis_options('x', &plane.x, !frame.is_strip));
    options.extend(axis_options('y', &plane.y, is_leftmost));
    if !frame.title.lines.is_empty() {
        options.push(format!("title={{{}}}", frame.title.latex));
    }
    if is_leftmost && !frame.y_label.lines.is_empty() {
        let Paragraph { latex, room, .. } = &frame.y_label;
        options.push(format!(
            "ylabel={{{latex}}}, ylabel style={{text width={}pt}}",
            number(*room)
        ));
    }
    let mut body = Vec::new();
    if std::ptr::eq(frame, page.first_data_frame()) && !page.legend.keys.is_empty() {
        options.extend(legend_options(page, frame));
        for key in &page.legend.keys {
            body.push(format!("\\addlegendimage{{{}}}", style_options(key.style)));
            body.push(format!("\\addlegendentry{{{}}}", key.label.latex));
        }
    }
    body.extend(plane.layers.iter().map(plot));
    let begin = format!("\\begin{{axis}}[{}]", options.join(",\n  "));
    [vec![begin], body, vec!["\\end{axis}".into()]].concat()
}

fn axis_options(letter: char, axis: &Axis, has_labels: bool) -> Vec<String> {
    let [min, max] = [0.0, 1.0].map(|end| axis.value_at(end));
    let is_log = axis.scale == Scale::Log && max / min > NARROWEST_LOG_AXIS;
    let mode = if is_log { "log" } else { "normal" };
    let list = |items: Vec<String>| match items.is_empty() {
        true => "\\empty".into(),
        false => format!("{{{}}}", items.join(",")),
    };
    let ticks = list(axis.ticks.iter().map(|tick| datum(tick.value)).collect());
    let labelled = axis.ticks.iter().filter(|_| has_labels);
    let labels = list(
        labelled
            .map(|tick| format!("{{{}}}", tick.label.latex))
            .collect(),
    );
    let mut options = vec![
        format!(
            "{letter}mode={mode}, {letter}min={}, {letter}max={}",
            datum(min),
            datum(max)
        ),
        format!("{letter}tick={ticks}, {letter}ticklabels={labels}"),
    ];
    if !axis.minor_ticks.is_empty() {
        let ticks = list(axis.minor_ticks.iter().copied().map(datum).collect());
        options.push(format!("minor {letter}tick={ticks}"));
    }
    options
}

/// Its place is given from the bottom left of `frame`.
fn legend_options(page: &Page, frame: &Frame) -> [String; 2] {
    let legend = &page.legend;
    let place = match legend.corner() {
        Some((across, down)) => format!(
            "at={{({across},{})}}, anchor={} {}, outer sep={INSET}pt, draw={}, fill opacity={LEGEND_OPACITY}, text opacity=1",
            1.0 - down,
            if down == 0.0 { "north" } else { "south" },
            if across == 0.0 { "west" } else { "east" },
            colour_name(GRID.colour),
        ),
        None => format!(
            "at={{(0,0)}}, xshift={}, yshift={}pt, anchor=north, draw=none, fill=none",
            page_middle(page),
            number(frame.top + frame.plane.height - legend.top)
        ),
    };
    let row = page.fonts.line_height;
    let cells = format!(
        "inner ysep=0pt, nodes={{inner xsep={}pt, inner ysep=0pt, text height={}pt, text depth={}pt}}, row sep=0pt, \
         /tikz/every even column/.append style={{column sep={}pt}}",
        SAMPLE_GAP / 2.0,
        number(0.68 * row),
        number(0.32 * row),
        COLUMN_GAP - SAMPLE_GAP,
    );
    [
        format!(
            "legend columns={}, legend cell align=left",
            legend.column_widths.len()
        ),
        format!(
            "legend style={{{place},\n    {}, {cells}}}",
            font(page, page.fonts.tick)
        ),
    ]
}

fn style_options(style: Style) -> String {
    let mut options = vec![format!("color={}", colour_name(style.colour))];
    match style.line {
        Some(line) => {
            options.push(format!("line width={}pt", line.width));
            options.extend(
                line.dash
                    .map(|(on, off)| format!("dash pattern=on {on}pt off {off}pt")),
            );
        }
        None => options.push("only marks".into()),
    }
    if let Some(mark) = style.mark {
        options.push(format!(
            "mark=taustar {}, mark size={}pt, {}",
            mark.shape.name,
            number(mark.radius),
            if mark.is_filled {
                "filled marks"
            } else {
                "open marks"
            }
        ));
    }
    options.join(", ")
}

fn plot(layer: &Layer) -> String {
    let line = |values: &[(f64, f64)]| {
        let pairs = values
            .iter()
            .map(|&(x, y)| format!(" ({},{})", datum(x), datum(y)));
        format!(" {}\n", pairs.collect::<String>())
    };
    let path = |path: &Vec<_>| path.chunks(VALUES_PER_LINE).map(line).collect::<String>();
    let paths: Vec<String> = layer.paths.iter().map(path).collect();
    format!(
        "% {}\n\\addplot[forget plot, {}] coordinates {{\n{}}};",
        layer
            .name
            .replace(|letter: char| letter.is_control() || letter == '^', " "),
        style_options(layer.style),
        paths.join("\n")
    )
}
