//! Any text gets the same replies from the SMT-LIB solver, whether it arrives whole or line by line.

#![no_main]

use bombelli::Limits;
use bombelli::smtlib::Solver;

fn replies<'a>(pieces: impl Iterator<Item = &'a str>) -> Vec<String> {
    let (mut solver, mut replies) = (Solver::new().limits(&Limits::new().steps(1 << 17).memory(1 << 24)), Vec::new());
    for piece in pieces {
        solver.push(piece);
        replies.extend(solver.replies().map(|reply| reply.text));
    }
    solver.finish();
    replies.extend(solver.replies().map(|reply| reply.text));
    replies
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    assert_eq!(replies([text].into_iter()), replies(text.split_inclusive(['\n', '\r'])));
});
