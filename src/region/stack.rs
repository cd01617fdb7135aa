//! Shapes laid over one another, and which of them show at each face.
//!
//! All the shapes go into one overlay. A [`Walk`] keeps the winding number of each while the overlay
//! leads it from face to face, and so knows which of them cover a face, and which of those are hidden.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Region;
use crate::base::Result;
use crate::geometry::{Path, Rect, Segment, bounds_of};
use crate::kernel::{FaceLabeler, Overlay, OverlayEdge};
use crate::picture::{FillRule, Shape};

/// Curves that need no more chords than this each, on average, become chords in the overlay itself,
/// which spares a second one. Otherwise too many would be made for what is hidden.
const FEW_CHORDS: usize = 3;

/// Fewer paths than this are left in their order, since they fit in the cache anyway.
const MANY_PATHS: usize = 4096;

/// The Z-curve has so many bits along each side: a million squares, which is about one for each path at most.
const Z_BITS: u32 = 10;

/// One shape of a stack.
#[derive(Clone, Copy)]
pub struct Operand {
    /// Which winding numbers are inside.
    holds: fn(i32) -> bool,
    /// Whether it hides the operands before it.
    pub is_opaque: bool,
    /// The operand outside which it does not show.
    pub clip: Option<u32>,
}

/// Operands, bottom first. A clip or a wire is an operand that never shows.
#[derive(Default)]
pub struct Stack<'a> {
    pub operands: Vec<Operand>,
    /// Each path with its operand.
    pub paths: Vec<(Cow<'a, Path>, u32)>,
    /// If the result is to become polygons anyway, how far their sides may stray from the curves.
    pub chord_tolerance: Option<f64>,
    clips: FxHashMap<*const Region, u32>,
    /// The paths that were open, and whose last segment was added to close them.
    closed_for_filling: FxHashSet<usize>,
}

pub fn holds_by(rule: FillRule) -> fn(i32) -> bool {
    match rule {
        FillRule::EvenOdd => |winding| FillRule::EvenOdd.holds(winding),
        FillRule::NonZero => |winding| FillRule::NonZero.holds(winding),
    }
}

impl<'a> Stack<'a> {
    /// Adds an operand that hides nothing, and returns its index. An open path is closed by a line.
    pub fn add(&mut self, paths: impl IntoIterator<Item = &'a Path>, holds: fn(i32) -> bool) -> u32 {
        let index = self.push(std::iter::empty(), holds);
        for path in paths {
            if path.ends().is_some_and(|(start, end)| start != end) {
                self.closed_for_filling.insert(self.paths.len());
                self.paths.push((Cow::Owned(path.clone().into_closed()), index));
            } else {
                self.paths.push((Cow::Borrowed(path), index));
            }
        }
        index
    }

    /// Whether a segment is the line that [`Stack::add`] closed an open path with.
    pub fn is_closing_line(&self, path: usize, segment: u32) -> bool {
        segment as usize + 1 == self.paths[path].0.segments.len() && self.closed_for_filling.contains(&path)
    }

    /// Adds paths that enclose nothing, to learn which faces they pass through.
    pub fn add_wire(&mut self, paths: impl IntoIterator<Item = Cow<'a, Path>>) -> u32 {
        self.push(paths.into_iter(), |_| false)
    }

    /// Adds the operand of a shape's fill, after one for its clip if that is new.
    pub fn add_fill(&mut self, shape: &'a Shape, may_hide: bool) -> u32 {
        let clip = shape.clip.as_ref().filter(|clip| !clip.is_box_around(bounds_of(&shape.paths)));
        let clip = clip.map(|clip| self.add_clip(clip));
        let index = self.add(&shape.paths, if shape.fill.is_none() { |_| false } else { holds_by(shape.rule) });
        let operand = &mut self.operands[index as usize];
        (operand.is_opaque, operand.clip) = (may_hide && shape.fill.is_opaque(), clip);
        index
    }

    fn add_clip(&mut self, clip: &'a Arc<Region>) -> u32 {
        let next = self.operands.len() as u32;
        let index = *self.clips.entry(Arc::as_ptr(clip)).or_insert(next);
        if index == next { self.add(clip.rings(), |_| false) } else { index }
    }

