//! Tying loose pieces together by the shortest links: a stencil's bridges, and the one line around a sticker.

use crate::base::{Result, progress};
use crate::geometry::{Path, Point, Rect, SegmentIndex, Vec2, bounds_of, unit};
use crate::picture::{Color, FillRule, Join};
use crate::region::check::{Fault, Problem};
use crate::region::{Boolean, Region};
use crate::toolpath::Warning;
use crate::toolpath::polygon::Polygon;
use crate::toolpath::rows::Rows;

/// About how many points of a piece are tried as the foot of a link, besides its corners.
const SAMPLES: f64 = 128.0;
/// The narrowest neck between the pieces of a sticker, in millimetres.
const NARROWEST_NECK: f64 = 2.0;

/// The pieces of material that a stencil's openings leave: the sheet first, and then the islands.
fn material(openings: &Region) -> Result<Vec<Vec<Path>>> {
    let Some(extent) = openings.extent() else { return Ok(Vec::new()) };
    let margin = extent.size().max_side();
    let sheet = Region::from_parts(vec![vec![Path::rectangle(extent.inflate(margin, margin))]]);
    let mut pieces = sheet.combine(Boolean::Difference, openings)?.parts().to_vec();
    pieces.sort_by_cached_key(|rings| rings[0].bounds().is_some_and(|bounds| bounds.width() < 2.0 * margin));
    // The edge of the sheet is no place for a bridge.
    pieces[0].remove(0);
    Ok(pieces)
}

/// A problem inside each piece that would fall out of a stencil with these openings.
pub fn islands(openings: &Region) -> Result<Vec<Problem>> {
    let island = |rings: &Vec<Path>| {
        let bounds = rings[0].bounds().unwrap_or_default();
        let size = bounds.size().max_side();
        let rows = Rows::new(&Polygon::new(rings, size / 1000.0), 0.0, size / 16.0)?;
        let widest = (0..rows.spans.len())
            .map(|span| rows.ends(span))
            .max_by(|[a, b], [c, d]| (b.x - a.x).total_cmp(&(d.x - c.x)));
        Ok(Problem { fault: Fault::Island, at: widest.map_or(bounds.center(), |[left, right]| left.midpoint(right)) })
    };
    material(openings)?.iter().skip(1).map(island).collect()
}

/// The openings without the bridges that tie every island to the sheet.
pub fn bridged(openings: &Region, width: f64) -> Result<Region> {
    let bridges: Vec<Path> = shortest_links(&material(openings)?)?.into_iter().map(|link| strip(link, width)).collect();
    openings.combine(Boolean::Difference, &Region::fill(&bridges, FillRule::NonZero)?)
}

/// One ring, `distance` outside all of the art. Pieces that it would leave apart are joined by necks.
pub fn border(art: &Region, distance: f64, tolerance: f64, warnings: &mut Vec<Warning>) -> Result<Region> {
    let without_holes = |region: &Region| {
        Region::fill(&region.parts().iter().map(|rings| rings[0].clone()).collect::<Vec<_>>(), FillRule::NonZero)
    };
    let grown = without_holes(&art.inflate_within(distance, Join::Round, tolerance)?)?;
    let links = shortest_links(grown.parts())?;
    if links.is_empty() {
        return Ok(grown);
    }
    let mut shapes = vec![grown.into_shape(Color::BLACK)];
    for link in links {
        warnings.push(Warning::placed(
            "the border has a neck here, to keep the sticker in one piece",
            link[0].midpoint(link[1]),
        ));
        let neck = strip(link, NARROWEST_NECK.max(distance));
        shapes.push(crate::picture::Shape::filled(vec![neck], Color::BLACK));
    }
    without_holes(&Region::painted(&shapes)?)
}

/// A rectangle along a link. It goes half its width past each end, to meet a curved edge in full.
fn strip([from, to]: [Point; 2], width: f64) -> Path {
    let along = if from == to { Vec2::new(1.0, 0.0) } else { unit(to - from) } * (width / 2.0);
    let (from, to, across) = (from - along, to + along, along.turn_90());
    Path::polygon(&[from - across, to - across, to + across, from + across])
}

/// The links of a minimum spanning tree of the pieces, by Prim's method.
fn shortest_links(pieces: &[Vec<Path>]) -> Result<Vec<[Point; 2]>> {
    struct Loose {
        samples: Vec<Point>,
        bounds: Rect,
        piece: usize,
        link: [Point; 2],
        length: f64,
    }
    let index_of = |piece: usize| SegmentIndex::new(pieces[piece].iter().flat_map(|ring| &ring.segments));
    let loose = |piece: usize| {
        let bounds = bounds_of(&pieces[piece]).unwrap_or_default();
        Loose { samples: samples(&pieces[piece]), bounds, piece, link: [Point::ZERO; 2], length: f64::INFINITY }
    };
    let mut loose: Vec<Loose> = (1..pieces.len()).map(loose).collect();
    let (mut links, mut newest) = (Vec::new(), 0);
    while !loose.is_empty() {
        progress::stage("placing the bridges")?;
        let (tied, bounds) = (index_of(newest), bounds_of(&pieces[newest]).unwrap_or_default());
        for other in loose.iter_mut().filter(|other| gap_between(bounds, other.bounds) < other.length) {
            for &sample in &other.samples {
                if let Some(near) = tied.nearest(sample).filter(|near| near.distance < other.length) {
                    (other.link, other.length) = ([sample, near.at], near.distance);
                }
            }
        }
        let nearest = (0..loose.len()).min_by(|&a, &b| loose[a].length.total_cmp(&loose[b].length)).unwrap_or(0);
        let Loose { piece, link: [sample, foot], .. } = loose.swap_remove(nearest);
        // The samples may have missed the nearest point of the loose piece.
        links.push([index_of(piece).nearest(foot).map_or(sample, |near| near.at), foot]);
        newest = piece;
    }
    Ok(links)
}

/// The middle of each segment comes first, so that of links that are as short, one clear of corners wins.
fn samples(rings: &[Path]) -> Vec<Point> {
    let step = rings.iter().map(Path::length).sum::<f64>() / SAMPLES;
    let segments = || rings.iter().flat_map(|ring| &ring.segments);
    let mut samples: Vec<Point> = segments().map(|segment| segment.eval(0.5)).collect();
    for segment in segments() {
        let count = (segment.length() / step).ceil().max(1.0);
        samples.extend((0..count as usize).map(|index| segment.eval(index as f64 / count)));
    }
    samples
}

fn gap_between(a: Rect, b: Rect) -> f64 {
    Vec2::new((a.x0 - b.x1).max(b.x0 - a.x1).max(0.0), (a.y0 - b.y1).max(b.y0 - a.y1).max(0.0)).length()
}
