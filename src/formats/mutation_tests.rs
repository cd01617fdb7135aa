//! The fuzzer's seeds with a few random changes each: reading one may fail, but must not panic.
//!
//! `MAPSKETCH_MUTATIONS` sets how many are tried of each seed, for a longer run.

use super::{ReadOptions, parse};

const NUMBERS: [&str; 12] =
    ["0", "1", "-1", "2", "3", "7", "64", "0.001", "360", "-90000", "4294967296", "99999999999999"];

/// Mostly changes a number, since a change of anything else tends to end the reading at once.
fn mutate(words: &mut Vec<String>, random: &mut fastrand::Rng) {
    let is_number = |word: &str| word.trim().parse::<f64>().is_ok();
    let (at, other) = (random.usize(..words.len()), random.usize(..words.len()));
    match random.u8(..10) {
        0 => drop(words.drain(at..(at + 2).min(words.len() - 1))),
        1 => words[at] = words[other].clone(),
        _ => {
            if let Some(word) = words[at..].iter_mut().find(|word| is_number(word)) {
                *word = word.replace(word.trim(), NUMBERS[random.usize(..NUMBERS.len())]);
            }
        }
    }
}

#[test]
fn changed_dxf_and_pdf_files_are_read_or_refused() {
    let rounds = std::env::var("MAPSKETCH_MUTATIONS").map_or(100, |count| count.parse().unwrap());
    let dxf = include_str!("../../fuzz/seeds/dxf/looks.dxf");
    for seed in [dxf, include_str!("../../fuzz/seeds/pdf/everything.pdf")] {
        let words: Vec<String> = seed.split_inclusive([' ', '\n']).map(String::from).collect();
        let mut read = 0;
        for round in 0..rounds {
            let (mut random, mut words) = (fastrand::Rng::with_seed(round), words.clone());
            for _ in 0..round % 5 {
                mutate(&mut words, &mut random);
            }
            match parse(words.concat().as_bytes(), None, &ReadOptions::default()) {
                Ok(_) => read += 1,
                // That is how a panic within the PDF interpreter, or in our device, is reported.
                Err(error) => assert!(!error.to_string().contains("cannot be interpreted"), "round {round}"),
            }
        }
        assert!(read > rounds / 2, "only {read} of {rounds} were read");
    }
}
