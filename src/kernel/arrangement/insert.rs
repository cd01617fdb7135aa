//! Drawing on a map. Only the links near the new curve, and those near the links that it changes, take part.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cycles::Weights;
use super::pending::{LinkSource, PendingLinks, Witnesses};
use super::{CurveId, LinkId, NodeId, PlanarMap, Span, Spans};
use crate::base::{Result, limits};
use crate::geometry::{Capsule, Path, Segment};
use crate::kernel::overlay::WELD_STEPS;
use crate::kernel::snap::SNAP;
use crate::kernel::weld::{Piece, Weld};
use crate::picture::{Color, Ink};

/// The sources that an insertion works on.
#[derive(Default)]
struct Neighbourhood {
    sources: Vec<LinkSource>,
    /// The link that each source is, unless it is new.
    links: Vec<Option<LinkId>>,
    gathered: FxHashSet<LinkId>,
}

impl PlanarMap {
    /// Draws a curve, welding it within `tolerance`.
    pub fn insert(&mut self, path: Path, ink: Option<Arc<Ink>>, tolerance: f64) -> Result<CurveId> {
        limits::POINTS.check(path.segments.len())?;
        path.check()?;
        let segments = 0..path.segments.len() as u32;
        let curve = self.add_curve(path);
        let whole = |segment: u32| Span { curve, segment, t0: 0.0, t1: 1.0, ink: ink.clone(), dormant: [None; 2] };
        self.insert_spans(&segments.map(whole).collect::<Vec<_>>(), tolerance).map(|()| curve)
    }

    /// Puts spans, with `t0 < t1`, on the map, welding them within `tolerance`.
    pub fn insert_spans(&mut self, spans: &[Span], tolerance: f64) -> Result<()> {
        let source = |span: &Span| LinkSource {
            segment: self.source(span).part(span.t0, span.t1),
            spans: Spans::from_iter([span.clone()]),
            bends: None,
        };
        let new: Vec<LinkSource> = spans.iter().map(source).collect();
        new.iter().try_for_each(|source| source.segment.check())?;
        let Some(extent) = new.iter().map(|source| source.segment.hull()).reduce(|a, b| a.union(b)) else {
            return Ok(());
        };
        self.make_room(extent.inflate(4.0 * tolerance, 4.0 * tolerance), tolerance)?;
        let tolerance = tolerance.max(WELD_STEPS * self.grid.step);
        // A weld moves an end by up to twice the tolerance: onto a link, and along it to a node.
        let margin = 3.0 * tolerance + (SNAP + 3) as f64 * self.grid.step;

        let mut site = Neighbourhood::default();
        new.iter().for_each(|source| self.gather(&mut site, &source.segment, margin));
        let fixed = site.sources.len();
        site.links.resize(fixed + new.len(), None);
        site.sources.extend(new);
        let segments: Vec<&Segment> = site.sources.iter().map(|source| &source.segment).collect();
        let mut pieces = Weld { sources: &segments, fixed, tolerance, lines_too: true }.run()?;

        // A link that changes may disturb its own neighbours, so they join in, as they are.
        let is_cut = |piece: &&Piece| (piece.source as usize) < fixed && piece.t0 == 0.0 && !piece.is_whole();
        let mut changed: Vec<usize> = pieces.iter().filter(is_cut).map(|piece| piece.source as usize).collect();
        let mut surveyed: FxHashSet<usize> = changed.iter().copied().collect();
        let mut drafts: Option<PendingLinks> = None;
        loop {
            let before = site.sources.len();
            for index in changed {
                let segment = site.sources[index].segment.clone();
                self.gather(&mut site, &segment, margin);
            }
            for &(source, Capsule { a, b, radius }) in drafts.iter().flat_map(|drafts| &drafts.lenses) {
                if site.links[source as usize].is_none() || surveyed.contains(&(source as usize)) {
                    self.gather(&mut site, &Segment::Line(a, b), radius + margin);
                }
            }
            pieces.extend((before..site.sources.len()).map(|index| Piece::whole(index, &site.sources[index].segment)));
            if let Some(drafts) = drafts.filter(|_| site.sources.len() == before) {
                limits::EDGES.check(self.link_count() + drafts.all.len() - site.gathered.len())?;
                self.build(&site, &drafts);
                return Ok(());
            }
            let draft = self.draft(&site.sources, &pieces, true)?;
            let is_changed = |&index: &usize| site.links[index].is_some() && !site.is_unchanged(&draft, index);
            changed = (0..site.sources.len()).filter(is_changed).filter(|&index| surveyed.insert(index)).collect();
            drafts = Some(draft);
        }
    }

    /// Adds the links near a segment to a site.
    fn gather(&self, site: &mut Neighbourhood, near: &Segment, margin: f64) {
        self.links_near(near, margin, |link| {
            if site.gathered.insert(link) {
                let record = &self.links[link.0];
                let (spans, bends) = (record.spans().cloned().collect(), Some(record.bends().to_vec()));
                site.sources.push(LinkSource { segment: self.segment(link.forward()), spans, bends });
                site.links.push(Some(link));
            }
        });
    }

