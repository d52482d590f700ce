//! PDF and PNG from a figure's SVG, with the one embedded font and none of the system's.

use resvg::{tiny_skia, usvg};

use taustar_model::failure::{Failure, Fallible};

const SVG_DPI: f32 = 96.0;
const PNG_DPI: f32 = 250.0;

pub fn pdf_and_png(svg: &str) -> Fallible<(Vec<u8>, Vec<u8>)> {
    let failed = |error: &dyn std::fmt::Display| {
        Failure::Broken(format!("cannot convert a figure: {error}"))
    };
    let mut options = usvg::Options::default();
    options
        .fontdb_mut()
        .load_font_data(dejavu::sans::regular().to_vec());
    let tree = usvg::Tree::from_str(svg, &options).map_err(|error| failed(&error))?;
    let pdf = svg2pdf::to_pdf(
        &tree,
        svg2pdf::ConversionOptions::default(),
        svg2pdf::PageOptions { dpi: SVG_DPI },
    )
    .map_err(|error| failed(&error))?;
    let (zoom, size) = (PNG_DPI / SVG_DPI, tree.size());
    let mut pixels =
        tiny_skia::Pixmap::new((size.width() * zoom) as u32, (size.height() * zoom) as u32)
            .ok_or_else(|| failed(&"it is empty"))?;
    pixels.fill(tiny_skia::Color::WHITE);
    resvg::render(
        &tree,
        tiny_skia::Transform::from_scale(zoom, zoom),
        &mut pixels.as_mut(),
    );
    Ok((pdf, pixels.encode_png().map_err(|error| failed(&error))?))
}
