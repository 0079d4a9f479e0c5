//! The chart of the timelines in a terminal: the whole plan, then closer looks where it is crowded.

use itertools::Itertools;
use strongline_model::{Number, ResourceKind};
use unicode_width::UnicodeWidthStr;

use super::strip::{BLAMED, CONTINUES, CROWDED, FIXED, MIDDLE, Strip, UNCERTAIN, Uncertainty};
use super::style::{TextOptions, Tone, sections};
use crate::escape::{padded, printable, shortened};
use crate::scene::{Axis, Bar, Scene, limits};
use crate::wording::counted;

const CLOSER_LOOKS: usize = 3;
/// Closer looks stop once they would pass this many lines, though there may always be one.
const CLOSER_LINES: usize = 48;
const MOST_LANES: usize = 12;
const HORIZON: &str = "┊";

pub(super) fn chart(scene: &Scene, options: &TextOptions) -> String {
    let problem = scene.problem;
    let names = problem.timelines.iter().map(|each| &each.name).chain(problem.resources.iter().map(|each| &each.name));
    let Some(widest) = names.map(|name| printable(name).width()).max() else { return String::new() };
    let name_width = widest.min(options.columns() / 4);
    let mut chart =
        Chart { scene, options, name_width, columns: options.columns() - name_width - 4, glyphs: Vec::new() };
    let (whole, unnamed) = chart.panel(&scene.axis);
    let mut panels =
        vec![options.heading(if scene.is_one_outcome { "Timelines in that outcome" } else { "Timelines" }) + &whole];
    let most = (CLOSER_LINES / whole.lines().count()).clamp(1, CLOSER_LOOKS);
    for axis in chart.closer_looks(unnamed, most) {
        panels.push(options.heading(&format!("Closer, from {} to {}", axis.from, axis.to)) + &chart.panel(&axis).0);
    }
    sections(panels) + &chart.legend()
}

struct Chart<'a> {
    scene: &'a Scene<'a>,
    options: &'a TextOptions,
    name_width: usize,
    columns: usize,
    /// The marks drawn so far, for the legend.
    glyphs: Vec<&'static str>,
}

impl<'a> Chart<'a> {
    /// The lines for one stretch of time, and the tokens that they do not name.
    fn panel(&mut self, axis: &Axis) -> (String, Vec<&'a Bar>) {
        let scene = self.scene;
        let (mut text, mut unnamed) = (self.ruler(axis), Vec::new());
        for (timeline, lanes) in scene.each_row() {
            for (index, lane) in lanes.iter().take(MOST_LANES).enumerate() {
                let name = if index == 0 { scene.problem[timeline].name.as_str() } else { "" };
                text += &self.lane(name, lane, axis, &mut unnamed);
            }
            let hidden = lanes.iter().skip(MOST_LANES).map(Vec::len).sum();
            if hidden > 0 {
                text += &format!("  … and {} beside these\n", counted(hidden, "token"));
            }
        }
        for (resource, steps) in scene.problem.resources.iter().zip(&scene.levels) {
            let (low, high, _) = limits(resource.kind);
            let tightest = if matches!(resource.kind, ResourceKind::Renewable { .. }) { i128::max } else { i128::min };
            let mut strip = Strip::new(axis, self.columns);
            strip.draw_levels(steps, (low, high), tightest);
            self.glyphs.extend((strip.count(BLAMED) > 0).then_some(BLAMED));
            text += &self.line(&resource.name, &strip);
        }
        (text, unnamed)
    }

    /// One line, or two where the uncertain stretches are so wide that names would have to hide them.
    fn lane(&mut self, name: &str, lane: &'a [Bar], axis: &Axis, unnamed: &mut Vec<&'a Bar>) -> String {
        let (mut tokens, mut beneath) = (Strip::new(axis, self.columns), Strip::new(axis, self.columns));
        if axis.shows(&self.scene.problem.horizon) {
            tokens.put(tokens.column(&self.scene.problem.horizon), HORIZON, Tone::Faint);
        }
        beneath.draw_uncertainty(lane);
        let uncertainty = match beneath.count(UNCERTAIN) {
            _ if self.scene.is_one_outcome => Uncertainty::Settled,
            covered if covered * 5 > self.columns * 3 => Uncertainty::Beneath,
            _ => Uncertainty::Inline,
        };
        unnamed.extend(tokens.draw_lane(lane, uncertainty));
        let strips = [Some((name, tokens)), (uncertainty == Uncertainty::Beneath).then_some(("", beneath))];
        let lines = strips.iter().flatten().map(|(name, strip)| {
            self.glyphs.extend(
                [FIXED, UNCERTAIN, MIDDLE, CROWDED, CONTINUES].into_iter().filter(|glyph| strip.count(glyph) > 0),
            );
            self.line(name, strip)
        });
        lines.collect()
    }

