//! The ink in one tile.

use super::clip::{along_rim, chords_within, trace};
use super::tile::{COVERED, Tile};
use super::{Chord, Raster, TOLERANCE};
use crate::base::Result;
use crate::geometry::{Path, Point, Rect, Segment, boxes_meet, unit};
use crate::picture::{Color, InkRun, Pen};
use crate::stroke;

/// Ink narrower than a pixel is drawn a pixel wide and paler, but no paler than this.
const FAINTEST: f64 = 0.4;
/// Dashes that repeat within this many pixels are drawn as a paler solid line.
const SHORTEST_PATTERN: f64 = 2.0;

/// Draws runs, bottom first. Those of one opaque colour are covered together, which leaves no seam between them.
pub fn add_ink(raster: &mut Raster, tile: Tile, runs: &[InkRun]) -> Result<()> {
    let mut covers: Vec<(Color, Vec<Chord>)> = Vec::new();
    for run in runs {
        let (color, chords) = cover(tile, run)?;
        match covers.last_mut() {
            Some((last, together)) if *last == color && run.ink.color.is_opaque() => together.extend(chords),
            _ => covers.push((color, chords)),
        }
    }
    for (color, chords) in covers {
        raster.fill(&color.into(), &chords);
    }
    Ok(())
}

/// The colour that a run has in a tile, and chords round what it covers.
fn cover(tile: Tile, run: &InkRun) -> Result<(Color, Vec<Chord>)> {
    let pen = &run.ink.pen;
    let color = run.ink.color.faded((pen.width / tile.pixel()).clamp(FAINTEST, 1.0));
    if dash_count(run, tile) > 0
        && let Ok(chords) = outline(tile, std::slice::from_ref(&run.path), pen)
    {
        return Ok((color, chords));
    }
    // Also for dashes past the limit, which are better seen as a line than not at all.
    let solid = Pen { dashes: Vec::new(), ..*pen };
    let near = tile.covered().inflate(pen.reach(), pen.reach());
    Ok((color.faded(inked_share(pen)), outline(tile, &stretches_near(&run.path, near), &solid)?))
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

fn outline(tile: Tile, paths: &[Path], pen: &Pen) -> Result<Vec<Chord>> {
    if pen.width > tile.pixel() {
        let rings = stroke::raw_outline(paths, pen, TOLERANCE * tile.pixel())?;
        return Ok(chords_within(&rings, tile.tile_from_doc(), COVERED, TOLERANCE));
    }
    let mut chords = Vec::new();
    for path in paths {
        if pen.dashes.is_empty() {
            add_hairline(&mut chords, tile, path);
        } else {
            for dash in stroke::dashed(path, pen)? {
                add_hairline(&mut chords, tile, &dash);
            }
        }
    }
    Ok(chords)
}

/// A strip one pixel wide along each chord: at that width no join or cap can be seen.
fn add_hairline(chords: &mut Vec<Chord>, tile: Tile, path: &Path) {
    let points = trace(path, tile.tile_from_doc(), COVERED);
    for chord in points.windows(2).filter(|chord| !along_rim(chord, COVERED)) {
        let [a, b] = [chord[0], chord[1]].map(|[x, y]| Point::new(x.into(), y.into()));
        let side = unit(b - a).turn_90() / 2.0;
        let corners = [a - side, b - side, b + side, a + side].map(|p| [p.x as f32, p.y as f32]);
        chords.extend((0..4).map(|side| [corners[side], corners[(side + 1) % 4]]));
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
    use crate::render::tile::Zoom;

    #[test]
    fn the_count_of_dashes_saturates() {
        let ink = Ink { pen: Pen { dashes: vec![0.5, 0.5], ..Pen::default() }, ..Ink::default() };
        let mut document = Document::default();
        let line = |length: f64| Path::polyline(&[Point::ZERO, Point::new(length, 0.0)]);
        document.apply(Command::Draw { paths: vec![line(10.5)], ink: Some(ink) }).unwrap();
        let (mut run, tile) =
            (document.layer().map.ink_runs().remove(0), Tile::covering(Rect::ZERO, Zoom::new(64.0))[0]);
        assert_eq!(dash_count(&run, tile), 11);
        run.path = line(1e20);
        assert_eq!(dash_count(&run, tile), usize::MAX);
    }
}
