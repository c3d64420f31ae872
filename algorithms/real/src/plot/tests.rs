use bombelli_engine::Random;
use bombelli_engine::term::Relation::{self, Equal, Greater, Less, LessEqual, NotEqual};

use super::*;
use crate::formula::Table;
use crate::testing::{self, term};

fn atom(text: &str, relation: Relation) -> Term {
    Term::atom(term(text), relation, Term::integer(0))
}

fn plane() -> [Name; 2] {
    ["x", "y"].map(Name::new)
}

/// The numbers of solid strokes, dashed strokes, dots and rings.
fn census(formula: &Term) -> [usize; 4] {
    let picture = picture(formula, &plane(), &Budget::default()).unwrap();
    let is_inside = |point: &Pixel| (0..2).all(|axis| (0.0..picture.axes[axis].length).contains(&point[axis]));
    assert!(picture.marks.iter().all(|mark| is_inside(&mark.shape)));
    let solid = picture.strokes.iter().filter(|stroke| stroke.is_included).count();
    let dots = picture.marks.iter().filter(|mark| mark.is_included).count();
    [solid, picture.strokes.len() - solid, dots, picture.marks.len() - dots]
}

#[test]
fn every_component_and_isolated_point_shows() {
    let cases = [
        ("x^2 + y^2 + 1", Equal, [0, 0, 0, 0]),
        ("x^2 + y^2 - 1", Equal, [1, 0, 0, 0]),
        ("x^2 + y^2 - 1", Less, [0, 1, 0, 0]),
        ("x^2 + y^2", Greater, [0, 0, 0, 1]),
        ("(x^2 - 2)^2 + (y^2 - 3)^2", LessEqual, [0, 0, 4, 0]),
        ("y^2 - x^3 + x^2", Equal, [1, 0, 1, 0]),
        ("x*y - 10^60", Equal, [2, 0, 0, 0]),
        ("(x - 10^9)*(x + 5)", NotEqual, [0, 2, 0, 0]),
        ("10^40*y^2 - (x - 1)*(10^40*x^2 - 1)", Equal, [2, 0, 1, 0]),
        ("10^40*y^2 - (x - 1)*(10^40*x^2 - 1)", Greater, [0, 2, 0, 1]),
        ("10^900*((x - 1)^2 + (y - 10^400)^2) - 1", Equal, [1, 0, 0, 0]),
        ("y*(x^2 - 1) - 1", Equal, [3, 0, 0, 0]),
        ("144*(x^4 + y^4) - 225*(x^2 + y^2) + 350*x^2*y^2 + 81", Equal, [4, 0, 0, 0]),
    ];
    for (text, relation, expected) in cases {
        assert_eq!(census(&atom(text, relation)), expected, "{text}");
    }
    let segment = Term::all([atom("y - x", Equal), atom("x", Greater), atom("x - 1", LessEqual)]);
    assert_eq!(census(&segment), [1, 0, 1, 1]);
}

fn is_in_polygon(polygon: &[Pixel], [x, y]: Pixel) -> bool {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let is_above =
        |(a, b): &(&Pixel, &Pixel)| (a[0] < x) != (b[0] < x) && a[1] + (x - a[0]) / (b[0] - a[0]) * (b[1] - a[1]) > y;
    edges.filter(is_above).count() % 2 == 1
}

fn distance(line: &[Pixel], [x, y]: Pixel) -> f64 {
    let to_segment = |ends: &[Pixel]| {
        let ([dx, dy], [px, py]) =
            ([ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]], [x - ends[0][0], y - ends[0][1]]);
        let along = ((px * dx + py * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        (px - along * dx).hypot(py - along * dy)
    };
    line.windows(2).map(to_segment).fold(f64::INFINITY, f64::min)
}

fn holds_at(table: &Table, formula: &formula::Formula, window: &Window, pixel: Pixel, budget: &Budget) -> bool {
    let fixed = [0, 1]
        .map(|axis| table.bound(axis, formula::Signs::ZERO, &window.coordinate(axis, pixel[axis]), budget).unwrap());
    let there = table.all(fixed.into_iter().chain([formula.clone()]), budget).unwrap();
    crate::satisfy::satisfy(table, &there, budget).unwrap().is_some()
}

#[test]
fn the_shading_of_a_random_set_is_right_away_from_its_strokes() {
    let (budget, mut random) = (Budget::default(), Random::seeded_by("plot"));
    for round in 0..60 {
        let set = testing::formula(&mut random, &["x", "y"], 1 + round % 3, 4);
        let (table, read) = formula::read(&[&set], &plane(), &budget).unwrap();
        let window = Window::around(&Cells::new(&table, &read[0], &budget).unwrap(), &budget).unwrap();
        let picture = picture(&set, &plane(), &budget).unwrap();
        for _ in 0..40 {
            let pixel =
                picture.axes.each_ref().map(|axis| axis.length * (1 + random.below(1 << 20)) as f64 / 1048583.0);
            if picture.strokes.iter().all(|stroke| distance(&stroke.shape, pixel) > 0.5) {
                let layers = picture.areas.iter().filter(|area| is_in_polygon(area, pixel)).count();
                assert_eq!(
                    layers,
                    usize::from(holds_at(&table, &read[0], &window, pixel, &budget)),
                    "{set:?} at {pixel:?}"
                );
            }
        }
    }
}
