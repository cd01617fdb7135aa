//! An EPS page on which PostScript's own `stroke` stands beside our outline.

use super::content::Content;
use super::eps::PROLOG;
use crate::geometry::{Affine, Path, Rect, bounds_of};
use crate::picture::{Color, Join, Pen};
use crate::region::Region;
use crate::stroke::Stroke;

/// The side of each half's square, and the margin within it, in points.
const PANEL: f64 = 288.0;
const MARGIN: f64 = 18.0;

/// The outline on the left and PostScript's stroke on the right, both scaled to fit. PostScript has
/// no triangular join or cap, and draws a bevel or a flat end for them.
pub fn stroke_proof(strokes: &[Stroke], outline: &Region) -> String {
    let bounds = bounds_of(outline.rings().chain(strokes.iter().flat_map(|stroke| &stroke.paths))).unwrap_or_default();
    let scale =
        Some((PANEL - 2.0 * MARGIN) / bounds.size().max_side()).filter(|scale| scale.is_finite()).unwrap_or(1.0);
    let page_from_doc = Affine::translate((PANEL / 2.0, PANEL / 2.0))
        * Affine::scale(scale)
        * Affine::translate(-bounds.center().to_vec2());
    let placed = |path: &Path| path.transformed(page_from_doc);
    let caption = |text: &str| format!("{MARGIN} {} m ({text}) show", PANEL + 4.0);

    let mut content = Content::new(Rect::new(0.0, 0.0, PANEL, PANEL), 1.0, 0.001);
    content.line("/Helvetica findfont 11 scalefont setfont false setstrokeadjust");
    content.line(caption("mapsketch outline") + " newpath");
    content.draw(&outline.rings().map(placed).collect::<Vec<_>>(), Color::BLACK, "rg", "f");
    content.line(format!("{PANEL} 0 translate {} newpath", caption("PostScript stroke")));
    for Stroke { paths, pen } in strokes.iter().filter(|stroke| stroke.pen.width > 0.0) {
        let join = if pen.join == Join::Triangular { Join::Bevel } else { pen.join };
        content.pen(&Pen { join, ..pen.scaled(scale) });
        content.draw(&paths.iter().map(placed).collect::<Vec<_>>(), Color::BLACK, "RG", "S");
    }
    let (width, height, body) = (2.0 * PANEL, PANEL + MARGIN, content.text);
    format!(
        "%!PS-Adobe-3.0 EPSF-3.0\n%%Creator: mapsketch\n%%BoundingBox: 0 0 {width} {height}\n%%LanguageLevel: 2\n\
         %%EndComments\n{PROLOG}\nmapsketch begin gsave\n{body}grestore end showpage\n%%EOF\n"
    )
}
