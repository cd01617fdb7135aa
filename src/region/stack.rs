//! Shapes laid over one another, and which of them show at each face.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Coat, Region};
use crate::base::Result;
use crate::geometry::{Path, Rect, Segment, bounds_of};
use crate::map::{Overlay, Rule, Strip};
use crate::style::FillRule;

/// Curves that need no more chords than this each, on average, become chords in the overlay itself,
/// which spares a second one. Otherwise too many would be made for what is hidden.
const FEW_CHORDS: usize = 3;

/// Fewer paths than this are left in their order.
const MANY_PATHS: usize = 4096;

/// One shape of a stack.
#[derive(Clone, Copy)]
pub struct Sheet {
    /// Which wrap numbers are inside.
    holds: fn(i32) -> bool,
    /// Whether it hides the sheets before it.
    pub is_opaque: bool,
    /// The sheet outside which it does not show.
    pub clip: Option<u32>,
}

/// Sheets, bottom first. A clip or a wire is a sheet that never shows.
#[derive(Default)]
pub struct Stack<'a> {
    pub sheets: Vec<Sheet>,
    /// Each path with its sheet.
    pub paths: Vec<(Cow<'a, Path>, u32)>,
    /// If the result is to become polygons anyway, how far their sides may stray from the curves.
    pub stray: Option<f64>,
    clips: FxHashMap<*const Region, u32>,
}

pub fn holds_by(rule: FillRule) -> fn(i32) -> bool {
    match rule {
        FillRule::EvenOdd => |wrap| FillRule::EvenOdd.holds(wrap),
        FillRule::NonZero => |wrap| FillRule::NonZero.holds(wrap),
    }
}

