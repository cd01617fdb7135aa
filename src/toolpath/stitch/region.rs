//! Sewing one region in one run: satin along its narrow *limbs*, and a fill on each broad *patch*.

use rustc_hash::FxHashMap;

use super::fill::Fill;
use super::running::{draw, travel};
use super::satin::{Column, End};
use super::walk::{Step, walks};
use super::{FLATNESS, Kind, Sewing};
use crate::base::{Result, UnionFind};
use crate::geometry::{Path, Point};
use crate::picture::FillRule;
use crate::region::Region;
use crate::toolpath::polygon::Polygon;
use crate::toolpath::skeleton::{Node, Skeleton};

/// How finely the outline is sampled for its skeleton, in millimetres.
const SAMPLING: f64 = 0.25;
/// Half the width of the widest satin. Longer stitches snag.
const SATIN_RADIUS: f64 = 3.2;
/// Where limbs meet there is room for a disc up to so many times as large, and that is still satin.
const FORK_ALLOWANCE: f64 = 1.25;
/// Beside a patch, a limb must be clearly a stroke: thinner than this, and so many radii and millimetres long.
const LIMB_RADIUS: f64 = 2.0;
const LIMB_LENGTH: (f64, f64) = (10.0, 6.0);

/// The runs of a region, starting near `start`: just one, unless only its outlines are sewn.
pub fn sew(rings: &[Path], start: Point, sewing: &Sewing<'_>) -> Result<Vec<Vec<Point>>> {
    if sewing.kind == Kind::Running {
        let outline = |ring: &Path| {
            let mut run = Vec::new();
            draw(&ring.flatten(FLATNESS), &mut run);
            run
        };
        return Ok(rings.iter().map(outline).collect());
    }
    let polygon = Polygon::new(rings, FLATNESS);
    let skeleton = Skeleton::new(&polygon, SAMPLING)?;
    let patch_of = if sewing.kind == Kind::Auto { patches(&skeleton) } else { vec![None; skeleton.nodes.len()] };
    if (sewing.kind == Kind::Fill || skeleton.trunk().all(|node| patch_of[node].is_some()))
        && let Some(fill) = Fill::new(Region::from_parts(vec![rings.to_vec()]), sewing)?
    {
        let mut run = Vec::new();
        fill.sew(fill.corner_near(start), &mut run)?;
        return Ok(vec![run]);
    }
    let fills = fills(&skeleton, &patch_of, sewing)?;
    let (nodes, branches) = (&skeleton.nodes, skeleton.branches(|node| patch_of[node].is_none()));
    let end = |node: usize| match nodes[node].links.len() {
        _ if patch_of[node].is_some() => End::Lap,
        0 | 1 => End::Tip,
        2 => End::Lap,
        _ => End::Fork,
    };
    let (mut columns, mut edges) = (Vec::new(), Vec::new());
    for branch in &branches {
        let ends = [branch[0], branch[branch.len() - 1]];
        let along: Vec<&Node> = branch.iter().map(|&node| &nodes[node]).collect();
        columns.push(Column::new(&along, ends.map(end), &polygon, sewing));
        // In the graph that the needle walks, a whole patch is one vertex.
        edges.push(ends.map(|node| patch_of[node].unwrap_or(node)));
    }
    // From a tip, the last column covers every fork that the needle has passed.
    let mut roots: Vec<usize> = edges.iter().flatten().chain(fills.keys()).copied().collect();
    let order = |root: usize| (end(root) != End::Tip, nodes[root].at.distance(start));
    roots.sort_by(|&a, &b| order(a).0.cmp(&order(b).0).then(order(a).1.total_cmp(&order(b).1)));
    walks(&edges, nodes.len(), roots).iter().map(|walk| follow(walk, &columns, &fills, start)).collect()
}

