//! Finds the hot pixels of some chords, which become the nodes, and the chords at or near each.
//!
//! A chord *hits* a node if it passes through its cell, and *misses* it if it only comes within the
//! clearance. The broad phase sorts the chords into bins, and each cell is decided in the one bin that
//! holds its centre, in integers.
//!
//! The ends are numbered in the order of the chords and the crossings by where they lie, so that
//! whoever follows a chord or goes round a face finds the next node close by in memory.

use std::sync::OnceLock;

use crate::base::limits::{self, Tally};
use crate::base::{NONE, Result, progress};
use crate::geometry::Capsule;
use crate::kernel::broad_phase::{Bin, CapsuleFilter, FEW, visit_bins};
use crate::kernel::grid::{Cell, Chord, orient};

/// An end this many steps from a loose chord is taken to lie on it: rounding can part them so far.
pub const SNAP: i64 = 2;
/// A node this many steps from a chord that misses it is tight. Two things that are farther apart
/// can each move by a step from anywhere in their cells, and still not meet.
pub const CLEARANCE: i64 = 5;
/// Marks a crossing's number among those of one worker, to tell it from an end's.
const CROSSING: u32 = 1 << 31;
/// A pile's cells are sorted when their number has doubled and grown by this much, which bounds their memory.
const UNSORTED_CELLS: usize = 1 << 16;

pub struct HotPixels {
    pub cells: Vec<Cell>,
    /// How many of the nodes, the first ones, are at the ends of chords.
    pub corners: usize,
    /// The nodes at the ends of each chord.
    pub ends: Vec<[u32; 2]>,
    /// Pairs of a chord and another node that it passes, in batches.
    pub hits: Vec<Vec<(u32, u32)>>,
    /// Pairs of a chord and a node that it misses.
    pub misses: Vec<(u32, u32)>,
    /// The pairs, hits and misses alike, where the node is an end of some chord and not quite on this one.
    pub grazes: Vec<(u32, Cell)>,
}

/// What has been found in some bins.
#[derive(Default)]
struct Finds {
    crossings: Vec<Cell>,
    /// Pairs of an end and the first one that is in its cell.
    doubles: Vec<(u32, u32)>,
    hits: Vec<(u32, u32)>,
    misses: Vec<(u32, u32)>,
    grazes: Vec<(u32, Cell)>,
}

#[derive(Default)]
struct Worker {
    finds: Finds,
    filter: CapsuleFilter,
    chords: Vec<Chord>,
    /// The cells that need a closer look, each with the end that is there or `NONE` for a crossing.
    busy: Vec<(Cell, u32)>,
}

/// The capsule that holds every cell that is within the clearance along x and y: 1.5 is over √2.
fn capsule(Chord { a, b }: Chord) -> Capsule {
    Capsule { a: a.point(), b: b.point(), radius: 1.5 * CLEARANCE as f64 }
}

/// Numbers the ends. Those that a path shares with itself, from chord to chord and on closing, are one.
fn number_ends(chords: &[Chord]) -> (Vec<Cell>, Vec<[u32; 2]>) {
    let mut cells = Vec::with_capacity(chords.len() + 1);
    let (mut first, mut last) = (0, NONE);
    let number = |&Chord { a, b }: &Chord| {
        if cells.get(last as usize) != Some(&a) {
            (first, last) = (cells.len() as u32, cells.len() as u32);
            cells.push(a);
        }
        let start = last;
        if b == cells[first as usize] {
            last = first;
        } else if b != a {
            last = cells.len() as u32;
            cells.push(b);
        }
        [start, last]
    };
    let ends = chords.iter().map(number).collect();
    (cells, ends)
}

/// What the workers share.
struct Job<'a> {
    chords: &'a [Chord],
    ends: &'a [[u32; 2]],
    /// A node counts once for each two chords that pass it.
    crossings: Tally,
}

impl Worker {
    fn visit(&mut self, job: &Job<'_>, bin: Bin<'_>, items: &[u32]) -> Result<()> {
        job.crossings.check()?;
        self.chords.clear();
        self.chords.extend(items.iter().map(|&item| job.chords[item as usize]));
        self.busy.clear();
        let mut counted = self.finds.load();
        if items.len() > FEW {
            self.sift_pile(job.ends, bin, items)?;
        }
        self.filter.load(bin.area, self.chords.iter().copied().map(capsule));
        if items.len() <= FEW {
            self.sift(job.ends, bin, items);
        }
        tidy(&mut self.busy);
        for spots in self.busy.chunk_by(|p, q| p.0 == q.0) {
            self.finds.add_busy(spots, &self.filter, &self.chords, items);
            if items.len() > FEW {
                job.crossings.add(self.finds.load() - std::mem::replace(&mut counted, self.finds.load()));
                job.crossings.check()?;
            }
        }
        job.crossings.add(self.finds.load() - counted);
        Ok(())
    }