    fn push(&mut self, paths: impl Iterator<Item = Cow<'a, Path>>, holds: fn(i32) -> bool) -> u32 {
        let index = self.operands.len() as u32;
        self.paths.extend(paths.map(|path| (path, index)));
        self.operands.push(Operand { holds, is_opaque: false, clip: None });
        index
    }

    /// Puts many paths in the order of a Z-curve, so that neighbours on the page are neighbours in memory.
    /// [`Stack::is_closing_line`] is of no use afterwards.
    pub fn sort_by_place(&mut self) {
        if self.paths.len() < MANY_PATHS {
            return;
        }
        let start = |path: &Path| path.segments.first().map(Segment::start).unwrap_or_default();
        let spots = self.paths.iter().map(|(path, _)| Rect::from_points(start(path), start(path)));
        let extent = spots.reduce(|a, b| a.union(b)).unwrap_or_default();
        self.paths.sort_by_cached_key(|(path, _)| {
            let place = (start(path) - extent.origin()) / extent.size().max_side() * f64::from((1 << Z_BITS) - 1);
            let [x, y] = [place.x as u32, place.y as u32];
            (0..Z_BITS).fold(0, |key, bit| key | (x >> bit & 1) << (2 * bit) | (y >> bit & 1) << (2 * bit + 1))
        });
    }

    /// Overlays the operands, and hands the overlay to `read` with the operand of each of its sources,
    /// which are the paths' segments in order. `name` labels a face from the operands that show
    /// there, topmost first; a face where none does has label 0.
    pub fn overlay<T>(
        &self,
        name: impl FnMut(&[u32]) -> u32,
        read: impl FnOnce(Overlay<'_>, &[u32]) -> T,
    ) -> Result<T> {
        let count = self.paths.iter().map(|(path, _)| path.segments.len()).sum();
        let (mut sources, mut owners) = (Vec::<&Segment>::with_capacity(count), Vec::with_capacity(count));
        for (path, operand) in &self.paths {
            sources.extend(&path.segments);
            owners.resize(sources.len(), *operand);
        }
        let chords =
            |chord_tolerance: f64| sources.iter().map(|source| source.steps_within(chord_tolerance)).sum::<usize>();
        let chord_tolerance =
            self.chord_tolerance.filter(|&chord_tolerance| chords(chord_tolerance) <= FEW_CHORDS * count);
        let windings = vec![0; self.operands.len()];
        let mut walk =
            Walk { operands: &self.operands, owners: &owners, windings, inside: Vec::new(), shown: Vec::new(), name };
        let overlay = match self.operands.len() {
            0..=2 => Overlay::new(
                &sources,
                chord_tolerance,
                &mut PairWalk { walk, windings: [0; 2], labels: [[None; 4]; 4] },
            ),
            _ => Overlay::new(&sources, chord_tolerance, &mut walk),
        };
        Ok(read(overlay?, &owners))
    }

    /// Tells of a source which path it is in, and which of that path's segments it is.
    pub fn finder(&self) -> impl Fn(u32) -> (usize, u32) + use<> {
        let mut total = 0;
        let mut end = |path: &Path| {
            total += path.segments.len() as u32;
            total
        };
        let ends: Vec<u32> = self.paths.iter().map(|(path, _)| end(path)).collect();
        move |source| {
            let path = ends.partition_point(|&end| end <= source);
            (path, source - path.checked_sub(1).map_or(0, |before| ends[before]))
        }
    }

    /// Edges joined into paths, each with the index of the path that it is part of.
    pub fn paths_of(&self, edges: &[OverlayEdge]) -> Vec<(usize, Path)> {
        let find = self.finder();
        let mut paths = Vec::new();
        for edges in edges.chunk_by(|p, q| find(p.source).0 == find(q.source).0) {
            let (index, first) = (find(edges[0].source).0, paths.len());
            let whole = &self.paths[index].0;
            for run in edges.chunk_by(|p, q| p.ends[1] == q.ends[0]) {
                let segment = |parts: &[OverlayEdge]| {
                    let (from, to) = (&parts[0], &parts[parts.len() - 1]);
                    whole.segments[find(from.source).1 as usize].part_between(
                        from.t[0],
                        to.t[1],
                        from.ends[0],
                        to.ends[1],
                    )
                };
                let segments = run.chunk_by(|p, q| p.source == q.source && p.t[1] == q.t[0]).map(segment).collect();
                paths.push((index, Path { segments, closed: false }));
            }
            // A closed path that kept its start is joined there again.
            if whole.closed && edges[0].ends[0] == edges[edges.len() - 1].ends[1] {
                let is_cut = paths.len() > first + 1;
                match paths.pop_if(|_| is_cut) {
                    Some((_, last)) => drop(paths[first].1.segments.splice(0..0, last.segments)),
                    None => paths[first].1.closed = true,
                }
            }
        }
        paths
    }
}

impl Region {
    /// Whether the region is an upright rectangle that holds `inner`. Such a clip can be so much
    /// larger than the drawing that it would coarsen the grid.
    pub(crate) fn is_box_around(&self, inner: Option<Rect>) -> bool {
        let is_upright =
            |side: &Segment| side.is_line() && (side.start().x == side.end().x || side.start().y == side.end().y);
        matches!(self.parts(), [rings] if rings.len() == 1 && rings[0].segments.len() == 4 && rings[0].segments.iter().all(is_upright))
            && inner.zip(self.extent()).is_some_and(|(inner, outer)| outer.contains_rect(inner))
    }
}

/// The winding number of every operand at the face that a walk has come to.
struct Walk<'a, F> {
    operands: &'a [Operand],
    owners: &'a [u32],
    windings: Vec<i32>,
    /// The operands whose rules hold, in order.
    inside: Vec<u32>,
    shown: Vec<u32>,
    name: F,
}

