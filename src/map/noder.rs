//! Snap rounding. Every end and every crossing of the chords makes its cell a node, and each chord
//! is routed through all the nodes' cells that it passes. The pieces between nodes then meet only
//! at their ends, or are the same.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::grid::{Cell, Chord, orient};
use crate::base::{Lists, Result, limits, progress};
use crate::geometry::{Capsule, Rect, project, visit_bins};

/// An end this many steps from a loose chord is taken to lie on it: rounding can part them so far.
pub const SNAP: i64 = 2;
/// A node this many steps from a chord that misses it is tight.
const CLEARANCE: i32 = 5;

/// The chords as chains of nodes.
#[derive(Debug, Default)]
pub struct Noded {
    pub cells: Vec<Cell>,
    /// The nodes along each chord, its ends included.
    pub routes: Lists<u32>,
    /// The nodes that have something else so close that they must stay at their cells' centres.
    /// Any other can move by a step, or be skipped by a straight line, and nothing will cross.
    pub tight: Vec<bool>,
}

/// Nodes chords for an overlay. Ends that rounding has parted from each other or from a chord are joined.
pub fn node(chords: &[Chord]) -> Result<Noded> {
    let survey = Survey::of(chords)?;
    let moves = survey.mergers(chords);
    survey.snapped(chords, &moves, |_| true)
}

/// Nodes chords for an editable map, until no piece passes a cell that is a node. No end moves,
/// and only the chords that are `loose` bend to ends that they nearly touch.
pub fn node_stably(chords: &[Chord], loose: impl Fn(usize) -> bool) -> Result<Noded> {
    let mut noded = Survey::of(chords)?.snapped(chords, &FxHashMap::default(), loose)?;
    // A piece can only have moved into the cell of a tight node. Each round bends pieces within the
    // boxes of their ends, so the rounds come to an end.
    while noded.tight.contains(&true) {
        let again = node_polylines(noded.routes.iter().map(|route| route.iter().map(|&n| noded.cells[n as usize])))?;
        if again.routes.items.len() == noded.routes.items.len() {
            break;
        }
        noded = again;
    }
    Ok(noded)
}

/// Nodes polylines, giving one route for each.
fn node_polylines(polylines: impl Iterator<Item = impl Iterator<Item = Cell>>) -> Result<Noded> {
    let mut chords = Lists::default();
    for mut cells in polylines {
        let mut a = cells.next().expect("a polyline has a point");
        chords.items.extend(cells.map(|b| Chord { a: std::mem::replace(&mut a, b), b }));
        if chords.open().is_empty() {
            chords.items.push(Chord { a, b: a });
        }
        chords.close();
    }
    let parts = Survey::of(&chords.items)?.into_routes(&chords.items);
    let mut routes = Lists::default();
    for range in (0..chords.len()).map(|line| chords.range(line)) {
        routes.items.push(parts.routes[range.start][0]);
        range.for_each(|chord| routes.items.extend(&parts.routes[chord][1..]));
        routes.close();
    }
    Ok(Noded { routes, ..parts })
}

/// The nodes, and the chords that pass through them or close by.
#[derive(Default)]
struct Survey {
    cells: Vec<Cell>,
    /// Pairs of a chord and a node.
    hits: Vec<(u32, u32)>,
    misses: Vec<(u32, u32)>,
    /// The pairs, hits and misses alike, where the node is an end of some chord and not quite on this one.
    grazes: Vec<(u32, Cell)>,
}

/// A survey of some bins, and room to work in.
#[derive(Default)]
struct Worker {
    survey: Survey,
    chords: Vec<Chord>,
    boxes: Vec<[i32; 4]>,
    /// Each hot cell's key, doubled, and one more if only a crossing makes it hot.
    hot: Vec<u64>,
}

fn key(cell: Cell) -> u64 {
    ((cell.x + (1 << 30)) as u64) << 32 | ((cell.y + (1 << 30)) as u64) << 1
}

fn cell_of(key: u64) -> Cell {
    Cell { x: (key >> 32) as i32 - (1 << 30), y: (key as u32 >> 1) as i32 - (1 << 30) }
}

