//! Pulls the pointer to the places where a point is most likely meant to be.

use std::f64::consts::PI;

use egui::{Align2, Color32, FontId, Shape, Stroke, vec2};
use serde::{Deserialize, Serialize};

use super::guides::Rail;
use super::{Editor, Pointer};
use crate::app::widgets::{Annotator, theme};
use crate::document::PlanarMap;
use crate::geometry::{Point, Rect, Segment, Vec2, bracketed_root};
use crate::kernel::LinkId;

/// The step of the angles that Shift allows.
pub const ANGLE_STEP: f64 = PI / 12.0;
/// The step of the angles that attract a line without Shift.
const ATTRACTING_ANGLE_STEP: f64 = PI / 4.0;
/// The most links that are searched for special points, so that a dense drawing stays quick.
const MOST_LINKS: usize = 48;
/// The most links in view among which centres are sought.
const MOST_LINKS_FOR_CENTERS: usize = 2000;

/// Which places attract the pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Snaps {
    pub enabled: bool,
    pub points: bool,
    pub edges: bool,
    pub midpoints: bool,
    pub centers: bool,
    pub tangents: bool,
    pub angles: bool,
    /// Guides, and the rays of the symmetry.
    pub guides: bool,
    /// The sides and middles of other shapes attract those of one that is moved or scaled.
    pub shapes: bool,
    /// Only while the grid shows.
    pub grid: bool,
}

