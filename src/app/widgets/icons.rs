//! Line icons, as SVG path data on a square of 24 with y down.

use egui::{Color32, Painter, Rect, Shape, Stroke};

use crate::geometry::{Point, parse_path_data};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Icon(pub &'static str);

pub const SELECT: Icon = Icon("M6 3 L19 13 L12.5 14 L9 20.5 Z");
pub const NODES: Icon =
    Icon("M4 20 C4 13 6 8 9.5 7 M14.5 7 C18 8 20 13 20 20 M9.5 4.5 h5 v5 h-5 Z M2 7 h7.5 M14.5 7 H22");
pub const PENCIL: Icon = Icon("M4 20 L5 15 L16 4 L20 8 L9 19 Z M13.5 6.5 L17.5 10.5 M5 15 L9 19");
pub const PEN: Icon = Icon("M12 2.5 L18 13 L15 17.5 H9 L6 13 Z M12 3 V11 M12 11 a1.4 1.4 0 1 0 .01 0 M9 21 H15");
pub const LINE: Icon = Icon("M6.5 17.5 L17.5 6.5 M3 17.5 h3.5 v3.5 h-3.5 Z M17.5 3 h3.5 v3.5 h-3.5 Z");
pub const RECTANGLE: Icon = Icon("M3.5 5.5 H20.5 V18.5 H3.5 Z");
pub const ELLIPSE: Icon = Icon("M3.5 12 a8.5 8.5 0 0 0 17 0 a8.5 8.5 0 0 0 -17 0 Z");
pub const ARC: Icon = Icon("M3.7 15 a8.4 9.5 0 0 1 16.6 0 M2 15 h3.5 v3.5 h-3.5 Z M18.5 15 h3.5 v3.5 h-3.5 Z");
pub const TEXT: Icon = Icon("M5 8 V4.5 H19 V8 M12 4.5 V20 M8.5 20 H15.5");
pub const ERASER: Icon = Icon("M3 15 L14 4 L21 11 L12 20 H8 Z M8 10 L15 17 M12 20 H21");
pub const FILL: Icon = Icon(
    "M10 4.5 L17.5 12 L10 19.5 L2.5 12 Z M10 4.5 L7.5 2 M3 12 H17 M20 15 C17 19.5 18.5 21 20 21 C21.5 21 23 19.5 20 15",
);
pub const EYEDROPPER: Icon =
    Icon("M13 7.5 L4.5 16 L3.5 20.5 L8 19.5 L16.5 11 M11 5.5 L18.5 13 M13.5 8 L17 4 a2.2 2.2 0 0 1 3 3 L16 10.5");
pub const STAR: Icon = Icon("M12 3 L14.8 8.8 L21 9.6 L16.5 14 L17.6 20.3 L12 17.3 L6.4 20.3 L7.5 14 L3 9.6 L9.2 8.8 Z");
pub const GRADIENT: Icon = Icon("M3.5 4.5 H20.5 V19.5 H3.5 Z M5.2 5 V19 M7.2 5 V19 M10 5 V19 M14.2 5 V19");
/// A sheet, and the round piece that has been lifted out of it.
pub const COOKIE: Icon = Icon("M3 8 H9 a7 7 0 0 0 7 7 V21 H3 Z M12.5 7 a4.5 4.5 0 0 0 9 0 a4.5 4.5 0 0 0 -9 0 Z");

pub const BUILDER: Icon =
    Icon("M12 6.6 a6.2 6.2 0 1 0 0 10.8 a6.2 6.2 0 1 0 0 -10.8 Z M7.5 12 H16.5 M14 9.5 L16.5 12 L14 14.5");
pub const WEAVE: Icon = Icon(
    "M8.5 3 V12.5 M8.5 18.5 V21 M15.5 3 V5.5 M15.5 11.5 V21 M3 8.5 H5.5 M11.5 8.5 H21 M3 15.5 H12.5 M18.5 15.5 H21",
);

pub const UNDO: Icon = Icon("M9 4.5 L4 9.5 L9 14.5 M4 9.5 H15 a5 5 0 0 1 0 10 H11");
pub const REDO: Icon = Icon("M15 4.5 L20 9.5 L15 14.5 M20 9.5 H9 a5 5 0 0 0 0 10 H13");
pub const MAGNET: Icon =
    Icon("M5 4 V13 a7 7 0 0 0 14 0 V4 H14.5 V13 a2.5 2.5 0 0 1 -5 0 V4 Z M5 8.5 H9.5 M14.5 8.5 H19");
pub const GRID: Icon = Icon("M3 8.5 H21 M3 15.5 H21 M8.5 3 V21 M15.5 3 V21");
pub const FIT: Icon = Icon("M4 9 V4 H9 M15 4 H20 V9 M20 15 V20 H15 M9 20 H4 V15");
pub const CHECK: Icon = Icon("M4 13 L9.5 18.5 L20 6.5");
pub const WARNING: Icon = Icon("M12 3 L22 20.5 H2 Z M12 9 V14.5 M12 16.3 V18.2");
pub const CLOSE: Icon = Icon("M6 6 L18 18 M18 6 L6 18");
pub const PLUS: Icon = Icon("M12 5 V19 M5 12 H19");
pub const MINUS: Icon = Icon("M5 12 H19");
pub const UP: Icon = Icon("M12 20 V5 M6 11 L12 5 L18 11");
pub const DOWN: Icon = Icon("M12 4 V19 M6 13 L12 19 L18 13");
pub const TRASH: Icon = Icon("M4 6.5 H20 M9 6.5 V3.5 H15 V6.5 M6 6.5 L7 20.5 H17 L18 6.5 M10 10.5 V17 M14 10.5 V17");
pub const MIRROR_X: Icon = Icon("M12 3 V21 M8.5 7 V18 H2.5 Z M15.5 7 V18 H21.5 Z");
pub const MIRROR_Y: Icon = Icon("M3 12 H21 M7 8.5 H18 V2.5 Z M7 15.5 H18 V21.5 Z");
pub const DUPLICATE: Icon = Icon("M9 9 H20.5 V20.5 H9 Z M5.5 15 H3.5 V3.5 H15 V5.5");
pub const EYE: Icon = Icon("M2 12 Q12 -1 22 12 Q12 25 2 12 Z M9 12 a3 3 0 0 0 6 0 a3 3 0 0 0 -6 0 Z");
pub const EYE_SHUT: Icon = Icon("M3 9 Q12 20 21 9 M6 12 L3.5 15.5 M12 14.5 V19 M18 12 L20.5 15.5");
pub const LOCKED: Icon = Icon("M5 11 H19 V20.5 H5 Z M8 11 V7.5 a4 4 0 0 1 8 0 V11");
pub const UNLOCKED: Icon = Icon("M5 11 H19 V20.5 H5 Z M8 11 V7.5 a4 4 0 0 1 7.7 -1.5");
pub const FOLDER: Icon = Icon("M3 5 H9.5 L12 8 H21 V19.5 H3 Z");
pub const FILE: Icon = Icon("M5.5 3 H14 L19 8 V21 H5.5 Z M13.5 3.5 V8.5 H18.5");

impl Icon {
    /// Draws the icon as large as fits in the middle of `rect`.
    pub fn paint(self, painter: &Painter, rect: Rect, color: Color32) {
        let scale = rect.size().min_elem() / 24.0;
        let stroke = Stroke::new((1.6 * scale).max(1.2), color);
        let place = |p: Point| rect.center() + egui::vec2(p.x as f32 - 12.0, p.y as f32 - 12.0) * scale;
        for path in parse_path_data(self.0).expect("an icon is valid path data") {
            let mut points: Vec<_> = path.flatten(0.03).into_iter().map(place).collect();
            painter.add(if path.closed {
                points.pop();
                Shape::closed_line(points, stroke)
            } else {
                Shape::line(points, stroke)
            });
        }
    }
}
