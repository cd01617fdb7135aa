//! What the node tool can take hold of, and what dragging it makes of the curves.

use std::collections::BTreeMap;

use super::skeleton::{Control, Place, Skeleton};
use crate::app::editor::Editor;
use crate::document::Command;
use crate::document::{PlanarMap, Span};
use crate::geometry::Point;
use crate::kernel::{CurveId, HalfEdgeId, LinkId, NodeId};

#[derive(Clone, Debug)]
enum Part {
    /// All of the curves' points that lie at the grip.
    Points,
    Control(Control),
    /// The segment with this index.
    Bend(usize),
}

#[derive(Clone, Debug)]
pub struct Grip {
    pub at: Point,
    part: Part,
    /// The curves that it changes, as they were when it was taken.
    skeletons: Vec<Skeleton>,
}

/// What a press would take hold of. It is quick to find, however long its curves are.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    Point(Point),
    /// With the index of its curve among those that are shown.
    Control(usize, Control),
    Edge(LinkId, Point),
}

impl Target {
    /// The nearest handle or point of the curves that are `shown`, or else any vertex, corner or edge.
    pub fn find(editor: &Editor, shown: &[Skeleton], at: Point) -> Option<Self> {
        let (map, radius) = (editor.map(), editor.pick_radius());
        let node = map.nearest_node(at, radius).map(|node| map.position(node));
        let points = shown.iter().flat_map(Skeleton::points).chain(node).map(|point| (point, Self::Point(point)));
        let controls = shown.iter().enumerate().flat_map(|(index, skeleton)| {
            skeleton.controls().into_iter().map(move |control| (control.at, Self::Control(index, control)))
        });
        let near = points.chain(controls).filter(|(point, _)| point.distance(at) <= radius);
        let nearest = near.min_by(|a, b| a.0.distance(at).total_cmp(&b.0.distance(at))).map(|(_, target)| target);
        nearest.or_else(|| map.nearest_link(at, radius).map(|(link, on)| Self::Edge(link, on)))
    }
}

impl Grip {
    pub fn of(editor: &Editor, shown: &[Skeleton], target: Target) -> Self {
        match target {
            Target::Point(point) => Self::of_point(editor, point),
            Target::Control(index, control) => {
                Self { at: control.at, part: Part::Control(control), skeletons: vec![shown[index].clone()] }
            }
            Target::Edge(link, on) => Self::of_edge(editor, link, on),
        }
    }

    /// The curves that end or turn at a point. Where all run straight through, it is all of them.
    pub fn of_point(editor: &Editor, at: Point) -> Self {
        let (map, tolerance) = (editor.map(), editor.document.settings().tolerance);
        let node = map.nearest_node(at, 2.0 * tolerance);
        let mut passing = node.map(|node| places_at(map, node)).unwrap_or_default();
        if let Some((link, _)) = map.nearest_link(at, 2.0 * tolerance) {
            passing.entry(map.curve_of(link)).or_default();
        }
        let mut skeletons: Vec<_> = passing.keys().map(|&curve| Skeleton::of(map, curve, tolerance)).collect();
        if skeletons.iter().all(|skeleton| skeleton.points_at(at).is_empty()) {
            for skeleton in &mut skeletons {
                passing[&skeleton.curve].iter().for_each(|&place| _ = skeleton.cut(place));
            }
        }
        skeletons.retain(|skeleton| !skeleton.points_at(at).is_empty());
        Self { at, part: Part::Points, skeletons }
    }

    /// The stretch of an edge between its nearest vertices or points.
    fn of_edge(editor: &Editor, link: LinkId, at: Point) -> Self {
        let (map, curve) = (editor.map(), editor.map().curve_of(link));
        let mut skeleton = Skeleton::of(map, curve, editor.document.settings().tolerance);
        let own = |link: LinkId| map.spans(link).find(|span| span.curve == curve);
        let segment = own(link).map_or(0, |span| span.segment);
        let spans = map.side(link).into_iter().filter_map(|half| own(half.link())).filter(|s| s.segment == segment);
        let ends: Vec<f64> = spans.flat_map(|span| [span.t0, span.t1]).collect();
        for end in [f64::min, f64::max].map(|pick| ends.iter().copied().reduce(pick)).into_iter().flatten() {
            skeleton.cut((segment, end));
        }
        let t = map.curve(curve).segments[segment as usize].nearest(at).0;
        let index = skeleton.shape.pieces(segment, t - 1e-6, t + 1e-6).next().map_or(0, |(index, ..)| index as usize);
        Self { at, part: Part::Bend(index), skeletons: vec![skeleton] }
    }

    pub fn curves(&self) -> impl Iterator<Item = CurveId> + '_ {
        self.skeletons.iter().map(|skeleton| skeleton.curve)
    }

    pub fn is_point(&self) -> bool {
        matches!(self.part, Part::Points)
    }

    pub fn is_edge(&self) -> bool {
        matches!(self.part, Part::Bend(_))
    }

    /// The command that brings the grip to `to`. With `alone`, a handle leaves its opposite behind.
    pub fn drag(&self, to: Point, alone: bool) -> Command {
        reshape(self.skeletons.iter().cloned().map(|mut skeleton| {
            match self.part {
                Part::Points => {
                    skeleton.points_at(self.at).into_iter().for_each(|point| skeleton.move_point(point, to))
                }
                Part::Control(control) => skeleton.move_control(control, to, alone),
                Part::Bend(index) => skeleton.bend(index, self.at, to),
            }
            skeleton
        }))
    }

    /// The command that adds a point where an edge is held.
    pub fn add_point(&self, editor: &Editor) -> Option<Command> {
        let (map, tolerance) = (editor.map(), editor.document.settings().tolerance);
        let span = map.spans(map.nearest_link(self.at, tolerance)?.0).find(|s| self.curves().any(|c| c == s.curve))?;
        let mut skeleton = Skeleton::of(map, span.curve, tolerance);
        skeleton.cut((span.segment, map.curve(span.curve).segments[span.segment as usize].nearest(self.at).0));
        Some(reshape([skeleton]))
    }

    /// The command that removes the point from the topmost of its curves, if that can spare it.
    /// An end goes with the segment that leads to it.
    pub fn remove_point(mut self, map: &PlanarMap, tolerance: f64) -> Option<Command> {
        let mut skeleton = self.skeletons.pop()?;
        let point = *skeleton.points_at(self.at).first()?;
        if let Some(segment) = skeleton.last_segment_to(point) {
            let is_on = |link: &LinkId| segment.nearest(map.segment(link.forward()).eval(0.5)).1 <= 2.0 * tolerance;
            return Some(Command::Erase { links: map.curve_links(skeleton.curve).into_iter().filter(is_on).collect() });
        }
        skeleton.remove_point(point).then(|| reshape([skeleton]))
    }
}

fn reshape(skeletons: impl IntoIterator<Item = Skeleton>) -> Command {
    Command::ReshapeCurves(skeletons.into_iter().map(|skeleton| (skeleton.curve, skeleton.shape)).collect())
}

/// Where on each curve a node lies.
fn places_at(map: &PlanarMap, node: NodeId) -> BTreeMap<CurveId, Vec<Place>> {
    let mut places: BTreeMap<CurveId, Vec<Place>> = BTreeMap::new();
    let start = |half: HalfEdgeId, span: &Span| (span.segment, if half.is_forward() { span.t0 } else { span.t1 });
    for half in map.leaving(node) {
        map.spans(half.link()).for_each(|span| places.entry(span.curve).or_default().push(start(half, span)));
    }
    places
}