impl Worker {
    fn visit(&mut self, all: &[Chord], area: Rect, items: &[u32], crossings: &AtomicUsize) {
        let Self { survey, chords, boxes, hot } = self;
        let own = [area.x0.ceil(), area.y0.ceil(), area.x1.ceil() - 1.0, area.y1.ceil() - 1.0].map(|v| v as i32);
        let is_own = |c: Cell| (c.x >= own[0]) & (c.y >= own[1]) & (c.x <= own[2]) & (c.y <= own[3]);
        chords.clear();
        boxes.clear();
        hot.clear();
        for &item in items {
            let chord @ Chord { a, b } = all[item as usize];
            let around = [a.x.min(b.x), a.y.min(b.y), a.x.max(b.x), a.y.max(b.y)];
            // A chord mostly starts where the one before it ends, and then the two cannot cross.
            let follows = chords.last().is_some_and(|last: &Chord| last.b == a);
            if is_own(a) && !follows {
                hot.push(key(a));
            }
            if is_own(b) {
                hot.push(key(b));
            }
            let before = hot.len();
            let rivals = if a == b { 0 } else { chords.len() - usize::from(follows) };
            for (other, near) in chords[..rivals].iter().zip(boxes.iter()) {
                if (near[0] < around[2]) & (near[1] < around[3]) & (around[0] < near[2]) & (around[1] < near[3])
                    && let Some(cell) = chord.crossing(*other).filter(|&cell| is_own(cell))
                {
                    hot.push(key(cell) | 1);
                }
            }
            // Many chords through one point cross often, but make few nodes.
            if hot.len() >> 16 != before >> 16 {
                hot.sort_unstable();
                hot.dedup();
                if hot.len() > limits::CROSSINGS.most / 16 && items.len() * hot.len() > 1 << 33 {
                    crossings.store(usize::MAX / 2, Ordering::Relaxed);
                    return;
                }
            }
            chords.push(chord);
            boxes.push(around);
        }
        hot.sort_unstable();
        hot.dedup_by_key(|key| *key >> 1);
        crossings.fetch_add(hot.iter().filter(|&key| key & 1 == 1).count(), Ordering::Relaxed);
        let first = survey.cells.len();
        survey.cells.extend(hot.iter().map(|&key| cell_of(key)));
        let cells = &survey.cells[first..];
        for ((&item, &chord), near) in items.iter().zip(chords.iter()).zip(boxes.iter()) {
            let near = [near[0] - CLEARANCE, near[1] - CLEARANCE, near[2] + CLEARANCE, near[3] + CLEARANCE];
            let (dx, dy) = chord.b.minus(chord.a);
            let reach = i64::from(CLEARANCE) * (dx.abs() + dy.abs());
            let skipped = cells.partition_point(|cell| cell.x < near[0]);
            for (index, &cell) in cells.iter().enumerate().skip(skipped).take_while(|(_, cell)| cell.x <= near[2]) {
                if (cell.y < near[1]) | (cell.y > near[3]) | (orient(chord.a, chord.b, cell).abs() > reach) {
                    continue;
                }
                let pair = (item, (first + index) as u32);
                if cell == chord.a || cell == chord.b {
                    survey.hits.push(pair);
                    continue;
                }
                let passes = chord.passes(cell);
                if passes { &mut survey.hits } else { &mut survey.misses }.push(pair);
                if hot[index] & 1 == 0 && grazes(chord, cell, passes) {
                    survey.grazes.push((item, cell));
                }
            }
        }
    }
}

/// Whether a cell is by one of a chord's ends, or beside a chord that misses it.
fn grazes(chord: Chord, cell: Cell, passes: bool) -> bool {
    let (a, b, p) = (chord.a.point(), chord.b.point(), cell.point());
    cell.steps_to(chord.a).min(cell.steps_to(chord.b)) <= SNAP
        || (!passes && a.lerp(b, project(a, b, p)).distance_squared(p) <= (SNAP * SNAP) as f64)
}

impl Survey {
    fn of(chords: &[Chord]) -> Result<Self> {
        progress::stage("finding crossings")?;
        let crossings = AtomicUsize::new(0);
        let capsule = |i: u32| {
            let Chord { a, b } = chords[i as usize];
            Capsule { a: a.point(), b: b.point(), radius: f64::from(CLEARANCE + 1) }
        };
        let visit = |worker: &mut Worker, area: Rect, items: &[u32]| {
            if crossings.load(Ordering::Relaxed) <= limits::CROSSINGS.most {
                worker.visit(chords, area, items, &crossings);
            }
        };
        let mut parts = visit_bins(chords.len(), capsule, visit).into_iter().map(|worker| worker.survey);
        limits::CROSSINGS.check(crossings.into_inner())?;
        let mut whole = parts.next().unwrap_or_default();
        for part in parts {
            let first = whole.cells.len() as u32;
            whole.cells.extend(part.cells);
            whole.hits.extend(part.hits.into_iter().map(|(chord, node)| (chord, node + first)));
            whole.misses.extend(part.misses.into_iter().map(|(chord, node)| (chord, node + first)));
            whole.grazes.extend(part.grazes);
        }
        Ok(whole)
    }