    /// Settles the ends and crossings that have no third chord near, as most have not: nothing else
    /// can be in their cells. The rest are busy.
    fn sift(&mut self, ends: &[[u32; 2]], bin: Bin<'_>, items: &[u32]) {
        let Self { finds, filter, chords, busy, .. } = self;
        let has_third = |cell: Cell| {
            let mut count = 0;
            filter.at(cell.point(), |_| count += 1);
            count > 2
        };
        for (place, (&item, &chord)) in items.iter().zip(chords.iter()).enumerate() {
            let [start, end] = ends[item as usize];
            // Where a path goes on from one chord to the next, those two cannot cross, and share a node.
            let follows = place > 0 && ends[items[place - 1] as usize][1] == start;
            let leads = items.get(place + 1).is_some_and(|&next| ends[next as usize][0] == end);
            if bin.contains(chord.a.point()) && !follows {
                busy.push((chord.a, start));
            }
            if bin.contains(chord.b.point()) && (!leads || has_third(chord.b)) {
                busy.push((chord.b, end));
            }
            filter.meeting(place, place - usize::from(follows), |other| {
                let rival = chords[other];
                let Some(cell) = chord.crossing(rival).filter(|cell| bin.contains(cell.point())) else { return };
                if [chord.a, chord.b, rival.a, rival.b].contains(&cell) || has_third(cell) {
                    return busy.push((cell, NONE));
                }
                let node = CROSSING | finds.crossings.len() as u32;
                finds.crossings.push(cell);
                finds.hits.extend([(items[other], node), (item, node)]);
            });
        }
    }

    /// Makes every end and crossing busy, in a bin whose chords are too close together to be parted.
    fn sift_pile(&mut self, ends: &[[u32; 2]], bin: Bin<'_>, items: &[u32]) -> Result<()> {
        let Self { filter, chords, busy, .. } = self;
        for (&item, chord) in items.iter().zip(chords.iter()) {
            let ends = [chord.a, chord.b].into_iter().zip(ends[item as usize]);
            busy.extend(ends.filter(|(cell, _)| bin.contains(cell.point())));
        }
        tidy(busy);
        let mut different: Vec<_> = chords.iter().map(|&Chord { a, b }| Chord { a: a.min(b), b: a.max(b) }).collect();
        // A pile is mostly the spokes of one hub. They cannot cross each other, so they come first.
        let hub = busy.chunk_by(|p, q| p.0 == q.0).max_by_key(|ends| ends.len()).map(|ends| ends[0].0);
        let is_spoke = |chord: &Chord| Some(chord.a) == hub || Some(chord.b) == hub;
        different.sort_unstable_by_key(|chord| (!is_spoke(chord), *chord));
        different.dedup();
        limits::PILE.check(different.len())?;
        filter.load(bin.area, different.iter().copied().map(capsule));
        let (corners, mut tidied) = (busy.len(), busy.len());
        for (place, chord) in different.iter().enumerate().skip(different.partition_point(is_spoke)) {
            // Many chords through one point cross often, but make few nodes.
            filter.meeting(place, place, |other| {
                if let Some(cell) = chord.crossing(different[other])
                    && bin.contains(cell.point())
                    && busy.last() != Some(&(cell, NONE))
                {
                    busy.push((cell, NONE));
                }
            });
            if busy.len() > 2 * tidied + UNSORTED_CELLS {
                tidy(busy);
                tidied = busy.len();
                limits::CROSSINGS.check(tidied.saturating_sub(corners))?;
            }
        }
        Ok(())
    }
}

fn tidy(busy: &mut Vec<(Cell, u32)>) {
    busy.sort_unstable();
    busy.dedup();
}

impl Finds {
    /// How many crossings these finds count as.
    fn load(&self) -> usize {
        (self.hits.len() + self.misses.len()) / 2
    }

