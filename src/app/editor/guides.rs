//! Straight lines that attract: guides, the rays of the symmetry, and the sides and middles of shapes.

use super::Editor;
use super::snap::{Snap, SnapKind};
use crate::app::widgets::{Annotator, theme};
use crate::document::{Axis, Guide, Selection, Side};
use crate::geometry::{Point, Rect, Vec2};

/// The most links in view whose shapes attract a moving one, so that a dense drawing stays quick.
const MOST_LINKS: usize = 4000;

/// A line without ends: a point on it, and its direction, of length 1.
#[derive(Clone, Copy)]
pub(super) struct Rail(pub Point, pub Vec2);

impl Rail {
    fn of(Guide { axis, at }: Guide) -> Self {
        match axis {
            Axis::X => Self(Point::new(at, 0.0), Vec2::new(0.0, 1.0)),
            Axis::Y => Self(Point::new(0.0, at), Vec2::new(1.0, 0.0)),
        }
    }

    fn nearest(self, to: Point) -> Point {
        self.0 + self.1 * (to - self.0).dot(self.1)
    }

    fn crossing(self, other: Self) -> Option<Point> {
        Some(self.0 + self.1 * ((other.0 - self.0).cross(other.1) / self.1.cross(other.1))).filter(|at| at.is_finite())
    }
}

impl Editor {
    /// The guides, unless they are hidden.
    pub fn guides(&self) -> &[Guide] {
        if self.preferences.guides { &self.document.settings().guides } else { &[] }
    }

    /// The index of the guide under the pointer.
    pub fn guide_at(&self, at: Point) -> Option<usize> {
        let distances = self.guides().iter().map(|&guide| Rail::of(guide).nearest(at).distance(at)).enumerate();
        let near = distances.filter(|&(_, distance)| distance <= self.pick_radius() / 2.0);
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    pub fn show_guides(&self, annotator: &Annotator<'_>) {
        let visible = annotator.view.visible();
        for &guide in self.guides() {
            let [from, to] = [visible.origin(), Point::new(visible.x1, visible.y1)].map(|p| Rail::of(guide).nearest(p));
            annotator.line(from, to, (1.0, theme::RULED));
        }
    }

    /// The guides and rays within reach, nearest first.
    fn rails_near(&self, at: Point) -> Vec<Rail> {
        let rays = self.symmetry.rays().map(|direction| Rail(self.symmetry.center, direction));
        let rays = rays.filter(|ray| (at - ray.0).dot(ray.1) >= 0.0);
        let distance = |rail: &Rail| rail.nearest(at).distance(at);
        let mut rails: Vec<Rail> = self.guides().iter().map(|&guide| Rail::of(guide)).chain(rays).collect();
        rails.retain(|rail| self.preferences.snaps.guides && distance(rail) <= self.pick_radius());
        rails.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        rails
    }

    /// Where the nearest guide or ray crosses another, an edge, or `line`.
    pub(super) fn rail_crossing(&self, at: Point, line: Option<Rail>) -> Option<Snap> {
        let rails = self.rails_near(at);
        let (&nearest, others) = rails.split_first()?;
        let mut crossings = others.iter().copied().chain(line).filter_map(|other| nearest.crossing(other));
        let crossing = crossings.find(|crossing| crossing.distance(at) <= self.pick_radius());
        let on = nearest.nearest(at);
        crossing.map(|at| Snap { at, kind: SnapKind::Guide }).or_else(|| self.edge_along(on - nearest.1, on))
    }

    pub(super) fn snap_to_rail(&self, at: Point) -> Option<Snap> {
        self.rails_near(at).first().map(|rail| Snap { at: rail.nearest(at), kind: SnapKind::Guide })
    }
}

/// The boxes whose sides and middles attract a box that is dragged.
#[derive(Default)]
pub struct Neighbours(Vec<Rect>);

/// How far a dragged box is pulled, and the boxes with which it then lines up.
#[derive(Default)]
pub struct Pull {
    pub by: Vec2,
    lines: Vec<(Guide, Rect)>,
}

impl Neighbours {
    /// The page, and the curves in view that are not being moved.
    pub fn of(editor: &Editor) -> Self {
        let mut boxes = Vec::from_iter(editor.document.settings().page);
        for (index, layer) in editor.document.layers().iter().enumerate().filter(|(_, layer)| layer.header.visible) {
            let map = &*layer.map;
            let links = map.links_in(editor.view.visible()).take(MOST_LINKS);
            let still = links.filter(|&link| !editor.carried().is_some_and(|drag| drag.holds(index, map, link)));
            for curve in Selection::of_curves_on(map, still).curves {
                boxes.extend(Selection::of_curves([curve]).bounds(layer));
            }
        }
        Self(boxes)
    }

    /// Along each of `axes`, pulls the nearest side or middle of a box onto that of a neighbour, or onto a guide.
    pub fn pull(&self, editor: &Editor, moved: Rect, axes: &[Axis]) -> Pull {
        let (snaps, mut pull) = (editor.preferences.snaps, Pull::default());
        for &axis in axes {
            let of_shapes = self.0.iter().filter(|_| snaps.shapes);
            let of_shapes = of_shapes.flat_map(|&area| Side::ALL.map(|side| (side.of(area, axis), area)));
            let guides = editor.guides().iter().filter(|guide| snaps.guides && guide.axis == axis);
            let targets = guides.map(|guide| (guide.at, moved)).chain(of_shapes);
            let shifts = targets.flat_map(|(at, area)| Side::ALL.map(|side| (at - side.of(moved, axis), at, area)));
            let near = shifts.filter(|(shift, ..)| shift.abs() <= editor.pick_radius());
            if let Some((shift, at, area)) = near.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs())) {
                *if axis == Axis::X { &mut pull.by.x } else { &mut pull.by.y } = shift;
                pull.lines.push((Guide { axis, at }, area.union(moved)));
            }
        }
        pull
    }
}

impl Pull {
    pub fn holds(&self) -> bool {
        !self.lines.is_empty()
    }

    pub fn show(&self, annotator: &Annotator<'_>) {
        for &(guide, area) in &self.lines {
            let [from, to] = [area.origin(), Point::new(area.x1, area.y1)].map(|end| Rail::of(guide).nearest(end));
            annotator.line(from, to, (1.0, theme::GUIDE));
        }
    }
}
