//! What is seen of a stack of coloured shapes and the lines among them.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Region, Stack};
use crate::base::{Error, Result, limits};
use crate::document::{LinkData, MapData, PlanarMap, Span, Spans};
use crate::geometry::{DEFAULT_TOLERANCE, Path, bounds_of};
use crate::kernel::{CurveId, Grid, Overlay, OverlayEdge};
use crate::picture::{Color, FillRule, Ink};
use crate::picture::{Coverage, InkRun, Painted, Soundness};

/// One shape of a stack: rings (an open path is closed by a line), filled with a colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Coat {
    pub paths: Vec<Path>,
    pub rule: FillRule,
    pub color: Color,
    /// Only what is inside is painted. Coats that share a clip should share the `Arc`.
    pub clip: Option<Arc<Region>>,
}

/// What is seen of a stack, bottom first: translucent coats blended, neighbours of one colour
/// merged, and the regions in order of their colours' first use.
pub fn composite(coats: &[Coat]) -> Result<Coverage> {
    Ok(Compositor::of(coats).flatten()?.0)
}

/// The same stack as an editable map, with no ink. Neighbouring coats of one colour stay apart.
pub fn map_of(coats: &[Coat]) -> Result<PlanarMap> {
    Compositor::of(coats).to_map(DEFAULT_TOLERANCE)
}

/// Coats and inked lines, bottom first. An opaque coat hides the lines before it.
#[derive(Default)]
pub struct Compositor<'a> {
    stack: Stack<'a>,
    /// One for each operand of the stack.
    looks: Vec<Look<'a>>,
}

#[derive(Clone, Default)]
struct Look<'a> {
    coat: Option<&'a Coat>,
    ink: Option<Arc<Ink>>,
}

/// The operands that show at the faces of each label, topmost first.
struct Views {
    lists: Vec<Vec<u32>>,
    blends: FxHashMap<Vec<u32>, u32>,
}

impl<'a> Compositor<'a> {
    fn of(coats: &'a [Coat]) -> Self {
        let mut compositor = Self::default();
        coats.iter().for_each(|coat| compositor.add_coat(coat, None));
        compositor
    }

    /// The ink goes on the coat's paths, and takes no heed of its clip.
    pub fn add_coat(&mut self, coat: &'a Coat, ink: Option<Arc<Ink>>) {
        let index = self.stack.add_coat(coat, true);
        self.looks.resize(index as usize, Look::default());
        self.looks.push(Look { coat: Some(coat), ink });
    }

    pub fn add_lines(&mut self, paths: &'a [Path], ink: Arc<Ink>) {
        self.stack.add_wire(paths.iter().map(Cow::Borrowed));
        self.looks.push(Look { coat: None, ink: Some(ink) });
    }

    /// Lets the regions have chords within `tolerance` in place of curves.
    pub fn allow_chords(&mut self, tolerance: f64) {
        self.stack.chord_tolerance = Some(tolerance);
    }

    /// The regions of each colour, and the parts of the ink that show.
    pub fn flatten(&self) -> Result<(Coverage, Vec<InkRun>)> {
        self.overlay(|mut overlay, owners, views| {
            let find = self.stack.finder();
            let has_ink = self.looks.iter().any(|look| look.ink.is_some());
            let is_inked =
                |source: u32, sides| self.ink_at(find(source), owners[source as usize], sides, views).is_some();
            let edges = if has_ink { overlay.edges(is_inked)? } else { Vec::new() };
            let run = |(index, path): (usize, Path)| {
                let ink = self.looks[self.stack.paths[index].1 as usize].ink.clone()?;
                Some(InkRun { curve: CurveId::at(index), ink, path })
            };
            let ink = self.stack.paths_of(&edges).into_iter().filter_map(run).collect();

            // A blend is first used where the topmost of its coats is.
            let mut order: Vec<usize> = (1..views.lists.len()).collect();
            order.sort_by_key(|&label| views.lists[label][0]);
            let (mut colors, mut ranks, mut labels) = (Vec::new(), FxHashMap::default(), vec![0; views.lists.len()]);
            for (label, color) in order.into_iter().filter_map(|label| Some((label, self.paint(&views.lists[label])?)))
            {
                labels[label] = *ranks.entry(color).or_insert_with(|| {
                    colors.push(color);
                    colors.len() as u32
                });
            }
            overlay.rename(&labels);
            let mut regions = overlay.regions();
            regions.sort_by_key(|region| region.0);
            let painted = regions.into_iter().map(|(rank, rings)| Painted { color: colors[rank as usize - 1], rings });
            let soundness = if overlay.is_flat() { Soundness::Polygons } else { Soundness::Disjoint };
            Ok((Coverage::known(painted.collect(), soundness), ink))
        })?
    }

