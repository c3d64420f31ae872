//! Writes a picture as SVG, with a frame, a grid and labelled axes.

use std::fmt::Write;

use bombelli_engine::{Integer, Name};
use bombelli_real::{Axis, Picture, Pixel};

/// The room around the frame: above, to the right, below, and to the left besides the labels of ticks.
const TOP: f64 = 16.0;
const RIGHT: f64 = 24.0;
const BOTTOM: f64 = 48.0;
const LEFT: f64 = 40.0;
/// A bound on the width of a digit.
const DIGIT: f64 = 7.0;
/// A number that would need more zeros than this is written with an exponent.
const MAX_ZEROS: i64 = 4;

const INK: &str = "#1f5fa8";
const SHADE: &str = "#cfe2f7";
const GRID: &str = "#e4e7eb";
const FRAME: &str = "#8a929c";
const TEXT: &str = "#3b4350";

pub(super) fn document(picture: &Picture, names: &[Name; 2]) -> String {
    let [horizontal, vertical] = &picture.axes;
    let (width, height) = (horizontal.length, vertical.length);
    let longest = vertical.ticks.iter().map(|&(_, value)| label(vertical, value).chars().count()).max();
    let left = LEFT + DIGIT * longest.unwrap_or(0) as f64;
    let (full_width, full_height) = (left + width + RIGHT, TOP + height + BOTTOM);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{full_width}" height="{full_height}" viewBox="0 0 {full_width} {full_height}" role="img" font-family="sans-serif" font-size="11">"#
        ),
        format!("<title>A set in the plane of {} and {}</title>", escaped(&names[0]), escaped(&names[1])),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        format!(r#"<g transform="translate({left} {TOP})">"#),
        // The inner viewport clips.
        format!(r#"<svg width="{width}" height="{height}" fill="none" stroke-linejoin="round">"#),
    ];
    lines.extend(drawing(picture));
    lines.push("</svg>".to_owned());
    lines.push(format!(r#"<rect width="{width}" height="{height}" fill="none" stroke="{FRAME}"/>"#));
    lines.push(format!(r#"<g fill="{TEXT}" text-anchor="middle">"#));
    for &(x, value) in &horizontal.ticks {
        lines.push(format!(r#"<text x="{}" y="{}">{}</text>"#, rounded(x), height + 16.0, label(horizontal, value)));
    }
    for &(y, value) in &vertical.ticks {
        let (y, label) = (rounded(height - y + 4.0), label(vertical, value));
        lines.push(format!(r#"<text x="-6" y="{y}" text-anchor="end">{label}</text>"#));
    }
    let places = [
        format!("translate({} {})", width / 2.0, height + 38.0),
        format!("translate({} {}) rotate(-90)", 20.0 - left, height / 2.0),
    ];
    for ((place, name), axis) in places.iter().zip(names).zip(&picture.axes) {
        lines.push(format!(r#"<text transform="{place}" font-size="14">{}</text>"#, title(name, axis)));
    }
    lines.push("</g>\n</g>\n</svg>\n".to_owned());
    lines.join("\n")
}

/// The elements inside the frame, from the bottom up.
fn drawing(picture: &Picture) -> Vec<String> {
    let [horizontal, vertical] = &picture.axes;
    let (width, height) = (horizontal.length, vertical.length);
    let rules = |at_zero: bool| {
        let is_wanted = |axis: &Axis, value: i64| at_zero == (value == 0 && axis.offset.is_zero());
        let columns = horizontal.ticks.iter().filter(|tick| is_wanted(horizontal, tick.1));
        let rows = vertical.ticks.iter().filter(|tick| is_wanted(vertical, tick.1));
        let columns = columns.map(|&(x, _)| format!("M{} 0V{height}", rounded(x)));
        columns.chain(rows.map(|&(y, _)| format!("M0 {}H{width}", rounded(height - y)))).collect::<String>()
    };
    let strokes = |is_included: bool| {
        let own = picture.strokes.iter().filter(|stroke| stroke.is_included == is_included);
        own.map(|stroke| path(&stroke.shape, height)).collect::<String>()
    };
    // The areas are one path, so that no seam shows between them.
    let layers = [
        (format!(r#"class="grid" stroke="{GRID}""#), rules(false)),
        (
            format!(r#"class="interior" fill="{SHADE}" fill-opacity="0.8""#),
            picture.areas.iter().map(|area| path(area, height)).collect(),
        ),
        (format!(r#"class="axes" stroke="{FRAME}""#), rules(true)),
        (format!(r#"class="excluded" stroke="{INK}" stroke-width="1.5" stroke-dasharray="5 4""#), strokes(false)),
        (format!(r#"class="included" stroke="{INK}" stroke-width="2""#), strokes(true)),
    ];
    let paths = layers.into_iter().filter(|layer| !layer.1.is_empty());
    let marks = picture.marks.iter().map(|mark| {
        let (x, y) = (rounded(mark.shape[0]), rounded(height - mark.shape[1]));
        let (class, fill) = if mark.is_included { ("included", INK) } else { ("excluded", "white") };
        format!(r#"<circle class="{class}" cx="{x}" cy="{y}" r="3" fill="{fill}" stroke="{INK}" stroke-width="1.5"/>"#)
    });
    let mut elements: Vec<String> =
        paths.map(|(style, data)| format!(r#"<path {style} d="{data}"/>"#)).chain(marks).collect();
    elements.dedup();
    elements
}

/// To a tenth of a pixel, and never -0.
fn rounded(pixels: f64) -> f64 {
    (10.0 * pixels).round() / 10.0 + 0.0
}

fn path(points: &[Pixel], height: f64) -> String {
    let mut points: Vec<Pixel> = points.iter().map(|&[x, y]| [rounded(x), rounded(height - y)]).collect();
    points.dedup();
    let is_closed = points.len() > 2 && points.first() == points.last();
    let mut data = String::new();
    for (k, [x, y]) in points[..points.len() - usize::from(is_closed)].iter().enumerate() {
        _ = write!(data, "{}{x},{y}", if k == 0 { 'M' } else { ' ' });
    }
    data + if is_closed { "Z" } else { "" }
}

fn label(axis: &Axis, value: i64) -> String {
    decimal(&value.into(), axis.exponent)
}

/// The name of an axis, less the offset of its ticks.
fn title(name: &Name, axis: &Axis) -> String {
    let name = format!(r#"<tspan font-style="italic">{}</tspan>"#, escaped(name));
    match axis.offset.sign() {
        0 => name,
        sign => format!("{name} {} {}", if sign < 0 { '+' } else { '−' }, decimal(&axis.offset.abs(), axis.exponent)),
    }
}

/// `mantissa * 10^exponent`, exactly.
fn decimal(mantissa: &Integer, exponent: i64) -> String {
    let (sign, all) = (if mantissa.is_negative() { "−" } else { "" }, mantissa.abs().to_string());
    let digits = all.trim_end_matches('0');
    // How many digits stand before the point.
    let whole = all.len() as i64 + exponent;
    let zeros = |count: i64| "0".repeat(count as usize);
    let pointed =
        |at: usize| if at < digits.len() { format!("{}.{}", &digits[..at], &digits[at..]) } else { digits.into() };
    match whole - digits.len() as i64 {
        _ if digits.is_empty() => "0".to_owned(),
        count @ 0..=MAX_ZEROS => format!("{sign}{digits}{}", zeros(count)),
        ..0 if whole > 0 => format!("{sign}{}", pointed(whole as usize)),
        ..0 if whole > -MAX_ZEROS => format!("{sign}0.{}{digits}", zeros(-whole)),
        _ => format!("{sign}{}e{}", pointed(1), whole - 1),
    }
}

fn escaped(name: &Name) -> String {
    name.as_str().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_are_exact_and_short() {
        let cases = [(0, -9), (-15, -1), (20, -1), (5, -3), (25, 3), (25, 5), (-10, -8), (1234, -2)];
        let labels = cases.map(|(mantissa, exponent)| decimal(&mantissa.into(), exponent));
        assert_eq!(labels, ["0", "−1.5", "2", "0.005", "25000", "2.5e6", "−1e-7", "12.34"]);
    }

    #[test]
    fn names_stay_text() {
        assert_eq!(escaped(&Name::new("</text>&")), "&lt;/text&gt;&amp;");
    }
}
