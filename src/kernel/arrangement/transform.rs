//! Moving a whole arrangement, or putting it on another grid. Both keep its vertices, and weld nothing.

use super::{Arrangement, FaceEvent, FaceId, Grazing, Label, LinkData, MapData, ROOM, Span, Tag};
use crate::base::{Error, Result};
use crate::geometry::{Affine, Path, Rect, Segment};
use crate::kernel::Grid;

/// A moved arrangement asks for a little less room than it had, so that rounding never doubles its step.
const ROOM_KEPT: f64 = 0.97;
/// A grid that is this many times coarser than the transform calls for is the fault of the distance moved.
const TOO_COARSE: f64 = 64.0;
/// Links are kept apart on a new grid only if its step is under this share of the tolerance.
const FINE_GRID: f64 = 0.01;
/// Parameters that differ by less than this are one: a cut so near an end would leave a link of no length.
const SAME_PARAMETER: f64 = 1e-9;
/// The same for a parameter that is carried from an arc to one of its cubics.
const END_OF_CUBIC: f64 = 1e-7;

impl<T: Tag> Arrangement<T> {
    /// Moves everything, and gives each span the tag that `retag` makes of its own. Refuses if that
    /// would lose a face that `matters`.
    pub fn transform(
        &mut self,
        transform: Affine,
        mut retag: impl FnMut(&T) -> Result<T>,
        matters: impl Fn(FaceId) -> bool,
    ) -> Result<()> {
        let scale = transform.determinant().abs().sqrt();
        if !(scale > 0.0 && transform.is_finite()) {
            return Err(Error::new("the transform would flatten the layer to a line or a point"));
        }
        let mut data = self.data(|face| face).transformed(transform)?;
        for span in data.links.iter_mut().flat_map(|link| &mut link.spans) {
            span.tag = retag(&span.tag)?;
        }
        let (moved, origins) = Self::from_data(data, (ROOM_KEPT * scale * self.grid.room()).min(ROOM), Grazing::Meet)?;
        let kept = origins.iter().filter(|&&(_, old)| matters(old)).count();
        let is_too_coarse = moved.grid.step > TOO_COARSE * scale * self.grid.step;
        if is_too_coarse && kept < self.faces().filter(|&face| matters(face)).count() {
            return Err(Error::new(
                "the transform takes the layer so far that numbers could not keep its details apart",
            ));
        }
        self.rebuilt_as(moved, origins);
        Ok(())
    }

    /// Puts the arrangement on a grid that holds `area` too, unless it is on one.
    pub fn make_room(&mut self, area: Rect, tolerance: f64) -> Result<()> {
        if self.grid.holds(area) {
            return Ok(());
        }
        let extent = self.hull().map_or(area, |hull| hull.union(area));
        let grid = Grid::fit(extent, extent.size().max_side().max(ROOM));
        let grazing = if grid.step < FINE_GRID * tolerance { Grazing::Part } else { Grazing::Meet };
        let (other, origins) = Self::from_data(MapData { grid: Some(grid), ..self.data(|face| face) }, ROOM, grazing)?;
        if grid.step > tolerance && (other.faces.len() < self.faces.len() || other.nodes.len() < self.nodes.len()) {
            return Err(Error::new(
                "this is so far from the rest of the layer that its details would merge: use another layer",
            ));
        }
        self.rebuilt_as(other, origins);
        Ok(())
    }

    fn rebuilt_as(&mut self, other: Self, origins: Vec<(FaceId, FaceId)>) {
        self.report_all_links(false);
        self.replace(other);
        self.report_all_links(true);
        self.report.faces.push(FaceEvent::Redrawn(origins));
    }

    fn report_all_links(&mut self, is_added: bool) {
        for link in self.links().collect::<Vec<_>>() {
            self.report_link(link, is_added);
        }
    }
}

/// Some curves before and after a transform. An arc that does not stay circular becomes several cubics.
struct Images<'a> {
    transform: Affine,
    old: &'a [Path],
    new: Vec<Path>,
    /// For each curve, where each of its old segments starts among the new, and where the last ends.
    starts: Vec<Vec<u32>>,
}

impl<T: Tag, L: Label> MapData<T, L> {
    fn transformed(self, transform: Affine) -> Result<Self> {
        let images = Images::new(&self.curves, transform);
        images.new.iter().try_for_each(Path::check)?;
        let mut links = Vec::with_capacity(self.links.len());
        for link in &self.links {
            let shape = &link.spans[0];
            let place = |share: f64| match share {
                0.0 => link.ends[0],
                1.0 => link.ends[1],
                _ => images.old_segment(shape).eval(shape.at(share)),
            };
            let mut sides = link.sides.clone();
            if transform.determinant() < 0.0 {
                sides.reverse();
            }
            for shares in images.cuts(&link.spans).windows(2).map(|pair| [pair[0], pair[1]]) {
                let ends = shares.map(|share| transform * place(share));
                let spans = link.spans.iter().map(|span| images.of(span.part(shares))).collect();
                links.push(LinkData { ends, spans, sides: sides.clone() });
            }
        }
        Ok(Self { grid: None, curves: images.new, links })
    }
}

impl<'a> Images<'a> {
    fn new(old: &'a [Path], transform: Affine) -> Self {
        let (mut new, mut starts) = (Vec::new(), Vec::new());
        for curve in old {
            let (mut segments, mut firsts) = (Vec::new(), vec![0]);
            for segment in &curve.segments {
                segments.extend(segment.transformed(transform));
                firsts.push(segments.len() as u32);
            }
            new.push(Path { segments, closed: curve.closed });
            starts.push(firsts);
        }
        Self { transform, old, new, starts }
    }

    fn old_segment<T>(&self, span: &Span<T>) -> &Segment {
        &self.old[span.curve.index()].segments[span.segment as usize]
    }

    /// The first of the new segments that a span's segment became, and their number.
    fn became<T>(&self, span: &Span<T>) -> (u32, u32) {
        let firsts = &self.starts[span.curve.index()][span.segment as usize..];
        (firsts[0], firsts[1] - firsts[0])
    }

    /// The shares of the way along a link, from 0 to 1, at which one of its spans enters a new segment.
    fn cuts<T>(&self, spans: &[Span<T>]) -> Vec<f64> {
        let mut cuts = vec![0.0, 1.0];
        for span in spans {
            let (_, count) = self.became(span);
            let shares = (1..count).map(|i| (f64::from(i) / f64::from(count) - span.t0) / (span.t1 - span.t0));
            cuts.extend(shares.filter(|share| (SAME_PARAMETER..1.0 - SAME_PARAMETER).contains(share)));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|next, cut| *next - *cut < SAME_PARAMETER / 10.0);
        cuts
    }

    /// The image of a span that lies on one new segment.
    fn of<T>(&self, mut span: Span<T>) -> Span<T> {
        let (first, count) = self.became(&span);
        let index = ((span.t0.midpoint(span.t1) * f64::from(count)) as u32).min(count - 1);
        let (old, new) = (self.old_segment(&span), &self.new[span.curve.index()].segments[(first + index) as usize]);
        if std::mem::discriminant(old) != std::mem::discriminant(new) {
            [span.t0, span.t1] = [span.t0, span.t1].map(|t| match t * f64::from(count) - f64::from(index) {
                guess if guess < END_OF_CUBIC => 0.0,
                guess if guess > 1.0 - END_OF_CUBIC => 1.0,
                guess => new.nearest_from(self.transform * old.eval(t), guess),
            });
        }
        span.segment = first + index;
        span
    }
}
