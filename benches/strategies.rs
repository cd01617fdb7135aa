//! Times the three strategies for uniting a stroke's raw outline.
//!
//! `cargo bench --no-default-features --features internals --bench strategies`

use std::f64::consts::TAU;
use std::time::Instant;

use fastrand::Rng;
use mapsketch::Join;
use mapsketch::internals::{Polylines, Strategy};

const STRATEGIES: [Strategy; 3] = [Strategy::Linear, Strategy::Divide, Strategy::Partition];

/// Each time is the best of so many runs.
const RUNS: usize = 3;

/// Walks from random places in a square of side `spread`, turning by up to `turn` at each step.
fn walks(count: usize, steps: usize, step: f64, turn: f64, spread: f64) -> Vec<Vec<[f64; 2]>> {
    let mut rng = Rng::with_seed(1);
    let mut walk = |_| {
        let (mut x, mut y, mut heading) = (rng.f64() * spread, rng.f64() * spread, rng.f64() * TAU);
        let mut advance = |_| {
            heading += turn * (2.0 * rng.f64() - 1.0);
            (x, y) = (x + step * heading.cos(), y + step * heading.sin());
            [x, y]
        };
        (0..=steps).map(&mut advance).collect()
    };
    (0..count).map(&mut walk).collect()
}

fn main() -> Result<(), mapsketch::Error> {
    let workloads = [
        ("Smooth walk: 100,000 unit steps, width 4, round", walks(1, 100_000, 1.0, 0.3, 0.0), 4.0, Join::Round),
        ("Scribble: 5,000 unit steps, width 4, miter", walks(1, 5_000, 1.0, 2.0, 0.0), 4.0, Join::Miter),
        ("Roads: 300 crossing lines of 100 steps, bevel", walks(300, 100, 5.0, 0.2, 1000.0), 3.0, Join::Bevel),
        ("Marks: 10,000 scattered lines of 4 steps, round", walks(10_000, 4, 3.0, 1.5, 3000.0), 1.0, Join::Round),
        ("Pile: 1,000 lines of 4 steps on one spot, round", walks(1_000, 4, 10.0, 1.5, 60.0), 6.0, Join::Round),
    ];
    println!("{} threads\n", rayon::current_num_threads());
    println!("| Workload | Linear | Divide | Partition |\n| --- | --- | --- | --- |");
    for (name, lines, width, join) in workloads {
        let polylines = Polylines::new(&lines, width, join);
        let area = polylines.outline(Strategy::default())?.area();
        let mut best = [f64::MAX; 3];
        for _ in 0..RUNS {
            for (strategy, best) in STRATEGIES.into_iter().zip(&mut best) {
                let start = Instant::now();
                let outline = polylines.outline(strategy)?;
                *best = best.min(start.elapsed().as_secs_f64());
                assert!((outline.area() - area).abs() <= 1e-6 * area, "{strategy:?} gives another area for {name}");
            }
        }
        println!("| {name} | {} |", best.map(|seconds| format!("{:.0} ms", seconds * 1e3)).join(" | "));
    }
    Ok(())
}
