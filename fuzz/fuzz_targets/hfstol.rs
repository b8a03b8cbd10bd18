#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sandhi::fuzzing::hfstol(bytes));
