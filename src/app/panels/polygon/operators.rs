//! The buttons that choose an operation.

use egui::{Align2, FontId, Rect, Role, Sense, Ui, WidgetInfo};

use crate::app::widgets::icons::Icon;
use crate::region::Operator;

struct Choice {
    operator: Operator,
    /// What people call it.
    name: &'static str,
    /// What it does, after the Polygon Package's term for it.
    help: &'static str,
    icon: Icon,
}

/// Row by row. In the icons, hatching marks what is kept wherever the outline alone would not tell.
const CHOICES: [Choice; 9] = [
    Choice {
        operator: Operator::Union,
        name: "Unite",
        help: "Union: what is in A or in B",
        icon: Icon("M3 3 H15 V9 H21 V21 H9 V15 H3 Z"),
    },
    Choice {
        operator: Operator::Difference,
        name: "Subtract",
        help: "Difference: what is in A and not in B",
        icon: Icon("M3 3 H15 V9 H9 V15 H3 Z M18 9 H21 V12 M21 18 V21 H18 M12 21 H9 V18"),
    },
    Choice {
        operator: Operator::Intersection,
        name: "Intersect",
        help: "Intersection: what is in both A and B",
        icon: Icon("M8 8 H16 V16 H8 Z M3 7 V3 H7 M12 3 H16 V5 M3 12 V16 H5 M19 8 H21 V12 M21 17 V21 H17 M12 21 H8 V19"),
    },
    Choice {
        operator: Operator::Xor,
        name: "Exclude",
        help: "Exclusive or (xor): what is in A or in B, but not in both",
        icon: Icon("M3 3 H15 V15 H3 Z M9 9 H21 V21 H9 Z M3 11 L11 3 M13 21 L21 13"),
    },
    Choice {
        operator: Operator::Inflate,
        name: "Grow",
        help: "Inflate: A, grown by a distance",
        icon: Icon(
            "M9 9 H15 V15 H9 Z M9 4.5 L12 2 L15 4.5 M19.5 9 L22 12 L19.5 15 M9 19.5 L12 22 L15 19.5 M4.5 9 L2 12 L4.5 15",
        ),
    },
    Choice {
        operator: Operator::Deflate,
        name: "Shrink",
        help: "Deflate: A, shrunk by a distance",
        icon: Icon(
            "M2.5 2.5 H21.5 V21.5 H2.5 Z M10 6.5 L12 8.5 L14 6.5 M17.5 10 L15.5 12 L17.5 14 M10 17.5 L12 15.5 L14 17.5 M6.5 10 L8.5 12 L6.5 14",
        ),
    },
    Choice {
        operator: Operator::SelfUnion,
        name: "Repair",
        help: "Self-union: one clean outline around all that A's curves go round counter-clockwise (wrap number 1 or more)",
        icon: Icon("M3 12 a9 9 0 0 0 18 0 a9 9 0 0 0 -18 0 Z M7.5 12.5 L11 16 L16.5 9"),
    },
    Choice {
        operator: Operator::Overlap,
        name: "Overlaps",
        help: "Overlap: what A's curves go round twice or more (wrap number 2 or more)",
        icon: Icon("M2 12 a7 7 0 0 0 14 0 a7 7 0 0 0 -14 0 Z M8 12 a7 7 0 0 0 14 0 a7 7 0 0 0 -14 0 Z M12 7 V17"),
    },
    Choice {
        operator: Operator::Underlap,
        name: "Inside out",
        help: "Underlap: what A's curves go round clockwise, such as a hole with nothing around it (wrap number below 0)",
        icon: Icon("M20 12 a8 8 0 1 1 -2.5 -5.8 M18 2 V6.7 H13.3 M8.5 12 H15.5"),
    },
];

const HEIGHT: f32 = 26.0;
const SPACING: f32 = 3.0;

/// Returns the operator that was clicked.
pub fn buttons(ui: &mut Ui, current: Operator) -> Option<Operator> {
    let mut clicked = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(SPACING);
        let size = egui::vec2((ui.available_width() - 2.0 * SPACING) / 3.0, HEIGHT);
        for row in CHOICES.chunks(3) {
            ui.horizontal(|ui| {
                for choice in row {
                    if button(ui, choice, size, choice.operator == current) {
                        clicked = Some(choice.operator);
                    }
                }
            });
        }
    });
    clicked
}

fn button(ui: &mut Ui, choice: &Choice, size: egui::Vec2, selected: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, ui.is_enabled(), selected, choice.name));
    let (look, painter) = (ui.style().interact_selectable(&response, selected), ui.painter());
    painter.rect_filled(rect, look.corner_radius, look.weak_bg_fill);
    let icon = Rect::from_center_size(rect.left_center() + egui::vec2(13.0, 0.0), egui::Vec2::splat(18.0));
    choice.icon.paint(painter, icon, look.text_color());
    let start = rect.left_center() + egui::vec2(26.0, 0.0);
    painter.text(start, Align2::LEFT_CENTER, choice.name, FontId::proportional(12.5), look.text_color());
    response.on_hover_text(choice.help).clicked()
}
