//! Settling what becomes of each stroke: an outline, a line, or nothing.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::base::limits::{self, Tally};
use crate::base::{Result, progress};
use crate::geometry::{Affine, Path, Rect, bounds_of};
use crate::picture::{Cap, Notes, Paint, Shape};
use crate::region::{Region, Stack};
use crate::stroke;

/// How far within the page a clip may lie and still be its edge, as a share of its longer side.
/// Programs round the one and not the other.
const PAGE_SLACK: f64 = 1e-3;
/// Ink that is wider than this share of the page would leave a gap to be seen if it ended at the edge.
const WIDE_INK: f64 = 5e-3;

/// What becomes of a picture's strokes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Strokes {
    /// Inked edges, but outlines where later paint covers part of their width.
    #[default]
    Auto,
    /// Outlines.
    Outline,
    /// Inked edges without their hidden parts.
    Centerline,
    /// Left out.
    Drop,
}

/// The shapes as a compositor takes them: whatever ink is left is a line that needs no clip.
/// A shape whose stroke has changed becomes two, its fill and then its stroke.
pub fn settled<'a>(
    shapes: &[&'a Shape],
    page: Option<Rect>,
    strokes: Strokes,
    tolerance: f64,
    notes: &mut Notes,
) -> Result<Vec<Cow<'a, Shape>>> {
    progress::stage("outlining the strokes")?;
    let mut changed = match strokes {
        Strokes::Outline => outlines(shapes, tolerance)?,
        Strokes::Auto if may_be_covered(shapes, tolerance) => {
            let outlines = outlines(shapes, tolerance)?;
            let is_covered = covered(shapes, &outlines, page, tolerance)?;
            for (shape, _) in shapes.iter().zip(&is_covered).filter(|&(_, &is_covered)| is_covered) {
                if shape.fill.is_none() && !shape.hairline && !has_dot(shape, tolerance) {
                    notes.add("line that is partly covered, clipped or squashed made an outline: `--strokes centerline` keeps it a line");
                }
            }
            outlines.into_iter().zip(is_covered).map(|(outline, is_covered)| outline.filter(|_| is_covered)).collect()
        }
        Strokes::Auto | Strokes::Centerline => vec![None; shapes.len()],
        Strokes::Drop => shapes.iter().map(|shape| shape.ink.as_ref().map(|_| Shape::default())).collect(),
    };
    clip_lines(shapes, page, &mut changed)?;
    let mut settled = Vec::with_capacity(shapes.len());
    for (&shape, stroke) in shapes.iter().zip(changed) {
        let Some(stroke) = stroke else {
            settled.push(Cow::Borrowed(shape));
            continue;
        };
        if shape.fill.is_some() {
            settled.push(Cow::Owned(Shape { ink: None, ..shape.clone() }));
        }
        settled.push(Cow::Owned(stroke));
    }
    Ok(settled)
}

/// The stroke of each shape as a filled shape, unless it is a hairline.
fn outlines(shapes: &[&Shape], tolerance: f64) -> Result<Vec<Option<Shape>>> {
    let points = Tally::new(limits::POINTS);
    let outline = |shape: &&Shape| {
        points.check()?;
        let Some(ink) = shape.ink.as_ref().filter(|_| !shape.hairline) else { return Ok(None) };
        // A thin stroke needs a finer tolerance to keep its width, but not without end.
        let tolerance = (ink.pen.width / 50.0).clamp(tolerance / 100.0, tolerance);
        let rings = match &shape.squash {
            None => stroke::raw_outline(&shape.paths, &ink.pen, tolerance)?,
            Some(squash) => {
                let moved =
                    |paths: &[Path], by: Affine| paths.iter().map(|path| path.transformed(by)).collect::<Vec<_>>();
                let radii = kurbo::Ellipse::from_affine(squash.transform).radii();
                let round = moved(&shape.paths, squash.transform.inverse());
                moved(&stroke::raw_outline(&round, &ink.pen, tolerance / radii.x.max(radii.y))?, squash.transform)
            }
        };
        points.add(rings.iter().map(|ring| ring.segments.len()).sum());
        Ok(Some(Shape { clip: shape.clip.clone(), layer: shape.layer, ..Shape::filled(rings, ink.color) }))
    };
    let outlines = shapes.par_iter().with_min_len(16).map(outline).collect::<Result<_>>()?;
    points.check().map(|()| outlines)
}

