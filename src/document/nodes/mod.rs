//! Editing the nodes of curves: the points at which their segments meet.

mod skeleton;

use std::collections::{BTreeMap, BTreeSet};

pub use skeleton::{Control, Place, Skeleton};

use super::{Command, PlanarMap};
use crate::geometry::{Point, Vec2};
use crate::kernel::{CurveId, LinkId};

/// Some places on a map, and the curves that have a node at any of them.
#[derive(Clone, Debug)]
pub struct Nodes {
    points: Vec<Point>,
    skeletons: BTreeMap<CurveId, Skeleton>,
    tolerance: f64,
}

impl Nodes {
    /// At each point, the curves that end or turn there. Where all run straight through, it is all of them.
    pub fn at(map: &PlanarMap, points: &[Point], tolerance: f64) -> Self {
        let mut skeletons = BTreeMap::new();
        let mut held = BTreeSet::new();
        for &at in points {
            let mut passing = places_at(map, at, tolerance);
            // A bridge follows what it joins by itself.
            if passing.keys().any(|&curve| !map.is_bridge(curve)) {
                passing.retain(|&curve, _| !map.is_bridge(curve));
            }
            for &curve in passing.keys() {
                skeletons.entry(curve).or_insert_with(|| Skeleton::of(map, curve, tolerance));
            }
            if passing.keys().all(|curve| skeletons[curve].points_at(at).is_empty()) {
                for (curve, skeleton) in &mut skeletons {
                    passing.get(curve).into_iter().flatten().for_each(|&place| _ = skeleton.cut(place));
                }
            }
            held.extend(passing.into_keys().filter(|curve| !skeletons[curve].points_at(at).is_empty()));
        }
        skeletons.retain(|curve, _| held.contains(curve));
        Self { points: points.to_vec(), skeletons, tolerance }
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn curves(&self) -> impl Iterator<Item = CurveId> + '_ {
        self.skeletons.keys().copied()
    }

    pub fn moved(&self, shift: Vec2) -> Command {
        self.reshaped(|skeleton, held| skeleton.move_points(held, shift))
    }

    /// The command that makes the curves pass smoothly through the nodes.
    pub fn smoothed(&self) -> Command {
        self.reshaped(|skeleton, held| skeleton.make_smooth(held.keys().copied()))
    }

    /// The command that takes away the nodes' handles.
    pub fn cornered(&self) -> Command {
        self.reshaped(|skeleton, held| held.keys().for_each(|&point| skeleton.make_corner(point)))
    }

    /// `change` is given each curve, and the place of each of its points that is held.
    fn reshaped(&self, change: impl Fn(&mut Skeleton, &BTreeMap<usize, Point>)) -> Command {
        Skeleton::command(self.skeletons.values().cloned().map(|mut skeleton| {
            let held =
                self.points.iter().flat_map(|&at| skeleton.points_at(at).into_iter().map(move |point| (point, at)));
            let held = held.collect();
            change(&mut skeleton, &held);
            skeleton
        }))
    }

    /// The command that removes each node from the topmost of its curves, if any can be spared.
    /// An end goes with the segment that leads to it.
    pub fn removed(mut self, map: &PlanarMap) -> Option<Command> {
        let (mut links, mut changed) = (Vec::new(), BTreeSet::new());
        for &at in &self.points {
            let topmost = self.skeletons.values_mut().rev().find_map(|it| Some((*it.points_at(at).first()?, it)));
            let Some((point, skeleton)) = topmost else { continue };
            if let Some(segment) = skeleton.last_segment_to(point) {
                let is_on =
                    |link: &LinkId| segment.nearest(map.segment(link.forward()).eval(0.5)).1 <= 2.0 * self.tolerance;
                links.extend(map.curve_links(skeleton.curve).into_iter().filter(is_on));
            } else if skeleton.remove_point(point) {
                changed.insert(skeleton.curve);
            }
        }
        self.skeletons.retain(|curve, _| changed.contains(curve));
        let is_any = !links.is_empty() || !changed.is_empty();
        is_any.then(|| Command::Batch(vec![Command::Erase { links }, Skeleton::command(self.skeletons.into_values())]))
    }
}

/// The curves that pass a point, and where on each the map's node there lies, if it has one.
fn places_at(map: &PlanarMap, at: Point, tolerance: f64) -> BTreeMap<CurveId, Vec<Place>> {
    let mut places: BTreeMap<CurveId, Vec<Place>> = BTreeMap::new();
    for half in map.nearest_node(at, 2.0 * tolerance).into_iter().flat_map(|node| map.leaving(node)) {
        for span in map.spans(half.link()) {
            places
                .entry(span.curve)
                .or_default()
                .push((span.segment, if half.is_forward() { span.t0 } else { span.t1 }));
        }
    }
    if let Some((link, _)) = map.nearest_link(at, 2.0 * tolerance) {
        places.entry(map.curve_of(link)).or_default();
    }
    places
}
