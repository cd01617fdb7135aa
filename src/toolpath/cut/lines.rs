//! From lines as they were drawn to the stages of a job.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{CutSettings, kerf, tabs};
use crate::base::{Result, progress};
use crate::geometry::{Path, Segment, SegmentIndex, spot};
use crate::region::Region;
use crate::region::contours::{Contours, Network};
use crate::toolpath::tour::LoopStart;
use crate::toolpath::{Job, Role, Tool, Warning, chains};

/// Layers whose names hold one of these lose a line that they share with another layer.
const SHALLOW_NAMES: [&str; 6] = ["score", "engrav", "etch", "mark", "bend", "fold"];

pub struct Line {
    pub path: Path,
    pub tool: Tool,
    /// A dash bounds no part.
    pub is_dash: bool,
}

/// Which side of the outermost contours is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Material {
    Inside,
    /// As for a stencil.
    Outside,
}

impl Line {
    pub fn around(region: &Region, tool: &Tool) -> impl Iterator<Item = Self> {
        region.rings().map(|ring| Self { path: ring.clone(), tool: tool.clone(), is_dash: false })
    }

    fn bounds_parts(&self) -> bool {
        self.tool.role == Role::Through && !self.is_dash
    }

    /// Of lines that lie on each other, the one with the greatest claim is cut.
    fn claim(&self) -> impl Ord + use<> {
        let name = self.tool.layer.to_lowercase();
        let is_shallow = SHALLOW_NAMES.iter().any(|word| name.contains(word));
        (self.tool.role == Role::Through, !is_shallow, name.contains("cut"), self.path.closed)
    }
}

/// When a line is cut: higher ranks go first. A line in a face of depth `d` has rank `2d`, and the
/// contour around that face one less, so everything within a part is cut before the part is free.
type Rank = u32;
/// For scores and dashes, which free nothing.
const FIRST: Rank = Rank::MAX;

/// Paths by their rank and the index of their tool.
type Groups = BTreeMap<(Reverse<Rank>, usize), Vec<Path>>;

pub fn plan(
    mut lines: Vec<Line>,
    material: Material,
    settings: &CutSettings,
    tolerance: f64,
    job: &mut Job,
) -> Result<()> {
    lines.sort_by_key(|line| !line.bounds_parts());
    let mut network = Network::weld(&lines.iter().map(|line| &line.path).collect::<Vec<_>>())?;
    let (tools, tool_of_edge) = tools_of_edges(&lines, &network);
    for (line, _) in lines.iter().zip(&network.trails).filter(|(_, trail)| trail.steps.is_empty()) {
        if let Some((start, _)) = line.path.ends() {
            job.warnings.push(Warning::placed("a line of no length is left out", start));
        }
    }
    if let Some(note) = network.note() {
        job.warnings.push(Warning::placed(note, network.closed_cracks[0]));
    }
    let scores = network.split_off(lines.partition_point(Line::bounds_parts));
    let contours = Contours::of(&network)?;
    for opening in &contours.openings {
        job.warnings.push(Warning::placed(format!("{}, so its part stays in the sheet", opening.fault), opening.at));
    }
    progress::stage("offsetting by the kerf")?;
    let rings = moved_rings(&contours, material, settings, tolerance, &mut job.warnings)?;

    let mut pieces = Groups::new();
    for (segment, &tool) in scores.into_iter().zip(&tool_of_edge[network.edges.len()..]) {
        pieces.entry((Reverse(FIRST), tool)).or_default().push(segment.into());
    }
    add_other_edges(&contours, &rings, &tool_of_edge, settings, &mut pieces, &mut job.warnings);
    let mut groups: Groups = pieces.into_iter().map(|(key, pieces)| (key, chains(pieces, 0.0))).collect();

    let borders: Vec<_> = contours.edges.iter().filter(|edge| edge.is_contour()).collect();
    let drawn = SegmentIndex::new(borders.iter().map(|edge| &edge.segment));
    let tool_at = |segment: &Segment| {
        drawn.nearest(segment.eval(0.5)).map_or(0, |near| tool_of_edge[borders[near.segment].source])
    };
    for Ring { path, rank, is_outer } in rings {
        let path = if settings.dogbone { kerf::with_dogbones(&path, settings.kerf / 2.0, &drawn) } else { path };
        let count = if is_outer { settings.tabs } else { 0 };
        for path in tabs::with_tabs(path, count, settings.tab_width + settings.kerf, &mut job.warnings) {
            for (tool, path) in by_tool(path, tool_at) {
                groups.entry((Reverse(rank), tool)).or_default().push(path);
            }
        }
    }
    add_stages(groups, &tools, job)
}

/// The tools in use, one for each layer, colour and role, and which of them cuts each edge.
fn tools_of_edges(lines: &[Line], network: &Network) -> (Vec<Tool>, Vec<usize>) {
    let (mut keys, mut tools, mut tool_of_edge) = (IndexSet::new(), Vec::new(), vec![0; network.edges.len()]);
    let mut tool_of_line = Vec::new();
    for Line { tool, .. } in lines {
        let (index, is_new) = keys.insert_full((&tool.layer, tool.color, tool.role));
        if is_new {
            tools.push(tool.clone());
        }
        tool_of_line.push(index);
    }
    let mut order: Vec<usize> = (0..lines.len()).collect();
    order.sort_by_cached_key(|&line| lines[line].claim());
    for line in order {
        for step in &network.trails[line].steps {
            tool_of_edge[step.edge] = tool_of_line[line];
        }
    }
    (tools, tool_of_edge)
}

