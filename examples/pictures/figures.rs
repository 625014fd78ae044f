//! The figures of `docs/curve.md`, drawn by the evaluator that plays the sound.

use knotline::internals::curve::{Curve, Limit, Rule, Slopes};
use std::fmt::Write;
use std::path::Path;

const PANEL: [f64; 2] = [220.0, 150.0];

type Panel<'a> = (String, &'a [[f64; 2]], Slopes, Limit, bool);

fn figure(panels: &[Panel], columns: usize) -> anyhow::Result<String> {
    let (width, height) =
        (columns as f64 * PANEL[0], panels.len().div_ceil(columns) as f64 * PANEL[1]);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='sans-serif' \
         font-size='13'>\n<rect width='100%' height='100%' fill='#101216'/>\n"
    );
    for (i, &(ref title, points, slopes, limit, looped)) in panels.iter().enumerate() {
        let (left, top) = ((i % columns) as f64 * PANEL[0] + 15.0, (i / columns) as f64 * PANEL[1]);
        let place = |[x, y]: [f64; 2]| (left + x * (PANEL[0] - 30.0), top + 128.0 - y * 85.0);
        let curve = Curve::new(
            points,
            Rule { slopes, limit, looped, y_range: [-9.0, 9.0], neutral_y: 0.0 },
        );
        let line = (0..=200)
            .map(|i| f64::from(i) / 200.0)
            .flat_map(|x| [[x, curve.before(x)], [x, curve.at(x)]]);
        let mut line: Vec<_> = line.map(place).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        line.dedup();
        writeln!(svg, "<text x='{left}' y='{}' fill='#e8ebf0'>{title}</text>", top + 22.0)?;
        writeln!(
            svg,
            "<polyline fill='none' stroke='#ffb44d' stroke-width='2' points='{}'/>",
            line.join(" ")
        )?;
        for (x, y) in points.iter().copied().map(place) {
            writeln!(svg, "<circle cx='{x:.1}' cy='{y:.1}' r='3' fill='#e8ebf0'/>")?;
        }
    }
    Ok(svg + "</svg>\n")
}

pub fn draw(folder: &Path) -> anyhow::Result<()> {
    use Slopes::*;
    let name = |value: serde_json::Value| value.as_str().unwrap_or("").to_owned();
    let hill = &[[0.0, 0.0], [0.25, 0.1], [0.35, 0.6], [0.65, 1.0], [0.8, 0.3], [1.0, 0.15]][..];
    let slopes = [Quadratic, Quartic, Mean, Height, CatmullRom, Harmonic, Spline, Linear];
    let slopes = slopes.map(|it| (name(serde_json::json!(it)), hill, it, Limit::Box, false));
    let cliff = &[[0.0, 0.1], [0.4, 0.15], [0.52, 0.85], [0.75, 0.9], [1.0, 0.9]][..];
    let limits = [Limit::None, Limit::Box, Limit::Circle];
    let limits = limits.map(|it| (name(serde_json::json!(it)), cliff, Quadratic, it, false));
    let repeats: [(&str, &[[f64; 2]], bool); 4] = [
        ("one point: smooth", &[[0.0, 0.0], [0.5, 1.0], [1.0, 0.0]], false),
        ("the same twice: a corner", &[[0.0, 0.0], [0.5, 1.0], [0.5, 1.0], [1.0, 0.0]], false),
        ("the same x: a step", &[[0.0, 0.0], [0.5, 1.0], [0.5, 0.4], [1.0, 0.0]], false),
        ("an envelope loops", &[[0.25, 0.0], [0.55, 1.0]], true),
    ];
    let repeats = repeats
        .map(|(title, points, looped)| (title.into(), points, Quadratic, Limit::Box, looped));
    for (file, panels, columns) in
        [("slopes", &slopes[..], 4), ("limits", &limits, 3), ("repeats", &repeats, 4)]
    {
        std::fs::write(folder.join(format!("{file}.svg")), figure(panels, columns)?)?;
    }
    Ok(())
}
