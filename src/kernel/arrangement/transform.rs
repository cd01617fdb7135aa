//! Moving a whole map, or putting it on another grid. Both keep its vertices and paint, and weld nothing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{LinkData, MapData, PlanarMap, ROOM, Span};
use crate::base::{Error, Result};
use crate::geometry::{Affine, Path, Rect};
use crate::kernel::Grid;
use crate::picture::Ink;

impl PlanarMap {
    /// Moves the whole map, keeping its vertices and paint. Ink scales with it.
    pub fn transform(&mut self, transform: Affine) -> Result<()> {
        let scale = transform.determinant().abs().sqrt();
        if !(scale > 0.0 && transform.is_finite()) {
            return Err(Error::new("the transform would flatten the layer to a line or a point"));
        }
        if transform == Affine::IDENTITY || self.link_count() == 0 {
            return Ok(());
        }
        let moved = self.data().transformed(transform, scale)?;
        let map = Self::from_data(moved, (0.97 * scale * self.grid.room()).min(ROOM))?;
        if map.painted_faces() < self.painted_faces() && map.grid.step > 64.0 * scale * self.grid.step {
            return Err(Error::new(
                "the transform takes the layer so far that numbers could not keep its details apart",
            ));
        }
        self.replace(map);
        Ok(())
    }

    /// Puts the map on a grid that holds `area` too, unless it is on one.
    pub(super) fn make_room(&mut self, area: Rect, tolerance: f64) -> Result<()> {
        if self.grid.holds(area) {
            return Ok(());
        }
        let extent = self.hull().map_or(area, |hull| hull.union(area));
        let grid = Grid::fit(extent, extent.size().max_side().max(ROOM));
        let map = Self::from_data(MapData { grid: Some(grid), ..self.data() }, ROOM)?;
        if grid.step > tolerance && (map.faces.len() < self.faces.len() || map.nodes.len() < self.nodes.len()) {
            return Err(Error::new(
                "this is so far from the rest of the layer that its details would merge: use another layer",
            ));
        }
        self.replace(map);
        Ok(())
    }

    fn painted_faces(&self) -> usize {
        self.faces().filter(|&face| self.paint(face).is_some()).count()
    }
}

impl MapData {
    /// An arc that does not stay circular becomes several cubics, and its links are cut between them.
    fn transformed(self, transform: Affine, scale: f64) -> Result<Self> {
        // For each curve, where each of its old segments starts among the new, and where the last ends.
        let (mut curves, mut starts) = (Vec::new(), Vec::new());
        for curve in &self.curves {
            let (mut segments, mut firsts) = (Vec::new(), vec![0]);
            for segment in &curve.segments {
                segments.extend(segment.transformed(transform));
                firsts.push(segments.len() as u32);
            }
            curves.push(Path { segments, closed: curve.closed });
            starts.push(firsts);
        }
        curves.iter().try_for_each(Path::check)?;
        let became = |span: &Span| {
            let firsts = &starts[span.curve.index()][span.segment as usize..];
            (firsts[0], firsts[1] - firsts[0])
        };
        let mut inks: FxHashMap<*const Ink, Arc<Ink>> = FxHashMap::default();
        let mut links = Vec::with_capacity(self.links.len());
        for link in &self.links {
            let mut cuts = vec![0.0, 1.0];
            for span in &link.spans {
                let count = became(span).1;
                let shares = (1..count).map(|i| (f64::from(i) / f64::from(count) - span.t0) / (span.t1 - span.t0));
                cuts.extend(shares.filter(|share| (1e-9..1.0 - 1e-9).contains(share)));
            }
            cuts.sort_by(f64::total_cmp);
            cuts.dedup_by(|next, cut| *next - *cut < 1e-10);
            let shape = &self.curves[link.spans[0].curve.index()].segments[link.spans[0].segment as usize];
            let place = |share: f64| match share {
                0.0 => link.ends[0],
                1.0 => link.ends[1],
                _ => shape.eval(link.spans[0].at(share)),
            };
            for shares in cuts.windows(2).map(|pair| [pair[0], pair[1]]) {
                let ends = shares.map(|share| transform * place(share));
                let mut part = LinkData {
                    ends,
                    spans: link.spans.iter().map(|span| span.part(shares)).collect(),
                    paint: link.paint,
                };
                for span in &mut part.spans {
                    let (first, count) = became(span);
                    let index = ((span.t0.midpoint(span.t1) * f64::from(count)) as u32).min(count - 1);
                    let (old, new) = (
                        &self.curves[span.curve.index()].segments[span.segment as usize],
                        &curves[span.curve.index()].segments[(first + index) as usize],
                    );
                    if std::mem::discriminant(old) != std::mem::discriminant(new) {
                        [span.t0, span.t1] =
                            [span.t0, span.t1].map(|t| match t * f64::from(count) - f64::from(index) {
                                guess if guess < 1e-7 => 0.0,
                                guess if guess > 1.0 - 1e-7 => 1.0,
                                guess => new.nearest_from(transform * old.eval(t), guess),
                            });
                    }
                    span.segment = first + index;
                    if let Some(ink) = &mut span.ink {
                        let scaled = inks.entry(Arc::as_ptr(ink));
                        *ink = Arc::clone(
                            scaled.or_insert_with(|| Arc::new(Ink { color: ink.color, pen: ink.pen.scaled(scale) })),
                        );
                    }
                }
                if transform.determinant() < 0.0 {
                    part.paint.reverse();
                    part.spans.iter_mut().for_each(|span| span.dormant.reverse());
                }
                links.push(part);
            }
        }
        inks.values().try_for_each(|ink| ink.pen.check())?;
        Ok(Self { grid: None, curves, links })
    }
}