/// A contour where it is cut, with the material on its left.
struct Ring {
    path: Path,
    rank: Rank,
    /// Whether it goes round a piece of material, and not round waste.
    is_outer: bool,
}

/// Each contour moves by itself, so that parts which lie close together are never welded into one.
fn moved_rings(
    contours: &Contours,
    material: Material,
    settings: &CutSettings,
    tolerance: f64,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Ring>> {
    let mut drawn = Vec::new();
    for part in &contours.parts {
        for (index, ring) in part.rings.iter().enumerate() {
            let path = if material == Material::Inside { ring.clone() } else { ring.reversed() };
            let rank = if index == 0 { 2 * part.depth - 1 } else { 2 * part.depth + 1 };
            drawn.push(Ring { is_outer: path.area() > 0.0, path, rank });
        }
    }
    if settings.kerf == 0.0 {
        return Ok(drawn);
    }
    let mut narrows = kerf::narrows(&contours.region(), material, settings.kerf)?;
    let offsets = drawn.par_iter().map(|ring| kerf::offset(&ring.path, settings.kerf / 2.0, tolerance));
    let offsets = offsets.collect::<Result<Vec<_>>>()?;
    let mut moved = Vec::new();
    for (ring, offset) in drawn.into_iter().zip(offsets) {
        if offset.is_empty() {
            let bounds = ring.path.bounds().unwrap_or_default();
            narrows.retain(|narrow| narrow.at.is_none_or(|at| !bounds.contains(at)));
            warnings.push(Warning::placed("the kerf would close this hole, so it is cut as drawn", bounds.center()));
            moved.push(ring);
            continue;
        }
        for path in offset {
            // A bay whose mouth has closed is a hole now, and goes before its part.
            let is_outer = path.area() > 0.0;
            moved.push(Ring { rank: ring.rank + Rank::from(ring.is_outer && !is_outer), is_outer, path });
        }
    }
    warnings.append(&mut narrows);
    Ok(moved)
}

/// Adds the through lines that are no contours. They stay as drawn, but those across a part go on to its moved contour.
fn add_other_edges(
    contours: &Contours,
    rings: &[Ring],
    tool_of_edge: &[usize],
    settings: &CutSettings,
    pieces: &mut Groups,
    warnings: &mut Vec<Warning>,
) {
    let borders = contours.edges.iter().filter(|edge| edge.is_contour());
    let on_contour: FxHashSet<_> =
        borders.flat_map(|edge| [edge.segment.start(), edge.segment.end()]).map(spot).collect();
    let moved = SegmentIndex::new(rings.iter().flat_map(|ring| &ring.path.segments));
    let mut across = Groups::new();
    for edge in contours.edges.iter().filter(|edge| !edge.is_contour()) {
        let key = (Reverse(2 * edge.depths[0]), tool_of_edge[edge.source]);
        let group = if edge.is_across() { &mut across } else { &mut *pieces }.entry(key).or_default();
        group.push(edge.segment.clone().into());
        for end in [edge.segment.start(), edge.segment.end()] {
            if settings.kerf > 0.0
                && edge.is_across()
                && on_contour.contains(&spot(end))
                && let Some(near) = moved.nearest(end).filter(|near| near.distance > 0.0)
            {
                group.push(Path::polyline(&[end, near.at]));
            }
        }
    }
    for (key, edges) in across {
        for line in chains(edges, 0.0) {
            if settings.kerf > 0.0 {
                let message = "parts share this line, so it stays where it is and they come out half a kerf undersize";
                warnings.push(Warning::placed(message, line.segments[line.segments.len() / 2].eval(0.5)));
            }
            let tabbed = tabs::with_tabs(line, settings.tabs.min(1), settings.tab_width + settings.kerf, warnings);
            pieces.entry(key).or_default().extend(tabbed);
        }
    }
}

/// A path in stretches of one tool each.
fn by_tool(path: Path, tool_at: impl Fn(&Segment) -> usize) -> Vec<(usize, Path)> {
    let mut tagged: Vec<(usize, Segment)> =
        path.segments.into_iter().map(|segment| (tool_at(&segment), segment)).collect();
    let change = tagged.windows(2).position(|pair| pair[0].0 != pair[1].0);
    if let Some(change) = change.filter(|_| path.closed) {
        tagged.rotate_left(change + 1);
    }
    let stretch = |run: &[(usize, Segment)]| {
        let segments = run.iter().map(|(_, segment)| segment.clone()).collect();
        (run[0].0, Path { segments, closed: path.closed && change.is_none() })
    };
    tagged.chunk_by(|a, b| a.0 == b.0).map(stretch).collect()
}

/// Rank by rank. Each starts with the tool that the last one ended with, and keeps a layer's tools together.
fn add_stages(groups: Groups, tools: &[Tool], job: &mut Job) -> Result<()> {
    let mut groups: Vec<_> = groups.into_iter().collect();
    for rank in groups.chunk_by_mut(|a, b| a.0.0 == b.0.0) {
        let held = job.stages.last().map(|stage| stage.tool.clone());
        rank.sort_by_key(|&((_, tool), _)| {
            let tool = &tools[tool];
            (held.as_ref().map(|held| (held.layer != tool.layer, held != tool)), &tool.layer)
        });
        for ((_, tool), paths) in rank {
            progress::stage("ordering the cuts")?;
            job.add_stage(tools[*tool].clone(), std::mem::take(paths), LoopStart::AtJoint);
        }
    }
    Ok(())
}
