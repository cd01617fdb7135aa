//! Draws one pane of the comparison.

use egui::{Align2, Color32, FontId, Mesh};

use super::study::Answer;
use crate::app::widgets::{Annotator, theme};
use crate::geometry::{Path, Segment, boxes_meet};
use crate::region::Region;
use crate::stroke::nodes;

const OUTLINE_FILL: Color32 = Color32::from_rgb(0xc4, 0xdb, 0xfb);
const OUTLINE_EDGE: Color32 = Color32::from_rgb(0x1b, 0x55, 0xb0);
const REFERENCE_EDGE: Color32 = Color32::from_rgb(0x14, 0x74, 0x58);
const CENTER_LINE: Color32 = Color32::from_rgb(0x30, 0x34, 0x3c);

/// More pieces or vertices than this in sight are a blur, and are left out.
const MOST_IN_SIGHT: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Outline,
    Reference,
    Overlay,
}

#[derive(Clone, Copy, Debug)]
pub struct Shown {
    pub overlay: bool,
    fill: bool,
    vertices: bool,
    center_line: bool,
    raw: bool,
    trapezoids: bool,
    triangles: bool,
}

impl Default for Shown {
    fn default() -> Self {
        Self {
            overlay: false,
            fill: true,
            vertices: true,
            center_line: true,
            raw: false,
            trapezoids: false,
            triangles: true,
        }
    }
}

impl Shown {
    pub fn toggles(&mut self) -> [(&'static str, &mut bool); 6] {
        [
            ("Filled", &mut self.fill),
            ("Raw outline", &mut self.raw),
            ("Vertices", &mut self.vertices),
            ("Trapezoids", &mut self.trapezoids),
            ("Centre line", &mut self.center_line),
            ("Triangles", &mut self.triangles),
        ]
    }
}

pub fn answer(annotator: &Annotator<'_>, pane: Pane, shown: Shown, answer: &Answer) {
    let comparison = &answer.comparison;
    let [both, only_outline, only_reference] =
        comparison.overlay().map(|(_, region, color)| (region, theme::color32(color)));
    let fill = |(region, color): (&Region, Color32)| annotator.fill(region.rings(), color);
    let pieces = in_sight(annotator, &comparison.pieces);
    match pane {
        _ if !shown.fill => {}
        Pane::Outline => [(&comparison.outline, OUTLINE_FILL), only_outline].into_iter().for_each(fill),
        Pane::Reference if shown.triangles && !pieces.is_empty() => {
            // Each piece is a tint, so that overdraw shows darker.
            annotator.painter.add(convex_mesh(annotator, &pieces, theme::GOOD.gamma_multiply(0.26)));
            fill(only_reference);
        }
        Pane::Reference => {
            [(&comparison.reference, theme::GOOD.gamma_multiply(0.26)), only_reference].into_iter().for_each(fill)
        }
        Pane::Overlay => [both, only_outline, only_reference].into_iter().for_each(fill),
    }
    if pane != Pane::Outline {
        if shown.triangles && pane == Pane::Reference {
            trace(annotator, pieces, (0.6, REFERENCE_EDGE.gamma_multiply(0.45)));
        }
        trace(annotator, comparison.reference.rings(), (1.2, REFERENCE_EDGE));
    }
    if pane != Pane::Reference {
        if shown.trapezoids {
            trace(annotator, in_sight(annotator, &answer.trapezoids), (0.6, OUTLINE_EDGE.gamma_multiply(0.5)));
        }
        let rings: Vec<&Path> =
            if shown.raw { answer.raw.iter().collect() } else { comparison.outline.rings().collect() };
        trace(annotator, rings.iter().copied(), (1.4, OUTLINE_EDGE));
        let corners = rings.iter().flat_map(|ring| &ring.segments).map(Segment::start).filter(|_| shown.vertices);
        for corner in corners.filter(|&p| annotator.view.visible().contains(p)).take(MOST_IN_SIGHT) {
            annotator.painter.circle_filled(annotator.view.screen(corner), 2.4, OUTLINE_EDGE);
        }
    }
}

pub fn paths(annotator: &Annotator<'_>, shown: Shown, paths: &[Path]) {
    if shown.center_line {
        trace(annotator, paths, (1.0, CENTER_LINE));
    }
    if shown.vertices {
        let vertices = paths.iter().flat_map(nodes::all).filter(|&p| annotator.view.visible().contains(p));
        vertices.take(MOST_IN_SIGHT).for_each(|vertex| annotator.handle(vertex, false));
    }
}

/// The pane's name, and the colours of the differences that it shows.
pub fn legend(annotator: &Annotator<'_>, pane: Pane, from_a_file: bool, answer: &Answer) {
    let comparison = &answer.comparison;
    let [both, only_outline, only_reference] =
        comparison.overlay().map(|(name, _, color)| (name, theme::color32(color)));
    let mut keys = match pane {
        Pane::Outline => {
            vec![(if from_a_file { "The file's outline" } else { "mapsketch" }, OUTLINE_EDGE), only_outline]
        }
        Pane::Reference => vec![(comparison.against.name(), REFERENCE_EDGE), only_reference],
        Pane::Overlay => vec![both, only_outline, only_reference],
    };
    if pane != Pane::Overlay && comparison.faults.is_empty() {
        keys.pop();
    }
    let mut at = annotator.view.canvas().min + egui::vec2(12.0, 18.0);
    for (name, color) in keys {
        let text = annotator.painter.layout_no_wrap(name.to_owned(), FontId::proportional(13.5), CENTER_LINE);
        let place = Align2::LEFT_CENTER.anchor_size(at + egui::vec2(16.0, 0.0), text.size());
        annotator.painter.rect_filled(place.with_min_x(at.x).expand(4.0), 4, theme::PAPER.gamma_multiply(0.85));
        annotator.painter.rect_filled(Align2::LEFT_CENTER.anchor_size(at, egui::Vec2::splat(10.0)), 2, color);
        annotator.painter.galley(place.min, text, CENTER_LINE);
        at.x = place.max.x + 16.0;
    }
}

/// The pieces that can be seen; none if there are too many to tell apart.
fn in_sight<'a>(annotator: &Annotator<'_>, pieces: &'a [Path]) -> Vec<&'a Path> {
    let visible = annotator.view.visible();
    let seen = pieces.iter().filter(|piece| piece.bounds().is_some_and(|bounds| boxes_meet(bounds, visible)));
    Some(seen.take(MOST_IN_SIGHT).collect::<Vec<_>>()).filter(|seen| seen.len() < MOST_IN_SIGHT).unwrap_or_default()
}

/// Segment by segment, since egui's own joins would draw spikes at sharp corners.
fn trace<'a>(annotator: &Annotator<'_>, paths: impl IntoIterator<Item = &'a Path>, stroke: (f32, Color32)) {
    let visible = annotator.view.visible();
    for segment in paths.into_iter().flat_map(|path| &path.segments).filter(|s| boxes_meet(s.hull(), visible)) {
        annotator.path(&segment.clone().into(), stroke);
    }
}

fn convex_mesh(annotator: &Annotator<'_>, pieces: &[&Path], color: Color32) -> Mesh {
    let mut mesh = Mesh::default();
    for piece in pieces {
        let (first, points) = (mesh.vertices.len() as u32, piece.flatten(annotator.view.millimetres(0.1)));
        points[1..].iter().for_each(|&p| mesh.colored_vertex(annotator.view.screen(p), color));
        (first + 2..mesh.vertices.len() as u32).for_each(|last| mesh.add_triangle(first, last - 1, last));
    }
    mesh
}