    /// The ends that should move onto another end close by. One that is moved onto stays put.
    fn mergers(&self, chords: &[Chord]) -> FxHashMap<Cell, Cell> {
        let mut pairs: Vec<(Cell, Cell)> = (self.grazes.iter())
            .flat_map(|&(chord, cell)| [chords[chord as usize].a, chords[chord as usize].b].map(|end| (end, cell)))
            .filter(|(end, cell)| end < cell && end.steps_to(*cell) <= SNAP)
            .collect();
        pairs.sort_unstable();
        let mut moves = FxHashMap::default();
        for (stays, goes) in pairs {
            if !moves.contains_key(&stays) {
                moves.entry(goes).or_insert(stays);
            }
        }
        moves
    }

    /// The routes, after ends have made their `moves` and `loose` chords have bent to what grazes them.
    fn snapped(self, chords: &[Chord], moves: &FxHashMap<Cell, Cell>, loose: impl Fn(usize) -> bool) -> Result<Noded> {
        let moved = |cell: Cell| moves.get(&cell).copied().unwrap_or(cell);
        let mut bends: Vec<(u32, i64, Cell)> = (self.grazes.iter())
            .filter_map(|&(index, cell)| {
                let Chord { a, b } = chords[index as usize];
                let (chord, cell) = (Chord { a: moved(a), b: moved(b) }, moved(cell));
                let progress = chord.progress(cell);
                let is_abreast = progress > 0 && progress < chord.progress(chord.b);
                (is_abreast && loose(index as usize) && !chord.passes(cell)).then_some((index, progress, cell))
            })
            .collect();
        if bends.is_empty() && moves.is_empty() {
            return Ok(self.into_routes(chords));
        }
        drop(self);
        bends.sort_unstable();
        bends.dedup();
        let bends = Lists::new(chords.len(), bends.iter().map(|&(chord, _, cell)| (chord, cell)));
        node_polylines(
            chords.iter().zip(bends.iter()).map(|(chord, bends)| {
                std::iter::once(moved(chord.a)).chain(bends.iter().copied()).chain([moved(chord.b)])
            }),
        )
    }

    fn into_routes(self, chords: &[Chord]) -> Noded {
        let Self { cells, hits, misses, .. } = self;
        let mut routes = Lists::new(chords.len(), hits.iter().copied());
        drop(hits);
        let crowded = Mutex::new(Vec::new());
        routes.change_each(|keyed: &mut Vec<(i64, u32)>, index, route| {
            let chord = chords[index];
            let is_crowded = if route.len() > 2 {
                // The cells that a chord passes make a staircase.
                let signs = [chord.b.x.cmp(&chord.a.x) as i64, chord.b.y.cmp(&chord.a.y) as i64];
                let steps = |cell: Cell| signs[0] * i64::from(cell.x) + signs[1] * i64::from(cell.y);
                keyed.clear();
                keyed.extend(route.iter().map(|&node| (steps(cells[node as usize]), node)));
                keyed.sort_unstable_by_key(|stop| stop.0);
                route.iter_mut().zip(keyed.iter()).for_each(|(node, stop)| *node = stop.1);
                keyed.windows(2).any(|pair| pair[1].0 - pair[0].0 <= 2 * i64::from(CLEARANCE))
            } else {
                if cells[route[0] as usize] != chord.a {
                    route.reverse();
                }
                chord.a.steps_to(chord.b) <= i64::from(CLEARANCE)
            };
            if is_crowded {
                crowded.lock().unwrap_or_else(PoisonError::into_inner).push(index);
            }
        });
        let mut tight = vec![false; cells.len()];
        for index in crowded.into_inner().unwrap_or_else(PoisonError::into_inner) {
            for pair in routes[index].windows(2) {
                if cells[pair[0] as usize].steps_to(cells[pair[1] as usize]) <= i64::from(CLEARANCE) {
                    (tight[pair[0] as usize], tight[pair[1] as usize]) = (true, true);
                }
            }
        }
        for (index, node) in misses {
            let (chord, route) = (chords[index as usize], &routes[index as usize]);
            let progress = chord.progress(cells[node as usize]);
            let after = route.partition_point(|&stop| chord.progress(cells[stop as usize]) < progress);
            let beside = &route[after.saturating_sub(2)..(after + 2).min(route.len())];
            beside.iter().chain([&node]).for_each(|&node| tight[node as usize] = true);
        }
        Noded { cells, routes, tight }
    }
}
