//! A scene as SVG and as TikZ.

use quick_xml::escape::escape;

use super::scene::{Colour, Mark, Pen, Point, Scene, Stroke, TEXT_SIZE};
use crate::figure::{FONT_FAMILY, xml_text};
use crate::titles::Label;

const RIM_WIDTH: f64 = 0.5;
/// From the middle of a digit to its baseline, in font sizes.
const BASELINE: f64 = 0.36;

fn dashes(stroke: Stroke) -> Option<(f64, f64)> {
    match stroke {
        Stroke::Solid => None,
        Stroke::Dashed => Some((3.0, 1.5)),
        Stroke::Dotted => Some((0.8, 1.6)),
    }
}

pub fn svg(scene: &Scene) -> String {
    let colour = |colour: &Colour| format!("#{:06x}", *colour as u32);
    let list = |points: &[Point]| {
        points
            .iter()
            .map(|(x, y)| format!("{x:.2},{y:.2}"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let element = |mark: &Mark| match mark {
        Mark::Curve(
            curve,
            Pen {
                colour: pen,
                width,
                stroke,
            },
        ) => format!(
            "<path d=\"M{} C{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{width}\"{}/>\n",
            list(&curve.0[..1]),
            list(&curve.0[1..]),
            colour(pen),
            dashes(*stroke)
                .map(|(on, off)| format!(" stroke-dasharray=\"{on} {off}\""))
                .unwrap_or_default()
        ),
        Mark::Polygon(corners, fill) => format!(
            "<polygon points=\"{}\" fill=\"{}\"/>\n",
            list(corners),
            colour(fill)
        ),
        Mark::Disc {
            at: (x, y),
            radius,
            fill,
            rim,
        } => format!(
            "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius}\" fill=\"{}\" stroke=\"{}\" stroke-width=\"{RIM_WIDTH}\"/>\n",
            colour(fill),
            colour(rim)
        ),
        Mark::Text((x, y), text, ink) => format!(
            "<text x=\"{x:.2}\" y=\"{:.2}\" fill=\"{}\">{}</text>\n",
            y + BASELINE * TEXT_SIZE,
            colour(ink),
            escape(xml_text(text))
        ),
    };
    let (width, height) = scene.size();
    let body: String = scene.0.iter().map(element).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.1}pt\" height=\"{height:.1}pt\" viewBox=\"0 0 {width:.1} {height:.1}\" \
         font-family=\"{FONT_FAMILY}\" font-size=\"{TEXT_SIZE}\" text-anchor=\"middle\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n{body}</svg>\n"
    )
}

pub fn tikz(scene: &Scene) -> String {
    let colour = |colour: &Colour| format!("taustar{colour:?}");
    let point = |(x, y): &Point| format!("({x:.2},{y:.2})");
    let command = |mark: &Mark| match mark {
        Mark::Curve(
            curve,
            Pen {
                colour: pen,
                width,
                stroke,
            },
        ) => {
            let [from, first, second, to] = curve.0.each_ref().map(point);
            let dashes =
                dashes(*stroke).map(|(on, off)| format!(", dash pattern=on {on}pt off {off}pt"));
            let style = format!(
                "{}, line width={width}pt{}",
                colour(pen),
                dashes.unwrap_or_default()
            );
            format!("\\draw[{style}] {from} .. controls {first} and {second} .. {to};\n")
        }
        Mark::Polygon(corners, fill) => {
            format!(
                "\\fill[{}] {} -- cycle;\n",
                colour(fill),
                corners.iter().map(point).collect::<Vec<_>>().join(" -- ")
            )
        }
        Mark::Disc {
            at,
            radius,
            fill,
            rim,
        } => format!(
            "\\filldraw[fill={}, draw={}, line width={RIM_WIDTH}pt] {} circle[radius={radius}pt];\n",
            colour(fill),
            colour(rim),
            point(at)
        ),
        Mark::Text(at, text, ink) => {
            format!(
                "\\node[text={}] at {} {{{}}};\n",
                colour(ink),
                point(at),
                Label::text(text).latex
            )
        }
    };
    let define = |own: &Colour| {
        format!(
            "\\definecolor{{{}}}{{HTML}}{{{:06X}}}\n",
            colour(own),
            *own as u32
        )
    };
    let body: String = Colour::ALL
        .iter()
        .map(define)
        .chain(scene.0.iter().map(command))
        .collect();
    format!(
        "% Needs \\usepackage{{tikz}}.\n\\begin{{tikzpicture}}[x=1pt, y=-1pt, inner sep=0pt, \
         font=\\fontsize{{{TEXT_SIZE}}}{{{TEXT_SIZE}}}\\selectfont]\n{body}\\end{{tikzpicture}}\n"
    )
}