    /// Turns the site's links into its drafts. An old link that has only gained nodes is cut where
    /// it lies; one that has run into others is removed, and its drafts are added as new ones are.
    fn build(&mut self, site: &Neighbourhood, drafts: &PendingLinks) {
        let old = || site.links.iter().enumerate().filter_map(|(index, link)| Some((index, (*link)?)));
        let mut work =
            Work { site, drafts, nodes: vec![None; drafts.noded.cells.len()], is_built: vec![false; drafts.all.len()] };
        for (index, link) in old() {
            for (end, half) in work.ends(index).into_iter().zip(link.halves()) {
                work.nodes[end as usize] = Some(self.origin(half));
            }
        }
        let (same, changed): (Vec<_>, Vec<_>) = old().partition(|&(index, _)| site.is_unchanged(drafts, index));
        let beside = |link: LinkId| link.halves().map(|half| self.paint(self.face(half)));
        let paints: FxHashMap<u32, [Option<Color>; 2]> =
            changed.iter().map(|&(index, link)| (index as u32, beside(link))).collect();
        let mut weights = Weights::default();
        for (index, link) in same.into_iter().chain(changed) {
            if !self.cut_in_place(&mut work, index, link) {
                let ends = link.halves().map(|half| self.origin(half));
                self.remove_link(link, &mut weights);
                for (end, node) in work.ends(index).into_iter().zip(ends) {
                    work.nodes[end as usize] = self.nodes.holds(node.0).then_some(node);
                }
            }
        }
        // Faces get their paint back before the new curve splits them.
        let is_old =
            |draft: usize| drafts.all[draft].shares.iter().any(|share| site.links[share.source as usize].is_some());
        let (restored, new): (Vec<_>, Vec<_>) =
            (0..drafts.all.len()).filter(|&draft| !work.is_built[draft]).partition(|&draft| is_old(draft));
        let restored: Vec<_> = restored.into_iter().map(|draft| (draft, self.add_draft(&mut work, draft))).collect();
        let mut witnesses = Witnesses::default();
        for (draft, link) in restored {
            witnesses.hear(self, link.forward(), &drafts.all[draft], |source| paints.get(&source).copied());
        }
        witnesses.paints().for_each(|(face, paint)| self.set_paint(face, paint));
        new.into_iter().for_each(|draft| _ = self.add_draft(&mut work, draft));
    }

    /// Replaces a link by its drafts, if that changes no face.
    fn cut_in_place(&mut self, work: &mut Work<'_>, index: usize, link: LinkId) -> bool {
        let (PendingLinks { all, noded, chains, .. }, sources) = (work.drafts, &work.site.sources);
        let chain = &chains[index];
        if work.site.is_unchanged(work.drafts, index) && all[chain[0].0 as usize].shares.len() == 1 {
            work.is_built[chain[0].0 as usize] = true;
            return true;
        }
        let start = |&(draft, is_forward): &(u32, bool)| all[draft as usize].ends[usize::from(!is_forward)];
        let heading = |(draft, is_forward): (u32, bool)| {
            let draft = &all[draft as usize];
            let bend = if is_forward { draft.bends.first() } else { draft.bends.last() };
            bend.map_or(noded.cells[draft.ends[usize::from(is_forward)] as usize], |bend| bend.1)
        };
        let (mut inner, mut used): (Vec<u32>, Vec<u32>) =
            (chain[1..].iter().map(start).collect(), chain.iter().map(|step| step.0).collect());
        let (last, is_forward) = chain[chain.len() - 1];
        let is_free = inner.iter().all(|&node| work.nodes[node as usize].is_none())
            && used.iter().all(|&draft| !work.is_built[draft as usize])
            && [&mut inner, &mut used].into_iter().all(|ids| {
                ids.sort_unstable();
                ids.windows(2).all(|pair| pair[0] != pair[1])
            })
            && self.can_turn(link.forward(), heading(chain[0]))
            && self.can_turn(link.forward().twin(), heading((last, !is_forward)));
        if is_free {
            let mut nodes: Vec<NodeId> = chain.iter().map(|step| self.node_for(work, start(step))).collect();
            nodes.push(self.origin(link.forward().twin()));
            let links = chain
                .iter()
                .map(|&(draft, is_forward)| self.link_for(sources, noded, &all[draft as usize]).directed(is_forward));
            self.replace_chain(&[link.forward()], &nodes, links.collect());
            used.into_iter().for_each(|draft| work.is_built[draft as usize] = true);
        }
        is_free
    }

    fn add_draft(&mut self, work: &mut Work<'_>, index: usize) -> LinkId {
        let draft = &work.drafts.all[index];
        let ends = draft.ends.map(|end| self.node_for(work, end));
        self.add_link(ends, self.link_for(&work.site.sources, &work.drafts.noded, draft))
    }

    fn node_for(&mut self, work: &mut Work<'_>, node: u32) -> NodeId {
        *work.nodes[node as usize].get_or_insert_with(|| self.add_node(self.place(&work.drafts.noded, node)))
    }
}

impl Neighbourhood {
    /// Whether a link of the map keeps its chords.
    fn is_unchanged(&self, drafts: &PendingLinks, index: usize) -> bool {
        let ([(draft, is_forward)], Some(bends)) = (&drafts.chains[index], &self.sources[index].bends) else {
            return false;
        };
        let now = &drafts.all[*draft as usize].bends;
        now.len() == bends.len()
            && (bends.is_empty() || (*is_forward && now.iter().zip(bends).all(|(p, q)| p.1 == q.1)))
    }
}

/// How far the building of a site has come.
struct Work<'a> {
    site: &'a Neighbourhood,
    drafts: &'a PendingLinks,
    /// The node of the map that each node of the noded is.
    nodes: Vec<Option<NodeId>>,
    is_built: Vec<bool>,
}

impl Work<'_> {
    /// The nodes of the noded at the ends of a link of the map.
    fn ends(&self, index: usize) -> [u32; 2] {
        let chain = &self.drafts.chains[index];
        let end = |(draft, is_forward): (u32, bool), is_start: bool| {
            self.drafts.all[draft as usize].ends[usize::from(is_forward != is_start)]
        };
        [end(chain[0], true), end(chain[chain.len() - 1], false)]
    }
}
