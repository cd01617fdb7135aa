//! Between pictures and maps.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Artwork, Picture, Shape};
use crate::base::limits::{self, Tally};
use crate::base::{Result, progress};
use crate::document::Document;
use crate::document::PlanarMap;
use crate::geometry::{Path, bounds_of};
use crate::picture::{Cap, FillRule, Ink};
use crate::picture::{Coverage, InkRun};
use crate::region::{Coat, Compositor, Region, Stack};
use crate::stroke;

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

/// A shape, with its stroke as it is to be shown.
struct Showing<'a> {
    fill: Option<Coat>,
    outline: Option<Coat>,
    lines: Option<(Cow<'a, [Path]>, Arc<Ink>)>,
}

impl Picture {
    /// The visible layers' regions and ink, on the document's page.
    pub fn of(document: &Document) -> Self {
        Artwork::of(document).into_picture()
    }

    /// The fills, without the ink.
    pub fn into_fills(self) -> Vec<Coat> {
        let coat = |Shape { paths, fill, clip, .. }| fill.map(|(color, rule)| Coat { paths, rule, color, clip });
        self.shapes.into_iter().filter_map(coat).collect()
    }

    /// An editable map that looks the same, unless it would be too large.
    pub fn to_map(&self, strokes: Strokes, tolerance: f64) -> Result<PlanarMap> {
        self.check_editable()?;
        compositor_of(&self.showings(strokes, tolerance)?).to_map(tolerance)
    }

    /// All paint and ink as regions that do not overlap, and the visible parts of the hairlines.
    pub fn flatten(&self, tolerance: f64) -> Result<(Coverage, Vec<InkRun>)> {
        self.flatten_for(tolerance, false)
    }

    /// If they are `for_polygons`, the regions may have chords within the tolerance in place of curves.
    pub(super) fn flatten_for(&self, tolerance: f64, for_polygons: bool) -> Result<(Coverage, Vec<InkRun>)> {
        let showings = self.showings(Strokes::Outline, tolerance)?;
        let mut compositor = compositor_of(&showings);
        if for_polygons {
            compositor.allow_chords(tolerance);
        }
        compositor.flatten()
    }

