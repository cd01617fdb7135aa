//! The script language.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(mapsketch::internals::fuzzing::run_script(bytes)));
