//! Strands that go over and under each other.
//!
//! A woven curve is a *strand*. Whenever an edit touches one, the crossings of all the strands
//! connected with it are found again and made to alternate. Of the two ways to do so, the one that
//! agrees with most of the old crossings is taken, and flipped crossings stay flipped.
//!
//! Only ink is affected: the edges are whole, so the faces are as they would be without the weave.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::{PlanarMap, Strand, Visit, WovenCrossing};
use crate::geometry::Point;
use crate::kernel::{CurveId, NodeId};

/// The inked strands that pass through a node, oldest first.
struct Crossing {
    passes: Vec<Visit>,
    /// The pass that is on top, once that is decided.
    over: Option<usize>,
    is_flipped: bool,
}

/// A crossing, and one of its passes.
type Pass = (usize, usize);

/// Some strands, and all that they cross.
#[derive(Default)]
struct Fabric {
    crossings: Vec<Crossing>,
    /// In order along each strand.
    passes: BTreeMap<CurveId, Vec<Pass>>,
}

impl PlanarMap {
    /// Weaves some curves afresh with a gap, or with none takes them out of the weave. If only the
    /// gap changes, the crossings stay as they are.
    pub fn weave(&mut self, curves: &[CurveId], gap: Option<f64>) {
        // What they crossed before has lost a partner.
        let woven = curves.iter().copied().filter(|&curve| self.notes(curve).strand.is_some()).collect();
        self.stale_strands.extend(self.fabric(woven).passes.into_keys().chain(curves.iter().copied()));
        let has_other_gap =
            |&curve: &CurveId| self.notes(curve).strand.as_ref().is_some_and(|old| Some(old.gap) != gap);
        let keeps_crossings = curves.iter().all(has_other_gap);
        for &curve in curves {
            let old = self.notes(curve).strand.clone().filter(|_| keeps_crossings).unwrap_or_default();
            self.set_strand(curve, gap.map(|gap| Strand { gap, ..old }));
        }
        self.weave_again();
    }

    /// The woven crossing that is nearest to a point.
    pub fn nearest_crossing(&self, p: Point) -> Option<Point> {
        let places = self.woven_crossings().map(|(.., place)| place);
        places.min_by(|a, b| a.distance_squared(p).total_cmp(&b.distance_squared(p)))
    }

    /// Puts the other strand on top at the woven crossing that is nearest to a point. Says whether there is one.
    pub fn flip(&mut self, p: Point) -> bool {
        let Some(place) = self.nearest_crossing(p) else { return false };
        let reach = 2.0 * (self.weld_shift() + self.grid().step);
        let there = self.woven_crossings().filter(|(.., at)| at.distance(place) <= reach);
        for (curve, index, _) in there.collect::<Vec<_>>() {
            self.edit_notes(curve, |notes| {
                if let Some(crossing) = notes.strand.as_mut().map(|strand| &mut strand.crossings[index]) {
                    (crossing.is_over, crossing.is_flipped) = (!crossing.is_over, !crossing.is_flipped);
                }
            });
            self.stale_strands.insert(curve);
        }
        self.weave_again();
        true
    }

    /// Works out the cuts of all strands, as after opening a file.
    pub fn weave_all_again(&mut self) {
        self.stale_strands = self.noted_curves().collect();
        self.weave_again();
    }

    pub(super) fn weave_again(&mut self) {
        if self.stale_strands.is_empty() {
            return;
        }
        let mut stale = std::mem::take(&mut self.stale_strands);
        stale.retain(|&curve| self.notes(curve).strand.is_some());
        let mut fabric = self.fabric(stale);
        fabric.alternate(self);
        for (&curve, passes) in &fabric.passes {
            let gap = self.notes(curve).strand.as_ref().map_or(0.0, |strand| strand.gap);
            let (mut strand, path) = (Strand { gap, ..Strand::default() }, self.curve(curve));
            for &(crossing, pass) in passes {
                let Crossing { passes, over, is_flipped, .. } = &fabric.crossings[crossing];
                let over = over.unwrap_or(0);
                strand.crossings.push(WovenCrossing {
                    at: passes[pass].at,
                    is_over: over == pass,
                    is_flipped: *is_flipped,
                });
                if over != pass {
                    let [back, on] = [0, 1].map(|arm| self.ink_end(&passes[pass], arm, &passes[over], gap));
                    let ranges = path.ranges(back.at, on.at);
                    strand.tips.extend(back.tip.into_iter().chain(on.tip));
                    strand.cuts.extend(ranges.map(|(segment, t0, t1)| [t0, t1].map(|t| f64::from(segment) + t)));
                }
            }
            unite(&mut strand.cuts);
            self.set_strand(curve, Some(strand));
        }
    }

