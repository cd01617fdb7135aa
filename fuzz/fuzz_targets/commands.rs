//! Sequences of the editor's commands.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mapsketch::internals::fuzzing::edit(bytes));
