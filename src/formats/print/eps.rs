//! Encapsulated PostScript, language level 2, or 3 if there are gradients.

use super::POINTS_PER_MM;
use super::content::Content;
use super::shading;
use crate::base::Result;
use crate::formats::encoding::Decimals;
use crate::picture::{Color, Notes, Paint, Picture, Shape};

/// PDF's operators in PostScript.
pub const PROLOG: &str = "/mapsketch 16 dict def mapsketch begin
/m /moveto load def /l /lineto load def /c /curveto load def /h /closepath load def
/f /fill load def /S /stroke load def /rg /setrgbcolor load def /RG /setrgbcolor load def
/w /setlinewidth load def /j /setlinejoin load def /J /setlinecap load def
/M /setmiterlimit load def /d /setdash load def /cm { 6 array astore concat } bind def
end";

/// The operators that gradients need besides.
const SHADING_PROLOG: &str = "/q /gsave load def /Q /grestore load def /W /clip load def /n /newpath load def
/sh { load shfill } bind def
";

pub fn write_eps(picture: &Picture, tolerance: f64, notes: &mut Notes) -> Result<Vec<u8>> {
    let frame = picture.frame();
    let mut content = Content::new(frame, POINTS_PER_MM, tolerance);
    if picture
        .shapes
        .iter()
        .all(|shape| shape.colors().all(Color::is_opaque) && (shape.fill.is_none() || shape.fill.is_opaque()))
    {
        content.shapes(&picture.shapes)?;
    } else {
        notes.add("translucent colours blended with what is beneath them, and with white paper");
        if picture.shapes.iter().any(|shape| shape.fill.gradient().is_some() && !shape.fill.is_opaque()) {
            notes.add("where a translucent gradient lies over another, one of them is drawn as its average colour");
        }
        content.shapes(&on_white(picture, tolerance)?)?;
    }
    let (level, mut shadings) =
        if content.gradients.is_empty() { (2, String::new()) } else { (3, SHADING_PROLOG.into()) };
    for (index, gradient) in content.gradients.iter().enumerate() {
        shadings += &format!("/G{index} {} def\n", shading::postscript(gradient));
    }
    let size = [frame.width(), frame.height()].map(|side| side * POINTS_PER_MM);
    let [width, height] = size.map(|side| Decimals(5).spell(side));
    let [whole_width, whole_height] = size.map(|side| (side - 1e-6).ceil().max(1.0));
    let text = format!(
        "%!PS-Adobe-3.0 EPSF-3.0
%%Creator: mapsketch
%%BoundingBox: 0 0 {whole_width} {whole_height}
%%HiResBoundingBox: 0 0 {width} {height}
%%LanguageLevel: {level}
%%EndComments
%%BeginProlog
{PROLOG}
%%EndProlog
mapsketch begin gsave
{shadings}0 0 {width} {height} rectclip
{}grestore end showpage
%%EOF
",
        content.text
    );
    Ok(text.into_bytes())
}

/// The picture as opaque regions, since PostScript has no translucency.
fn on_white(picture: &Picture, tolerance: f64) -> Result<Vec<Shape>> {
    let opaque = |region: Shape| Shape { fill: Paint::blend(&[&region.fill, &Color::WHITE.into()]), ..region };
    Ok(picture.flatten_with_gradients(tolerance)?.0.into_regions().into_iter().map(opaque).collect())
}
