//! The rows of a plan's picture: lanes of tokens, and levels of resources.

use itertools::Itertools;
use strongline_model::{Command, Interval, Number, Resource};

use super::canvas::{Canvas, MARGIN, fitted, text_width};
use crate::scene::{Bar, Counts, Scene, Step, limits};
use crate::wording::{describe_token, range};

/// The room above a lane's tokens for the marks and times of commands.
const COMMANDS: f64 = 18.0;
const TOKEN: f64 = 26.0;
pub(super) const TOKEN_BASELINE: f64 = COMMANDS + TOKEN / 2.0 + 4.0;
pub(super) const LANE: f64 = COMMANDS + TOKEN + 8.0;
const LEVELS: f64 = 48.0;
pub(super) const RESOURCE: f64 = COMMANDS + LEVELS + 8.0;

/// The part of the picture in which time runs from left to right.
pub(super) struct Frame<'a> {
    pub scene: &'a Scene<'a>,
    pub left: f64,
    pub right: f64,
}

impl Frame<'_> {
    pub fn x(&self, time: &Number) -> f64 {
        self.left + (self.right - self.left) * self.scene.axis.share(time)
    }

    fn stretch(&self, window: &Interval) -> (f64, f64) {
        (self.x(&window.least()), window.high.as_ref().map_or(self.right, |high| self.x(high)))
    }

    pub fn draw_lane(&self, canvas: &mut Canvas, lane: &[Bar], top: f64) {
        let (scene, top) = (self.scene, top + COMMANDS);
        let bars = lane.iter().filter(|bar| bar.start <= scene.axis.to).collect_vec();
        for bar in &bars {
            let class = format!("token v{}", bar.shade);
            canvas.with_tip(&self.tip(bar), |canvas| canvas.rectangle(&class, self.sides(bar), top, TOKEN));
        }
        let hatched = self.uncertain_stretches(lane);
        // Where uncertainty covers most of a lane, or the tokens are exact, hatching them would hide what they say.
        let covered: f64 = hatched.iter().map(|(left, right)| right - left).sum();
        let is_beneath = scene.is_one_outcome || covered > 0.6 * (self.right - self.left);
        for stretch in &hatched {
            let (top, height) = if is_beneath { (top + TOKEN + 1.0, 6.0) } else { (top, TOKEN) };
            if !is_beneath {
                canvas.rectangle("veil", *stretch, top, height);
            }
            canvas.rectangle("hatch", *stretch, top, height);
        }
        for (index, bar) in bars.iter().enumerate() {
            if bar.is_blamed {
                canvas.rectangle("blamed", self.sides(bar), top, TOKEN);
            }
            let next = bars.get(index + 1).map_or(self.right, |next| self.x(&next.start));
            self.draw_label(canvas, bar, next, top, is_beneath);
        }
    }

    fn sides(&self, bar: &Bar) -> (f64, f64) {
        let (start, end) = (self.x(&bar.start), self.x(&bar.end));
        (start.min(end), start.max(end))
    }

    fn tip(&self, bar: &Bar) -> String {
        let name = describe_token(self.scene.problem, self.scene.plan, bar.token);
        let counts = match bar.counts {
            Counts::Always => "",
            Counts::Sometimes => "; may cross the horizon, and then does not count",
            Counts::Never => "; crosses the horizon, and does not count",
        };
        if self.scene.is_one_outcome {
            format!("{name}: from {} to {}{counts}", bar.start, bar.end)
        } else {
            format!("{name}: starts at {}, ends at {}{counts}", range(&bar.windows.start), range(&bar.windows.end))
        }
    }

    /// The windows of uncertain ends, joined where they overlap.
    fn uncertain_stretches(&self, lane: &[Bar]) -> Vec<(f64, f64)> {
        let windows = lane.iter().map(|bar| &bar.windows.end).filter(|window| window.single().is_none());
        let stretches = windows.map(|window| self.stretch(window)).filter(|stretch| stretch.0 < self.right);
        let stretches = stretches.sorted_by(|a, b| a.0.total_cmp(&b.0));
        stretches.coalesce(|a, b| if b.0 <= a.1 { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }).collect()
    }

    /// Names a token where it surely runs, or else in the gap before `next`, or else across its uncertain ends.
    fn draw_label(&self, canvas: &mut Canvas, bar: &Bar, next: f64, top: f64, is_clear: bool) {
        let goes_on = if bar.end > self.scene.axis.to { " ›" } else { "" };
        let label = format!("{}{}{goes_on}", if bar.is_blamed { "✕ " } else { "" }, bar.label);
        let (whole, end) = (self.sides(bar), self.stretch(&bar.windows.end));
        let sure = if is_clear { whole } else { (self.stretch(&bar.windows.start).1, end.0) };
        let (width, y) = (text_width(&label), top + TOKEN / 2.0 + 4.0);
        let after = if is_clear { whole.1 } else { end.1 } + 3.0;
        if sure.1 - sure.0 < width.min(80.0) + 2.0 && next - after >= width.min(80.0) + 30.0 {
            return canvas.text("", (after, y), &fitted(&format!("← {label}"), next - after - 6.0));
        }
        let (left, right) = if sure.1 - sure.0 >= width.min(60.0) + 2.0 { sure } else { whole };
        let shown = fitted(&label, right - left - 2.0);
        if !shown.is_empty() {
            canvas.text(
                if (left, right) == sure { "middle" } else { "middle halo" },
                ((left + right) / 2.0, y),
                &shown,
            );
        } else if bar.is_blamed {
            canvas.text("middle alarm halo", ((left + right) / 2.0, y), "✕");
        }
    }

    /// Marks each time at which the lane gets a command. Wherever there is room, it writes those times and then the
    /// windows of uncertain ends.
    pub fn draw_times(&self, canvas: &mut Canvas, lane: &[Bar], commands: &[&Command], top: f64) {
        let (scene, top) = (self.scene, top + COMMANDS);
        let mut labels = Vec::new();
        for time in commands.iter().map(|command| &command.time).dedup().filter(|time| scene.axis.shows(time)) {
            draw_command_mark(canvas, self.x(time), top);
            canvas.line("edge", (self.x(time), top), (self.x(time), top + TOKEN));
            labels
                .extend((*time != scene.problem.horizon).then(|| ("halo", self.x(time), top - 8.0, time.to_string())));
        }
        for bar in lane.iter().filter(|bar| !scene.is_one_outcome && bar.windows.end.single().is_none()) {
            if let Some(latest) = bar.windows.end.high.as_ref().filter(|latest| scene.axis.shows(latest)) {
                labels.push((
                    "halo window",
                    self.x(&bar.end),
                    top - 4.0,
                    format!("{}–{latest}", bar.windows.end.least()),
                ));
            }
        }
        let mut taken: Vec<(f64, f64)> = Vec::new();
        for (class, x, y, label) in labels {
            let half = text_width(&label) / 2.0 + 1.0;
            let is_free = taken.iter().all(|(left, right)| x + half <= *left || *right <= x - half);
            if is_free && x - half >= self.left - 12.0 && x + half <= self.right + MARGIN {
                canvas.text(&format!("faint middle {class}"), (x, y), &label);
                taken.push((x - half, x + half));
            }
        }
    }

    /// The level that is sure as a filled area, and the rest that is possible hatched, between the resource's bounds.
    pub fn draw_levels(&self, canvas: &mut Canvas, resource: &Resource, steps: &[Step], top: f64) {
        let (low, high, _) = limits(resource.kind);
        let least = steps.iter().map(|step| step.least).fold(low, i128::min);
        let most = steps.iter().map(|step| step.most).fold(high, i128::max);
        let y = |level: i128| top + COMMANDS + LEVELS * (most - level) as f64 / (most - least).max(1) as f64;
        let ends = steps.iter().skip(1).map(|step| self.x(&step.time)).chain([self.right]);
        let shown = steps.iter().zip(ends).filter(|(step, _)| step.time <= self.scene.axis.to);
        let shown = shown.map(|(step, end)| (step, self.x(&step.time), end)).collect_vec();
        let outline = |level: &dyn Fn(&Step) -> i128| {
            shown
                .iter()
                .flat_map(|(step, left, right)| [(*left, y(level(step))), (*right, y(level(step)))])
                .collect_vec()
        };
        let (floor, sure, possible) = (outline(&|_| low), outline(&|step| step.least), outline(&|step| step.most));
        let between =
            |a: &[(f64, f64)], b: &[(f64, f64)]| a.iter().chain(b.iter().rev()).copied().dedup().collect_vec();
        canvas.path("v1", &between(&sure, &floor), "");
        if sure != possible {
            canvas.path("hatch", &between(&possible, &sure), "");
        }
        for bound in [low, high].into_iter().dedup() {
            canvas.line("bound", (self.left, y(bound)), (self.right, y(bound)));
            canvas.text("faint right", (self.left - 5.0, y(bound) + 4.0), &bound.to_string());
        }
        canvas.path("edge", &sure, "");
        for (step, left, right) in shown {
            let is_breach = step.least < low || step.most > high;
            let level = range(&Interval::new(step.least, step.most));
            if is_breach {
                canvas.line("blamed", (left, y(step.most)), (right.max(left + 2.0), y(step.most)));
                canvas.text("alarm middle halo", ((left + right) / 2.0, y(step.most) - 5.0), &format!("✕ {level}"));
            } else if text_width(&level) + 4.0 <= right - left {
                canvas.text("faint middle halo", ((left + right) / 2.0, y(step.most) - 4.0), &level);
            }
        }
    }
}

/// A triangle whose tip is at the point.
pub(super) fn draw_command_mark(canvas: &mut Canvas, x: f64, y: f64) {
    canvas.path("ink", &[(x - 4.0, y - 6.0), (x + 4.0, y - 6.0), (x, y)], "");
}
