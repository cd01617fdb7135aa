//! Bulk work beside i_overlay, clipper2-rust and cavalier_contours, on the same input in one process.
//!
//! `cargo bench --no-default-features --features internals --bench bulk [-- [growth] ROW...]`

#[path = "support/memory.rs"]
mod memory;
#[path = "support/outlines.rs"]
mod outlines;
#[path = "support/peers.rs"]
mod peers;
#[path = "support/workloads.rs"]
mod workloads;

use std::process::Command;
use std::time::Instant;

use mapsketch::internals::{Polylines, Strategy, union, visible_areas};
use mapsketch::{FillRule, Join, Region};
use workloads::Ring;

/// Each time is the best of so many runs.
const RUNS: usize = 5;
const ROWS: [&str; 6] = ["coast", "discs", "tangle", "stack", "offset", "stroke"];

/// Does a job, and gives the area of its result.
type Job = Box<dyn Fn() -> f64 + Sync>;

struct Row {
    ours: Job,
    /// i_overlay, clipper2-rust and perhaps cavalier_contours.
    peers: Vec<Job>,
    /// How far the areas may differ, as a share of ours. Peers that have no arcs lose some.
    slack: f64,
}

fn union_row(a: Vec<Ring>, b: Vec<Ring>, rule: FillRule) -> Row {
    let (whole, copy, is_even_odd) =
        ([&a, &b].map(|rings| peers::clipper_paths(rings)), [a.clone(), b.clone()], rule == FillRule::EvenOdd);
    Row {
        ours: Box::new(move || union(&a, &b, rule).expect("the union works").area()),
        peers: vec![
            Box::new(move || peers::overlay_union(&copy[0], &copy[1], is_even_odd)),
            Box::new(move || peers::clipper_union(&whole[0], &whole[1], is_even_odd)),
        ],
        slack: 1e-6,
    }
}

/// A workload at `scale` times its size. The tangle's size is that of its result.
fn row(name: &str, scale: usize) -> Row {
    let root = (scale as f64).sqrt();
    match name {
        "coast" => union_row(
            workloads::coast(scale),
            workloads::shifted(&workloads::coast(scale), [0.37, 0.23]),
            FillRule::EvenOdd,
        ),
        "discs" => {
            union_row(workloads::discs(10_000 * scale, 32, [2.0, 10.0], 1000.0 * root), Vec::new(), FillRule::NonZero)
        }
        "tangle" => {
            let corners = (1000.0 * root) as usize;
            union_row(workloads::tangle(corners, 1), workloads::tangle(corners, 2), FillRule::EvenOdd)
        }
        "stack" => {
            let rings = workloads::discs(300 * scale, 70, [40.0, 160.0], 1000.0 * root);
            let (whole, copy) = (peers::clipper_paths(&rings), rings.clone());
            let weighed = |areas: Vec<f64>| areas.iter().zip(0..).map(|(area, place)| area * f64::from(place)).sum();
            Row {
                ours: Box::new(move || weighed(visible_areas(&rings).expect("the stack works"))),
                peers: vec![
                    Box::new(move || peers::overlay_stack(&copy)),
                    Box::new(move || peers::clipper_stack(&whole)),
                ],
                slack: 1e-6,
            }
        }
        "offset" => {
            let rings = workloads::coast(scale);
            let land = Region::polygon(&rings, FillRule::EvenOdd).expect("the land is a region");
            let (whole, copy) = (peers::clipper_paths(&rings), rings.clone());
            Row {
                ours: Box::new(move || land.inflate(0.25, Join::Round).expect("the offset works").area()),
                peers: vec![
                    Box::new(move || peers::total(&outlines::offset(&copy, 0.25))),
                    Box::new(move || peers::clipper_offset(&whole, 0.25, false)),
                    Box::new(move || peers::cavalier_offset(&rings, 0.25)),
                ],
                slack: 1e-3,
            }
        }
        _ => {
            let lines = vec![workloads::walk(100_000 * scale)];
            let (ours, whole) = (Polylines::new(&lines, 4.0, Join::Round), peers::clipper_paths(&lines));
            Row {
                ours: Box::new(move || ours.outline(Strategy::default()).expect("the stroke works").area()),
                peers: vec![
                    Box::new(move || peers::total(&outlines::stroke(&lines[0], 4.0))),
                    Box::new(move || peers::clipper_offset(&whole, 2.0, true)),
                ],
                slack: 1e-2,
            }
        }
    }
}

/// The best time in milliseconds, and the area.
fn time(job: &Job, runs: usize) -> (f64, f64) {
    let run = |_| {
        let start = Instant::now();
        let area = job();
        (start.elapsed().as_secs_f64() * 1e3, area)
    };
    (0..runs).map(run).min_by(|p, q| p.0.total_cmp(&q.0)).expect("there is a run")
}

fn race(names: &[&str]) {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread starts");
    println!(
        "| Workload | mapsketch | One thread | i_overlay | clipper2-rust | cavalier_contours | Ratio | One thread |"
    );
    println!("|{}", " --- |".repeat(8));
    for name in names {
        let Row { ours, peers, slack } = row(name, 1);
        let ((all, area), alone) = (time(&ours, RUNS), one_thread.install(|| time(&ours, RUNS)).0);
        let (mut times, mut fastest) = (vec![String::new(); 3], f64::MAX);
        for (peer, text) in peers.iter().zip(&mut times) {
            let (taken, theirs) = time(peer, RUNS);
            assert!((theirs - area).abs() <= slack * area, "{name}: our area is {area}, and a peer's {theirs}");
            (*text, fastest) = (format!("{taken:.0}"), fastest.min(taken));
        }
        let (ratio, alone_ratio, times) = (all / fastest, alone / fastest, times.join(" | "));
        println!("| {name} | {all:.0} | {alone:.0} | {times} | {ratio:.2} | {alone_ratio:.2} |");
    }
}

/// The best time of a few runs, each in a new process. In an old one, only a small run would find
/// its memory ready, and touching fresh memory is much of the work.
fn time_afresh(name: &str, scale: usize, who: &str) -> f64 {
    let run = |_| {
        let program = std::env::current_exe().expect("this program has a path");
        let output = Command::new(program).args([who, name, &scale.to_string()]).output().expect("it starts");
        String::from_utf8_lossy(&output.stdout).trim().parse().expect("it gives a time")
    };
    (0..RUNS).map(run).fold(f64::MAX, f64::min)
}

fn grow(names: &[&str]) {
    println!("| Workload | Time at 10 times the size | i_overlay's | Memory |\n|{}", " --- |".repeat(4));
    for name in names {
        let [ours, theirs] = ["ours", "theirs"].map(|who| time_afresh(name, 10, who) / time_afresh(name, 1, who));
        let [small, large] = [1, 10].map(|scale| memory::measure(&row(name, scale).ours).2);
        println!("| {name} | {ours:.1}× | {theirs:.1}× | {:.1}× |", large / small);
    }
}

fn main() {
    let words: Vec<String> = std::env::args().collect();
    if let [_, who, name, scale] = &words[..]
        && let Ok(scale) = scale.parse()
    {
        let row = row(name, scale);
        return println!("{}", time(if who == "ours" { &row.ours } else { &row.peers[0] }, 1).0);
    }
    let is_named = |name: &&str| words.iter().any(|word| word == name);
    let names: Vec<&str> =
        if ROWS.iter().any(is_named) { ROWS.into_iter().filter(is_named).collect() } else { ROWS.into() };
    println!("{} threads; times in ms\n", rayon::current_num_threads());
    if is_named(&"growth") { grow(&names) } else { race(&names) }
}
