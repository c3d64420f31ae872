//! The dialogue on a terminal: line editing, history, completion and Ctrl-C.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fs};

use bombelli::{Cancellation, Error, FunctionHelp, Result, Script};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Behavior, CompletionType, Config, Context, Editor};

use crate::help;
use crate::report::note;

const HISTORY_ENTRIES: usize = 2000;

pub struct Repl {
    editor: Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
    /// What Ctrl-C raises.
    running: Arc<Mutex<Cancellation>>,
}

impl Repl {
    pub fn start() -> Result<Self> {
        let config = Config::builder().completion_type(CompletionType::List).behavior(Behavior::PreferTerm);
        let config = config.max_history_size(HISTORY_ENTRIES).map_err(failure)?.build();
        let mut editor = Editor::with_config(config).map_err(failure)?;
        let history = history_file();
        // A missing or unwritable history is no reason to refuse the dialogue.
        history.iter().for_each(|path| _ = editor.load_history(path));
        let running = Arc::<Mutex<Cancellation>>::default();
        let flag = Arc::clone(&running);
        _ = ctrlc::set_handler(move || flag.lock().unwrap_or_else(PoisonError::into_inner).cancel());
        note(concat!("Bombelli ", env!("CARGO_PKG_VERSION"), ". Type `help` for the functions, and `quit` to leave."));
        Ok(Self { editor, history, running })
    }

    /// The next entry, with the flag that Ctrl-C raises from now on, or `None` when the user leaves.
    pub fn read(&mut self, bound: Vec<String>) -> Result<Option<(String, Cancellation)>> {
        self.editor.set_helper(Some(Assistant { bound }));
        let entry = loop {
            match self.editor.readline("> ") {
                Ok(entry) if ["quit", "exit"].contains(&entry.trim().trim_end_matches(['(', ')', ';'])) => {
                    return Ok(None);
                }
                Ok(entry) => break entry,
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                    note("io error: the line is not UTF-8");
                }
                Err(error) => return Err(failure(error)),
            }
        };
        if self.editor.add_history_entry(&entry).unwrap_or(false) {
            self.history.iter().for_each(|path| _ = self.editor.append_history(path));
        }
        let flag = Cancellation::new();
        *self.running.lock().unwrap_or_else(PoisonError::into_inner) = flag.clone();
        Ok(Some((entry, flag)))
    }
}

fn failure(error: ReadlineError) -> Error {
    Error::io(format!("cannot use the terminal: {error}"))
}

/// `BOMBELLI_HISTORY`, where empty means none, or else a file among the user's state.
fn history_file() -> Option<PathBuf> {
    if let Some(path) = env::var_os("BOMBELLI_HISTORY") {
        return (!path.is_empty()).then(|| path.into());
    }
    let state = env::var_os("XDG_STATE_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("bombelli");
    fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

/// Completes names, and keeps an entry open until its statements are whole.
struct Assistant {
    bound: Vec<String>,
}

impl Assistant {
    /// Where the last word of `text` starts, and what it may become.
    fn completions(&self, text: &str) -> (usize, Vec<String>) {
        let (before, word) = split_last_word(text);
        let options = open_call(before).into_iter().flat_map(FunctionHelp::options).map(|key| format!("{key}="));
        let names = help::topics().chain(["help", "quit"]).map(str::to_owned).chain(self.bound.iter().cloned());
        let names = names.filter(|_| !word.is_empty());
        let mut found: Vec<String> = options.chain(names).filter(|name| name.starts_with(word)).collect();
        found.sort();
        found.dedup();
        (before.len(), found)
    }
}

fn split_last_word(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len())
}

/// The function whose brackets are the innermost still open, if `text` ends at one of its later arguments.
fn open_call(text: &str) -> Option<FunctionHelp> {
    let mut depth = 0;
    let opening = text.trim_end().strip_suffix(',')?.rfind(|c| {
        depth += i32::from(")]}".contains(c)) - i32::from("([{".contains(c));
        depth < 0
    })?;
    let (_, name) = split_last_word(&text[..opening]);
    FunctionHelp::all().find(|function| function.name == name)
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let mut script = Script::new();
        script.push_line(context.input());
        Ok(if script.is_unfinished() { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Assistant {}

impl rustyline::Helper for Assistant {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_bindings_and_options_are_completed() {
        let assistant = Assistant { bound: vec!["grid".into(), "θ1".into()] };
        assert_eq!(assistant.completions("1 + gro"), (4, vec!["groebner".into()]));
        assert_eq!(assistant.completions("sin(θ"), (4, vec!["θ1".into()]));
        assert_eq!(assistant.completions("groebner([f(x), y], X, ord").1, ["order="]);
        assert_eq!(assistant.completions("qe(F, ").1, ["assume=", "method="]);
    }
}
