//! The seeds of property tests.

use std::panic::{RefUnwindSafe, catch_unwind};

use fastrand::Rng;

/// Tries every seed before it fails. `MAPSKETCH_SEEDS=FROM..TO` names other seeds than the usual.
pub fn try_seeds(usual: impl IntoIterator<Item = u64>, test: impl Fn(u64, &mut Rng) + RefUnwindSafe) {
    let mut seeds: Vec<u64> = match std::env::var("MAPSKETCH_SEEDS") {
        Ok(range) => {
            let [from, to] = <[&str; 2]>::from(range.split_once("..").unwrap()).map(|seed| seed.parse().unwrap());
            (from..to).collect()
        }
        Err(_) => usual.into_iter().collect(),
    };
    seeds.retain(|&seed| catch_unwind(|| test(seed, &mut Rng::with_seed(seed))).is_err());
    assert_eq!(seeds, [0; 0], "these seeds fail");
}
