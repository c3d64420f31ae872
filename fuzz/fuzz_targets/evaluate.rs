//! Well-formed calls of every function, with arguments drawn from the input, end within a budget.

#![no_main]

use bombelli::{Format, Function, FunctionHelp, Limits, Session};

const LEAVES: [&str; 16] =
    ["x", "y", "z", "t", "0", "1", "2", "3", "(-1)", "5", "7", "(1/2)", "(-23)", "(2^64)", "pi", "[x, y]"];
const OPERATORS: [&str; 12] = ["+", "+", "-", "*", "*", "/", "^", "=", "<", ">=", "and", "or"];

/// Turns bytes into choices, and into the first choice once they run out.
struct Writer<'a> {
    bytes: std::slice::Iter<'a, u8>,
    functions: Vec<FunctionHelp>,
}

impl Writer<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn values(&mut self, most: usize, depth: u32) -> Vec<String> {
        (0..self.below(most + 1)).map(|_| self.value(depth)).collect()
    }

    fn value(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 1 } else { 12 }) {
            0..4 => self.pick(&LEAVES).to_owned(),
            4..8 => format!("({} {} {})", self.value(depth - 1), self.pick(&OPERATORS), self.value(depth - 1)),
            8 => format!("[{}]", self.values(4, depth - 1).join(", ")),
            9 => format!("{}({})", self.pick(Function::ALL).name(), self.value(depth - 1)),
            10 => {
                format!("{}({}, {})", self.pick(&["exists", "forall"]), self.pick(&LEAVES[..3]), self.value(depth - 1))
            }
            _ => self.call(depth - 1),
        }
    }

    fn call(&mut self, depth: u32) -> String {
        let number = self.below(self.functions.len());
        let function = self.functions[number];
        let mut arguments = self.values(5, depth);
        for key in function.options() {
            // A signature lists the words that an option takes, as in `method=f4|buchberger`.
            let words =
                function.signature.split([' ', ',', ')']).find_map(|entry| entry.strip_prefix(key)?.strip_prefix('='));
            match (self.below(4), words.unwrap_or_default()) {
                (0..3, _) => {}
                (_, "") => arguments.push(format!("{key}={}", self.value(depth))),
                (_, words) => arguments.push(format!("{key}={}", self.pick(&words.split('|').collect::<Vec<_>>()))),
            }
        }
        format!("{}({})", function.name, arguments.join(", "))
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let script = Writer { bytes: bytes.iter(), functions: FunctionHelp::all().collect() }.call(5);
    if std::env::var_os("BOMBELLI_SHOW").is_some() {
        eprintln!("{script}");
    }
    let limits = Limits::new().steps(1 << 19).memory(1 << 26);
    if let Ok(Some(value)) = Session::new().limits(&limits).evaluate(&script) {
        _ = value.format(Format::Text).limits(&limits).run();
    }
});