    fn showings(&self, strokes: Strokes, tolerance: f64) -> Result<Vec<Showing<'_>>> {
        progress::stage("outlining the strokes")?;
        let first_stroke = self.shapes.iter().position(|shape| shape.ink.is_some() && !shape.hairline);
        let is_at_risk = |first: usize| {
            self.shapes[first + 1..].iter().any(|shape| shape.fill.is_some())
                || self.shapes[first..].iter().any(|shape| shape.clip.is_some() || shape.has_dot(tolerance))
        };
        let needs_outlines =
            strokes == Strokes::Outline || (strokes == Strokes::Auto && first_stroke.is_some_and(is_at_risk));
        let points = Tally::new(limits::POINTS);
        let outline = |shape: &Shape| {
            points.check()?;
            let outline = if needs_outlines { shape.outline(tolerance)? } else { None };
            points.add(outline.iter().flat_map(|coat| &coat.paths).map(|path| path.segments.len()).sum());
            Ok(outline)
        };
        let mut outlines = self.shapes.par_iter().with_min_len(16).map(outline).collect::<Result<Vec<_>>>()?;
        points.check()?;
        let fills: Vec<Option<Coat>> = self.shapes.iter().map(Shape::coat).collect();
        if strokes == Strokes::Auto && needs_outlines {
            for (index, is_covered) in self.covered(&fills, &outlines, tolerance)?.into_iter().enumerate() {
                outlines[index].take_if(|_| !is_covered);
            }
        }
        let mut last_ink: Option<Arc<Ink>> = None;
        let mut shown = Vec::with_capacity(self.shapes.len());
        for ((shape, fill), outline) in self.shapes.iter().zip(fills).zip(outlines) {
            let lines = shape.ink.as_ref().filter(|_| outline.is_none() && strokes != Strokes::Drop).map(|ink| {
                let shared = last_ink.take().filter(|last| **last == *ink).unwrap_or_else(|| Arc::new(ink.clone()));
                (Cow::Borrowed(&shape.paths[..]), last_ink.insert(shared).clone())
            });
            shown.push(Showing { fill, outline, lines });
        }
        self.clip_lines(&mut shown)?;
        Ok(shown)
    }

    /// Cuts the lines to their clips: all that share one in one pass.
    fn clip_lines(&self, shown: &mut [Showing<'_>]) -> Result<()> {
        let mut by_clip: IndexMap<*const Region, (&Region, Vec<usize>)> = IndexMap::new();
        for (index, shape) in self.shapes.iter().enumerate().filter(|&(index, _)| shown[index].lines.is_some()) {
            if let Some(clip) = shape.clip.as_ref().filter(|clip| !clip.is_box_around(bounds_of(&shape.paths))) {
                by_clip.entry(Arc::as_ptr(clip)).or_insert((clip, Vec::new())).1.push(index);
            }
        }
        for (clip, members) in by_clip.into_values() {
            let paths: Vec<&Path> = members.iter().flat_map(|&index| &self.shapes[index].paths).collect();
            let mut left = clip.clip_each(&paths)?.into_iter();
            for index in members {
                if let Some((paths, _)) = &mut shown[index].lines {
                    *paths = left.by_ref().take(paths.len()).flatten().collect();
                }
            }
        }
        Ok(())
    }

    /// Which strokes would not look the same as inked edges, which lie on top of all paint: those
    /// with some of their width under a later fill or outline or outside their clip, and dots.
    fn covered(&self, fills: &[Option<Coat>], outlines: &[Option<Coat>], tolerance: f64) -> Result<Vec<bool>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Role {
            Fill,
            Stroke(usize),
            Clipped(usize),
        }
        let (mut stack, mut roles) = (Stack::default(), Vec::new());
        for (index, (fill, outline)) in fills.iter().zip(outlines).enumerate() {
            if let Some(fill) = fill {
                roles.resize(stack.add_coat(fill, false) as usize + 1, Role::Fill);
            }
            if let Some(outline) = outline {
                let sheet = stack.add_coat(outline, false) as usize;
                let is_clipped = stack.operands[sheet].clip.is_some();
                roles.resize(sheet + 1, if is_clipped { Role::Clipped(index) } else { Role::Stroke(index) });
                if is_clipped {
                    roles.resize(stack.add(&outline.paths, |wrap| wrap != 0) as usize + 1, Role::Stroke(index));
                }
            }
        }
        let mut is_covered: Vec<bool> = self.shapes.iter().map(|shape| shape.has_dot(tolerance)).collect();
        // The strokes that share some face above all fills there, topmost first.
        let mut piles: FxHashSet<Vec<usize>> = FxHashSet::default();
        let look = |shown: &[u32]| {
            let (mut pile, mut is_under_paint) = (Vec::new(), false);
            for (place, &sheet) in shown.iter().enumerate() {
                match roles[sheet as usize] {
                    Role::Fill => is_under_paint = true,
                    Role::Stroke(index) => {
                        let is_cut = roles[..sheet as usize].last() == Some(&Role::Clipped(index))
                            && shown.get(place + 1) != Some(&(sheet - 1));
                        is_covered[index] |= is_under_paint || is_cut;
                        pile.extend((!is_under_paint).then_some(index));
                    }
                    Role::Clipped(_) => {}
                }
            }
            piles.extend((pile.len() > 1).then_some(pile));
            0
        };
        stack.overlay(look, |_, _| ())?;
        let mut beneath: Vec<(usize, usize)> =
            piles.iter().flat_map(|pile| pile.windows(2)).map(|pair| (pair[0], pair[1])).collect();
        beneath.sort_unstable();
        for (upper, lower) in beneath.into_iter().rev() {
            is_covered[lower] |= is_covered[upper];
        }
        Ok(is_covered)
    }
}

fn compositor_of<'a>(shapes: &'a [Showing<'_>]) -> Compositor<'a> {
    let mut compositor = Compositor::default();
    for Showing { fill, outline, lines } in shapes {
        match (fill, lines) {
            (Some(fill), Some((Cow::Borrowed(_), ink))) => compositor.add_coat(fill, Some(ink.clone())),
            _ => {
                fill.iter().chain(outline).for_each(|coat| compositor.add_coat(coat, None));
                lines.iter().for_each(|(paths, ink)| compositor.add_lines(paths, ink.clone()));
            }
        }
    }
    compositor
}

impl Shape {
    fn coat(&self) -> Option<Coat> {
        self.fill.map(|(color, rule)| Coat { paths: self.paths.clone(), rule, color, clip: self.clip.clone() })
    }

    /// The stroke as a coat, unless it is a hairline.
    fn outline(&self, tolerance: f64) -> Result<Option<Coat>> {
        let Some(ink) = self.ink.as_ref().filter(|_| !self.hairline) else { return Ok(None) };
        let paths =
            stroke::raw_outline(&self.paths, &ink.pen, tolerance.min(ink.pen.width / 50.0).max(tolerance / 100.0))?;
        Ok(Some(Coat { paths, rule: FillRule::NonZero, color: ink.color, clip: self.clip.clone() }))
    }

    /// Whether the stroke has a part that shows by its caps alone, and that a weld would lose.
    fn has_dot(&self, tolerance: f64) -> bool {
        let is_dot = |path: &Path| path.bounds().is_some_and(|bounds| bounds.size().max_side() <= 2.0 * tolerance);
        self.ink.as_ref().is_some_and(|ink| ink.pen.cap != Cap::Flat && self.paths.iter().any(is_dot))
    }
}
