//! Runs the examples of the manual.

use std::fs;

use bombelli::Format;
use bombelli_snapshots::{files, session, transcript};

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