    /// Makes one node of the ends and crossings in a cell, and tries each chord that is near.
    fn add_busy(&mut self, spots: &[(Cell, u32)], filter: &CapsuleFilter, chords: &[Chord], items: &[u32]) {
        let (cell, end) = spots[0];
        let node = if end == NONE { CROSSING | self.crossings.len() as u32 } else { end };
        if end == NONE {
            self.crossings.push(cell);
        }
        self.doubles.extend(spots[1..].iter().filter(|spot| spot.1 != NONE).map(|spot| (spot.1, end)));
        filter.at(cell.point(), |place| {
            let (chord, item) = (chords[place], items[place]);
            if cell != chord.a && cell != chord.b && is_close(chord, cell) {
                let passes = chord.passes(cell);
                if passes { &mut self.hits } else { &mut self.misses }.push((item, node));
                if end != NONE && grazes(chord, cell, passes) {
                    self.grazes.push((item, cell));
                }
            }
        });
    }
}

/// Whether a chord has a point within the clearance of a cell's centre, along x and y.
fn is_close(Chord { a, b }: Chord, cell: Cell) -> bool {
    let ((dx, dy), (ax, ay), (bx, by)) = (b.minus(a), a.minus(cell), b.minus(cell));
    ax.min(bx).max(ay.min(by)) <= CLEARANCE
        && ax.max(bx).min(ay.max(by)) >= -CLEARANCE
        && orient(a, b, cell).abs() <= CLEARANCE * (dx.abs() + dy.abs())
}

/// Whether a cell is by one of a chord's ends, or beside a chord that misses it.
fn grazes(chord: Chord, cell: Cell, passes: bool) -> bool {
    cell.steps_to(chord.a).min(cell.steps_to(chord.b)) <= SNAP || (!passes && chord.is_beside(cell, SNAP))
}

impl HotPixels {
    pub fn of(chords: &[Chord]) -> Result<Self> {
        progress::stage("finding crossings")?;
        let (mut cells, mut ends) = number_ends(chords);
        let job = Job { chords, ends: &ends, crossings: Tally::new(limits::CROSSINGS) };
        let refusal = OnceLock::new();
        let visit = |worker: &mut Worker, bin: Bin<'_>, items: &[u32]| {
            if refusal.get().is_none()
                && let Err(error) = worker.visit(&job, bin, items)
            {
                refusal.get_or_init(|| error);
            }
        };
        let workers = visit_bins(chords.len(), |i| capsule(chords[i as usize]), visit);
        refusal.into_inner().map_or(job.crossings.check(), Err)?;

        let numbers = merge_doubles(&mut cells, workers.iter().flat_map(|worker| &worker.finds.doubles));
        let renumbered = |end: u32| numbers.get(end as usize).copied().unwrap_or(end);
        if !numbers.is_empty() {
            ends.iter_mut().for_each(|ends| *ends = ends.map(renumbered));
        }
        let corners = cells.len();
        cells.reserve_exact(workers.iter().map(|worker| worker.finds.crossings.len()).sum());
        let mut whole = Self { cells, corners, ends, hits: Vec::new(), misses: Vec::new(), grazes: Vec::new() };
        for Worker { mut finds, .. } in workers {
            let first = whole.cells.len() as u32;
            for (_, node) in finds.hits.iter_mut().chain(&mut finds.misses) {
                *node = if *node & CROSSING == 0 { renumbered(*node) } else { first + (*node ^ CROSSING) };
            }
            whole.cells.extend(finds.crossings);
            whole.hits.push(finds.hits);
            whole.misses.extend(finds.misses);
            whole.grazes.extend(finds.grazes);
        }
        Ok(whole)
    }
}

/// Keeps only the first end in each cell. Returns each end's new number, or nothing if none changes.
fn merge_doubles<'a>(cells: &mut Vec<Cell>, doubles: impl Iterator<Item = &'a (u32, u32)>) -> Vec<u32> {
    let mut doubles = doubles.peekable();
    if doubles.peek().is_none() {
        return Vec::new();
    }
    let (mut numbers, mut kept) = (vec![NONE; cells.len()], 0);
    doubles.for_each(|&(end, first)| numbers[end as usize] = first);
    for end in 0..numbers.len() {
        if numbers[end] == NONE {
            (cells[kept], numbers[end]) = (cells[end], kept as u32);
            kept += 1;
        } else {
            numbers[end] = numbers[numbers[end] as usize];
        }
    }
    cells.truncate(kept);
    numbers
}