impl<'a> Stack<'a> {
    /// Adds a sheet that hides nothing, and returns its index. An open path is closed by a line.
    pub fn add(&mut self, paths: impl IntoIterator<Item = &'a Path>, holds: fn(i32) -> bool) -> u32 {
        let closed = |path: &'a Path| match path.ends() {
            Some((start, end)) if start != end => Cow::Owned(path.clone().into_closed()),
            _ => Cow::Borrowed(path),
        };
        self.push(paths.into_iter().map(closed), holds)
    }

    /// Adds paths that enclose nothing, to learn which faces they pass through.
    pub fn add_wire(&mut self, paths: impl IntoIterator<Item = Cow<'a, Path>>) -> u32 {
        self.push(paths.into_iter(), |_| false)
    }

    /// Adds a coat's sheet, after one for its clip if that is new.
    pub fn add_coat(&mut self, coat: &'a Coat, may_hide: bool) -> u32 {
        let clip = coat.clip.as_ref().filter(|clip| !clip.is_box_around(bounds_of(&coat.paths)));
        let clip = clip.map(|clip| self.add_clip(clip));
        let index = self.add(&coat.paths, if coat.color.a == 0 { |_| false } else { holds_by(coat.rule) });
        let sheet = &mut self.sheets[index as usize];
        (sheet.is_opaque, sheet.clip) = (may_hide && coat.color.is_opaque(), clip);
        index
    }

    fn add_clip(&mut self, clip: &'a Arc<Region>) -> u32 {
        let next = self.sheets.len() as u32;
        let index = *self.clips.entry(Arc::as_ptr(clip)).or_insert(next);
        if index == next { self.add(clip.rings(), |_| false) } else { index }
    }

    fn push(&mut self, paths: impl Iterator<Item = Cow<'a, Path>>, holds: fn(i32) -> bool) -> u32 {
        let index = self.sheets.len() as u32;
        self.paths.extend(paths.map(|path| (path, index)));
        self.sheets.push(Sheet { holds, is_opaque: false, clip: None });
        index
    }

    /// Puts many paths in the order of a Z-curve, so that neighbours on the page are neighbours in memory.
    pub fn sort_by_place(&mut self) {
        if self.paths.len() < MANY_PATHS {
            return;
        }
        let start = |path: &Path| path.segments.first().map(Segment::start).unwrap_or_default();
        let spots = self.paths.iter().map(|(path, _)| Rect::from_points(start(path), start(path)));
        let extent = spots.reduce(|a, b| a.union(b)).unwrap_or_default();
        self.paths.sort_by_cached_key(|(path, _)| {
            let place = (start(path) - extent.origin()) / extent.size().max_side() * 1023.0;
            let [x, y] = [place.x as u32, place.y as u32];
            (0..10).fold(0, |key, bit| key | (x >> bit & 1) << (2 * bit) | (y >> bit & 1) << (2 * bit + 1))
        });
    }

    /// Overlays the sheets, and hands the overlay to `read` with the sheet of each of its sources,
    /// which are the paths' segments in order. `name` labels a face from the sheets that show
    /// there, topmost first; a face where none does has label 0.
    pub fn overlay<T>(
        &self,
        name: impl FnMut(&[u32]) -> u32,
        read: impl FnOnce(Overlay<'_>, &[u32]) -> T,
    ) -> Result<T> {
        let count = self.paths.iter().map(|(path, _)| path.segments.len()).sum();
        let (mut sources, mut owners) = (Vec::<&Segment>::with_capacity(count), Vec::with_capacity(count));
        for (path, sheet) in &self.paths {
            sources.extend(&path.segments);
            owners.resize(sources.len(), *sheet);
        }
        let chords = |stray: f64| sources.iter().map(|source| source.steps_within(stray)).sum::<usize>();
        let stray = self.stray.filter(|&stray| chords(stray) <= FEW_CHORDS * count);
        let wraps = vec![0; self.sheets.len()];
        let mut walk =
            Walk { sheets: &self.sheets, owners: &owners, wraps, inside: Vec::new(), shown: Vec::new(), name };
        let overlay = match self.sheets.len() {
            0..=2 => Overlay::new(&sources, stray, &mut PairWalk { walk, wraps: [0; 2], labels: [None; 16] }),
            _ => Overlay::new(&sources, stray, &mut walk),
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

    /// Strips joined into paths, each with the index of the path that it is part of.
    pub fn paths_of(&self, strips: &[Strip]) -> Vec<(usize, Path)> {
        let find = self.finder();
        let mut paths = Vec::new();
        for strips in strips.chunk_by(|p, q| find(p.source).0 == find(q.source).0) {
            let (index, first) = (find(strips[0].source).0, paths.len());
            let whole = &self.paths[index].0;
            for run in strips.chunk_by(|p, q| p.ends[1] == q.ends[0]) {
                let segment = |parts: &[Strip]| {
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
            if whole.closed && strips[0].ends[0] == strips[strips.len() - 1].ends[1] {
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

/// The wrap number of every sheet at the face that a walk has come to.
struct Walk<'a, F> {
    sheets: &'a [Sheet],
    owners: &'a [u32],
    wraps: Vec<i32>,
    /// The sheets whose rules hold, in order.
    inside: Vec<u32>,
    shown: Vec<u32>,
    name: F,
}

impl<F: FnMut(&[u32]) -> u32> Rule for Walk<'_, F> {
    #[inline]
    fn cross(&mut self, source: u32, by: i32) {
        let owner = self.owners[source as usize];
        let (wrap, holds) = (&mut self.wraps[owner as usize], self.sheets[owner as usize].holds);
        *wrap += by;
        if holds(*wrap) != holds(*wrap - by) {
            match self.inside.binary_search(&owner) {
                Ok(place) => drop(self.inside.remove(place)),
                Err(place) => self.inside.insert(place, owner),
            }
        }
    }

    fn label(&mut self) -> u32 {
        self.shown.clear();
        for &index in self.inside.iter().rev() {
            let sheet = &self.sheets[index as usize];
            if sheet.clip.is_none_or(|clip| self.wraps[clip as usize] != 0) {
                self.shown.push(index);
                if sheet.is_opaque {
                    break;
                }
            }
        }
        if self.shown.is_empty() { 0 } else { (self.name)(&self.shown) }
    }
}

/// A walk over one or two sheets. It knows so little that it can be saved, and has few labels.
struct PairWalk<'a, F> {
    walk: Walk<'a, F>,
    wraps: [i32; 2],
    /// By whether each sheet's rule holds, and whether its wrap number is 0.
    labels: [Option<u32>; 16],
}

impl<F: FnMut(&[u32]) -> u32> Rule for PairWalk<'_, F> {
    #[inline]
    fn cross(&mut self, source: u32, by: i32) {
        self.wraps[self.walk.owners[source as usize] as usize] += by;
    }

    #[inline]
    fn label(&mut self) -> u32 {
        let Self { walk, wraps, labels } = self;
        let kind = |(sheet, &wrap): (&Sheet, &i32)| usize::from((sheet.holds)(wrap)) + 2 * usize::from(wrap != 0);
        let kinds = walk.sheets.iter().zip(wraps.iter()).map(kind).fold(0, |kinds, kind| 4 * kinds + kind);
        *labels[kinds].get_or_insert_with(|| {
            walk.wraps = wraps.to_vec();
            walk.inside =
                (0..).zip(walk.sheets).filter(|(i, sheet)| (sheet.holds)(wraps[*i as usize])).map(|(i, _)| i).collect();
            walk.label()
        })
    }

    #[inline]
    fn save(&self) -> Option<[i32; 2]> {
        Some(self.wraps)
    }

    #[inline]
    fn restore(&mut self, saved: [i32; 2]) {
        self.wraps = saved;
    }
}
