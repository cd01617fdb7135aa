//! The EMF+ records that fill and stroke.

use super::Plus;
use super::brushes::{Brush, PlusPen};
use super::objects::{Object, fill_rule};
use super::records::{Flags, Kind};
use crate::formats::metafile::canvas::{Canvas, Stroke};
use crate::formats::metafile::clip::Clip;
use crate::formats::metafile::dashes::scaled_dashes;
use crate::formats::metafile::fields::{Fields, Played, damaged};
use crate::formats::metafile::figures::{self, Closure, Sweep};
use crate::geometry::{Affine, Path, Point, Vec2};
use crate::picture::{Cap, FillRule, Ink, Pen};

impl Plus {
    /// The brush or the colour that a record names.
    pub(super) fn brush(&self, flags: Flags, fields: &mut Fields) -> Played<Brush> {
        let number = fields.u32()?;
        match self.objects.get(number) {
            _ if flags.has(Flags::COLOR_OR_CONTINUED) => Ok(Brush::solid(number)),
            Some(Object::Brush(brush)) => Ok(brush.clone()),
            _ => damaged("names no brush"),
        }
    }

    pub(super) fn fill(&self, kind: Kind, flags: Flags, fields: &mut Fields, canvas: &mut Canvas) -> Played {
        let brush = if kind == Kind::Clear { Brush::solid(fields.u32()?) } else { self.brush(flags, fields)? };
        let (paths, rule) = match kind {
            Kind::Clear => (canvas.outline_of(&Clip::Open), FillRule::NonZero),
            Kind::FillRegion => {
                let area = self.objects.area(flags.low(), self.transform(), canvas)?;
                (canvas.outline_of(&area), FillRule::NonZero)
            }
            Kind::FillPath => (self.paths(kind, flags, fields)?, self.objects.figure(flags.low())?.rule),
            Kind::FillRects => (self.paths(kind, flags, fields)?, FillRule::NonZero),
            _ => (self.paths(kind, flags, fields)?, fill_rule(flags)),
        };
        brush.paint(canvas, paths, rule, self.transform(), &self.state.visible)
    }

    pub(super) fn stroke(&self, kind: Kind, flags: Flags, fields: &mut Fields, canvas: &mut Canvas) -> Played {
        let number = if kind == Kind::DrawPath { fields.u32()? } else { flags.low() };
        let Some(Object::Pen(pen)) = self.objects.get(number) else { return damaged("names no pen") };
        let (paths, stroke) = (self.paths(kind, flags, fields)?, self.on_page(pen, canvas));
        Ok(canvas.draw(paths, None, Some(stroke), &self.state.visible)?)
    }

    fn on_page(&self, PlusPen { pen, unit, brush, ornate }: &PlusPen, canvas: &mut Canvas) -> Stroke {
        if *ornate {
            canvas.note_loss("pen with arrowheads, unlike ends or several lines drawn plain");
        }
        let transform = if *unit == 0 { self.transform() } else { self.state.container * self.pixels_from(*unit) };
        let (width, color) = (pen.width * transform.determinant().abs().sqrt(), brush.color(canvas));
        if canvas.is_hairline(f64::INFINITY, width) {
            return canvas.hairline(color, scaled_dashes(&pen.dashes, canvas.pixel(), Cap::Flat));
        }
        canvas.note_uneven_pen(transform);
        let dashes = scaled_dashes(&pen.dashes, width, pen.cap);
        Stroke {
            ink: Ink { color, pen: Pen { width, dashes, dash_offset: pen.dash_offset * width, ..*pen } },
            hairline: false,
        }
    }

    /// What a record fills or strokes, on the page.
    fn paths(&self, kind: Kind, flags: Flags, fields: &mut Fields) -> Played<Vec<Path>> {
        use Kind::*;
        let transform = self.transform();
        let path = match kind {
            FillPath | DrawPath => return Ok(self.objects.figure(flags.low())?.paths(transform)),
            FillRects | DrawRects => {
                let count = fields.count()?;
                let rects = fields.list((count, "rectangles"), 8, |fields| flags.rect(fields))?;
                return Ok(figures::rectangles(&rects, transform)?);
            }
            FillEllipse | DrawEllipse => figures::ellipse(flags.rect(fields)?, transform),
            FillPie | DrawPie => sweep(flags, fields)?.path(Closure::Pie, transform),
            DrawArc => sweep(flags, fields)?.path(Closure::Open, transform),
            DrawBeziers => figures::beziers(&flags.counted_points(fields)?, transform),
            FillClosedCurve | DrawClosedCurve | DrawCurve => spline(kind != DrawCurve, flags, fields, transform)?,
            _ => {
                let line = figures::polyline(&flags.counted_points(fields)?, transform);
                if kind == FillPolygon || flags.has(Flags::VARIANT) { line.into_closed() } else { line }
            }
        };
        Ok(vec![path])
    }
}

/// The angles are in degrees, between true rays.
fn sweep(flags: Flags, fields: &mut Fields) -> Played<Sweep> {
    let (start, turn) = (fields.float()? % 360.0, fields.float()?.clamp(-360.0, 360.0));
    let ray = |degrees: f64| Vec2::from_angle(degrees.to_radians());
    let sweep = Sweep::between(flags.rect(fields)?, ray(start), ray(start + turn % 360.0), turn > 0.0);
    Ok(if turn.abs() < 1e-6 { Sweep { turn: 0.0, ..sweep } } else { sweep })
}

/// A cardinal spline: at each point it runs parallel to the line between that point's neighbours.
fn spline(closed: bool, flags: Flags, fields: &mut Fields, transform: Affine) -> Played<Path> {
    let tension = fields.float()?;
    let (first, spans) = if closed { (0, usize::MAX) } else { (fields.count()?, fields.count()?) };
    let points = flags.counted_points(fields)?;
    let Some(last) = points.len().checked_sub(1) else { return Ok(Path::default()) };
    let at = |index: usize| points[if closed { index % points.len() } else { index.min(last) }];
    let before = |index: usize| at(if closed { index + last } else { index.saturating_sub(1) });
    let arm = |index: usize| (at(index + 1) - before(index)) * tension / 3.0;
    let spans = (first..last + usize::from(closed)).take(spans);
    let controls = spans.flat_map(|i| [at(i) + arm(i), at(i + 1) - arm(i + 1), at(i + 1)]);
    let controls: Vec<Point> = std::iter::once(at(first)).chain(controls).collect();
    Ok(Path { closed, ..figures::beziers(&controls, transform) })
}
