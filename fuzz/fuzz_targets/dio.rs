//! Any text is a model or an error that prints, and a model's own text reads back as a model.
//!
//! `cargo fuzz run --sanitizer none dio -- -dict=fuzz/dio.dict`

#![no_main]

use dioph::Model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Model::parse(&String::from_utf8_lossy(bytes)) {
        Err(error) => assert!(!error.to_string().is_empty()),
        Ok(model) => {
            let text = model.to_string();
            // A model may print as nothing, or be cut short where it shares a great deal.
            if !text.is_empty() && !text.contains('…') {
                let again = Model::parse(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
                assert_eq!(again.vars().len(), model.vars().len());
            }
        }
    }
});
