//! SVG out: true curves, one user unit to the millimetre, and a named group for each layer.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::xml::escaped;
use super::{ORIGIN, SEAMS_ID, clean, gradients};
use crate::base::Result;
use crate::formats::WriteOptions;
use crate::formats::borders::Seams;
use crate::formats::encoding::Decimals;
use crate::formats::pipeline::export::{drawable, frame_around, is_standard};
use crate::geometry::{Affine, Path, Rect, bounds_of, write_path_data};
use crate::picture::{Cap, Color, Gradient, Ink, Join, Picture, Shape};

/// Significant digits: as fine as the map's grid, so that a drawing reads back as it was.
const DIGITS: u8 = 11;

/// The picture's frame as an SVG file.
pub fn write(picture: &Picture, options: &WriteOptions) -> Result<String> {
    let frame = picture.frame();
    let mut svg = Writer::new(frame, options.tolerance, options.clean);
    let mut ids = FxHashSet::default();
    for (number, (layer, shapes)) in (1..).zip(picture.by_layer()) {
        let name = escaped(&layer.name);
        let id = if options.clean { clean::unique_id(&layer.name, &mut ids) } else { format!("layer{number}") };
        let mut style = if layer.visible { "" } else { r#" style="display:none""# }.to_owned();
        if layer.opacity < 1.0 {
            style += &format!(r#" opacity="{}""#, Decimals(4).spell(layer.opacity));
        }
        svg.line(format!(r#"<g id="{id}" inkscape:groupmode="layer" inkscape:label="{name}"{style}>"#));
        if let Some(seams) = (!options.bare && !options.clean).then(|| Seams::of(shapes.iter().copied())).flatten() {
            svg.seams(&seams, number, frame);
        }
        let shapes = drawable(shapes, is_standard, options.tolerance)?;
        for shape in if options.clean { clean::joined(shapes) } else { shapes } {
            let fill = svg.fill(&shape);
            let stroke = shape.ink.as_ref().map(|ink| svg.ink(ink)).unwrap_or_default();
            svg.path(&(fill + &stroke), &shape.paths);
        }
        svg.line("</g>");
    }
    Ok(svg.finish())
}

/// A picture as SVG text, for the clipboard.
pub fn svg_text(picture: &Picture) -> Result<String> {
    write(picture, &WriteOptions { bare: true, ..WriteOptions::default() })
}

/// Directed rings as one path that fills by the non-zero rule.
pub fn write_raw(rings: &[Path], tolerance: f64) -> String {
    let mut svg = Writer::new(frame_around(bounds_of(rings)), tolerance, false);
    svg.path(&paint("fill", Color::BLACK), rings);
    svg.finish()
}

struct Writer {
    text: String,
    svg_from_drawing: Affine,
    decimals: Decimals,
    tolerance: f64,
    clean: bool,
    /// The number of each gradient that has been defined.
    gradients: FxHashMap<Arc<Gradient>, usize>,
}

impl Writer {
    /// A `clean` file is for other programs, and need not read back exactly or in place.
    fn new(frame: Rect, tolerance: f64, clean: bool) -> Self {
        let size = frame.size().max_side();
        // A tiny drawing is meant to be enlarged, so it keeps a ten-thousandth of its size.
        let decimals =
            if clean { Decimals::within(tolerance.min(size * 1e-4)) } else { Decimals::for_size(size, DIGITS) };
        let [x, y, width, height] = [frame.x0, frame.y0, frame.width(), frame.height()].map(|n| decimals.spell(n));
        let (xlink, origin) = match clean {
            true => Default::default(),
            false => (r#" xmlns:xlink="http://www.w3.org/1999/xlink""#, format!(r#" {ORIGIN}="{x} {y}""#)),
        };
        let text = format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg"{xlink}
 xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"
 width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"{origin}>
"#
        );
        Self {
            text,
            svg_from_drawing: Affine::FLIP_Y * Affine::translate((-frame.x0, -frame.y1)),
            decimals,
            tolerance,
            clean,
            gradients: FxHashMap::default(),
        }
    }

    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    fn path(&mut self, attributes: &str, paths: &[Path]) {
        let mut placed: Vec<_> = paths.iter().map(|path| path.transformed(self.svg_from_drawing)).collect();
        if self.clean {
            placed.iter_mut().for_each(|path| clean::drop_specks(path, self.decimals));
        }
        let data = write_path_data(&placed, self.tolerance, |number| self.decimals.spell(number));
        self.line(format!(r#"<path {attributes} d="{data}"/>"#));
    }

    /// The attributes for a shape's fill. A gradient is defined just before its first use.
    fn fill(&mut self, shape: &Shape) -> String {
        let Some(gradient) = shape.fill.gradient() else {
            return shape.fill.color().map_or(r#"fill="none""#.to_owned(), |color| paint("fill", color));
        };
        let next = self.gradients.len() + 1;
        let number = *self.gradients.entry(Arc::clone(gradient)).or_insert(next);
        let id = format!("gradient{number}");
        if number == next {
            self.line(gradients::element(gradient, &id, self.svg_from_drawing, |length| self.decimals.spell(length)));
        }
        format!(r#"fill="url(#{id})""#)
    }

    fn seams(&mut self, seams: &Seams, layer: usize, frame: Rect) {
        let [wide, narrow] = Seams::widths(frame).map(|width| self.decimals.spell(width));
        self.line(format!(r#"<clipPath id="silhouette{layer}">"#));
        self.path(r#"clip-rule="nonzero""#, &seams.silhouette);
        self.line("</clipPath>");
        self.line(format!(r#"<g id="{SEAMS_ID}{layer}" clip-path="url(#silhouette{layer})" stroke-width="{wide}">"#));
        self.line(format!(r#"<g id="borders{layer}" fill="none" stroke-linejoin="round" stroke-linecap="round">"#));
        for (color, lines) in &seams.lines {
            self.path(&paint("stroke", *color), lines);
        }
        self.line(format!("</g>\n<use xlink:href=\"#borders{layer}\" stroke-width=\"{narrow}\"/>\n</g>"));
    }

    fn ink(&self, Ink { color, pen }: &Ink) -> String {
        // A fine pen keeps its width, however few places the points have.
        let places = Decimals(self.decimals.0.max(Decimals::for_size(pen.width, 3).0));
        let number = |value: &f64| places.spell(*value);
        let mut text = format!(r#" {} stroke-width="{}""#, paint("stroke", *color), number(&pen.width));
        let mut add = |name: &str, value: &str| text += &format!(r#" stroke-{name}="{value}""#);
        match pen.join {
            Join::Miter => add("miterlimit", &number(&pen.miter_limit)),
            other => add("linejoin", other.name()),
        }
        if pen.cap != Cap::Flat {
            add("linecap", pen.cap.name());
        }
        if !pen.dashes.is_empty() {
            add("dasharray", &pen.dashes.iter().map(number).collect::<Vec<_>>().join(" "));
            add("dashoffset", &number(&pen.dash_offset));
        }
        text
    }

    fn finish(self) -> String {
        self.text + "</svg>\n"
    }
}

/// The attributes that give `property`, the fill or the stroke, a colour.
fn paint(property: &str, color: Color) -> String {
    let solid = format!(r#"{property}="{}""#, Color { a: 255, ..color });
    if color.is_opaque() { solid } else { format!(r#"{solid} {property}-opacity="{:.4}""#, f64::from(color.a) / 255.0) }
}
