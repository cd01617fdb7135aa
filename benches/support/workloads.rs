//! The seeded inputs of the bulk benchmarks.

use std::f64::consts::TAU;
use std::path::PathBuf;

use fastrand::Rng;
use serde_json::Value;

pub type Ring = Vec<[f64; 2]>;

/// The folder that `MAPSKETCH_CORPUS` names.
pub fn corpus() -> PathBuf {
    std::env::var_os("MAPSKETCH_CORPUS").expect("MAPSKETCH_CORPUS names the folder of real files").into()
}

/// The rings of Natural Earth's land at 1:50 million, in `copies` rows, outer ones counter-clockwise.
pub fn coast(copies: usize) -> Vec<Ring> {
    let text = std::fs::read(corpus().join("geometry").join("ne_50m_land.geojson")).expect("the corpus has the land");
    let land: Value = serde_json::from_slice(&text).expect("the land is JSON");
    let mut rings = Vec::new();
    for geometry in land["features"].as_array().into_iter().flatten().map(|feature| &feature["geometry"]) {
        let parts = geometry["coordinates"].clone();
        let parts = if geometry["type"] == "Polygon" { Value::Array(vec![parts]) } else { parts };
        for polygon in serde_json::from_value::<Vec<Vec<Ring>>>(parts).expect("the land is polygons") {
            for (index, mut ring) in polygon.into_iter().enumerate() {
                ring.pop();
                if (area(&ring) > 0.0) != (index == 0) {
                    ring.reverse();
                }
                rings.push(ring);
            }
        }
    }
    (0..copies).flat_map(|row| shifted(&rings, [0.0, 180.0 * row as f64])).collect()
}

pub fn shifted(rings: &[Ring], by: [f64; 2]) -> Vec<Ring> {
    rings.iter().map(|ring| ring.iter().map(|p| [p[0] + by[0], p[1] + by[1]]).collect()).collect()
}

/// Regular polygons with radii in a range, at random places in a square.
pub fn discs(count: usize, sides: usize, radii: [f64; 2], side: f64) -> Vec<Ring> {
    let mut rng = Rng::with_seed(1);
    let disc = |_| {
        let (x, y, radius) = (rng.f64() * side, rng.f64() * side, radii[0] + rng.f64() * (radii[1] - radii[0]));
        let corner = |i: usize| (TAU * i as f64 / sides as f64).sin_cos();
        (0..sides).map(corner).map(|(sin, cos)| [x + radius * cos, y + radius * sin]).collect()
    };
    (0..count).map(disc).collect()
}

/// One polygon through random points of a square.
pub fn tangle(corners: usize, seed: u64) -> Vec<Ring> {
    let mut rng = Rng::with_seed(seed);
    vec![(0..corners).map(|_| [rng.f64() * 1000.0, rng.f64() * 1000.0]).collect()]
}

/// A walk of unit steps whose heading drifts.
pub fn walk(steps: usize) -> Ring {
    let (mut rng, mut at, mut heading) = (fastrand::Rng::with_seed(1), [0.0; 2], 0.0_f64);
    let step = |_| {
        heading += 0.6 * (rng.f64() - 0.5);
        at = [at[0] + heading.cos(), at[1] + heading.sin()];
        at
    };
    (0..=steps).map(step).collect()
}

pub fn area(ring: &[[f64; 2]]) -> f64 {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    sides.map(|(p, q)| p[0] * q[1] - p[1] * q[0]).sum::<f64>() / 2.0
}