impl<F: FnMut(&[u32]) -> u32> FaceLabeler for Walk<'_, F> {
    #[inline]
    fn cross(&mut self, source: u32, by: i32) {
        let owner = self.owners[source as usize];
        let (winding, holds) = (&mut self.windings[owner as usize], self.operands[owner as usize].holds);
        *winding += by;
        if holds(*winding) != holds(*winding - by) {
            match self.inside.binary_search(&owner) {
                Ok(place) => drop(self.inside.remove(place)),
                Err(place) => self.inside.insert(place, owner),
            }
        }
    }

    fn label(&mut self) -> u32 {
        self.shown.clear();
        for &index in self.inside.iter().rev() {
            let operand = &self.operands[index as usize];
            if operand.clip.is_none_or(|clip| self.windings[clip as usize] != 0) {
                self.shown.push(index);
                if operand.is_opaque {
                    break;
                }
            }
        }
        if self.shown.is_empty() { 0 } else { (self.name)(&self.shown) }
    }
}

/// A walk over one or two operands. It knows so little that it can be saved, and has few labels.
struct PairWalk<'a, F> {
    walk: Walk<'a, F>,
    windings: [i32; 2],
    /// The labels found so far, by the [state](PairWalk::state) of each operand.
    labels: [[Option<u32>; 4]; 4],
}

impl<F: FnMut(&[u32]) -> u32> PairWalk<'_, F> {
    /// All that a label can depend on: whether an operand's rule holds, and whether it would as a clip.
    #[inline]
    fn state(&self, index: usize) -> usize {
        let winding = self.windings[index];
        let holds = self.walk.operands.get(index).is_some_and(|operand| (operand.holds)(winding));
        usize::from(holds) + 2 * usize::from(winding != 0)
    }

    /// Puts the full walk at this face, and asks it.
    fn label_afresh(&mut self) -> u32 {
        let Self { walk, windings, .. } = self;
        let holds = |&index: &u32| (walk.operands[index as usize].holds)(windings[index as usize]);
        walk.inside = (0..walk.operands.len() as u32).filter(holds).collect();
        walk.windings = windings.to_vec();
        walk.label()
    }
}

impl<F: FnMut(&[u32]) -> u32> FaceLabeler for PairWalk<'_, F> {
    #[inline]
    fn cross(&mut self, source: u32, by: i32) {
        self.windings[self.walk.owners[source as usize] as usize] += by;
    }

    #[inline]
    fn label(&mut self) -> u32 {
        let (first, second) = (self.state(0), self.state(1));
        let label = self.labels[first][second].unwrap_or_else(|| self.label_afresh());
        self.labels[first][second] = Some(label);
        label
    }

    #[inline]
    fn save(&self) -> Option<[i32; 2]> {
        Some(self.windings)
    }

    #[inline]
    fn restore(&mut self, saved: [i32; 2]) {
        self.windings = saved;
    }
}
