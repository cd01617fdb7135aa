//! What the canvas shows besides the drawing: the page, the grid, and edges that have no ink.

use egui::{Color32, Painter, Shadow, Stroke, Visuals};

use crate::app::editor::{Editor, ToolId};
use crate::app::widgets::{Annotator, theme};
use crate::document::LengthUnit;
use crate::geometry::{Point, Rect};

const MOST_BARE_EDGES: usize = 4000;

/// A drawing with no page lies on endless paper.
pub fn paint_page(painter: &Painter, editor: &Editor, page: Option<Rect>, visuals: &Visuals) {
    let canvas = editor.view.canvas();
    let Some(page) = page else {
        return paint_paper(painter, editor, canvas);
    };
    painter.rect_filled(canvas, 0, theme::desk(visuals));
    let page = editor.view.screen_rect(page).intersect(canvas.expand(40.0));
    if page.is_positive() {
        painter.add(
            Shadow { offset: [0, 2], blur: 12, spread: 0, color: Color32::from_black_alpha(50) }.as_shape(page, 0),
        );
        paint_paper(painter, editor, page);
    }
}

fn paint_paper(painter: &Painter, editor: &Editor, area: egui::Rect) {
    /// The side of a square of the checkerboard, in points.
    const SQUARE: f32 = 10.0;
    if !editor.preferences.checkerboard {
        painter.rect_filled(area, 0, theme::PAPER);
        return;
    }
    let id = egui::Id::unique("checkerboard");
    let texture = editor.ctx.data(|data| data.get_temp::<egui::TextureHandle>(id)).unwrap_or_else(|| {
        let (light, dark) = (Color32::from_gray(244), Color32::from_gray(212));
        let squares = egui::ColorImage::new([2, 2], vec![light, dark, dark, light]);
        let texture = editor.ctx.load_texture("checkerboard", squares, egui::TextureOptions::NEAREST_REPEAT);
        editor.ctx.data_mut(|data| data.insert_temp(id, texture.clone()));
        texture
    });
    painter.image(texture.id(), area, area / (2.0 * SQUARE), Color32::WHITE);
}

pub fn paint_grid(painter: &Painter, editor: &Editor) {
    let Some(step) = editor.grid_step() else { return };
    let (view, visible) = (editor.view, editor.view.visible());
    let bold_every = if editor.unit().kind == LengthUnit::Inches { 4 } else { 10 };
    let stroke = |index: i64| {
        let alpha = if index % bold_every == 0 { 70 } else { 30 };
        Stroke::new(1.0 / painter.pixels_per_point(), Color32::from_rgba_unmultiplied(40, 90, 170, alpha))
    };
    for (index, x) in multiples(step, visible.x0, visible.x1) {
        painter.vline(view.screen(Point::new(x, visible.y0)).x, view.canvas().y_range(), stroke(index));
    }
    for (index, y) in multiples(step, visible.y0, visible.y1) {
        painter.hline(view.canvas().x_range(), view.screen(Point::new(visible.x0, y)).y, stroke(index));
    }
}

/// Shows the current layer's edges that have no ink, unless the view holds too many to tell apart.
pub fn paint_bare_edges(annotator: &Annotator<'_>, editor: &Editor) {
    let (map, all) = (editor.map(), editor.preferences.bare_edges || editor.tool == ToolId::Eraser);
    let links: Vec<_> = map.links_in(annotator.view.visible()).take(MOST_BARE_EDGES).collect();
    if links.len() == MOST_BARE_EDGES || !editor.document.layer().header.visible {
        return;
    }
    for half in links.into_iter().filter(|&link| map.ink(link).is_none()).map(|link| link.forward()) {
        if all || map.faces_at(half.link()).iter().all(|&face| map.color(face).is_none()) {
            annotator.path(&map.segment(half).into(), (1.0, theme::ACCENT.gamma_multiply(0.6)));
        }
    }
}

/// The multiples of `step` from `low` to `high`, each with its factor.
pub fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = (i64, f64)> {
    ((low / step).ceil() as i64..=(high / step).floor() as i64).map(move |index| (index, index as f64 * step))
}
