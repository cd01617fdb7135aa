//! What the node tool can take hold of, and what dragging it makes of the curves.

use crate::app::editor::Editor;
use crate::document::PlanarMap;
use crate::document::{Command, Control, Nodes, Skeleton};
use crate::geometry::Point;
use crate::kernel::HalfEdgeId;
use crate::kernel::{CurveId, LinkId};

/// The curves in it are as they were when it was taken.
#[derive(Clone, Debug)]
enum Part {
    Nodes(Nodes),
    Control(Skeleton, Control),
    /// The segment with this index.
    Bend(Skeleton, usize),
}

#[derive(Clone, Debug)]
pub struct Grip {
    pub at: Point,
    part: Part,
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
            Target::Point(point) => Self::of_points(editor, point, &[point]),
            Target::Control(index, control) => {
                Self { at: control.at, part: Part::Control(shown[index].clone(), control) }
            }
            Target::Edge(link, on) => Self::of_edge(editor, link, on),
        }
    }

    /// Several nodes, held by the one `at`.
    pub fn of_points(editor: &Editor, at: Point, points: &[Point]) -> Self {
        Self { at, part: Part::Nodes(Nodes::at(editor.map(), points, editor.document.settings().tolerance)) }
    }

    /// The stretch of an edge between its nearest vertices or points.
    fn of_edge(editor: &Editor, link: LinkId, at: Point) -> Self {
        let (map, curve) = (editor.map(), editor.map().curve_of(link));
        let mut skeleton = Skeleton::of(map, curve, editor.document.settings().tolerance);
        let own = |link: LinkId| map.spans(link).find(|span| span.curve == curve);
        let segment = own(link).map_or(0, |span| span.segment);
        let spans = side_past_bridges(map, link)
            .into_iter()
            .filter_map(|half| own(half.link()))
            .filter(|s| s.segment == segment);
        let ends: Vec<f64> = spans.flat_map(|span| [span.t0, span.t1]).collect();
        for end in [f64::min, f64::max].map(|pick| ends.iter().copied().reduce(pick)).into_iter().flatten() {
            skeleton.cut((segment, end));
        }
        let t = map.curve(curve).segments[segment as usize].nearest(at).0;
        let index = skeleton.shape.pieces(segment, t - 1e-6, t + 1e-6).next().map_or(0, |(index, ..)| index as usize);
        Self { at, part: Part::Bend(skeleton, index) }
    }

    pub fn curves(&self) -> Vec<CurveId> {
        match &self.part {
            Part::Nodes(nodes) => nodes.curves().collect(),
            Part::Control(skeleton, _) | Part::Bend(skeleton, _) => vec![skeleton.curve],
        }
    }

    /// The nodes that it holds, if it is not a handle or an edge.
    pub fn points(&self) -> &[Point] {
        if let Part::Nodes(nodes) = &self.part { nodes.points() } else { &[] }
    }

    pub fn is_point(&self) -> bool {
        matches!(self.part, Part::Nodes(_))
    }

    pub fn is_edge(&self) -> bool {
        matches!(self.part, Part::Bend(..))
    }

    /// The command that brings the grip to `to`. With `alone`, a handle leaves its opposite behind.
    pub fn drag(&self, to: Point, alone: bool) -> Command {
        match self.part.clone() {
            Part::Nodes(nodes) => nodes.moved(to - self.at),
            Part::Control(mut skeleton, control) => {
                skeleton.move_control(control, to, alone);
                Skeleton::command([skeleton])
            }
            Part::Bend(mut skeleton, index) => {
                skeleton.bend(index, self.at, to);
                Skeleton::command([skeleton])
            }
        }
    }

    /// The command that adds a point where an edge is held.
    pub fn add_point(&self, editor: &Editor) -> Option<Command> {
        let (map, tolerance, curves) = (editor.map(), editor.document.settings().tolerance, self.curves());
        let span = map.spans(map.nearest_link(self.at, tolerance)?.0).find(|span| curves.contains(&span.curve))?;
        let mut skeleton = Skeleton::of(map, span.curve, tolerance);
        skeleton.cut((span.segment, map.curve(span.curve).segments[span.segment as usize].nearest(self.at).0));
        Some(Skeleton::command([skeleton]))
    }
}

/// The side that a link is part of, carried on through the vertices that only bridges make.
fn side_past_bridges(map: &PlanarMap, link: LinkId) -> Vec<HalfEdgeId> {
    let (mut halves, mut waiting) = (Vec::<HalfEdgeId>::new(), vec![link]);
    while let Some(link) = waiting.pop() {
        if halves.iter().any(|half| half.link() == link) {
            continue;
        }
        let side = map.side(link);
        for end in [side[0], side[side.len() - 1].twin()] {
            let (bridges, drawn): (Vec<_>, Vec<_>) =
                map.visits(map.origin(end)).into_iter().partition(|visit| map.is_bridge(visit.curve));
            if let ([only], false) = (&drawn[..], bridges.is_empty()) {
                waiting.extend(only.arms.into_iter().flatten().map(HalfEdgeId::link));
            }
        }
        halves.extend(side);
    }
    halves
}
