//! Any text is a script that gives values, which every format writes or refuses, or placed errors.

#![no_main]

use bombelli::{Format, Limits, Script, Session};

const FORMATS: [Format; 6] = [Format::Text, Format::Latex, Format::Smt2, Format::Python, Format::C, Format::Rust];

libfuzzer_sys::fuzz_target!(|text: &str| {
    // So few steps leave the time to the parser.
    let limits = Limits::new().steps(1 << 13).memory(1 << 24);
    let (mut script, mut session) = (Script::new(), Session::new().limits(&limits));
    let statements: Vec<_> = text.split_inclusive('\n').flat_map(|line| script.push_line(line)).collect();
    for statement in statements.into_iter().chain(script.finish()) {
        match session.run(&statement).result {
            Ok(Some(value)) => FORMATS.iter().for_each(|&format| _ = value.format(format).limits(&limits).run()),
            Ok(None) => {}
            Err(error) => {
                let place = statement.locate(&error);
                assert!(place.column <= place.text.chars().count() + 1);
            }
        }
    }
});
