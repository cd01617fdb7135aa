//! EMF's blits, and its gradients as flat fills.

use super::play::BOUNDS;
use super::records::Kind;
use crate::formats::metafile::fields::{Fields, Number::Long, Played, damaged};
use crate::formats::metafile::figures;
use crate::formats::metafile::gdi::Player;
use crate::formats::metafile::pixels::{Dib, Usage};
use crate::geometry::{Point, Rect};
use crate::picture::Color;

/// A bitmap given by the offsets and sizes, in the record, of its header and its pixels.
pub fn dib<'a>(fields: &mut Fields<'a>, usage: Usage) -> Played<Dib<'a>> {
    let mut part = || {
        let (offset, size) = (fields.count()?, fields.count()?);
        fields.at(offset).take(size)
    };
    let (info, bits) = (part()?, part()?);
    Dib::parse(info, Some(bits), usage)
}

pub fn blit(player: &mut Player, kind: Kind, fields: &mut Fields) -> Played {
    if kind == Kind::StretchDiBits {
        let origin = fields.skip(BOUNDS)?.point(Long)?;
        let part = fields.sized_rect(Long)?;
        let mut source = *fields;
        let (usage, operation) = (Usage::of(fields.skip(16)?.u32()?), fields.u32()?);
        let corner = origin + fields.point(Long)?.to_vec2();
        let source = dib(&mut source, usage).ok().map(|source| source.part(part, true));
        return player.blit(Rect::new(origin.x, origin.y, corner.x, corner.y), operation, source);
    }
    let (target, operation) = (fields.skip(BOUNDS)?.sized_rect(Long)?, fields.u32()?);
    // The source's origin, transform and background colour come before the bitmap, and its size after it.
    let origin = fields.point(Long).unwrap_or_default();
    let source = fields.skip(28).and_then(Fields::u32).and_then(|usage| dib(fields, Usage::of(usage))).ok();
    let is_stretched = matches!(kind, Kind::StretchBlt | Kind::AlphaBlend | Kind::TransparentBlt);
    let size =
        if is_stretched { fields.point(Long).unwrap_or_default().to_vec2() } else { target.abs().size().to_vec2() };
    let source = source.map(|source| source.part(Rect::from_points(origin, origin + size), false));
    let [_, _, opacity, alpha_format] = operation.to_le_bytes();
    let masked = kind == Kind::MaskBlt && fields.skip(16)?.count()? > 0;
    match source {
        Some(source) if kind == Kind::AlphaBlend => player.blend(target, &source, opacity, alpha_format == 1)?,
        Some(source) if kind == Kind::TransparentBlt => {
            // In place of an operation it has the colour that is clear.
            let [r, g, b, _] = operation.to_le_bytes();
            player.show(
                target,
                &source,
                |color, _| if color == Color::rgb(r, g, b) { color.faded(0.0) } else { color },
            )?;
        }
        _ if masked || matches!(kind, Kind::AlphaBlend | Kind::TransparentBlt) => player.skip_bitmap(Some(target)),
        _ => player.blit(target, operation, source)?,
    }
    Ok(())
}

/// Each rectangle or triangle in the mean of its corners' colours.
pub fn gradient(player: &mut Player, fields: &mut Fields) -> Played {
    let (vertices, parts, triangles) = (fields.skip(BOUNDS)?.count()?, fields.count()?, fields.u32()? == 2);
    let vertices = fields.list((vertices, "vertices"), 16, |vertex| {
        let (point, [_, r, _, g, _, b, _, _]) = (vertex.point(Long)?, vertex.array()?);
        Ok((point, Color::rgb(r, g, b)))
    })?;
    let corner = |fields: &mut Fields| match vertices.get(fields.count()?) {
        Some(&vertex) => Ok(vertex),
        None => damaged("names a vertex that it does not have"),
    };
    for _ in 0..parts {
        let corners = fields.list((2 + usize::from(triangles), "corners"), 4, corner)?;
        let (points, colors): (Vec<Point>, Vec<Color>) = corners.into_iter().unzip();
        let path = match points[..] {
            [a, b] => figures::rectangle(Rect::from_points(a, b), player.transform()),
            _ => figures::polyline(&points, player.transform()).into_closed(),
        };
        if colors.iter().any(|&color| color != colors[0]) {
            player.canvas.notes.add("gradient replaced by its average colour");
        }
        player.fill_with(path, Color::average(colors.into_iter().map(|color| (color, 1.0))))?;
    }
    Ok(())
}
