//! The entities that draw a block: inserts with their clips and attributes, dimensions and tables.

use std::sync::Arc;

use super::curves::boundary_through;
use super::drawing::Entity;
use super::read::{Context, Drawn, Fault, Reader};
use super::tags::Tags;
use super::view::View;
use crate::base::{Error, Result, limits};
use crate::geometry::{Affine, Path, Point, Rect, bounds_of};
use crate::picture::{FillRule, Region};
use crate::region::Boolean;

/// The part of a block that an insert shows, in the block's own coordinates.
struct Boundary {
    ring: Path,
    /// Whether it is what lies outside the ring that shows.
    is_inverted: bool,
}

impl Reader<'_> {
    pub(super) fn insert(&mut self, entity: &Entity<'_>, context: &Context) -> Drawn {
        let tags = entity.tags;
        let name = tags.name(2);
        let placed =
            context.view.object(tags)?.moved_to(tags.triple(10)?).turned(tags.number_or(50, 0.0)?.to_radians());
        // CAD programs take a scale of zero for none.
        let factor = |code| tags.number(code).map(|factor| factor.filter(|&factor| factor != 0.0).unwrap_or(1.0));
        let scale = [factor(41)?, factor(42)?, factor(43)?];
        let [columns, rows] = [tags.integer_or(70, 1)?, tags.integer_or(71, 1)?].map(|count| count.max(1) as usize);
        let (across, up) = (tags.number_or(44, 0.0)?, tags.number_or(45, 0.0)?);
        let boundary = self.boundary(tags)?;
        let attributes = entity.followers.iter().map(|&tags| Entity { kind: "ATTRIB".into(), tags, followers: vec![] });
        let attributes: Vec<_> = attributes.collect();
        self.count(columns.saturating_mul(rows))?;
        for cell in 0..columns * rows {
            let offset = [(cell % columns) as f64 * across, (cell / columns) as f64 * up, 0.0];
            let view = self.at_base(&name, placed.moved_to(offset).stretched(scale));
            match &boundary {
                Some(boundary) => self.clipped_block(&name, view, boundary, context)?,
                None => self.block(&name, view, context)?,
            }
            // Attributes look like entities of the block, but are already in place, and are not clipped.
            let view = View { flat: context.view.flat.then_translate(placed.vector(offset)), ..context.view };
            self.entities(&attributes, &Context { view, ..context.clone() }).map_err(Fault::Fatal)?;
        }
        Ok(())
    }

    /// A dimension's block holds its picture.
    pub(super) fn dimension(&mut self, tags: Tags<'_>, context: &Context) -> Drawn {
        self.block(&tags.name(2), context.view.object(tags)?.moved_to(tags.triple(12)?), context)
    }

    /// So does a table's.
    pub(super) fn table(&mut self, tags: Tags<'_>, context: &Context) -> Drawn {
        let view = context.view.moved_to(tags.triple(10)?).turned(tags.point(11)?.to_vec2().angle());
        self.block(&tags.name(2), view, context)
    }

    /// The view of a block whose base point is at the origin of `view`.
    pub(super) fn at_base(&self, name: &str, view: View) -> View {
        self.drawing.blocks.get(name).map_or(view, |block| view.moved_to(block.base.map(|value| -value)))
    }

    pub(super) fn block(&mut self, name: &str, view: View, context: &Context) -> Drawn {
        limits::NESTING.check(context.depth + 1).map_err(Fault::Fatal)?;
        let Some(block) = self.drawing.blocks.get(name).filter(|block| !block.is_external) else {
            return self.note("block that is not in the file left out");
        };
        self.region = None;
        let inner = Context { view, depth: context.depth + 1, ..context.clone() };
        self.entities(&block.entities, &inner).map_err(Fault::Fatal)
    }

    /// Paint gets a clip. Lines are cut at once, since a clip would turn a wide one into an outline.
    fn clipped_block(&mut self, name: &str, view: View, boundary: &Boundary, context: &Context) -> Drawn {
        let first = self.picture.shapes.len();
        self.block(name, view, context)?;
        self.region = None;
        let shapes = &mut self.picture.shapes[first..];
        let Some(bounds) = bounds_of(shapes.iter().flat_map(|shape| &shape.paths)) else { return Ok(()) };
        let region = Arc::new(boundary.region(view.flat, bounds)?);
        let lines: Vec<&Path> =
            shapes.iter().filter(|shape| shape.ink.is_some()).flat_map(|shape| &shape.paths).collect();
        let mut inside = region.clip_each(&lines).map_err(Fault::Fatal)?.into_iter();
        // Neighbours mostly have the same clip from a block further in.
        let mut last: Option<(Arc<Region>, Arc<Region>)> = None;
        let mut work = 0;
        for shape in shapes {
            work += shape.paths.iter().map(|path| path.segments.len()).sum::<usize>();
            if shape.ink.is_some() {
                shape.paths = inside.by_ref().take(shape.paths.len()).flatten().collect();
                continue;
            }
            shape.clip = Some(match (shape.clip.take(), &last) {
                (None, _) => region.clone(),
                (Some(inner), Some((known, both))) if Arc::ptr_eq(&inner, known) => both.clone(),
                (Some(inner), _) => {
                    let both = Arc::new(inner.combine(Boolean::Intersection, &region).map_err(Fault::Fatal)?);
                    last.insert((inner, both)).1.clone()
                }
            });
        }
        self.count(work + boundary.ring.segments.len())
    }

    /// The boundary of an insert's spatial filter, if it has one that is switched on.
    fn boundary(&self, insert: Tags<'_>) -> Result<Option<Boundary>> {
        let Some(filter) = self.drawing.extension(insert, &["ACAD_FILTER", "SPATIAL"]) else { return Ok(None) };
        if filter.integer_or(71, 1)? == 0 {
            return Ok(None);
        }
        // The record ends with two matrices: to the block from the drawing as it was when the clip
        // was made, and to the boundary's own plane from that drawing.
        let numbers = filter.numbers(40)?;
        let matrix = |m: &[f64]| Affine::new([m[0], m[4], m[1], m[5], m[3], m[7]]);
        let block_from_boundary = match numbers.last_chunk::<24>() {
            Some(both) if matrix(&both[12..]).determinant().is_normal() => matrix(both) * matrix(&both[12..]).inverse(),
            Some(both) => matrix(both),
            None => Affine::IDENTITY,
        };
        let mut corners = filter.points(10)?;
        // An inverted clip has a second ring, for older programs. The smaller of the two is the hole.
        let record = self.drawing.extension(filter, &["ACAD_XREC_ROUNDTRIP"]);
        let inverted =
            record.and_then(|record| record.split(102).find(|s| s.name(102) == "ACAD_INVERTEDCLIP_ROUNDTRIP"));
        if let Some(other) = inverted.map(|section| section.points(10)).transpose()? {
            let extent = |corners: &[Point]| Path::polyline(corners).bounds().map_or(f64::INFINITY, |b| b.area());
            if extent(&other) < extent(&corners) {
                corners = other;
            }
        }
        if corners.len() < 2 {
            return Err(Error::new("its clip has no boundary"));
        }
        let ring = boundary_through(&corners).transformed(block_from_boundary);
        Ok(Some(Boundary { ring, is_inverted: inverted.is_some() }))
    }
}

impl Boundary {
    /// What shows in the drawing, of a block that lies within `bounds` there.
    fn region(&self, drawing_from_block: Affine, bounds: Rect) -> Result<Region> {
        let mut rings = vec![self.ring.transformed(drawing_from_block)];
        rings[0].check()?;
        if self.is_inverted {
            let all = rings[0].bounds().map_or(bounds, |hole| hole.union(bounds));
            let margin = all.size().max_side() / 10.0;
            rings.push(Path::rectangle(all.inflate(margin, margin)));
        }
        Region::fill(&rings, FillRule::EvenOdd)
    }
}
