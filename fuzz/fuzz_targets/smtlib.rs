//! Any bytes are commands or refusals with a place, and each question means what its script does.
//!
//! `cargo fuzz run --sanitizer none smtlib -- -dict=fuzz/smtlib.dict`

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for refusal in dioph::read_smtlib_for_fuzzing(bytes) {
        assert!(refusal.starts_with("line "), "{refusal}");
    }
});
