//! Pictures: the files that `plot` writes, and the one in the manual.

use std::fs;
use std::path::{Path, PathBuf};

use bombelli::geometry::{plot, real_radical};
use bombelli::{ErrorKind, Expr, Limits, Result, Session};

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn draw(set: &str, file: &Path) -> Result<()> {
    let script = format!("plot({set}, [x, y], \"{}\")", file.display().to_string().replace('\\', "/"));
    Session::new().allow_files(true).limits(&Limits::new().steps(1 << 24)).evaluate(&script).map(drop)
}

fn picture(set: &str) -> String {
    plot(&set.parse().unwrap(), &["x", "y"].map(Expr::variable)).run().unwrap()
}

#[test]
fn a_plot_replaces_a_picture_and_a_failed_one_leaves_it_whole() {
    let folder = empty_folder("replaced");
    let file = folder.join("set.svg");
    draw("x > y", &file).unwrap();
    draw("x^2 + y^2 - 1", &file).unwrap();
    assert_eq!(draw("sin(x) > y", &file).unwrap_err().kind(), ErrorKind::Domain);
    assert_eq!(draw("(x + 2*y + 3)^60 + x^59*y > y", &file).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(fs::read_to_string(&file).unwrap(), picture("x^2 + y^2 = 1"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_place_that_takes_no_picture_is_an_io_error() {
    let folder = empty_folder("refused");
    let notes = folder.join("notes.txt");
    fs::write(&notes, "kept").unwrap();
    for file in [&folder, &folder.join("missing/set.svg"), &notes] {
        assert_eq!(draw("x > y", file).unwrap_err().kind(), ErrorKind::Io, "{}", file.display());
    }
    assert_eq!(fs::read_to_string(&notes).unwrap(), "kept");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_tiny_window_counts_from_a_round_offset() {
    let text = picture("(x - 1)^2 + (y + 1000)^2 <= 1/10^40");
    assert!(text.contains(">x</tspan> − 1<") && text.contains(">y</tspan> + 1000<") && text.contains(">1e-20<"));
}

#[test]
fn a_real_radical_takes_no_modulus() {
    let (x, ideal) = ([Expr::variable("x")], ["x^2 + 1".parse().unwrap()]);
    assert_eq!(real_radical(&ideal, &x).modulus(5).run().unwrap_err().kind(), ErrorKind::Domain);
}

#[test]
fn the_picture_in_the_manual_is_current() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let page = fs::read_to_string(docs.join("geometry.md")).unwrap();
    let (before, _) = page.split_once(", [x, y], \"plot.svg\")").unwrap();
    let current = picture(before.rsplit_once("plot(").unwrap().1);
    if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
        fs::write(docs.join("plot.svg"), current).unwrap();
    } else {
        let stored = fs::read_to_string(docs.join("plot.svg")).unwrap().replace("\r\n", "\n");
        assert!(stored == current, "docs/plot.svg is behind its query: test with INSTA_UPDATE=always");
    }
}

#[test]
fn a_session_writes_no_file_unless_its_host_allows_it() {
    let file = empty_folder("refused").join("picture.svg");
    let script = format!("plot(x < 1, [x, y], \"{}\")", file.display().to_string().replace('\\', "/"));
    assert_eq!(Session::new().evaluate(&script).unwrap_err().kind(), ErrorKind::Io);
    assert!(!file.exists());
}
