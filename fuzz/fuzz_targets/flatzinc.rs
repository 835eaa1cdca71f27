//! Any text is a model that the solver can start on, or an error at a place in that text.
//!
//! `cargo fuzz run --sanitizer none flatzinc fuzz/corpus/flatzinc fuzz/seeds/flatzinc`

#![no_main]

use std::time::Duration;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = String::from_utf8_lossy(bytes);
    match dioph::read_flatzinc_for_fuzzing(&source) {
        Err(place) => assert!(source.get(place).is_some()),
        Ok(model) => {
            let mut options = dioph::Options::default();
            options.time_limit = Some(Duration::from_millis(5));
            options.threads = Some(1);
            drop(model.solve(&options));
        }
    }
});
