//! Shapes and text in an SVG document. All text is escaped here.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::escape::{markup, printable};

pub(super) const MARGIN: f64 = 20.0;

#[derive(Default)]
pub(super) struct Canvas {
    body: String,
}

impl Canvas {
    pub fn rectangle(&mut self, class: &str, (left, right): (f64, f64), top: f64, height: f64) {
        let [x, y, width, height] = [left, top, (right - left).max(1.0), height].map(rounded);
        self.body += &format!("<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>\n");
    }

    pub fn line(&mut self, class: &str, from: (f64, f64), to: (f64, f64)) {
        self.path(class, &[from, to], "");
    }

    /// `attributes` are written as they are, so they never hold a name.
    pub fn path(&mut self, class: &str, points: &[(f64, f64)], attributes: &str) {
        let points: Vec<_> = points.iter().map(|&(x, y)| format!("{} {}", rounded(x), rounded(y))).collect();
        self.body += &format!("<path class=\"{class}\" d=\"M{}\"{attributes}/>\n", points.join("L"));
    }

    pub fn text(&mut self, class: &str, (x, y): (f64, f64), text: &str) {
        self.body +=
            &format!("<text class=\"{class}\" x=\"{}\" y=\"{}\">{}</text>\n", rounded(x), rounded(y), markup(text));
    }

    /// Text that reads upwards, centred on a point.
    pub fn upright_text(&mut self, (x, y): (f64, f64), text: &str) {
        self.body += &format!("<g transform=\"translate({} {}) rotate(-90)\">\n", rounded(x), rounded(y));
        self.text("middle", (0.0, 0.0), text);
        self.body += "</g>\n";
    }

    /// Draws shapes that show `tip` on hover.
    pub fn with_tip(&mut self, tip: &str, draw: impl FnOnce(&mut Self)) {
        self.body += &format!("<g><title>{}</title>\n", markup(tip));
        draw(self);
        self.body += "</g>\n";
    }

    /// Puts what `other` holds on top.
    pub fn overlay(&mut self, other: Self) {
        self.body += &other.body;
    }

    pub fn finish(self, (width, height): (f64, f64), description: &str) -> String {
        let (width, height) = (width.ceil(), height.ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"strongline\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\">\n<style>\n{}</style>\n\
             <defs><pattern id=\"strongline-hatch\" width=\"5\" height=\"5\" patternUnits=\"userSpaceOnUse\" \
             patternTransform=\"rotate(45)\"><path class=\"stripe\" d=\"M2.5 0V5\"/></pattern></defs>\n\
             <rect class=\"ground\" x=\"0.5\" y=\"0.5\" width=\"{}\" height=\"{}\" rx=\"8\"/>\n{}</svg>\n",
            markup(description),
            include_str!("style.css"),
            width - 1.0,
            height - 1.0,
            self.body,
        )
    }
}

fn rounded(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

/// A generous guess at the width of `text` in the 12-pixel font, which differs from viewer to viewer.
pub(super) fn text_width(text: &str) -> f64 {
    let width = |grapheme: &str| match grapheme.chars().next() {
        Some('i' | 'j' | 'l' | 'I' | '.' | ',' | ':' | ';' | '!' | '\'' | ' ') => 3.9,
        Some('f' | 'r' | 't' | '(' | ')' | '-' | '"' | '/') => 5.0,
        Some('m' | 'w' | 'M' | 'W' | '…') => 11.5,
        Some(letter) if letter.is_uppercase() => 8.8,
        _ => 7.4 * grapheme.width() as f64,
    };
    text.graphemes(true).map(width).sum()
}

/// `text` within `room` pixels, with an ellipsis where it was cut. It is empty where not two letters fit.
pub(super) fn fitted(text: &str, room: f64) -> String {
    let text = printable(text);
    if text_width(&text) <= room {
        return text;
    }
    let mut used = text_width("…");
    let kept = text.graphemes(true).take_while(|grapheme| {
        used += text_width(grapheme);
        used <= room
    });
    let kept: Vec<_> = kept.collect();
    if kept.len() < 2 { String::new() } else { kept.concat() + "…" }
}