    /// Each strand with the index and the place of each of its crossings.
    fn woven_crossings(&self) -> impl Iterator<Item = (CurveId, usize, Point)> + '_ {
        self.noted_curves().flat_map(move |curve| {
            let crossings = self.notes(curve).strand.iter().flat_map(|strand| &strand.crossings);
            crossings.enumerate().map(move |(index, crossing)| (curve, index, self.curve(curve).point_at(crossing.at)))
        })
    }

    fn set_strand(&mut self, curve: CurveId, strand: Option<Strand>) {
        let cuts = |strand: &Option<Strand>| strand.as_ref().map(|strand| strand.cuts.clone()).unwrap_or_default();
        let (old, new, reach) = (cuts(&self.notes(curve).strand), cuts(&strand), self.ink_reach() + self.weld_shift());
        for (cuts, others) in [(&old, &new), (&new, &old)] {
            for &[from, to] in cuts.iter().filter(|cut| !others.contains(cut)) {
                let hulls = self.curve(curve).between(from, to).map(|part| part.hull());
                if let Some(area) = hulls.reduce(|a, b| a.union(b)) {
                    self.note_damage(area.inflate(reach, reach));
                }
            }
        }
        self.edit_notes(curve, |notes| notes.strand = strand);
    }

    /// The strands that are connected with some, by crossings.
    fn fabric(&self, mut waiting: BTreeSet<CurveId>) -> Fabric {
        let (mut fabric, mut seen) = (Fabric::default(), FxHashSet::default());
        while let Some(curve) = waiting.pop_first() {
            fabric.passes.insert(curve, Vec::new());
            let nodes =
                self.curve_links(curve).into_iter().flat_map(|link| link.halves()).map(|half| self.origin(half));
            for crossing in nodes.filter(|&node| seen.insert(node)).filter_map(|node| self.crossing_at(node)) {
                waiting
                    .extend(crossing.passes.iter().map(|pass| pass.curve).filter(|c| !fabric.passes.contains_key(c)));
                fabric.crossings.push(crossing);
            }
        }
        let first = |crossing: &Crossing| (crossing.passes[0].curve, crossing.passes[0].at);
        fabric.crossings.sort_by(|p, q| first(p).0.cmp(&first(q).0).then(first(p).1.total_cmp(&first(q).1)));
        for (index, crossing) in fabric.crossings.iter().enumerate() {
            for (pass, visit) in crossing.passes.iter().enumerate() {
                fabric.passes.entry(visit.curve).or_default().push((index, pass));
            }
        }
        for passes in fabric.passes.values_mut() {
            let at = |&(crossing, pass): &Pass| fabric.crossings[crossing].passes[pass].at;
            passes.sort_by(|p, q| at(p).total_cmp(&at(q)));
        }
        fabric
    }

    /// Strands that only touch, or that run together, make no crossing.
    fn crossing_at(&self, node: NodeId) -> Option<Crossing> {
        let is_woven =
            |visit: &Visit| visit.inks.iter().all(Option::is_some) && self.notes(visit.curve).strand.is_some();
        let passes: Vec<Visit> = self.visits(node).into_iter().filter(is_woven).collect();
        let [one, other, ..] = &passes[..] else { return None };
        let arms = self.leaving(node).map(Some).filter(|arm| one.arms.contains(arm) || other.arms.contains(arm));
        let owners: Vec<bool> = arms.map(|arm| one.arms.contains(&arm)).collect();
        let take_turns = owners.len() == 4 && owners[0] == owners[2] && owners[1] == owners[3];
        (take_turns || passes.len() > 2).then_some(Crossing { passes, over: None, is_flipped: false })
    }
}

