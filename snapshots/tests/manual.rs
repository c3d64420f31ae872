//! Runs the examples of the manual.

use std::fs;

use bombelli::{Format, FunctionHelp};
use bombelli_snapshots::{files, root, session, transcript};

const REFERENCE_MARK: &str =
    "<!-- The rest of this page is written from the table of functions, by the test of the manual. -->\n";

#[test]
fn examples_print_what_they_show() {
    for path in [files(".", "md"), files("docs", "md")].concat() {
        let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        for block in page.split("```bombelli\n").skip(1) {
            let (shown, mut session) = (block.split("```").next().unwrap(), session());
            let inputs = shown.lines().filter_map(|line| line.strip_prefix("> "));
            let printed: String = inputs.map(|line| transcript(&mut session, line, Format::Text)).collect();
            assert!(printed == shown, "{} shows\n{shown}\nbut that prints\n{printed}", path.display());
        }
    }
}

/// The reference at the end of `docs/language.md`, as the table of functions gives it.
fn reference() -> String {
    let (mut text, mut area) = (String::new(), "");
    for help in FunctionHelp::all() {
        if std::mem::replace(&mut area, help.area) != help.area {
            text += &format!("\n### {area}\n");
        }
        let example = transcript(&mut session(), help.example, Format::Text);
        assert!(!example.contains(" error: ") && !example.contains("warning: "), "{example}");
        text += &format!("\n`{}`: {}\n\n```bombelli\n{example}```\n", help.signature, help.summary);
    }
    text
}

#[test]
fn the_reference_lists_every_function() {
    let path = root().join("docs/language.md");
    let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let (start, _) = page.split_once(REFERENCE_MARK).unwrap();
    let current = format!("{start}{REFERENCE_MARK}{}", reference());
    if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
        fs::write(path, current).unwrap();
    } else {
        assert!(page == current, "docs/language.md is behind the table of functions: test with INSTA_UPDATE=always");
    }
}
