//! Shadings: axial and radial ones as gradients, meshes piece by piece, and others as their mean colour.

use std::sync::Arc;

use hayro_interpret::encode::EncodedShadingType;
use hayro_interpret::pattern::ShadingPattern;
use hayro_interpret::shading::{ShadingFunction, ShadingType};

use super::clip::Clip;
use super::device::{Collector, color_of};
use super::outlines::paths_of;
use crate::base::Result;
use crate::geometry::{Affine, Path, PathBuilder, Point, Rect, bounds_of};
use crate::picture::{Color, FillRule, Gradient, Paint, Shape};

/// How far a gradient's stops may stray from the shading's function, of a channel's range.
const COLOR_TOLERANCE: f32 = 0.01;
/// Along each side of the grid on which a mean colour is taken.
const SAMPLES: usize = 16;

impl Collector<'_> {
    pub fn shade(&mut self, rings: Vec<Path>, rule: FillRule, pattern: &ShadingPattern) -> Result<()> {
        let Some(mut bounds) = bounds_of(&rings) else { return Ok(()) };
        let (shading, mut clip) = (&*pattern.shading, self.clip());
        if let Some(frame) = &shading.clip_path {
            let frame = paths_of(frame);
            frame.iter().try_for_each(Path::check)?;
            clip = clip.intersection(&Clip::inside(&frame, FillRule::NonZero)?)?;
        }
        if let Clip::Within { bounds: shown, .. } = clip {
            bounds = bounds.intersect(shown);
        }
        let filled = |fill: Paint| Shape { rule, ..Shape::filled(rings.clone(), fill) };
        if let Some(background) = &shading.background {
            self.push(filled(color_of(shading.color_space.to_rgba(background, pattern.opacity)).into()), &clip)?;
        }
        if let Some(pieces) = mesh(pattern) {
            let area = clip.intersection(&Clip::inside(&rings, rule)?)?;
            self.notes.add("gradient mesh drawn in patches of flat colour");
            for (ring, color) in pieces {
                self.count(ring.segments.len())?;
                ring.check()?;
                self.push(Shape::filled(vec![ring], color), &area)?;
            }
            return Ok(());
        }
        self.count(SAMPLES * SAMPLES)?;
        let Some(gradient) = gradient(pattern).filter(|gradient| gradient.check().is_ok()) else {
            self.notes.add("shading drawn as its average colour");
            return self.push(filled(mean_color(pattern, bounds).into()), &clip);
        };
        if let Some(rings) = extent(pattern, &gradient, bounds) {
            rings.iter().try_for_each(Path::check)?;
            clip = clip.intersection(&Clip::inside(&rings, FillRule::EvenOdd)?)?;
        }
        self.push(filled(gradient.into()), &clip)
    }
}

/// `None` unless the shading is axial, or radial with one of its circles inside the other.
fn gradient(pattern: &ShadingPattern) -> Option<Gradient> {
    let ShadingType::RadialAxial { coords, domain, function, axial, .. } = &*pattern.shading.shading_type else {
        return None;
    };
    let (coords, mut stops) = (coords.map(f64::from), stops(pattern, *domain, function)?);
    let own = if *axial {
        Gradient::between(Point::new(coords[0], coords[1]), Point::new(coords[2], coords[3]), false, stops)
    } else {
        let [mut inner, mut outer] = circles(coords);
        if inner.1 > outer.1 {
            std::mem::swap(&mut inner, &mut outer);
            stops = stops.into_iter().rev().map(|(offset, color)| (1.0 - offset, color)).collect();
        }
        // Our gradients start at a point, which is where the circles would shrink to nothing.
        let start = inner.1 / outer.1;
        let focus = (inner.0 - outer.0) / (outer.1 - inner.1);
        let stops = stops.into_iter().map(|(offset, color)| ((start + offset * (1.0 - start)).min(1.0), color));
        let centred = Gradient::between(outer.0, outer.0 + (outer.1, 0.0), true, stops.collect());
        Gradient { focus: [focus.x, focus.y], ..centred }
    };
    Some(Gradient { drawing_from_gradient: pattern.matrix * own.drawing_from_gradient, ..own })
}

/// The centre and the radius at the start, and at the end.
fn circles([x0, y0, r0, x1, y1, r1]: [f64; 6]) -> [(Point, f64); 2] {
    [(Point::new(x0, y0), r0), (Point::new(x1, y1), r1)]
}

/// The interpreter finds stops only for shadings that it likes, so it is given a plain one with the same colours.
fn stops(pattern: &ShadingPattern, domain: [f32; 2], function: &ShadingFunction) -> Option<Vec<(f64, Color)>> {
    let mut plain = ShadingPattern { matrix: Affine::IDENTITY, ..pattern.clone() };
    let (coords, function) = ([0.0, 0.0, 1.0, 0.0, 0.0, 0.0], function.clone());
    Arc::make_mut(&mut plain.shading).shading_type =
        Arc::new(ShadingType::RadialAxial { coords, domain, function, extend: [true; 2], axial: true });
    let encoded = plain.encode();
    let EncodedShadingType::RadialAxial(axial) = &encoded.shading_type else { return None };
    let stops = axial.as_svg_gradient(&encoded, Rect::new(0.0, 0.0, 1.0, 1.0), COLOR_TOLERANCE)?.stops;
    Some(stops.iter().map(|stop| (f64::from(stop.offset), color_from(stop.color))).collect())
}

