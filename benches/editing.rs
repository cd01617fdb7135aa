//! The cost of an edit and of a frame, in maps of ten thousand to a million edges.
//!
//! `cargo bench --no-default-features --features internals --bench editing`

#[path = "support/memory.rs"]
mod memory;

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use fastrand::Rng;
use mapsketch::internals::Drawing;

/// Lines are about this far apart, in millimetres, whatever the size of the map.
const PITCH: f64 = 10.0;
const EDITS: usize = 1000;
/// The sizes take turns, and each figure is from its best round, since the machine's speed drifts.
const ROUNDS: usize = 5;
const FRAMES: usize = 200;
/// The width of the view, in millimetres.
const VIEW: f64 = 300.0;
const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];
const MEASURES: [&str; 10] = [
    "Insert",
    "Erase",
    "Locate",
    "Fill",
    "Undo",
    "Pan frame",
    "Hover frame",
    "Draw frame",
    "Frame, zoomed out",
    "Bytes an edge",
];

type Lines = Vec<Vec<[f64; 2]>>;

/// Rows and columns through the points of a jittered lattice, and the side of their square.
fn grid(edges: usize, rng: &mut Rng) -> (Lines, f64) {
    let count = (edges / 2).isqrt() + 1;
    let mut jitter = |i: usize| (i as f64 + 0.6 * (rng.f64() - 0.5)) * PITCH;
    let rows: Lines = (0..count).map(|y| (0..count).map(|x| [jitter(x), jitter(y)]).collect()).collect();
    let columns: Lines = (0..count).map(|x| rows.iter().map(|row| row[x]).collect()).collect();
    ([rows, columns].concat(), (count - 1) as f64 * PITCH)
}

/// Strokes of three segments that touch nothing, in one large face.
fn islands(edges: usize, rng: &mut Rng) -> (Lines, f64) {
    let count = (edges / 3).isqrt() + 1;
    let mut stroke = |cell: usize| {
        let (x, y) = ((cell % count) as f64 * PITCH, (cell / count) as f64 * PITCH);
        (1..5).map(|i| [x + f64::from(i) * PITCH / 5.0, y + (0.1 + 0.8 * rng.f64()) * PITCH]).collect()
    };
    let mut lines: Lines = (0..count * count).map(&mut stroke).collect();
    let side = count as f64 * PITCH;
    lines.push(vec![[0.0, 0.0], [side, 0.0], [side, side], [0.0, side], [0.0, 0.0]]);
    (lines, side)
}

/// The median time of some runs, in microseconds.
fn median(runs: usize, mut run: impl FnMut(usize) -> bool) -> f64 {
    let time = |index: usize| {
        let start = Instant::now();
        std::hint::black_box(run(index));
        start.elapsed().as_secs_f64() * 1e6
    };
    let mut times: Vec<f64> = (0..runs).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[runs / 2]
}

fn settle(drawing: &mut Drawing, center: [f64; 2], width: f64) {
    while !drawing.frame(center, width) {
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// A drawing, the side of its square, and its bytes for each edge.
fn build((lines, side): (Lines, f64)) -> (Drawing, f64, f64) {
    let (drawing, bytes, _) = memory::measure(|| Drawing::of_lines(&lines, 2.0 * side).expect("the map builds"));
    let links = drawing.links() as f64;
    (drawing, side, bytes / links)
}

/// One round, at spots that are new. It leaves the drawing as it was.
fn measure(drawing: &mut Drawing, side: f64, bytes: f64, rng: &mut Rng) -> [f64; 10] {
    let (links, middle) = (drawing.links(), [side / 2.0; 2]);
    let spots: Vec<[f64; 2]> = (0..EDITS).map(|_| [(); 2].map(|()| PITCH + rng.f64() * (side - 2.0 * PITCH))).collect();
    let mut stroke = |[x, y]: [f64; 2]| {
        let (sin, cos) = (rng.f64() * TAU).sin_cos();
        [[x, y], [x + 1.5 * PITCH * cos, y + 1.5 * PITCH * sin]]
    };
    let strokes: Vec<_> = spots.iter().map(|&spot| stroke(spot)).collect();
    let locate = median(EDITS, |i| drawing.locate(spots[i]));
    let insert = median(EDITS, |i| drawing.draw(&strokes[i]).expect("drawing works"));
    let undo = median(EDITS, |_| drawing.undo());
    assert_eq!(drawing.links(), links, "undo takes every stroke back");
    let fill = median(EDITS, |i| drawing.fill(spots[i], i as u8).expect("filling works"));
    let erase = median(EDITS, |i| drawing.erase(spots[i]).expect("erasing works"));
    assert!(drawing.links() <= links - EDITS, "each click erases an edge");

    settle(drawing, middle, VIEW);
    let near = |i: usize| [middle[0] + (i % 14) as f64 * 9.3 - 60.0, middle[1] + (i / 14) as f64 * 9.3 - 60.0];
    let hover = median(FRAMES, |i| drawing.locate(near(i)) & drawing.frame(middle, VIEW));
    let draw = median(FRAMES, |i| drawing.draw(&stroke(near(i))).expect("drawing works") & drawing.frame(middle, VIEW));
    let pan = median(FRAMES, |i| drawing.frame([middle[0] + i as f64, middle[1]], VIEW));
    settle(drawing, middle, 1.5 * side);
    let whole = median(FRAMES, |i| drawing.frame([middle[0] + side * i as f64 / 1e4, middle[1]], 1.5 * side));
    while drawing.undo() {}
    [insert, erase, locate, fill, undo, pan, hover, draw, whole, bytes]
}

fn main() {
    let mut rng = Rng::with_seed(1);
    let columns = [grid, islands].map(|shape| {
        let (mut maps, mut best) = (SIZES.map(|edges| build(shape(edges, &mut rng))), [[f64::MAX; 10]; 3]);
        for _ in 0..ROUNDS {
            for ((drawing, side, bytes), best) in maps.iter_mut().zip(&mut best) {
                let figures = measure(drawing, *side, *bytes, &mut rng);
                best.iter_mut().zip(figures).for_each(|(best, figure)| *best = best.min(figure));
            }
        }
        best
    });
    println!(
        "Medians in µs\n\n| | Grid: 10k | 100k | 1M | 1M ÷ 10k | Islands: 10k | 100k | 1M | 1M ÷ 10k |\n|{}",
        " --- |".repeat(9)
    );
    for (row, name) in MEASURES.into_iter().enumerate() {
        let cells = columns.map(|sizes| {
            let [small, medium, large] = sizes.map(|figures| figures[row]);
            format!("{small:.1} | {medium:.1} | {large:.1} | {:.2}", large / small)
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}