    fn ruler(&self, axis: &Axis) -> String {
        let (mut labels, mut rule) = (Strip::new(axis, self.columns), Strip::new(axis, self.columns));
        let ticks = axis.ticks(self.columns / (axis.to.ceil().to_string().len() + 5));
        rule.fill(0..self.columns, "─", Tone::Faint);
        ticks.iter().for_each(|tick| rule.put(rule.column(tick), "┬", Tone::Faint));
        let horizon = &self.scene.problem.horizon;
        if axis.shows(horizon) {
            labels.write_apart(labels.column(horizon), &format!("H={horizon}"), Tone::Heading);
            rule.put(rule.column(horizon), "╥", Tone::Heading);
        }
        ticks.iter().for_each(|tick| labels.write_apart(labels.column(tick), &tick.to_string(), Tone::Faint));
        self.line("", &labels) + &self.line("", &rule)
    }

    fn line(&self, name: &str, strip: &Strip) -> String {
        let name = padded(&shortened(&printable(name), self.name_width), self.name_width);
        format!("  {name}  {}", strip.render(self.options)).trim_end().to_owned() + "\n"
    }

    /// Stretches that would name the tokens that matter most: those to blame, or else those with a commanded end.
    fn closer_looks(&self, mut unnamed: Vec<&Bar>, most: usize) -> Vec<Axis> {
        let is_commanded = |bar: &Bar| self.scene.plan[bar.token].commanded_end.is_some();
        unnamed.retain(|bar| bar.start < bar.end && bar.start < self.scene.axis.to);
        let foremost = unnamed.iter().map(|bar| (bar.is_blamed, is_commanded(bar))).max();
        unnamed.retain(|bar| Some((bar.is_blamed, is_commanded(bar))) == foremost);
        unnamed.sort_by(|a, b| a.start.cmp(&b.start));
        let mut looks = Vec::new();
        while let Some(first) = unnamed.first().filter(|_| looks.len() < most) {
            let spans = unnamed.iter().take(9).map(|bar| {
                (&bar.end - &bar.start) * Number::from(self.columns) / Number::from(bar.label.width().clamp(2, 12) + 3)
            });
            let spans = spans.sorted().collect_vec();
            let span = spans[(spans.len() - 1) / 2].clone().min(self.scene.axis.span() / Number::from(2));
            let look = Axis::about(&first.start, &span);
            unnamed.retain(|bar| bar.start >= look.to);
            looks.push(look);
        }
        looks
    }

    fn legend(&self) -> String {
        let scene = self.scene;
        let meanings = [
            (FIXED, if scene.is_one_outcome { "start or end" } else { "fixed time" }),
            (UNCERTAIN, "uncertain"),
            (MIDDLE, "middle of an uncertain end"),
            (CROWDED, "several tokens"),
            (CONTINUES, "goes on"),
            (BLAMED, "at fault"),
        ];
        let any_blamed = scene.bars().any(|bar| bar.is_blamed);
        let used = meanings.iter().filter(|(glyph, _)| self.glyphs.contains(glyph) || (*glyph == BLAMED && any_blamed));
        let mut entries = used.map(|(glyph, meaning)| format!("{glyph} {meaning}")).collect_vec();
        if !scene.levels.is_empty() {
            entries.push(format!(
                "▂▅█ {}",
                if scene.is_one_outcome { "held, or left" } else { "most held, or least left" }
            ));
        }
        if !scene.axis.shows(&scene.problem.horizon) {
            entries.push(format!("H={} is off the chart", scene.problem.horizon));
        }
        let mut lines: Vec<String> = Vec::new();
        for entry in entries {
            match lines.last_mut() {
                Some(line) if line.width() + entry.width() + 5 <= self.options.columns() => {
                    *line += &format!("   {entry}")
                }
                _ => lines.push(entry),
            }
        }
        lines.iter().map(|line| format!("  {}\n", self.options.paint(Tone::Faint, line))).collect()
    }
}
