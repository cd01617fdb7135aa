//! Putting regions on a map.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::edit::Edit;
use crate::base::Result;
use crate::document::PlanarMap;
use crate::geometry::Path;
use crate::kernel::{CurveId, FaceId, HalfEdgeId, LinkId};
use crate::picture::{Color, Ink};
use crate::picture::{FillRule, InkRun, Paint, Pen};
use crate::region::Boolean;
use crate::region::Region;
use crate::stroke;

pub(super) fn stamp(
    edit: &mut Edit<'_>,
    region: &Region,
    paint: &Paint,
    ink: Option<Arc<Ink>>,
    clear: bool,
) -> Result<()> {
    let inside = enclose(edit, region, ink)?;
    let map = edit.map()?;
    // Painted first, so that whichever face wins a merge has the right paint.
    for &face in &inside.faces {
        map.set_paint(face, paint.clone());
    }
    if clear {
        map.erase(&Vec::from_iter(inside.links));
    }
    Ok(())
}

pub(super) fn outline_stroke(edit: &mut Edit<'_>, links: &[LinkId]) -> Result<()> {
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    map.check_ids([], links, [])?;
    let links = with_whole_dash_patterns(map, links);
    let runs = map.ink_runs_on(&links);
    // Opaque runs of one ink are outlined together. Translucent ones darken where they cross.
    let alike = runs.chunk_by(|a, b| a.ink == b.ink && a.ink.color.is_opaque());
    let outlines: Vec<(&Ink, Region)> =
        alike.map(|alike| Ok((&*alike[0].ink, outline_with_tips(map, alike, tolerance)?))).collect::<Result<_>>()?;
    map.set_inks(&links, &None);
    if runs.is_empty() {
        edit.warn("these edges have no ink to outline");
    }
    for (ink, outline) in outlines {
        let inside = enclose(edit, &outline, None)?;
        let map = edit.map()?;
        for &face in &inside.faces {
            map.set_paint(face, Color::blend([ink.color].into_iter().chain(map.color(face))));
        }
        let unseen = |&link: &LinkId| {
            let [left, right] = map.faces_at(link).map(|face| map.paint(face));
            left == right && map.ink(link).is_none()
        };
        let unseen: Vec<_> = inside.links.into_iter().filter(unseen).collect();
        map.erase(&unseen);
    }
    Ok(())
}

/// What some runs of one ink cover, with the tips at their ends if they are woven.
fn outline_with_tips(map: &PlanarMap, runs: &[InkRun], tolerance: f64) -> Result<Region> {
    let (paths, pen) = (Vec::from_iter(runs.iter().map(|run| run.path.clone())), &runs[0].ink.pen);
    let outline = stroke::outline(&paths, pen, tolerance)?;
    let mut tips = Vec::new();
    for (run, (start, end)) in runs.iter().filter_map(|run| Some((run, run.path.ends()?))) {
        let is_its_own = |tip: &&Path| {
            tip.ends().is_some_and(|(root, _)| root.distance(start).min(root.distance(end)) <= pen.width / 4.0)
        };
        tips.extend(map.ink_tips(run.curve).iter().flat_map(|tip| &tip.paths).filter(is_its_own).cloned());
    }
    if tips.is_empty() {
        Ok(outline)
    } else {
        outline.combine(Boolean::Union, &Region::fill(&tips, FillRule::NonZero)?)
    }
}

/// Puts the two sides of the ink on some links in their place, as curves with a thin line of its colour.
pub(super) fn stroke_sides(edit: &mut Edit<'_>, links: &[LinkId]) -> Result<()> {
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    map.check_ids([], links, [])?;
    let mut links = with_whole_dash_patterns(map, links);
    links.retain(|&link| map.ink(link).is_some());
    let (runs, mut curves) = (map.ink_runs_on(&links), Vec::new());
    let bands: Vec<Region> =
        runs.iter().map(|run| outline_with_tips(map, std::slice::from_ref(run), tolerance)).collect::<Result<_>>()?;
    // A centre line that parts two paints is still needed.
    map.set_inks(&links, &None);
    links.retain(|&link| map.paint(map.face(link.forward())) == map.paint(map.face(link.forward().twin())));
    map.erase(&links);
    for (run, band) in runs.iter().zip(bands) {
        let thin = Pen { width: Pen::default().width.min(run.ink.pen.width / 8.0), ..Pen::default() };
        let ink = Arc::new(Ink { color: run.ink.color, pen: thin });
        for ring in band.rings() {
            curves.push(map.insert(ring.clone(), Some(Arc::clone(&ink)), tolerance)?);
        }
    }
    if runs.is_empty() {
        edit.warn("these edges have no ink to outline");
    }
    edit.outcome.curves.extend(curves);
    Ok(())
}

/// Gives some faces the paint of the first, and erases the edges between them.
pub(super) fn merge_faces(edit: &mut Edit<'_>, faces: &[FaceId]) -> Result<()> {
    let map = edit.map()?;
    map.check_ids([], [], faces)?;
    let chosen: BTreeSet<FaceId> = faces.iter().copied().filter(|&face| face != FaceId::OUTSIDE).collect();
    let Some(&first) = faces.iter().find(|face| chosen.contains(face)).filter(|_| chosen.len() > 1) else {
        edit.warn("there are no two faces to merge, so nothing changed");
        return Ok(());
    };
    let (paint, mut between) = (map.paint(first).clone(), Vec::new());
    for &face in &chosen {
        let beyond = |half: &HalfEdgeId| map.face(half.twin());
        between.extend(
            map.around(face).filter(|half| beyond(half) > face && chosen.contains(&beyond(half))).map(HalfEdgeId::link),
        );
        map.set_paint(face, paint.clone());
    }
    map.erase(&between);
    Ok(())
}

