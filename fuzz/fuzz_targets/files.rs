//! Any file that can be opened. The seeds decide which reader gets the most attention.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(mapsketch::internals::fuzzing::open(bytes)));
