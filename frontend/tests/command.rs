//! The `bombelli` command, as a shell and a pipe see it.
#![cfg(feature = "cli")]

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_bombelli");

fn start(args: &[&str]) -> Child {
    Command::new(BINARY).args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit status, the output and the errors.
fn run(args: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut child = start(args);
    _ = child.stdin.take().unwrap().write_all(input);
    let done = child.wait_with_output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
}

#[test]
fn sources_run_in_order_in_one_session() {
    let (status, output, errors) = run(&["-e", "a := 2", "-", "-e", "-a*b"], b"b := a + 1; b");
    assert_eq!((status, &*output, &*errors), (0, "3\n-6\n", ""));
}

#[test]
fn each_failure_has_its_status() {
    let status = |args: &[&str]| run(args, b"").0;
    assert_eq!([status(&["-e", "1 +"]), status(&["-e", "1/0"]), status(&["no such file"]), status(&["."])], [1; 4]);
    assert_eq!([status(&["--nonsense"]), status(&["--timeout", "-1"]), status(&["--threads", "0"])], [2; 3]);
    assert_eq!(status(&["-e", "10^10^10"]), 3);
    assert_eq!(status(&["--memory", "1", "-e", "3^10^8"]), 3);
    assert_eq!(status(&["--timeout", "0.01", "-e", "numeric(pi, 10^7)"]), 3);
}

#[test]
fn an_error_shows_its_line_and_stops_the_script() {
    let (_, output, errors) = run(&[], "1\r\nθ := 2; θ * / 3\r\n4".as_bytes());
    assert_eq!(output, "1\n");
    assert_eq!(
        errors,
        "syntax error: expected a value, found `/`\n --> <stdin>:2:13\n2 | θ := 2; θ * / 3\n  |             ^\n"
    );
    let long = format!("{}$", "x + ".repeat(1000));
    assert!(run(&["-e", &long], b"").2.ends_with(&format!("…{}$\n  | {}^\n", "x + ".repeat(10), " ".repeat(41))));
}

#[test]
fn json_goes_on_after_an_error() {
    let (status, output, _) = run(&["--json"], b"a := \"b\\\"\n[1,\n 2/0]; a");
    let lines: Vec<serde_json::Value> = output.lines().map(|line| line.parse().unwrap()).collect();
    let error = serde_json::json!({"error": {"kind": "domain", "message": "division by zero", "line": 3, "column": 2}});
    assert_eq!((status, lines.len(), &lines[0]), (1, 2, &error));
    assert!(lines[1]["result"] == "\"b\\\"" && lines[1]["seconds"].is_f64());
}

#[test]
fn encodings_are_told_apart() {
    let text = "α := 2 # π\r\nα²\r\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let (marked, ascii_first) = (format!("\u{feff}{text}"), format!(" {text}"));
    let mut inputs = vec![marked.clone().into_bytes(), b"4 # caf\xe9".to_vec()];
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        inputs.extend([utf16(&marked, bytes), utf16(&ascii_first, bytes)]);
    }
    assert!(inputs.iter().all(|input| run(&[], input).1 == "4\n"));
    assert!(run(&[], b"x\xb2").2.contains("save it as UTF-8"));
}

#[test]
fn a_pipe_is_answered_as_it_is_written_and_may_close() {
    let mut child = start(&[]);
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for (question, answer) in [("1 + 1; (2 +\n", "2\n"), ("3)\n", "5\n")] {
        let mut line = String::new();
        input.write_all(question.as_bytes()).unwrap();
        output.read_line(&mut line).unwrap();
        assert_eq!(line, answer);
    }
    drop(output);
    input.write_all(b"6\n").unwrap();
    drop(input);
    let done = child.wait_with_output().unwrap();
    assert!(done.status.success() && done.stderr.is_empty());
}

#[test]
fn a_statement_past_its_deadline_leaves_the_bindings() {
    let (status, output, _) = run(&["--json", "--timeout", "0.5", "-e", "a := 7; a := 3^10^9; a"], b"");
    let lines: Vec<serde_json::Value> = output.lines().map(|line| line.parse().unwrap()).collect();
    assert!(status == 3 && lines[0]["error"]["kind"] == "limit" && lines[1]["result"] == "7", "{output}");
}

#[test]
fn neither_threads_nor_vector_instructions_change_an_answer() {
    let script = "
        F := [a + 2*b + 2*c + 2*d + 2*e - 1, a^2 + 2*b^2 + 2*c^2 + 2*d^2 + 2*e^2 - a, 2*a*b + 2*b*c + 2*c*d + 2*d*e - b,
            b^3 + 2*a*c + 2*b*d + 2*c*e - c, 2*b*c^2 + 2*a*d + 2*b*e - d]
        groebner(F, [a, b, c, d, e], mod=1073741827); numeric(solve(F, [a, b, c, d, e]), 30); 3^10^5*7^10^5
        factor(expand(((x + y + z + 1)^7 + 2)*((x - y + 2*z)^7 + 3))); factor(x^400 + x + 7, mod=1000003)
        factor(minpoly(sqrt(2) + sqrt(3) + sqrt(5) + sqrt(7), x)*(x^20 - 3), method=lll)
        resultant((x + y + 1)^9 + x, (x - 3*y)^8 + y, x); count_real_roots(x^200 - 2*(100*x - 1)^2, x)
        qe(forall(x, x^4 + p*x^2 + q*x + r >= 0)); find(x^2 + y^2 + z^2 < 1 and x*y*z > 1/6, [x, y, z])";
    let output = |threads: &str, portable: &[(&str, &str)]| {
        let done = Command::new(BINARY).args(["--threads", threads, "-e", script]).envs(portable.to_vec()).output();
        Some(done.unwrap()).filter(|done| done.status.success()).unwrap().stdout
    };
    assert!(output("1", &[]) == output("3", &[]) && output("1", &[]) == output("2", &[("BOMBELLI_PORTABLE", "1")]));
}

/// In the manual's `console` blocks, the lines below `$ COMMAND` are what it writes.
#[cfg(unix)]
#[test]
fn the_manual_shows_what_commands_print() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = ["", "docs"].into_iter().flat_map(|folder| root.join(folder).read_dir().unwrap());
    for path in pages.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "md"))
    {
        let page = std::fs::read_to_string(&path).unwrap();
        for block in page.split("```console").skip(1) {
            for example in block.split("\n```").next().unwrap().split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                let script = format!("bombelli() {{ \"$BINARY\" \"$@\"; }}\nexec 2>&1\n{command}");
                let mut shell = Command::new("sh");
                shell.args(["-c", &script]).env("BINARY", BINARY).current_dir(env!("CARGO_TARGET_TMPDIR"));
                let printed = String::from_utf8(shell.output().unwrap().stdout).unwrap();
                assert_eq!(printed.trim_end(), shown.trim_end(), "`{command}` in {}", path.display());
            }
        }
    }
}