/// Dashes run on through vertices, so a dashed curve is outlined whole.
fn with_whole_dash_patterns(map: &PlanarMap, links: &[LinkId]) -> Vec<LinkId> {
    let dashed = |link: &LinkId| map.ink(*link).is_some_and(|ink| !ink.pen.dashes.is_empty());
    let curves: BTreeSet<_> = links.iter().filter(|link| dashed(link)).map(|&link| map.curve_of(link)).collect();
    let rest = curves.into_iter().flat_map(|curve| map.curve_links(curve)).filter(dashed);
    Vec::from_iter(rest.chain(links.iter().copied()).collect::<BTreeSet<_>>())
}

/// What lies within a region's boundary.
#[derive(Default)]
struct Inside {
    faces: Vec<FaceId>,
    links: BTreeSet<LinkId>,
}

/// Draws a region's boundary, and floods the map from the inner side of it.
fn enclose(edit: &mut Edit<'_>, region: &Region, ink: Option<Arc<Ink>>) -> Result<Inside> {
    let tolerance = edit.tolerance();
    let map = edit.map()?;
    let curves: Vec<_> =
        region.rings().map(|ring| map.insert(ring.clone(), ink.clone(), tolerance)).collect::<Result<_>>()?;
    let walls = walls(map, &curves);
    let is_wall: FxHashSet<_> = walls.iter().map(|half| half.link()).collect();

    let (mut inside, mut seen) = (Inside::default(), FxHashSet::from_iter([FaceId::OUTSIDE]));
    let mut ahead: Vec<_> = walls.iter().map(|&half| map.face(half)).collect();
    while let Some(face) = ahead.pop() {
        if !seen.insert(face) {
            continue;
        }
        inside.faces.push(face);
        for half in map.around(face) {
            if !is_wall.contains(&half.link()) {
                inside.links.insert(half.link());
                ahead.push(map.face(half.twin()));
            }
        }
    }
    edit.outcome.curves.extend(curves);
    Ok(inside)
}

/// The halves that have the inside of some rings on their left. Where welding has closed a
/// sliver, the rings run both ways along one link, which then parts nothing.
fn walls(map: &PlanarMap, rings: &[CurveId]) -> Vec<HalfEdgeId> {
    let own: FxHashSet<_> = rings.iter().copied().collect();
    let links: BTreeSet<_> = rings.iter().flat_map(|&ring| map.curve_links(ring)).collect();
    let wall = |link: LinkId| {
        let spans = map.spans(link).filter(|span| own.contains(&span.curve));
        match spans.map(|span| if span.t0 < span.t1 { 1 } else { -1 }).sum() {
            0 => None,
            1.. => Some(link.forward()),
            _ => Some(link.forward().twin()),
        }
    };
    links.into_iter().filter_map(wall).collect()
}

#[cfg(test)]
mod tests {
    use crate::document::{Command, Document};
    use crate::geometry::{Path, Point, Rect, parse_path_data};
    use crate::picture::{Color, FillRule, Ink, Pen};
    use crate::region::Region;

    const RED: Option<Color> = Some(Color::rgb(255, 0, 0));
    const BLUE: Option<Color> = Some(Color::rgb(0, 0, 255));

    /// A red square of 20 mm with a line across its middle, all inked 2 mm wide.
    fn divided_square() -> Document {
        let mut document = Document::default();
        let ink = Some(Ink { pen: Pen { width: 2.0, ..Pen::default() }, ..Ink::default() });
        document
            .apply(Command::Draw { paths: vec![Path::rectangle(Rect::new(0.0, 0.0, 20.0, 20.0))], ink: ink.clone() })
            .unwrap();
        document.apply(Command::Fill { at: Point::new(5.0, 5.0), paint: RED.into(), gap: 0.0 }).unwrap();
        document.apply(Command::Draw { paths: parse_path_data("M10 0V20").unwrap(), ink }).unwrap();
        document
    }

    /// The number of faces of a paint, and their area.
    fn painted(document: &Document, paint: Option<Color>) -> (usize, f64) {
        let map = &document.layer().map;
        map.validate().unwrap();
        let areas: Vec<_> = map.faces().filter(|&face| map.color(face) == paint).map(|face| map.area(face)).collect();
        (areas.len(), (areas.iter().sum::<f64>() * 100.0).round() / 100.0)
    }

    #[test]
    fn a_stamp_paints_all_inside_it_and_spares_its_holes() {
        let region =
            Region::fill(&parse_path_data("M5 5H25V15H5Z M12 8H14V10H12Z").unwrap(), FillRule::EvenOdd).unwrap();
        for (clear, faces) in [(false, 3), (true, 1)] {
            let mut document = divided_square();
            document.apply(Command::Stamp { region: region.clone(), paint: BLUE.into(), ink: None, clear }).unwrap();
            assert_eq!(painted(&document, BLUE), (faces, 196.0));
            assert_eq!(painted(&document, RED).1, 254.0);
            document.undo();
            assert_eq!(painted(&document, RED), (2, 400.0));
        }
    }

    #[test]
    fn outlined_ink_becomes_one_face() {
        let mut document = divided_square();
        document.apply(Command::OutlineStroke { links: document.layer().map.links().collect() }).unwrap();
        assert_eq!(painted(&document, Some(Color::BLACK)), (1, 196.0));
        assert_eq!(painted(&document, RED), (2, 288.0));
        assert!(document.layer().map.ink_runs().is_empty());
    }
}
