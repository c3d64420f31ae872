//! The dialogue on a terminal: prompts, help, and errors that do not end it.

use std::io::{self, Write};

use bombelli::FunctionHelp;

use crate::report::note;

pub fn greet() {
    note(concat!("Bombelli ", env!("CARGO_PKG_VERSION"), ". Type `help` for the functions, and `quit` to leave."));
}

pub fn prompt(continues: bool) {
    _ = io::stderr().write_all(if continues { b". " } else { b"> " });
}

pub fn is_farewell(line: &str) -> bool {
    matches!(line.trim(), "quit" | "exit" | "quit()" | "exit()")
}

/// The answer to `help` or `help NAME`, if that is what the line says.
pub fn help(line: &str) -> Option<String> {
    let words: Vec<&str> =
        line.split(|c: char| c.is_whitespace() || "();".contains(c)).filter(|word| !word.is_empty()).collect();
    match words[..] {
        ["help"] => {
            let functions: Vec<FunctionHelp> = FunctionHelp::all().collect();
            let area = |functions: &[FunctionHelp]| {
                let names: Vec<&str> = functions.iter().map(|function| function.name).collect();
                format!("{}: {}\n", functions[0].area, names.join(", "))
            };
            let areas: String = functions.chunk_by(|a, b| a.area == b.area).map(area).collect();
            Some(areas + "`help NAME` describes a function, and `name := value` binds a name.")
        }
        ["help", name] => Some(match FunctionHelp::all().find(|function| function.name == name) {
            Some(FunctionHelp { signature, summary, example, .. }) => {
                format!("{signature}\n  {summary}\n  Example: {example}")
            }
            None => format!("There is no help on `{name}`. `help` lists the functions."),
        }),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn help_is_told_from_statements() {
        assert!(help("help\n").unwrap().contains("Calculus: diff, subs"));
        assert!(help("help(diff)").unwrap().starts_with("diff(e, x)\n"));
        assert!(help("help + 1").is_none() && help("help := 2").is_none());
    }
}
