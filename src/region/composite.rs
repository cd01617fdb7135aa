//! What is seen of a stack of coloured shapes and the lines among them.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Stack;
use crate::base::{Error, Result, limits};
use crate::geometry::{Path, bounds_of};
use crate::kernel::{CurveId, Grid, Overlay, OverlayEdge};
use crate::kernel::{LinkData, MapData, Span};
use crate::picture::{Coverage, Ink, InkRun, Inking, Paint, Shape, Soundness};

/// What is seen of a stack, bottom first: translucent fills blended, neighbours of one colour
/// merged, and the regions in order of their colours' first use.
pub fn composite(shapes: &[Shape]) -> Result<Coverage> {
    Ok(Compositor::of(shapes).flatten()?.0)
}

type FillsAndLines = (MapData<Inking, Paint>, Vec<Span<Inking>>);

/// Shapes, bottom first. An opaque fill hides the lines before it.
#[derive(Default)]
pub struct Compositor<'a> {
    stack: Stack<'a>,
    /// One for each operand of the stack.
    looks: Vec<Look<'a>>,
}

/// The shape that an operand fills, and the ink on its paths, shared with the spans that get it.
#[derive(Clone, Default)]
struct Look<'a> {
    filled: Option<&'a Shape>,
    ink: Option<Arc<Ink>>,
}

/// The operands that show at the faces of each label, topmost first.
struct Views {
    lists: Vec<Vec<u32>>,
    blends: FxHashMap<Vec<u32>, u32>,
}

impl<'a> Compositor<'a> {
    /// A shape's ink goes on its paths as a line, and takes no heed of its clip.
    pub fn of(shapes: impl IntoIterator<Item = &'a Shape>) -> Self {
        let mut compositor = Self::default();
        let mut last_ink: Option<Arc<Ink>> = None;
        for shape in shapes {
            let ink = shape.ink.as_ref().map(|ink| {
                let shared = last_ink.take().filter(|last| **last == *ink).unwrap_or_else(|| Arc::new(ink.clone()));
                last_ink.insert(shared).clone()
            });
            let filled = Some(shape).filter(|shape| shape.fill.is_some());
            let operand = match (filled, &ink) {
                (Some(_), _) => compositor.stack.add_fill(shape, true),
                (None, Some(_)) => compositor.stack.add_wire(shape.paths.iter().map(Cow::Borrowed)),
                (None, None) => continue,
            };
            // The operand of a new clip comes first, and has no look.
            compositor.looks.resize(operand as usize, Look::default());
            compositor.looks.push(Look { filled, ink });
        }
        compositor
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

            // A blend is first used where the topmost of its fills is.
            let mut order: Vec<usize> = (1..views.lists.len()).collect();
            order.sort_by_key(|&label| views.lists[label][0]);
            let (mut colors, mut ranks, mut labels) = (Vec::new(), FxHashMap::default(), vec![0; views.lists.len()]);
            for label in order {
                let paint = self.paint(&views.lists[label]);
                if paint.is_none() {
                    continue;
                }
                labels[label] = *ranks.entry(paint.clone()).or_insert_with(|| {
                    colors.push(paint);
                    colors.len() as u32
                });
            }
            overlay.rename(&labels);
            let mut regions = overlay.regions();
            regions.sort_by_key(|region| region.0);
            let painted =
                regions.into_iter().map(|(rank, rings)| Shape::filled(rings, colors[rank as usize - 1].clone()));
            let soundness = if overlay.is_flat() { Soundness::Polygons } else { Soundness::Disjoint };
            Ok((Coverage::known(painted.collect(), soundness), ink))
        })?
    }

    /// What shows, for an editable map: the borders of the fills just as they lie, and the spans of
    /// the lines, which are yet to be welded within `tolerance`.
    pub fn map_data(&self, tolerance: f64) -> Result<FillsAndLines> {
        let find = self.stack.finder();
        let (links, lines) = self.overlay(|overlay, owners, views| {
            let ink = |source: u32, sides| self.ink_at(find(source), owners[source as usize], sides, views);
            let span = |edge: &OverlayEdge| {
                let ((path, segment), [t0, t1]) = (find(edge.source), edge.t);
                Span { curve: CurveId::at(path), segment, t0, t1, tag: ink(edge.source, edge.sides).cloned() }
            };
            let is_line = |source: u32| {
                matches!(self.looks[owners[source as usize] as usize], Look { filled: None, ink: Some(_) })
            };
            let mut borders = overlay.edges(|source, sides| {
                !is_line(source)
                    && (self.is_border(owners[source as usize], sides, views) || ink(source, sides).is_some())
            })?;
            borders.sort_by_key(|edge| edge.coincidence_id / 2);
            limits::EDGES.check(borders.chunk_by(|p, q| p.coincidence_id / 2 == q.coincidence_id / 2).count())?;
            let paints: Vec<Paint> = views.lists.iter().map(|shown| self.paint(shown)).collect();
            let link = |same: &[OverlayEdge]| {
                let along = |edge: &OverlayEdge| span(edge).directed(edge.coincidence_id == same[0].coincidence_id);
                let spans = same.iter().map(along).collect();
                LinkData { ends: same[0].ends, spans, sides: same[0].sides.map(|label| paints[label as usize].clone()) }
            };
            let links: Vec<_> =
                borders.chunk_by(|p, q| p.coincidence_id / 2 == q.coincidence_id / 2).map(link).collect();
            let has_lines = self.looks.iter().any(|look| look.filled.is_none() && look.ink.is_some());
            let lines = if has_lines {
                overlay.edges(|source, sides| is_line(source) && ink(source, sides).is_some())?
            } else {
                Vec::new()
            };
            let mut lines: Vec<Span<Inking>> = lines.iter().map(span).collect();
            Span::join_runs(&mut lines);
            Ok::<_, Error>((links, lines))
        })??;
        let curves: Vec<Path> = self.stack.paths.iter().map(|(path, _)| path.as_ref().clone()).collect();
        let margin = if lines.is_empty() { 0.0 } else { 8.0 * tolerance };
        let grid = bounds_of(&curves).map(|extent| Grid::fit(extent, extent.size().max_side() + margin));
        Ok((MapData { grid, curves, links }, lines))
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

    fn paint(&self, shown: &[u32]) -> Paint {
        Paint::blend(&Vec::from_iter(
            shown.iter().filter_map(|&operand| Some(&self.looks[operand as usize].filled?.fill)),
        ))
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
        let is_added = self.stack.is_closing_line(path, segment);
        self.looks[operand as usize].ink.as_ref().filter(|_| !is_added && !sides.into_iter().all(hides))
    }
}
