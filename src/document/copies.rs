//! Copies of a selection: repeated in a pattern, or offset to run beside it.

use std::f64::consts::TAU;

use super::edit::Edit;
use super::{Command, PlanarMap, Selection, TextCommand, text};
use crate::base::{Error, Result, limits, progress};
use crate::geometry::{Affine, Path, Point, Vec2};
use crate::kernel::{HalfEdgeId, LinkId};
use crate::picture::{FillRule, Ink, Join, Region};
use crate::region::offset::parallel;

/// Where the copies of a repeat go. The counts include the original.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    Row {
        count: usize,
        step: Vec2,
    },
    Grid {
        columns: usize,
        rows: usize,
        step: Vec2,
    },
    /// Turned counter-clockwise, evenly round a whole turn, or from end to end of a smaller `sweep`.
    Ring {
        count: usize,
        center: Point,
        sweep: f64,
    },
}

impl Pattern {
    /// From the original to each copy.
    pub fn transforms(self) -> Result<Vec<Affine>> {
        let count = match self {
            Self::Row { count, .. } | Self::Ring { count, .. } => count,
            Self::Grid { columns, rows, .. } => columns.saturating_mul(rows),
        };
        limits::REPEATS.check(count)?;
        let place = |index: usize| match self {
            Self::Row { step, .. } => Affine::translate(step * index as f64),
            Self::Grid { columns, step, .. } => {
                Affine::translate((step.x * (index % columns) as f64, step.y * (index / columns) as f64))
            }
            Self::Ring { center, sweep, .. } => {
                let gaps = if sweep.abs() < TAU - 1e-9 { count - 1 } else { count };
                Affine::rotate_about(sweep * index as f64 / gaps as f64, center)
            }
        };
        Ok((1..count).map(place).collect())
    }
}

/// Each copy brings the paint that it encloses.
pub(super) fn repeat(edit: &mut Edit<'_>, selection: &Selection, pattern: Pattern) -> Result<()> {
    let transforms = pattern.transforms()?;
    let original = selection.copy(edit.map()?)?;
    limits::EDITABLE_POINTS.check(original.link_count().saturating_mul(transforms.len()))?;
    let texts = edit.document().layer().header.texts.clone();
    for transform in transforms {
        progress::stage("repeating")?;
        if original.link_count() > 0 {
            let mut copy = original.clone();
            copy.transform(transform)?;
            Command::Paste(Box::new(copy)).run(edit)?;
        }
        for text in selection.texts.iter().filter_map(|&id| texts.get(id)) {
            if text.wording().curve.is_none_or(|curve| selection.curves.contains(&curve)) {
                text::adopt(edit, [text.transformed(transform, true)?])?;
            } else {
                TextCommand::Add(Box::new(text.transformed(transform, false)?)).run(edit)?;
            }
        }
    }
    Ok(())
}

/// Draws the curves at `distance` outside what is selected, or on the right of its open curves.
/// Those of a curve have its ink, and those of faces and texts have `ink`.
pub(super) fn offset(
    edit: &mut Edit<'_>,
    selection: &Selection,
    distance: f64,
    join: Join,
    ink: Option<Ink>,
) -> Result<()> {
    limits::check_coordinate(distance)?;
    let (layer, tolerance) = (edit.document().layer(), edit.tolerance());
    if distance.abs() <= tolerance {
        return Err(Error::new(format!("the distance must be more than {tolerance} either way")));
    }
    let (map, mut draws) = (&layer.map, Vec::new());
    let mut links = selection.all_links(map);
    links.sort_by_key(|&link| map.curve_of(link));
    for links in links.chunk_by(|&a, &b| map.curve_of(a) == map.curve_of(b)) {
        let mut paths = Vec::new();
        for path in runs(map, links) {
            paths.extend(parallel(&path, distance, join, tolerance)?);
        }
        draws.push((paths, links.iter().find_map(|&link| map.ink(link)).map(|ink| Ink::clone(ink))));
    }
    let mut rings: Vec<Path> = selection.faces.iter().flat_map(|&face| map.outline(face)).collect();
    for text in selection.texts.iter().filter_map(|&id| layer.header.texts.get(id)) {
        rings.extend(text.region()?.rings().cloned());
    }
    if !rings.is_empty() {
        let grown = Region::fill(&rings, FillRule::NonZero)?.inflate_within(distance, join, tolerance)?;
        draws.push((grown.rings().cloned().collect(), ink));
    }
    if draws.iter().all(|(paths, _)| paths.is_empty()) {
        edit.warn("nothing is left at this distance, so nothing changed");
    }
    draws.into_iter().try_for_each(|(paths, ink)| Command::Draw { paths, ink }.run(edit))
}

/// Links of one curve as paths that run its way, each as long as can be.
fn runs(map: &PlanarMap, links: &[LinkId]) -> Vec<Path> {
    let curve = map.curve_of(links[0]);
    let mut placed = Vec::new();
    for &link in links {
        for span in map.spans(link).filter(|span| span.curve == curve) {
            let half = if span.t0 <= span.t1 { link.forward() } else { link.forward().twin() };
            placed.push((f64::from(span.segment) + span.t0.midpoint(span.t1), half));
        }
    }
    placed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut halves: Vec<_> = placed.into_iter().map(|(_, half)| half).collect();
    let meets = |a: &HalfEdgeId, b: &HalfEdgeId| map.origin(a.twin()) == map.origin(*b);
    // A run may carry on through the start of a closed curve.
    if let Some(gap) = halves.windows(2).position(|pair| !meets(&pair[0], &pair[1])) {
        halves.rotate_left(gap + 1);
    }
    halves.chunk_by(meets).map(|run| map.path_along(run)).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use crate::document::Info;
    use crate::script::run;

    fn info(script: &str) -> Info {
        Info::of(&run(script).unwrap()).unwrap()
    }

    #[test]
    fn rows_and_grids_bring_the_paint_and_share_their_borders() {
        let row = info("rect 0 0 4 4\nfill 1 1 red\nrepeat 0 0 5 6 1");
        assert_eq!((row.faces, row.area.round(), row.bounds), (5, 80.0, Some([0.0, 0.0, 28.0, 8.0])));
        let grid = info("rect 0 0 4 4\nfill 1 1 red\nrepeat-grid 0 0 3 2 4 4");
        assert_eq!((grid.faces, grid.area.round(), grid.length.round()), (6, 96.0, 68.0));
    }

    #[test]
    fn what_is_left_of_a_circle_is_offset_as_one_arc() {
        let found = info("circle 0 0 10\nline 0 -12 0 12\nerase -10 0\noffset 10 0 5");
        assert!((found.length - (24.0 + 25.0 * PI)).abs() < 1e-3, "{found:?}");
    }
}
