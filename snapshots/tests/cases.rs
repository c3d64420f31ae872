//! Compares the transcript of each file in `cases/` with its snapshot.

use std::path::Path;
use std::{fs, thread};

use bombelli::Format;
use bombelli_snapshots::{files, session, transcript};

fn check(path: &Path) {
    let run = |line: &str| match line.chars().next() {
        None | Some('#') => format!("{line}\n"),
        Some(_) => transcript(&mut session(), line, Format::Text),
    };
    let text: String = fs::read_to_string(path).unwrap().lines().map(run).collect();
    compare(path.file_stem().unwrap().to_str().unwrap(), &text);
}

fn compare(area: &str, text: &str) {
    insta::with_settings!({ snapshot_path => "../cases", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(area, text);
    });
}

#[test]
fn outputs_are_as_recorded() {
    let paths = files("snapshots/cases", "txt");
    assert!(!paths.is_empty());
    // A thread for each area, so that one that differs does not hide the others.
    thread::scope(|scope| paths.iter().for_each(|path| _ = scope.spawn(|| check(path))));
}

#[test]
fn formats_are_as_recorded() {
    let formats = [Format::Latex, Format::Smt2, Format::Python, Format::C, Format::Rust];
    let mut text = String::new();
    for line in include_str!("../cases/formats.cases").lines() {
        text += &format!("\n> {line}\n");
        for format in formats {
            text += &format!("{format:?}: {}", transcript(&mut session(), line, format).split_once('\n').unwrap().1);
        }
    }
    compare("formats", &text);
}
