//! Bridges the gaps at the free ends of lines, by inking them in.

use super::ink::InkMask;
use super::skeleton::Skeleton;
use crate::geometry::{Point, Vec2, unit};
use crate::trace::raster::{Pixel, Raster};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Two ends are joined if neither must turn more than this to reach the other, in radians.
const WIDEST_TURN: f64 = 1.3;
/// Otherwise an end reaches for ink in these directions, measured from its own.
const FAN: [f64; 5] = [0.0, -0.25, 0.25, -0.5, 0.5];
/// The step of a walk through the pixels.
const STEP: f64 = 0.5;

#[derive(Clone, Copy)]
struct FreeEnd {
    /// The end of the skeleton, and that of the ink beyond it.
    root: Point,
    tip: Point,
    heading: Vec2,
}

/// Draws a line over each gap of up to so many pixels of paper. Returns whether there was any.
///
/// If no width is given, only breaks as short as the pen is wide are mended: an end that stops short
/// of another line may be meant to.
pub fn bridge(ink: &mut InkMask, darkness: &Raster<u8>, skeleton: &Skeleton, widest: Option<f64>) -> bool {
    let gap = widest.unwrap_or(ink.pen_width).min(f64::from(ink.lines.width.max(ink.lines.height)));
    let widest_turn = if widest.is_some() { WIDEST_TURN } else { WIDEST_TURN / 2.0 };
    let ends = free_ends(ink, skeleton);
    let index = RTree::bulk_load(
        ends.iter().enumerate().map(|(number, end)| GeomWithData::new([end.tip.x, end.tip.y], number)).collect(),
    );
    /// An end is offered only to so many of the nearest.
    const CANDIDATES: usize = 8;
    let mut pairs = Vec::new();
    for (first, a) in ends.iter().enumerate() {
        for second in index.nearest_neighbor_iter([a.tip.x, a.tip.y]).take(CANDIDATES).map(|found| found.data) {
            let b = ends[second];
            let across = unit(b.root - a.root);
            let alignment = a.heading.dot(across).min(-b.heading.dot(across));
            if first < second && a.tip.distance(b.tip) <= gap && alignment > widest_turn.cos() {
                pairs.push((a.root.distance(b.root) / alignment, first, second));
            }
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut is_joined, mut bridges) = (vec![false; ends.len()], Vec::new());
    for (_, first, second) in pairs {
        if !is_joined[first] && !is_joined[second] {
            (is_joined[first], is_joined[second]) = (true, true);
            bridges.push([ends[first].root, ends[second].root]);
        }
    }
    for (end, _) in ends.iter().zip(is_joined).filter(|(_, is_joined)| !is_joined) {
        let is_ink = |point: &Point| [&ink.lines, &ink.solids].iter().any(|mask| covers(mask, *point));
        let reached = FAN.iter().find_map(|&turn| {
            let heading = Vec2::from_angle(end.heading.atan2() + turn);
            walk(end.tip, heading, gap + STEP).skip_while(|point| covers(&ink.lines, *point)).find(is_ink)
        });
        // A faint line loses its last pixels beside a dark one, though the picture shows no gap there.
        let is_unbroken = |&point: &Point| {
            let mut way = walk(end.root, unit(point - end.root), point.distance(end.root));
            way.all(|at| darkness.bilinear(at) > 0.75 * darkness.bilinear(end.root))
        };
        if let Some(point) = reached.filter(|point| widest.is_some() || is_unbroken(point)) {
            bridges.push([end.root, point]);
        }
    }
    for &[from, to] in &bridges {
        for point in walk(from, unit(to - from), from.distance(to)) {
            for pixel in Pixel::holding(point).window(i32::from(ink.pen_width >= 2.5)) {
                if ink.solids.get(pixel) == Some(false) {
                    ink.lines[pixel] = true;
                }
            }
        }
    }
    !bridges.is_empty()
}

fn free_ends(ink: &InkMask, skeleton: &Skeleton) -> Vec<FreeEnd> {
    let mut ends = Vec::new();
    for (node, tips) in skeleton.nodes.iter().zip(skeleton.tips()) {
        let [tip] = tips[..] else { continue };
        let branch = &skeleton.branches[tip.branch];
        let heading = branch.heading_out(tip.end, (3.0 * ink.pen_width) as usize + 3);
        let beyond = walk(node.at, heading, 2.0 * node.radius + 2.0).find(|&point| !covers(&ink.lines, point));
        // A dot points nowhere, and a line that runs into a solid area has no gap.
        if let Some(tip) = beyond.filter(|&tip| branch.length() > node.radius && !covers(&ink.solids, tip)) {
            ends.push(FreeEnd { root: node.at, tip, heading });
        }
    }
    ends
}

pub fn covers(mask: &Raster<bool>, point: Point) -> bool {
    mask.get(Pixel::holding(point)) == Some(true)
}

/// Points along a ray, from its start.
pub fn walk(from: Point, heading: Vec2, length: f64) -> impl Iterator<Item = Point> {
    (0..=(length / STEP) as usize).map(move |steps| from + heading * (STEP * steps as f64))
}