    /// An editable map of what shows. The coats go in as they are, and the lines are welded within `tolerance`.
    pub fn to_map(&self, tolerance: f64) -> Result<PlanarMap> {
        let find = self.stack.finder();
        let (links, lines) = self.overlay(|overlay, owners, views| {
            let ink = |source: u32, sides| self.ink_at(find(source), owners[source as usize], sides, views);
            let span = |edge: &OverlayEdge| {
                let ((path, segment), [t0, t1]) = (find(edge.source), edge.t);
                Span {
                    curve: CurveId::at(path),
                    segment,
                    t0,
                    t1,
                    ink: ink(edge.source, edge.sides).cloned(),
                    dormant: [None; 2],
                }
            };
            let is_line =
                |source: u32| matches!(self.looks[owners[source as usize] as usize], Look { coat: None, ink: Some(_) });
            let mut borders = overlay.edges(|source, sides| {
                !is_line(source)
                    && (self.is_border(owners[source as usize], sides, views) || ink(source, sides).is_some())
            })?;
            borders.sort_by_key(|edge| edge.coincidence_id / 2);
            limits::EDGES.check(borders.chunk_by(|p, q| p.coincidence_id / 2 == q.coincidence_id / 2).count())?;
            let paints: Vec<Option<Color>> = views.lists.iter().map(|shown| self.paint(shown)).collect();
            let link = |same: &[OverlayEdge]| {
                let along = |edge: &OverlayEdge| span(edge).directed(edge.coincidence_id == same[0].coincidence_id);
                let spans: Spans = same.iter().map(along).collect();
                LinkData { ends: same[0].ends, spans, paint: same[0].sides.map(|label| paints[label as usize]) }
            };
            let links: Vec<_> =
                borders.chunk_by(|p, q| p.coincidence_id / 2 == q.coincidence_id / 2).map(link).collect();
            let has_lines = self.looks.iter().any(|look| look.coat.is_none() && look.ink.is_some());
            let lines = if has_lines {
                overlay.edges(|source, sides| is_line(source) && ink(source, sides).is_some())?
            } else {
                Vec::new()
            };
            let mut lines: Vec<Span> = lines.iter().map(span).collect();
            Span::join_runs(&mut lines);
            Ok::<_, Error>((links, lines))
        })??;
        let curves: Vec<Path> = self.stack.paths.iter().map(|(path, _)| path.as_ref().clone()).collect();
        let margin = if lines.is_empty() { 0.0 } else { 8.0 * tolerance };
        let grid = bounds_of(&curves).map(|extent| Grid::fit(extent, extent.size().max_side() + margin));
        PlanarMap::from_data_and_lines(MapData { grid, curves, links }, 0.0, &lines, tolerance)
    }

    fn overlay<T>(&self, read: impl FnOnce(Overlay<'_>, &[u32], &Views) -> T) -> Result<T> {
        // Label `n + 1` is for operand `n` alone.
        let lists =
            std::iter::once(Vec::new()).chain((0..self.looks.len() as u32).map(|operand| vec![operand])).collect();
        let views = std::cell::RefCell::new(Views { lists, blends: FxHashMap::default() });
        let name = |shown: &[u32]| {
            if let [only] = shown {
                return only + 1;
            }
            let Views { lists, blends } = &mut *views.borrow_mut();
            blends.get(shown).copied().unwrap_or_else(|| {
                blends.insert(shown.to_vec(), lists.len() as u32);
                lists.push(shown.to_vec());
                lists.len() as u32 - 1
            })
        };
        self.stack.overlay(name, |overlay, owners| read(overlay, owners, &views.borrow()))
    }

    fn paint(&self, shown: &[u32]) -> Option<Color> {
        Color::blend(shown.iter().filter_map(|&operand| Some(self.looks[operand as usize].coat?.color)))
    }

    /// Whether an operand, or one that it clips, shows on just one side of an edge.
    fn is_border(&self, operand: u32, sides: [u32; 2], views: &Views) -> bool {
        let [left, right] = sides.map(|label| &views.lists[label as usize]);
        let ends_here = |near: &[u32], far: &[u32]| {
            let is_its_own =
                |shown: &&u32| **shown == operand || self.stack.operands[**shown as usize].clip == Some(operand);
            near.iter().filter(is_its_own).any(|shown| !far.contains(shown))
        };
        ends_here(left, right) || ends_here(right, left)
    }

    /// The ink on a segment of an operand's path, unless it is hidden on both sides.
    fn ink_at(&self, (path, segment): (usize, u32), operand: u32, sides: [u32; 2], views: &Views) -> Option<&Arc<Ink>> {
        let hides = |label: u32| {
            views.lists[label as usize]
                .last()
                .is_some_and(|&lowest| lowest > operand && self.stack.operands[lowest as usize].is_opaque)
        };
        // The line that closes an open path for filling has no ink.
        let is_added =
            matches!(&self.stack.paths[path].0, Cow::Owned(closed) if segment as usize + 1 == closed.segments.len());
        self.looks[operand as usize].ink.as_ref().filter(|_| !is_added && !sides.into_iter().all(hides))
    }
}