/// Sorts ranges, and makes one of those that meet.
fn unite(ranges: &mut Vec<[f64; 2]>) {
    ranges.sort_by(|p, q| p[0].total_cmp(&q[0]));
    ranges.dedup_by(|next, range| {
        let meets = next[0] <= range[1];
        if meets {
            range[1] = range[1].max(next[1]);
        }
        meets
    });
}

impl Fabric {
    /// Decides which pass is on top at each crossing.
    fn alternate(&mut self, map: &PlanarMap) {
        let old = self.old_crossings(map);
        for root in 0..self.crossings.len() {
            if self.crossings[root].over.is_some() {
                continue;
            }
            let connected = self.alternate_from(map, root);
            let mut agreement = 0;
            for &index in &connected {
                for (&(_, pass), was) in old.range((index, 0)..(index + 1, 0)) {
                    let is_over = self.crossings[index].over == Some(pass);
                    agreement += if (was.is_over != was.is_flipped) == is_over { 1 } else { -1 };
                    self.crossings[index].is_flipped |= was.is_flipped;
                }
            }
            for index in connected {
                let Crossing { passes, over, is_flipped, .. } = &mut self.crossings[index];
                if (agreement < 0) != *is_flipped {
                    *over = over.map(|over| (over + 1) % passes.len());
                }
            }
        }
    }

    /// Puts the latest strand on top at one crossing, and spreads from there. Returns the crossings reached.
    fn alternate_from(&mut self, map: &PlanarMap, root: usize) -> Vec<usize> {
        self.crossings[root].over = Some(self.crossings[root].passes.len() - 1);
        let (mut reached, mut waiting) = (Vec::new(), VecDeque::from([root]));
        while let Some(index) = waiting.pop_front() {
            reached.push(index);
            for pass in 0..self.crossings[index].passes.len() {
                let is_over = self.crossings[index].over == Some(pass);
                for (next, its_pass) in self.neighbours(map, (index, pass)) {
                    let crossing = &mut self.crossings[next];
                    if crossing.over.is_none() {
                        crossing.over = Some((its_pass + usize::from(is_over)) % crossing.passes.len());
                        waiting.push_back(next);
                    }
                }
            }
        }
        reached
    }

    /// The passes after and before one, along its strand.
    fn neighbours(&self, map: &PlanarMap, (crossing, pass): Pass) -> Vec<Pass> {
        let visit = &self.crossings[crossing].passes[pass];
        let along = &self.passes[&visit.curve];
        let place = along.partition_point(|&(crossing, pass)| self.crossings[crossing].passes[pass].at < visit.at);
        if map.curve(visit.curve).closed {
            vec![along[(place + 1) % along.len()], along[(place + along.len() - 1) % along.len()]]
        } else {
            along.get(place + 1).into_iter().chain(along[..place].last()).copied().collect()
        }
    }

    /// The old crossing that each pass is: along their strand, each is the nearest to the other.
    fn old_crossings(&self, map: &PlanarMap) -> BTreeMap<Pass, WovenCrossing> {
        let mut found = BTreeMap::new();
        for (&curve, passes) in &self.passes {
            let old = map.notes(curve).strand.as_ref().map_or(&[][..], |strand| &strand.crossings);
            let olds: Vec<f64> = old.iter().map(|crossing| crossing.at).collect();
            let news: Vec<f64> =
                passes.iter().map(|&(crossing, pass)| self.crossings[crossing].passes[pass].at).collect();
            let nearest = |among: &[f64], at: f64| {
                let after = among.partition_point(|&other| other < at);
                let tried = [0, after.saturating_sub(1), after, among.len().saturating_sub(1)];
                let away = |index: usize| map.curve(curve).positions_between(at, among[index]).abs();
                tried.into_iter().filter(|&index| index < among.len()).min_by(|&p, &q| away(p).total_cmp(&away(q)))
            };
            for (index, &at) in news.iter().enumerate() {
                if let Some(was) = nearest(&olds, at).filter(|&was| nearest(&news, olds[was]) == Some(index)) {
                    found.insert(passes[index], old[was]);
                }
            }
        }
        found
    }
}