fn follow(walk: &[Step], columns: &[Column], fills: &FxHashMap<usize, Fill<'_>>, start: Point) -> Result<Vec<Point>> {
    let mut run = Vec::new();
    for (index, &step) in walk.iter().enumerate() {
        match step {
            Step::Out(way) => {
                if let Some(fill) = fills.get(&way.from) {
                    fill.travel_to(columns[way.edge].start(way.is_forward), &mut run);
                }
                columns[way.edge].underlay(way.is_forward, &mut run);
            }
            Step::Back(way) => columns[way.edge].sew(!way.is_forward, &mut run),
            Step::Leave(vertex) => {
                let Some(fill) = fills.get(&vertex) else { continue };
                if let Some(Step::Back(way)) = walk.get(index + 1) {
                    let exit = columns[way.edge].start(!way.is_forward);
                    fill.sew(exit, &mut run)?;
                    travel(&[exit], &mut run);
                } else {
                    fill.sew(fill.corner_near(start), &mut run)?;
                }
            }
        }
    }
    Ok(run)
}

/// For each node of the trunk that is in a patch, the node that stands for that patch.
fn patches(skeleton: &Skeleton) -> Vec<Option<usize>> {
    let nodes = &skeleton.nodes;
    let is_thin: Vec<bool> = nodes.iter().map(|node| node.radius < LIMB_RADIUS).collect();
    let thin_parts = components(skeleton, &is_thin);
    let (mut lengths, mut areas) = (vec![0.0; nodes.len()], vec![0.0; nodes.len()]);
    for node in skeleton.trunk().filter(|&node| is_thin[node]) {
        let links = nodes[node].links.iter().filter(|&&link| is_thin[link]);
        let length: f64 = links.map(|&link| nodes[link].at.distance(nodes[node].at) / 2.0).sum();
        lengths[thin_parts[node]] += length;
        areas[thin_parts[node]] += length * nodes[node].radius;
    }
    let is_limb = |node: usize| {
        let (length, area) = (lengths[thin_parts[node]], areas[thin_parts[node]]);
        is_thin[node] && length >= LIMB_LENGTH.1 && length >= LIMB_LENGTH.0 * area / length
    };
    let is_rest: Vec<bool> = (0..nodes.len()).map(|node| !is_limb(node)).collect();
    let rest = components(skeleton, &is_rest);
    let forks: Vec<&Node> = nodes.iter().filter(|node| node.links.len() == 3).collect();
    let mut is_broad = vec![false; nodes.len()];
    for node in skeleton.trunk().filter(|&node| nodes[node].radius > SATIN_RADIUS) {
        let Node { at, radius, .. } = nodes[node];
        is_broad[rest[node]] = is_broad[rest[node]]
            || radius > FORK_ALLOWANCE * SATIN_RADIUS
            || forks.iter().all(|fork| fork.at.distance(at) > fork.radius);
    }
    rest.iter().map(|&part| is_broad[part].then_some(part)).collect()
}

/// For each node, one that stands for all the members that it is connected to through members.
fn components(skeleton: &Skeleton, is_member: &[bool]) -> Vec<usize> {
    let mut components = UnionFind::new(is_member.len());
    for node in skeleton.trunk().filter(|&node| is_member[node]) {
        for &link in skeleton.nodes[node].links.iter().filter(|&&link| is_member[link]) {
            components.join(node, link);
        }
    }
    components.into_roots().into_iter().map(|root| root as usize).collect()
}

/// The fill of each patch, which is the union of its nodes' triangles.
fn fills<'a>(
    skeleton: &Skeleton,
    patch_of: &[Option<usize>],
    sewing: &'a Sewing<'a>,
) -> Result<FxHashMap<usize, Fill<'a>>> {
    let mut triangles: FxHashMap<usize, Vec<Path>> = FxHashMap::default();
    for node in skeleton.trunk() {
        if let Some(patch) = patch_of[node] {
            let members = skeleton.nodes[node].twigs.iter().chain([&node]);
            triangles
                .entry(patch)
                .or_default()
                .extend(members.map(|&member| Path::polygon(&skeleton.nodes[member].triangle)));
        }
    }
    let mut fills = FxHashMap::default();
    for (patch, triangles) in triangles {
        if let Some(fill) = Fill::new(Region::fill(&triangles, FillRule::NonZero)?, sewing)? {
            fills.insert(patch, fill);
        }
    }
    Ok(fills)
}
