//! Placing a finished picture for export: its size, its margin, its sheet of paper and its background.

use kurbo::Size;

use crate::base::{Error, Result, typed};
use crate::geometry::{Affine, Path, Rect};
use crate::picture::{Color, Layer, Picture, Shape};

/// The usual sheets of paper, upright, in millimetres.
pub const PAPER_SIZES: [(&str, Size); 9] = [
    ("A5", Size::new(148.0, 210.0)),
    ("A4", Size::new(210.0, 297.0)),
    ("A3", Size::new(297.0, 420.0)),
    ("A2", Size::new(420.0, 594.0)),
    ("A1", Size::new(594.0, 841.0)),
    ("A0", Size::new(841.0, 1189.0)),
    ("Letter", Size::new(215.9, 279.4)),
    ("Legal", Size::new(215.9, 355.6)),
    ("Tabloid", Size::new(279.4, 431.8)),
];

/// The usual margin of a sheet, in millimetres. Many printers cannot reach nearer to the edge.
pub const SHEET_MARGIN: f64 = 10.0;

/// A line on a sheet is not scaled below this width, which is the finest pen of technical drawing.
const FINEST_PEN: f64 = 0.13;

/// The default changes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Layout {
    /// The drawing lies in its middle, and the drawing's own page does not count.
    pub paper: Option<Paper>,
    /// With none, the drawing fills its paper, or else keeps its size.
    pub factor: Option<f64>,
    /// The drawing's own page does not count.
    pub crops: bool,
    /// In millimetres of the result.
    pub margin: f64,
    /// Ink keeps its width whatever the factor.
    pub keeps_pens: bool,
    pub background: Option<Color>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper {
    pub size: Size,
    /// It lies on its side if the drawing fits better so.
    pub may_turn: bool,
}

impl Layout {
    /// What is placed of a picture: its page, or the bounds of what shows.
    pub fn subject(&self, picture: &Picture) -> Rect {
        let page = picture.page.filter(|_| self.paper.is_none() && !self.crops);
        super::export::frame_around(page.or_else(|| picture.inked_bounds()))
    }

    /// The paper as it lies under a subject of this size, and the largest factor at which that fits.
    pub fn room_for(&self, subject: Size) -> Option<(Size, f64)> {
        let Paper { size, may_turn } = self.paper?;
        let with_factor = |size: Size| {
            let room = size - Size::new(2.0 * self.margin, 2.0 * self.margin);
            (size, (room.width / subject.width).min(room.height / subject.height))
        };
        let (upright, turned) = (with_factor(size), with_factor(Size::new(size.height, size.width)));
        Some(if may_turn && turned.1 > upright.1 { turned } else { upright })
    }

    /// Refuses a scale at which the drawing would not fit on its paper.
    pub fn apply(&self, picture: &mut Picture) -> Result<()> {
        if *self == Self::default() {
            return Ok(());
        }
        let subject = self.subject(picture);
        let (factor, page, transform);
        if let Some((paper, most)) = self.room_for(subject.size()) {
            factor = self.factor.unwrap_or(most);
            if most <= 0.0 {
                return Err(Error::new("the margins leave no room on the paper"));
            } else if factor > most * (1.0 + 1e-9) {
                let [drawn, paper] = [subject.size() * factor, paper].map(millimetres);
                return Err(Error::new(format!(
                    "at this scale the drawing is {drawn}, which does not fit within the margins of {paper}"
                )));
            }
            page = paper.to_rect();
            transform = Affine::scale(factor).then_translate(page.center() - Affine::scale(factor) * subject.center());
        } else {
            factor = self.factor.unwrap_or(1.0);
            transform = Affine::scale(factor);
            page = transform.transform_rect_bbox(subject).inflate(self.margin, self.margin);
        }
        if transform != Affine::IDENTITY {
            for shape in &mut picture.shapes {
                let Some(ink) = &mut shape.ink else { continue };
                let finest = if self.paper.is_some() { ink.pen.width.min(FINEST_PEN) } else { 0.0 };
                if !self.keeps_pens {
                    ink.pen.width = (ink.pen.width * factor).max(finest);
                }
                shape.pen_on_paper = true;
            }
            picture.transform(transform);
        }
        Path::rectangle(page).check()?;
        picture.page = Some(page);
        if let Some(color) = self.background {
            picture.layers = picture.by_layer().into_iter().map(|(layer, _)| layer.clone()).collect();
            picture.layers.insert(0, Layer::named("Background"));
            for shape in &mut picture.shapes {
                shape.layer += 1;
            }
            picture.shapes.insert(0, Shape::filled(vec![Path::rectangle(page)], color));
        }
        Ok(())
    }
}

fn millimetres(size: Size) -> String {
    format!("{} × {} mm", typed::decimal(size.width, 1), typed::decimal(size.height, 1))
}