impl Default for Snaps {
    fn default() -> Self {
        Self {
            enabled: true,
            points: true,
            edges: true,
            midpoints: true,
            centers: true,
            tangents: true,
            angles: true,
            guides: true,
            shapes: true,
            grid: true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SnapKind {
    Free,
    Vertex,
    Corner,
    Midpoint,
    Center,
    Tangent,
    Perpendicular,
    Edge,
    Guide,
    Angle,
    Grid,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Snap {
    pub at: Point,
    pub kind: SnapKind,
}

impl Snap {
    pub fn free(at: Point) -> Self {
        Self { at, kind: SnapKind::Free }
    }

    /// Marks the place, and says what it is.
    pub fn show(&self, annotator: &Annotator<'_>) {
        let square = [vec2(-5.0, -5.0), vec2(5.0, -5.0), vec2(5.0, 5.0), vec2(-5.0, 5.0)];
        let diamond = [vec2(0.0, -6.0), vec2(6.0, 0.0), vec2(0.0, 6.0), vec2(-6.0, 0.0)];
        let triangle = [vec2(0.0, -7.0), vec2(6.0, 4.0), vec2(-6.0, 4.0)];
        let (name, corners): (_, &[_]) = match self.kind {
            SnapKind::Free => return,
            SnapKind::Angle | SnapKind::Grid => return annotator.dot(self.at, theme::GUIDE),
            SnapKind::Vertex => ("vertex", &square),
            SnapKind::Corner => ("corner", &square),
            SnapKind::Midpoint => ("midpoint", &triangle),
            SnapKind::Center => ("centre", &diamond),
            SnapKind::Tangent => ("tangent", &diamond),
            SnapKind::Perpendicular => ("perpendicular", &diamond),
            SnapKind::Guide => ("guide", &diamond),
            SnapKind::Edge => ("edge", &diamond),
        };
        let (painter, at) = (annotator.painter, annotator.view.screen(self.at));
        for stroke in [Stroke::new(3.5, Color32::WHITE), Stroke::new(1.5, theme::GUIDE)] {
            painter.add(Shape::closed_line(corners.iter().map(|&corner| at + corner).collect(), stroke));
        }
        let galley = painter.layout_no_wrap(name.into(), FontId::proportional(11.5), Color32::WHITE);
        let tag = Align2::LEFT_BOTTOM.anchor_size(at + vec2(12.0, -10.0), galley.size());
        painter.rect_filled(tag.expand2(vec2(4.0, 1.5)), 3, theme::GUIDE);
        painter.galley(tag.min, galley, Color32::WHITE);
    }
}

impl Editor {
    /// Where the pointer means. `from` is the start of the line being drawn, if one is: Shift then
    /// holds its angle. Ctrl (Cmd on macOS) turns snapping off.
    pub fn snap(&self, pointer: Pointer, from: Option<Point>) -> Snap {
        let (at, snaps) = (pointer.at, self.preferences.snaps);
        let attracts = snaps.enabled && !pointer.modifiers.command;
        if let Some(from) = from.filter(|_| pointer.modifiers.shift) {
            let held = at_angle(from, at, ANGLE_STEP);
            let rail = Some(Rail(from, crate::geometry::unit(held - from)));
            let on_edge = attracts
                .then(|| {
                    self.edge_along(from, held).or_else(|| {
                        self.rail_crossing(held, rail).filter(|snap| {
                            at_angle(from, snap.at, ANGLE_STEP).distance(snap.at) <= self.document.settings().tolerance
                        })
                    })
                })
                .flatten();
            return on_edge.unwrap_or(Snap { at: held, kind: SnapKind::Angle });
        }
        if !attracts {
            return Snap::free(at);
        }
        let aligned = from.filter(|_| snaps.angles).and_then(|from| {
            let held = at_angle(from, at, ATTRACTING_ANGLE_STEP);
            // Near its start every direction is close to some angle, so the pull weakens there.
            (held.distance(at) <= (self.pick_radius() / 2.0).min(from.distance(at) / 30.0)).then_some((from, held))
        });
        (self.snap_to_point(at))
            .or_else(|| self.special_point(at, from))
            .or_else(|| {
                self.rail_crossing(at, aligned.map(|(from, held)| Rail(from, crate::geometry::unit(held - from))))
            })
            .or_else(|| self.grid_point(at).filter(|snap| snap.at.distance(at) <= self.pick_radius()))
            .or_else(|| aligned.and_then(|(from, held)| self.edge_along(from, held)))
            .or_else(|| self.snap_to_edge(at))
            .or_else(|| self.snap_to_rail(at))
            .or_else(|| self.grid_point(at))
            .or(aligned.map(|(_, at)| Snap { at, kind: SnapKind::Angle }))
            .unwrap_or(Snap::free(at))
    }

    /// As [`Editor::snap`], but only to what is drawn, to guides and to the symmetry, as suits the ends
    /// of a freehand stroke.
    pub fn snap_to_drawing(&self, pointer: Pointer) -> Snap {
        let attracts = self.preferences.snaps.enabled && !pointer.modifiers.command;
        let center = self.symmetry.center;
        let on_center = self.symmetry.is_on() && center.distance(pointer.at) <= self.pick_radius();
        let center = on_center.then_some(Snap { at: center, kind: SnapKind::Center });
        let found = attracts.then(|| {
            self.snap_to_point(pointer.at)
                .or(center)
                .or_else(|| self.rail_crossing(pointer.at, None))
                .or_else(|| self.snap_to_edge(pointer.at))
                .or_else(|| self.snap_to_rail(pointer.at))
        });
        found.flatten().unwrap_or(Snap::free(pointer.at))
    }

    /// As [`Editor::snap`], but never to what is carried, nor to the current layer's links that
    /// `is_moved` names. `from` counts only with Shift.
    pub fn snap_apart(&self, pointer: Pointer, from: Option<Point>, is_moved: impl Fn(LinkId) -> bool) -> Snap {
        let from = from.filter(|_| pointer.modifiers.shift);
        let (snap, radius) = (self.snap(pointer, from), self.document.settings().tolerance);
        let mut moved = Vec::new();
        for (index, layer) in self.document.layers().iter().enumerate().filter(|(_, layer)| layer.header.visible) {
            let map = &*layer.map;
            let near = map.links_in(Rect::from_center_size(snap.at, (2.0 * radius, 2.0 * radius)));
            for link in near.filter(|link| map.segment(link.forward()).nearest(snap.at).1 <= radius) {
                let is_carried = self.carried().is_some_and(|drag| drag.holds(index, map, link));
                moved.push(is_carried || (index == self.document.current() && is_moved(link)));
            }
        }
        let is_own = !moved.is_empty() && !moved.contains(&false);
        if is_own && !matches!(snap.kind, SnapKind::Angle | SnapKind::Grid | SnapKind::Vertex | SnapKind::Corner) {
            self.snap(Pointer { modifiers: pointer.modifiers | egui::Modifiers::COMMAND, ..pointer }, from)
        } else {
            snap
        }
    }

    /// The maps that attract: those of the visible layers, the current one first.
    fn snap_maps(&self) -> impl Iterator<Item = &PlanarMap> {
        let current = self.document.layer();
        let others = self.document.layers().iter().rev().filter(move |layer| layer.id() != current.id());
        [current].into_iter().chain(others).filter(|layer| layer.header.visible).map(|layer| &*layer.map)
    }

    fn snap_to_point(&self, at: Point) -> Option<Snap> {
        self.snap_maps().filter(|_| self.preferences.snaps.points).find_map(|map| {
            let node = map.nearest_node(at, self.pick_radius())?;
            Some(Snap {
                at: map.position(node),
                kind: if map.is_vertex(node) { SnapKind::Vertex } else { SnapKind::Corner },
            })
        })
    }

    fn snap_to_edge(&self, at: Point) -> Option<Snap> {
        let mut maps = self.snap_maps().filter(|_| self.preferences.snaps.edges);
        maps.find_map(|map| map.nearest_link(at, self.pick_radius())).map(|(_, at)| Snap { at, kind: SnapKind::Edge })
    }

    /// Where the line from `from` through `near` meets an edge, close to `near`.
    pub(super) fn edge_along(&self, from: Point, near: Point) -> Option<Snap> {
        let reach = crate::geometry::unit(near - from) * self.pick_radius();
        let (a, b) = (near - reach, near + reach);
        let maps = self.snap_maps().filter(|_| self.preferences.snaps.edges && a != b);
        let crossings = maps.flat_map(|map| map.links_crossing(a, b)).map(|(_, t)| t);
        // An edge that runs along the line meets it at both ends of the stretch, which are no places.
        let crossings = crossings.filter(|t| (0.001..0.999).contains(t));
        let t = crossings.min_by(|s, t| (s - 0.5).abs().total_cmp(&(t - 0.5).abs()))?;
        Some(Snap { at: a.lerp(b, t), kind: SnapKind::Edge })
    }

    fn grid_point(&self, at: Point) -> Option<Snap> {
        let step = self.grid_step().filter(|_| self.preferences.snaps.grid)?;
        Some(Snap { at: ((at.to_vec2() / step).round() * step).to_point(), kind: SnapKind::Grid })
    }

    /// The distance between the grid's lines if it shows. It widens where they would crowd together.
    pub fn grid_step(&self) -> Option<f64> {
        let wider = std::iter::successors(Some(self.preferences.grid_step), |step| Some(step * 5.0));
        wider.take(if self.preferences.grid { 64 } else { 0 }).find(|&step| step >= self.view.millimetres(6.0))
    }

    /// The nearest midpoint, centre, tangent point or foot of a perpendicular within reach.
    fn special_point(&self, at: Point, from: Option<Point>) -> Option<Snap> {
        let (snaps, radius) = (self.preferences.snaps, self.pick_radius());
        let around = Rect::from_center_size(at, (2.0 * radius, 2.0 * radius));
        let mut found = Vec::new();
        for map in self.snap_maps() {
            for link in map.links_in(around).take(MOST_LINKS) {
                let segment = map.segment(link.forward());
                if snaps.midpoints {
                    found.extend(midpoints(map, link, &segment).map(|at| Snap { at, kind: SnapKind::Midpoint }));
                }
                if let Some(from) = from.filter(|_| snaps.tangents) {
                    found.extend(contacts(&segment, from, at, radius));
                }
            }
            for link in map.links_in(self.view.visible()).take(if snaps.centers { MOST_LINKS_FOR_CENTERS } else { 0 }) {
                if let Segment::Arc(arc) = map.segment(link.forward()) {
                    found.push(Snap { at: arc.center, kind: SnapKind::Center });
                }
            }
        }
        if snaps.centers {
            let centers = [
                self.document.settings().page.map(|page| page.center()),
                self.symmetry.is_on().then_some(self.symmetry.center),
            ];
            found.extend(centers.into_iter().flatten().map(|at| Snap { at, kind: SnapKind::Center }));
        }
        found.retain(|snap| snap.at.distance(at) <= radius);
        found.into_iter().min_by(|a, b| a.at.distance(at).total_cmp(&b.at.distance(at)))
    }
}

/// `to`, moved onto the nearest ray from `from` whose angle is a multiple of `step`.
pub fn at_angle(from: Point, to: Point, step: f64) -> Point {
    let direction = direction(((to - from).atan2() / step).round() * step);
    from + direction * (to - from).dot(direction)
}

/// The unit vector at an angle, exactly level or upright at the quarter turns.
pub fn direction(angle: f64) -> Vec2 {
    let exact = |part: f64| if part.abs() < 1e-14 { 0.0 } else { part };
    Vec2::new(exact(angle.cos()), exact(angle.sin()))
}

/// The middle of a straight or circular link, and that of the line that it was drawn as part of.
fn midpoints(map: &PlanarMap, link: LinkId, segment: &Segment) -> impl Iterator<Item = Point> {
    let drawn = map.spans(link).filter(|span| span.t0.min(span.t1) < 0.5 && 0.5 < span.t0.max(span.t1));
    let whole = drawn.map(|span| &map.curve(span.curve).segments[span.segment as usize]).filter(|s| s.is_line());
    let own = (!matches!(segment, Segment::Bezier(_))).then(|| segment.eval(0.5));
    whole.map(|line| line.eval(0.5)).chain(own)
}

/// Where, within `radius` of `near`, a line from `from` touches a segment or meets it squarely.
fn contacts(segment: &Segment, from: Point, near: Point, radius: f64) -> impl Iterator<Item = Snap> {
    let (middle, _) = segment.nearest(near);
    let reach = radius / segment.derivative(middle).length().max(radius);
    let (t0, t1) = ((middle - reach).max(0.0), (middle + reach).min(1.0));
    let kinds = [SnapKind::Perpendicular, SnapKind::Tangent].into_iter().take(if segment.is_line() { 1 } else { 2 });
    kinds.filter_map(move |kind| {
        let miss = |t: f64| {
            let (ray, along) = (segment.eval(t) - from, segment.tangent(t));
            if kind == SnapKind::Tangent { ray.cross(along) } else { ray.dot(along) }
        };
        let (m0, m1) = (miss(t0), miss(t1));
        // From a circle's centre every point is square on, and only rounding changes the sign.
        let crosses = m0 * m1 < 0.0 && (m0 - m1).abs() > 1e-6 * radius;
        let at = crosses.then(|| segment.eval(bracketed_root(miss, (t0, m0), (t1, m1))))?;
        (at.distance(from) > radius).then_some(Snap { at, kind })
    })
}
