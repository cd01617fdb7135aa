//! Gradients as shading dictionaries, which PDF and PostScript 3 have in common.

use std::fmt::Write;

use pdf_writer::{Dict, Finish, Name, Pdf, Ref};

use crate::geometry::Rect;
use crate::picture::{Color, Gradient};

/// A translucent gradient's use: its number on the page, and the box that it fills, in its own space.
pub struct Fade {
    pub gradient: usize,
    pub area: Rect,
}

/// A stretch between two stops: the offset at which it ends, and the colours at its two ends.
type Step = (f32, [Color; 2]);

fn steps(gradient: &Gradient) -> Vec<Step> {
    let stops = gradient.padded_stops();
    let steps = stops.windows(2).filter(|pair| (pair[0].0 as f32) < pair[1].0 as f32);
    steps.map(|pair| (pair[1].0 as f32, [pair[0].1, pair[1].1])).collect()
}

/// The shading's type, and its coordinates in the gradient's own space.
fn geometry(gradient: &Gradient) -> (i32, Vec<f32>) {
    let [x, y] = gradient.focus.map(|number| number as f32);
    if gradient.is_radial { (3, vec![x, y, 0.0, 0.0, 0.0, 1.0]) } else { (2, vec![0.0, 0.0, 1.0, 0.0]) }
}

fn channels(color: Color) -> Vec<f32> {
    [color.r, color.g, color.b].map(|channel| f32::from(channel) / 255.0).to_vec()
}

/// The dictionary as PostScript.
pub fn postscript(gradient: &Gradient) -> String {
    let list = |numbers: Vec<f32>| numbers.iter().map(f32::to_string).collect::<Vec<_>>().join(" ");
    let ((kind, coords), steps) = (geometry(gradient), steps(gradient));
    let mut text =
        format!("<< /ShadingType {kind} /ColorSpace /DeviceRGB /Coords [{}] /Extend [true true]\n", list(coords));
    text += "/Function << /FunctionType 3 /Domain [0 1] /Functions [\n";
    for (_, colors) in &steps {
        let [from, to] = colors.map(|color| list(channels(color)));
        // Writing to a string cannot fail.
        let _ = writeln!(text, "<< /FunctionType 2 /Domain [0 1] /N 1 /C0 [{from}] /C1 [{to}] >>");
    }
    let bounds: String = steps[..steps.len() - 1].iter().map(|(end, _)| format!("{end}\n")).collect();
    format!("{text}] /Bounds [{bounds}] /Encode [{}] >> >>", "0 1\n".repeat(steps.len()))
}

/// The dictionary for the gradient's colours, or for its `alpha` as shades of grey.
pub fn write_pdf(mut shading: Dict<'_>, gradient: &Gradient, alpha: bool) {
    let values = |color: Color| if alpha { vec![f32::from(color.a) / 255.0] } else { channels(color) };
    let ((kind, coords), steps) = (geometry(gradient), steps(gradient));
    shading.pair(Name(b"ShadingType"), kind);
    shading.pair(Name(b"ColorSpace"), Name(if alpha { &b"DeviceGray"[..] } else { b"DeviceRGB" }));
    shading.insert(Name(b"Coords")).array().items(coords);
    shading.insert(Name(b"Extend")).array().items([true, true]);
    let mut stitched = shading.insert(Name(b"Function")).dict();
    stitched.pair(Name(b"FunctionType"), 3).insert(Name(b"Domain")).array().items([0, 1]);
    stitched.insert(Name(b"Bounds")).array().items(steps[..steps.len() - 1].iter().map(|&(end, _)| end));
    stitched.insert(Name(b"Encode")).array().items(steps.iter().flat_map(|_| [0, 1]));
    let mut functions = stitched.insert(Name(b"Functions")).array();
    for (_, [from, to]) in steps {
        let mut function = functions.push().dict();
        function.pair(Name(b"FunctionType"), 2).pair(Name(b"N"), 1).insert(Name(b"Domain")).array().items([0, 1]);
        function.insert(Name(b"C0")).array().items(values(from));
        function.insert(Name(b"C1")).array().items(values(to));
    }
}

/// The group whose luminosity is a gradient's alpha, for a soft mask.
pub fn write_mask(pdf: &mut Pdf, id: Ref, gradient: &Gradient, Rect { x0, y0, x1, y1 }: Rect) {
    let mut form = pdf.form_xobject(id, b"/G sh");
    form.bbox(pdf_writer::Rect::new(x0 as f32, y0 as f32, x1 as f32, y1 as f32));
    form.group().transparency().color_space().device_gray();
    let mut resources = form.resources();
    write_pdf(resources.shadings().insert(Name(b"G")).dict(), gradient, true);
    resources.finish();
}
