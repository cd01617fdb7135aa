//! A page described with PDF's operators, which an EPS file defines for itself.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexSet;

use super::shading::Fade;
use crate::base::Result;
use crate::formats::borders::Seams;
use crate::formats::encoding::Decimals;
use crate::formats::pipeline::export::{drawable, is_standard};
use crate::geometry::{Path, Point, Rect, Segment, bounds_of};
use crate::picture::{Cap, Color, Gradient, Join, Pen, Shape};

/// Significant digits: a little more than the single precision that viewers have.
const DIGITS: u8 = 8;

/// Appends paths of lines and cubics.
fn trace(text: &mut String, paths: &[Path], tolerance: f64, spell: impl Fn(Point) -> String) {
    let mut put = |points: &[Point], operator: &str| {
        points.iter().for_each(|&point| text.extend([&spell(point), " "]));
        text.extend([operator, "\n"]);
    };
    for path in paths {
        let Some((start, _)) = path.ends() else { continue };
        put(&[start], "m");
        for segment in &path.segments {
            match segment {
                Segment::Line(_, to) => put(&[*to], "l"),
                curve => curve.to_cubics(tolerance).iter().for_each(|c| put(&[c.p1, c.p2, c.p3], "c")),
            }
        }
        if path.closed {
            put(&[], "h");
        }
    }
}

/// Operators in millimetres from the frame's lower left corner.
pub struct Content {
    pub text: String,
    /// The opacities used. The page's resources must have a graphics state `A{n}` for each.
    pub alphas: BTreeSet<u8>,
    /// The gradients used. The page must have a shading `G{n}` for each.
    pub gradients: IndexSet<Arc<Gradient>>,
    /// The page must have a graphics state `F{n}` with a soft mask for each.
    pub fades: Vec<Fade>,
    frame: Rect,
    decimals: Decimals,
    tolerance: f64,
}

impl Content {
    /// `scale` is the size of a millimetre in the page's own unit.
    pub fn new(frame: Rect, scale: f64, tolerance: f64) -> Self {
        let text = format!("{0} 0 0 {0} 0 0 cm\n", Decimals::for_size(scale, DIGITS + 1).spell(scale));
        let decimals = Decimals::for_size(frame.size().max_side(), DIGITS);
        Self {
            text,
            alphas: BTreeSet::new(),
            gradients: IndexSet::new(),
            fades: Vec::new(),
            frame,
            decimals,
            tolerance,
        }
    }

    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    pub fn shapes<'a>(&mut self, shapes: impl IntoIterator<Item = &'a Shape>) -> Result<()> {
        for shape in drawable(shapes, is_standard, self.tolerance)? {
            match (&shape.ink, shape.fill.gradient()) {
                (None, Some(gradient)) => self.shade(&shape, gradient),
                (None, None) => self.draw(&shape.paths, shape.color(), "rg", "f"),
                (Some(ink), _) => {
                    self.pen(&ink.pen);
                    self.draw(&shape.paths, ink.color, "RG", "S");
                }
            }
        }
        Ok(())
    }

    fn shade(&mut self, shape: &Shape, gradient: &Arc<Gradient>) {
        let (number, _) = self.gradients.insert_full(Arc::clone(gradient));
        self.line("q");
        self.paths(&shape.paths);
        let page_from_gradient = gradient.drawing_from_gradient.then_translate(-self.frame.origin().to_vec2());
        self.line(format!("W n {} cm", page_from_gradient.as_coeffs().map(|it| self.decimals.spell(it)).join(" ")));
        if let Some(bounds) = bounds_of(&shape.paths).filter(|_| !shape.fill.is_opaque()) {
            let area = gradient.drawing_from_gradient.inverse().transform_rect_bbox(bounds).inflate(0.1, 0.1);
            self.line(format!("/F{} gs", self.fades.len()));
            self.fades.push(Fade { gradient: number, area });
        }
        self.line(format!("/G{number} sh Q"));
    }

    pub fn seams(&mut self, seams: &Seams) {
        self.line("q");
        self.paths(&seams.silhouette);
        self.line("W n");
        for width in Seams::widths(self.frame) {
            self.pen(&Pen { width, join: Join::Round, cap: Cap::Round, ..Pen::default() });
            seams.lines.iter().for_each(|(color, lines)| self.draw(lines, *color, "RG", "S"));
        }
        self.line("Q");
    }

    pub fn draw(&mut self, paths: &[Path], color: Color, set_color: &str, paint: &str) {
        let [r, g, b] = [color.r, color.g, color.b].map(|channel| Decimals(5).spell(f64::from(channel) / 255.0));
        self.line(format!("{r} {g} {b} {set_color}"));
        if !color.is_opaque() {
            self.alphas.insert(color.a);
            self.line(format!("q /A{} gs", color.a));
        }
        self.paths(paths);
        self.line(if color.is_opaque() { paint.to_owned() } else { format!("{paint} Q") });
    }

    fn paths(&mut self, paths: &[Path]) {
        let (decimals, Rect { x0, y0, .. }) = (self.decimals, self.frame);
        let spell = |p: Point| format!("{} {}", decimals.spell(p.x - x0), decimals.spell(p.y - y0));
        trace(&mut self.text, paths, self.tolerance, spell);
    }

    pub fn pen(&mut self, pen: &Pen) {
        let join = [Join::Miter, Join::Round, Join::Bevel].iter().position(|&join| join == pen.join).unwrap_or(0);
        let cap = [Cap::Flat, Cap::Round, Cap::Square].iter().position(|&cap| cap == pen.cap).unwrap_or(0);
        let mut dashes: Vec<_> = pen.dashes.iter().map(|&dash| self.decimals.spell(dash)).collect();
        let mut phase = 0.0;
        // Neither language allows dashes that are all zero, and PDF has no negative phase.
        if dashes.iter().all(|dash| dash == "0") {
            dashes.clear();
        } else {
            phase = pen.dash_offset.rem_euclid(2.0 * pen.dashes.iter().sum::<f64>());
        }
        let [width, limit, phase] = [pen.width, pen.miter_limit, phase].map(|number| self.decimals.spell(number));
        self.line(format!("{width} w {join} j {cap} J {limit} M [{}] {phase} d", dashes.join(" ")));
    }
}