fn color_from(channels: [f32; 4]) -> Color {
    let [r, g, b, a] = channels.map(|channel| (255.0 * channel).round() as u8);
    Color { r, g, b, a }
}

/// The rings within which a shading lies, by the even-odd rule. `None` if its end colours go on over all of `bounds`.
fn extent(pattern: &ShadingPattern, gradient: &Gradient, bounds: Rect) -> Option<Vec<Path>> {
    let ShadingType::RadialAxial { coords, extend, axial, .. } = *pattern.shading.shading_type else { return None };
    let margin = bounds.size().max_side();
    if axial {
        let all = gradient.drawing_from_gradient.inverse().transform_rect_bbox(bounds.inflate(margin, margin));
        let wanted = gradient.drawing_from_gradient.inverse().transform_rect_bbox(bounds);
        let band = Rect { x0: if extend[0] { all.x0 } else { 0.0 }, x1: if extend[1] { all.x1 } else { 1.0 }, ..all };
        let ring =
            Path::rectangle(Rect { x1: band.x1.max(band.x0), ..band }).transformed(gradient.drawing_from_gradient);
        return (!band.inflate(1e-4, 0.0).contains_rect(wanted)).then(|| vec![ring]);
    }
    let mut ends: Vec<_> = circles(coords.map(f64::from)).into_iter().zip(extend).collect();
    ends.sort_by(|a, b| a.0.1.total_cmp(&b.0.1));
    let stop_at = |&((center, radius), goes_on): &((Point, f64), bool)| {
        (!goes_on && radius > 0.0).then(|| Path::circle(center, radius).transformed(pattern.matrix))
    };
    match (stop_at(&ends[0]), stop_at(&ends[1])) {
        (None, outer) => outer.map(|outer| vec![outer]),
        (Some(hole), Some(outer)) => Some(vec![hole, outer]),
        (Some(hole), None) => {
            let all = Path::rectangle(hole.bounds()?.union(bounds).inflate(margin, margin));
            Some(vec![hole, all])
        }
    }
}

/// The ring around a piece of a mesh, and the colour values at its corners.
type Piece<'a> = (Path, Vec<&'a [f32]>);

/// The triangles or patches of a mesh in the drawing, each with the mean of its corners' colours.
fn mesh(pattern: &ShadingPattern) -> Option<Vec<(Path, Color)>> {
    let (pieces, function): (Vec<Piece<'_>>, _) = match &*pattern.shading.shading_type {
        ShadingType::TriangleMesh { triangles, function } => {
            let corners = triangles.iter().map(|triangle| [&triangle.p0, &triangle.p1, &triangle.p2]);
            let pieces = corners.map(|all| (Path::polygon(&all.map(|c| c.point)), all.map(|c| &c.colors[..]).to_vec()));
            (pieces.collect(), function)
        }
        ShadingType::CoonsPatchMesh { patches, function } => {
            let pieces = patches.iter().map(|p| (rim(&p.control_points), p.colors.iter().map(|c| &c[..]).collect()));
            (pieces.collect(), function)
        }
        ShadingType::TensorProductPatchMesh { patches, function } => {
            let pieces = patches.iter().map(|p| (rim(&p.control_points), p.colors.iter().map(|c| &c[..]).collect()));
            (pieces.collect(), function)
        }
        _ => return None,
    };
    let color = |values: &[f32]| {
        let mut components = values.to_vec();
        if let Some(function) = function {
            components = vec![0.0; function.num_outputs()];
            function.eval(values, &mut components);
        }
        (color_of(pattern.shading.color_space.to_rgba(&components, pattern.opacity)), 1.0)
    };
    let placed =
        |(ring, corners): Piece<'_>| (ring.transformed(pattern.matrix), Color::average(corners.into_iter().map(color)));
    Some(pieces.into_iter().map(placed).collect())
}

/// The four cubics around a patch, from its first twelve points.
fn rim(points: &[Point]) -> Path {
    let mut builder = PathBuilder::default();
    builder.move_to(points[0]);
    for side in [0, 3, 6, 9] {
        builder.cubic_to(points[side + 1], points[side + 2], points[(side + 3) % 12]);
    }
    builder.close();
    builder.finish().pop().unwrap_or_default()
}

fn mean_color(pattern: &ShadingPattern, bounds: Rect) -> Color {
    let encoded = pattern.encode();
    let samples = (0..SAMPLES * SAMPLES).map(|index| {
        let [across, up] = [index % SAMPLES, index / SAMPLES].map(|step| (step as f64 + 0.5) / SAMPLES as f64);
        let at = Point::new(bounds.x0 + across * bounds.width(), bounds.y0 + up * bounds.height());
        (color_from(encoded.sample(encoded.base_transform * at)), 1.0)
    });
    Color::average(samples)
}