/// Gives each shape whose stroke is still a line, and leaves its clip, the parts that are inside.
/// All that share a clip are cut in one pass.
fn clip_lines(shapes: &[&Shape], page: Option<Rect>, changed: &mut [Option<Shape>]) -> Result<()> {
    /// A clip, and the bits of a margin: wide ink goes on past the page's edge by half its width.
    type ClipKey = (*const Region, u64);
    let mut by_clip: IndexMap<ClipKey, (Cow<'_, Region>, Vec<usize>)> = IndexMap::new();
    for (index, shape) in shapes.iter().enumerate() {
        let (Some(clip), Some(ink), None) = (&shape.clip, &shape.ink, &changed[index]) else { continue };
        if clip.is_box_around(bounds_of(&shape.paths)) {
            continue;
        }
        let is_wide = page.is_some_and(|page| ink.pen.width > WIDE_INK * page.size().max_side());
        let margin = if is_wide && spares_page(clip, page) { ink.pen.width / 2.0 } else { 0.0 };
        let region = match clip.extent().filter(|_| margin > 0.0) {
            Some(extent) => Cow::Owned(Region::from_parts(vec![vec![Path::rectangle(extent.inflate(margin, margin))]])),
            None => Cow::Borrowed(&**clip),
        };
        by_clip.entry((Arc::as_ptr(clip), margin.to_bits())).or_insert((region, Vec::new())).1.push(index);
    }
    for (clip, members) in by_clip.into_values() {
        let paths: Vec<&Path> = members.iter().flat_map(|&index| &shapes[index].paths).collect();
        let mut inside = clip.clip_each(&paths)?.into_iter();
        for index in members {
            let whole = shapes[index];
            let paths = inside.by_ref().take(whole.paths.len()).flatten().collect();
            let ink = whole.ink.clone();
            changed[index] = Some(Shape { paths, fill: Paint::None, ink, squash: None, clip: None, ..*whole });
        }
    }
    Ok(())
}

/// A quick test that spares [`covered`] where it would find nothing.
fn may_be_covered(shapes: &[&Shape], tolerance: f64) -> bool {
    let Some(first) = shapes.iter().position(|shape| shape.ink.is_some() && !shape.hairline) else { return false };
    let is_squashed = shapes.iter().any(|shape| shape.squash.is_some());
    shapes[if is_squashed { 0 } else { first + 1 }..].iter().any(|shape| shape.fill.is_some())
        || shapes[first..].iter().any(|shape| shape.clip.is_some() || needs_outline(shape, tolerance))
}

/// What an operand stands for in [`covered`]. The number is the shape's index.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Fill,
    /// The whole outline of a stroke.
    Stroke(usize),
    /// The part of that outline which is inside its clip. It is the operand just before the whole.
    Clipped(usize),
}

/// Which strokes would not look the same as inked edges, which lie on top of all paint: those
/// with some of their width under a later fill or outline or outside their clip, squashed
/// ones that lie on paint, and those that always need an outline. What lies off the page is not seen, and does not count.
fn covered(shapes: &[&Shape], outlines: &[Option<Shape>], page: Option<Rect>, tolerance: f64) -> Result<Vec<bool>> {
    // The operand of a clip never shows, so it may have any role.
    let (mut stack, mut roles) = (Stack::default(), Vec::new());
    for (index, (shape, outline)) in shapes.iter().zip(outlines).enumerate() {
        if shape.fill.is_some() {
            roles.resize(stack.add_fill(shape, false) as usize + 1, Role::Fill);
        }
        let Some(outline) = outline else { continue };
        if let Some(clip) = &outline.clip
            && !spares_page(clip, page)
            && !clip.is_box_around(bounds_of(&outline.paths))
        {
            roles.resize(stack.add_fill(outline, false) as usize + 1, Role::Clipped(index));
        }
        roles.resize(stack.add(&outline.paths, |winding| winding != 0) as usize + 1, Role::Stroke(index));
    }
    let mut is_covered: Vec<bool> = shapes.iter().map(|shape| needs_outline(shape, tolerance)).collect();
    // Pairs of strokes, the upper first, that overlap above all fills.
    let mut overlaps: FxHashSet<(usize, usize)> = FxHashSet::default();
    let look_at_face = |top_down: &[u32]| {
        let (mut upper, mut is_under_fill) = (None, false);
        for (place, &operand) in top_down.iter().enumerate() {
            match roles[operand as usize] {
                Role::Fill => is_under_fill = true,
                Role::Stroke(index) => {
                    let has_clip = roles[..operand as usize].last() == Some(&Role::Clipped(index));
                    let is_outside_clip = has_clip && top_down.get(place + 1) != Some(&(operand - 1));
                    let lies_on_paint = || top_down[place..].iter().any(|&below| roles[below as usize] == Role::Fill);
                    let would_bare_paint = shapes[index].squash.is_some() && lies_on_paint();
                    is_covered[index] |= is_under_fill || is_outside_clip || would_bare_paint;
                    if !is_under_fill && let Some(upper) = upper.replace(index) {
                        overlaps.insert((upper, index));
                    }
                }
                Role::Clipped(_) => {}
            }
        }
        0
    };
    stack.overlay(look_at_face, |_, _| ())?;
    // A stroke that becomes an outline is paint, and covers those beneath it in turn.
    let mut overlaps = Vec::from_iter(overlaps);
    overlaps.sort_unstable();
    for (upper, lower) in overlaps.into_iter().rev() {
        is_covered[lower] |= is_covered[upper];
    }
    Ok(is_covered)
}

/// Whether a clip takes away only what lies off the page.
fn spares_page(clip: &Region, page: Option<Rect>) -> bool {
    clip.is_box_around(page.map(|page| page.inset(-PAGE_SLACK * page.size().max_side())))
}

/// Whether no line could look like the stroke, whatever lies around it.
fn needs_outline(shape: &Shape, tolerance: f64) -> bool {
    has_dot(shape, tolerance) || shape.squash.as_ref().is_some_and(|squash| !squash.is_slight)
}

/// Whether the stroke has a part that shows by its caps alone, and that a weld would lose.
fn has_dot(shape: &Shape, tolerance: f64) -> bool {
    let is_dot = |path: &Path| path.bounds().is_some_and(|bounds| bounds.size().max_side() <= 2.0 * tolerance);
    shape.ink.as_ref().is_some_and(|ink| ink.pen.cap != Cap::Flat) && shape.paths.iter().any(is_dot)
}
