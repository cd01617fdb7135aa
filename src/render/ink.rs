//! The ink in one tile.

use super::TOLERANCE;
use super::clip::{along_rim, trace};
use super::mesh::{Mesh, rings_within};
use super::tile::{COVERED, Tile};
use crate::geometry::{Path, Point, Rect, Segment, boxes_meet, unit};
use crate::picture::InkRun;
use crate::picture::{Color, Pen};
use crate::stroke;

/// Ink narrower than a pixel is drawn a pixel wide and paler, but no paler than this.
const FAINTEST: f64 = 0.4;
/// Dashes that repeat within this many pixels are drawn as a paler solid line.
const SHORTEST_PATTERN: f64 = 2.0;

pub fn add_ink(mesh: &mut Mesh, tile: Tile, run: &InkRun) {
    let (pen, color) = (&run.ink.pen, run.ink.color);
    let shows_dashes = dash_count(run, tile) > 0;
    if shows_dashes && add_stroke(mesh, tile, std::slice::from_ref(&run.path), pen, color) {
        return;
    }
    // Also for dashes past the limit, which are better seen as a line than not at all.
    let solid = Pen { dashes: Vec::new(), ..*pen };
    let near = tile.covered().inflate(pen.reach(), pen.reach());
    add_stroke(mesh, tile, &stretches_near(&run.path, near), &solid, color.faded(inked_share(pen)));
}

/// About how many dashes are worked out to draw a run in a tile.
pub fn dash_count(run: &InkRun, tile: Tile) -> usize {
    let pattern: f64 = run.ink.pen.dashes.iter().sum();
    if pattern < SHORTEST_PATTERN * tile.pixel() { 0 } else { (run.path.length() / pattern + 1.0) as usize }
}

/// The part of a line's length that its dashes cover.
fn inked_share(pen: &Pen) -> f64 {
    let pattern: f64 = pen.dashes.iter().sum();
    match pen.dashes.len() {
        _ if pattern == 0.0 => 1.0,
        count if count % 2 == 1 => 0.5,
        _ => (pen.dashes.iter().step_by(2).sum::<f64>() / pattern).max(FAINTEST),
    }
}

/// Returns whether the stroke was within the limits.
fn add_stroke(mesh: &mut Mesh, tile: Tile, paths: &[Path], pen: &Pen, color: Color) -> bool {
    let width = pen.width / tile.pixel();
    if width > 1.0 {
        let Ok(outline) = stroke::raw_outline(paths, pen, TOLERANCE * tile.pixel()) else { return false };
        mesh.fill(&rings_within(&outline, tile.tile_from_doc(), COVERED), color);
        return true;
    }
    let color = color.faded(width.max(FAINTEST));
    for path in paths {
        if pen.dashes.is_empty() {
            add_hairline(mesh, tile, path, color);
        } else {
            let Ok(dashes) = stroke::dashed(path, pen) else { return false };
            dashes.iter().for_each(|dash| add_hairline(mesh, tile, dash, color));
        }
    }
    true
}

/// A strip one pixel wide along each chord: at that width no join or cap can be seen.
fn add_hairline(mesh: &mut Mesh, tile: Tile, path: &Path, color: Color) {
    let points = trace(path, tile.tile_from_doc(), COVERED);
    for chord in points.windows(2).filter(|chord| !along_rim(chord, COVERED)) {
        let [a, b] = [chord[0], chord[1]].map(|[x, y]| Point::new(x.into(), y.into()));
        let side = unit(b - a).turn_90() / 2.0;
        let corners = [a - side, b - side, b + side, a + side].map(|p| [p.x as f32, p.y as f32]);
        mesh.add(&corners, &[0, 1, 2, 0, 2, 3], color);
    }
}

/// The stretches of a path that may enter `area`. Their new ends lie outside it.
fn stretches_near(path: &Path, area: Rect) -> Vec<Path> {
    let mut pieces = Vec::new();
    path.segments.iter().for_each(|segment| sift(segment.clone(), area, &mut pieces));
    let Some(first_gap) = pieces.iter().position(Option::is_none) else { return vec![path.clone()] };
    if path.closed {
        pieces.rotate_left(first_gap);
    }
    let stretch = |pieces: &mut [Option<Segment>]| pieces.iter_mut().filter_map(Option::take).collect();
    let stretches = pieces.split_mut(Option::is_none).filter(|pieces| !pieces.is_empty());
    stretches.map(|pieces| Path { segments: stretch(pieces), closed: false }).collect()
}

/// Adds the pieces of a segment in order, with `None` for those that miss `area`.
fn sift(segment: Segment, area: Rect, pieces: &mut Vec<Option<Segment>>) {
    let hull = segment.hull();
    if !boxes_meet(hull, area) {
        pieces.push(None);
    } else if matches!(segment, Segment::Bezier(_)) && hull.size().max_side() > 8.0 * area.width() {
        segment.divided(2).into_iter().for_each(|half| sift(half, area, pieces));
    } else {
        pieces.push(Some(segment));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::{Command, Document};
    use crate::picture::Ink;

    #[test]
    fn the_count_of_dashes_saturates() {
        let ink = Ink { pen: Pen { dashes: vec![0.5, 0.5], ..Pen::default() }, ..Ink::default() };
        let mut document = Document::default();
        let line = |length: f64| Path::polyline(&[Point::ZERO, Point::new(length, 0.0)]);
        document.apply(Command::Draw { paths: vec![line(10.5)], ink: Some(ink) }).unwrap();
        let (mut run, tile) = (document.layer().map.ink_runs().remove(0), Tile::covering(Rect::ZERO, 64.0)[0]);
        assert_eq!(dash_count(&run, tile), 11);
        run.path = line(1e20);
        assert_eq!(dash_count(&run, tile), usize::MAX);
    }
}
