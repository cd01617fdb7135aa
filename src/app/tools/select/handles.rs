//! The box round the selection, and what dragging each of its handles does.

use egui::{CursorIcon, Modifiers};

use crate::app::editor::snap::ANGLE_STEP;
use crate::app::editor::transforms::{rotation, scaling};
use crate::app::widgets::{Annotator, View, theme};
use crate::geometry::{Affine, Path, Point, Rect, Vec2};

/// How far the handles stand off the selection, in points, so that they hide none of it.
const PADDING: f64 = 9.0;
/// How far the knob for turning stands above the box, in points.
const STALK: f64 = 20.0;
/// How near the pointer must come to a handle, in points.
const REACH: f64 = 6.0;
/// A drag never scales by less than this, since a flat shape cannot be scaled back.
const SMALLEST_FACTOR: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handle {
    /// Each part is -1, 0 or 1: the side of the box on that axis.
    Scale(Vec2),
    Rotate,
}

impl Handle {
    /// A box has no handles across a side that is too thin to see.
    fn all(bounds: Rect, view: &View) -> impl Iterator<Item = Self> {
        let sides = |size: f64| if size > view.millimetres(0.5) { &[-1.0, 0.0, 1.0][..] } else { &[0.0] };
        let (across, up) = (sides(bounds.width()), sides(bounds.height()));
        let all = across.iter().flat_map(move |&x| up.iter().map(move |&y| Vec2::new(x, y)));
        all.filter(|&side| side != Vec2::ZERO).map(Self::Scale).chain([Self::Rotate])
    }

    pub fn at(bounds: Rect, view: &View, point: Point) -> Option<Self> {
        Self::all(bounds, view).find(|handle| handle.position(bounds, view).distance(point) <= view.millimetres(REACH))
    }

    pub fn position(self, bounds: Rect, view: &View) -> Point {
        let padding = view.millimetres(PADDING);
        match self {
            Self::Scale(side) => on_box(bounds, side) + side * padding,
            Self::Rotate => Point::new(bounds.center().x, bounds.y1 + padding + view.millimetres(STALK)),
        }
    }

    /// The point of the selection that follows the pointer.
    pub fn grip(self, bounds: Rect, pressed: Point) -> Point {
        if let Self::Scale(side) = self { on_box(bounds, side) } else { pressed }
    }

    pub fn cursor(self) -> CursorIcon {
        match self {
            Self::Rotate => CursorIcon::Grab,
            Self::Scale(Vec2 { x: 0.0, .. }) => CursorIcon::ResizeVertical,
            Self::Scale(Vec2 { y: 0.0, .. }) => CursorIcon::ResizeHorizontal,
            Self::Scale(side) if side.x == side.y => CursorIcon::ResizeNeSw,
            Self::Scale(_) => CursorIcon::ResizeNwSe,
        }
    }

    /// The transform that takes the grip from `from` to `to`, and a few words on it. A turn goes round `pivot`.
    pub fn transform(
        self,
        bounds: Rect,
        pivot: Point,
        from: Point,
        to: Point,
        modifiers: Modifiers,
    ) -> (Affine, String) {
        let Self::Scale(side) = self else {
            let (from, to) = (from - pivot, to - pivot);
            let angle = from.cross(to).atan2(from.dot(to));
            let angle = if modifiers.shift { (angle / ANGLE_STEP).round() * ANGLE_STEP } else { angle };
            return (rotation(pivot, angle), format!("{:.1}°", angle.to_degrees()));
        };
        let anchor = if modifiers.alt { bounds.center() } else { on_box(bounds, -side) };
        let (from, to) = (from - anchor, to - anchor);
        let is_corner = side.x != 0.0 && side.y != 0.0;
        let along = to.dot(from) / from.hypot2();
        let factors = match side {
            _ if is_corner && modifiers.shift => [to.x / from.x, to.y / from.y],
            _ if is_corner => [along, along],
            Vec2 { x: 0.0, .. } => [if modifiers.shift { along.abs() } else { 1.0 }, along],
            _ => [along, if modifiers.shift { along.abs() } else { 1.0 }],
        };
        let [x, y] = factors.map(|factor| factor.abs().max(SMALLEST_FACTOR).copysign(factor));
        (scaling(anchor, x, y), format!("{:.0}% × {:.0}%", 100.0 * x, 100.0 * y))
    }
}

fn on_box(bounds: Rect, side: Vec2) -> Point {
    bounds.center() + Vec2::new(side.x * bounds.width(), side.y * bounds.height()) / 2.0
}

pub fn show(annotator: &Annotator<'_>, bounds: Rect) {
    let (view, line) = (&annotator.view, (1.0, theme::ACCENT));
    let frame = bounds.inflate(view.millimetres(PADDING), view.millimetres(PADDING));
    annotator.path(&Path::rectangle(frame), line);
    annotator.line(on_box(frame, Vec2::new(0.0, 1.0)), Handle::Rotate.position(bounds, view), line);
    for handle in Handle::all(bounds, view) {
        match handle {
            Handle::Scale(_) => annotator.handle(handle.position(bounds, view), false),
            Handle::Rotate => annotator.dot(handle.position(bounds, view), theme::ACCENT),
        }
    }
}
