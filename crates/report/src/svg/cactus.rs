//! A cactus plot of solving times.

use itertools::Itertools;
use strongline_model::Number;

use super::canvas::{Canvas, MARGIN, fitted, text_width};
use crate::scene::Axis;

const LEFT: f64 = 76.0;
const RIGHT: f64 = 640.0;
const TOP: f64 = 52.0;
const BOTTOM: f64 = 392.0;
const SHORTEST_SECONDS: f64 = 0.001;
const LONGEST_SECONDS: f64 = 1e9;
const DASHES: [&str; 5] = ["none", "7 4", "2 3", "9 3 2 3", "13 5"];
const MARKERS: [&[(f64, f64)]; 4] = [
    &[(-3.0, -3.0), (3.0, -3.0), (3.0, 3.0), (-3.0, 3.0)],
    &[(0.0, -4.5), (4.0, 3.0), (-4.0, 3.0)],
    &[(0.0, -4.5), (4.5, 0.0), (0.0, 4.5), (-4.5, 0.0)],
    &[(0.0, 4.5), (4.0, -3.0), (-4.0, -3.0)],
];

/// For each series, how many problems it decides (across) if each may take so many seconds (up, logarithmic).
///
/// A series is a label and the seconds of its decided runs, in any order. Times under a millisecond are drawn as one,
/// and those that are negative or not finite are left out. Series differ in dash and marker as well as in colour.
pub fn cactus_plot(series: &[(String, Vec<f64>)]) -> String {
    let curves = series.iter().map(|(_, seconds)| sorted_powers(seconds)).collect_vec();
    let plot = Plot::around(&curves);
    let mut canvas = Canvas::default();
    canvas.text("title", (MARGIN, 32.0), "Problems decided within a time");
    plot.draw_axes(&mut canvas);
    let mut widest: f64 = 0.0;
    for (index, ((label, _), curve)) in series.iter().zip(&curves).enumerate() {
        let points = curve.iter().enumerate().map(|(rank, &power)| (plot.x(rank + 1), plot.y(power))).collect_vec();
        let every = points.len().div_ceil(25).max(1);
        draw_curve(&mut canvas, index, &points, points.iter().rev().step_by(every));
        let (left, y) = (RIGHT + 24.0, TOP + 8.0 + 22.0 * index as f64);
        draw_curve(&mut canvas, index, &[(left, y), (left + 44.0, y)], [&(left + 22.0, y)].into_iter());
        let entry = format!("{} ({})", fitted(label, 320.0), curve.len());
        widest = widest.max(text_width(&entry));
        canvas.text("", (left + 52.0, y + 4.0), &entry);
    }
    let height = (BOTTOM + 56.0).max(TOP + 22.0 * series.len() as f64 + MARGIN);
    canvas.finish((RIGHT + 76.0 + widest + MARGIN, height), "Cactus plot of problems decided against seconds")
}

/// The decimal logarithms of the usable times, in rising order.
fn sorted_powers(seconds: &[f64]) -> Vec<f64> {
    let usable = seconds.iter().filter(|time| time.is_finite() && **time >= 0.0);
    usable.map(|time| time.clamp(SHORTEST_SECONDS, LONGEST_SECONDS).log10()).sorted_by(f64::total_cmp).collect()
}

struct Plot {
    most_decided: usize,
    lowest_power: i32,
    highest_power: i32,
}

impl Plot {
    fn around(curves: &[Vec<f64>]) -> Self {
        let (least, most) = curves.iter().flatten().copied().minmax().into_option().unwrap_or((-1.0, 1.0));
        let lowest_power = least.floor() as i32;
        let most_decided = curves.iter().map(Vec::len).max().unwrap_or(0).max(1);
        Self { most_decided, lowest_power, highest_power: (most.ceil() as i32).max(lowest_power + 1) }
    }

    fn x(&self, decided: usize) -> f64 {
        LEFT + (RIGHT - LEFT) * decided as f64 / self.most_decided as f64
    }

    fn y(&self, power: f64) -> f64 {
        let share = (power - f64::from(self.lowest_power)) / f64::from(self.highest_power - self.lowest_power);
        BOTTOM - (BOTTOM - TOP) * share
    }

    fn draw_axes(&self, canvas: &mut Canvas) {
        for power in self.lowest_power..=self.highest_power {
            let (y, places) = (self.y(power.into()), power.min(0).unsigned_abs() as usize);
            canvas.line("grid", (LEFT, y), (RIGHT, y));
            canvas.text("faint right", (LEFT - 8.0, y + 4.0), &format!("{:.places$}", 10f64.powi(power)));
        }
        let counts = Axis { from: Number::ZERO, to: self.most_decided.into() }.ticks(10);
        for count in counts.iter().filter_map(|count| usize::try_from(count.to_i64()?).ok()) {
            canvas.line("grid", (self.x(count), TOP), (self.x(count), BOTTOM));
            canvas.text("faint middle", (self.x(count), BOTTOM + 18.0), &count.to_string());
        }
        canvas.path("edge", &[(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)], "");
        canvas.text("middle", ((LEFT + RIGHT) / 2.0, BOTTOM + 40.0), "problems decided");
        canvas.upright_text((MARGIN + 6.0, (TOP + BOTTOM) / 2.0), "seconds for each");
    }
}

fn draw_curve<'a>(
    canvas: &mut Canvas,
    index: usize,
    points: &[(f64, f64)],
    marked: impl Iterator<Item = &'a (f64, f64)>,
) {
    let colour = format!("s{}", index % 6);
    if points.len() > 1 {
        let stroke = format!(" stroke=\"currentColor\" stroke-dasharray=\"{}\"", DASHES[index % DASHES.len()]);
        canvas.path(&format!("curve {colour}"), points, &stroke);
    }
    for (x, y) in marked {
        let corners = MARKERS[index % MARKERS.len()].iter().map(|(across, down)| (x + across, y + down)).collect_vec();
        canvas.path(&colour, &corners, " fill=\"currentColor\"");
    }
}
