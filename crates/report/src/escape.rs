//! Keeps names from a model as plain text, wherever they are shown.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// `text` with each character that could move the cursor, reorder a line or hide in it spelled as `\u{1b}`.
///
/// Applying it twice changes nothing more.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The joiners U+200C and U+200D are not here, because Persian, Indic scripts and emoji are spelled with them.
fn is_unprintable(character: char) -> bool {
    let bidirectional = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}');
    let invisible = matches!(character, '\u{200b}' | '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{e0000}'..='\u{e007f}');
    let not_text = matches!(character, '\u{2028}' | '\u{2029}' | '\u{fff9}'..='\u{fffb}' | '\u{fffe}' | '\u{ffff}');
    character.is_control() || bidirectional || invisible || not_text
}

/// `text` as the content of an element or a quoted attribute, in HTML or SVG.
pub(crate) fn markup(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// `text` as one CSV field, which no spreadsheet takes for a formula.
pub fn csv_field(text: &str) -> String {
    let mut field = String::new();
    // Some locales split at semicolons, whatever the quotes say, so each piece could become a cell.
    for piece in printable(text).split_inclusive(';') {
        let bare = piece.trim_start_matches(|first: char| first.is_whitespace() || first == '"');
        if bare.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_numbers(piece) {
            field.push('\'');
        }
        field.push_str(piece);
    }
    if field.contains([',', ';', '"']) { format!("\"{}\"", field.replace('"', "\"\"")) } else { field }
}

/// Whether `text` is only numbers, parted by commas as arguments are.
fn is_numbers(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    text.split(", ").all(|number| number.strip_prefix(['-', '+']).unwrap_or(number).splitn(2, '.').all(is_digits))
}

/// `text` within `columns` of a terminal, with an ellipsis where it was cut.
pub(crate) fn shortened(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let mut used = 0;
    let kept = text.graphemes(true).take_while(|grapheme| {
        used += grapheme.width();
        used < columns
    });
    kept.chain((columns > 0).then_some("…")).collect()
}

/// `text` followed by the spaces that fill `columns` of a terminal.
pub(crate) fn padded(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(text.width())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_out_what_a_terminal_would_obey() {
        assert_eq!(printable("a\x1b[2J\n\u{9b}\u{202e}\u{2066}б"), r"a\u{1b}[2J\u{a}\u{9b}\u{202e}\u{2066}б");
        assert_eq!(printable("می\u{200c}رود"), "می\u{200c}رود");
    }

    #[test]
    fn disarms_formulas() {
        let fields =
            [("=1+1", "'=1+1"), (" @x", "' @x"), ("a,\"b", "\"a,\"\"b\""), ("a;=1", "\"a;'=1\""), ("a-b", "a-b")];
        for (text, field) in fields {
            assert_eq!(csv_field(text), field);
        }
    }

    #[test]
    fn a_plain_number_is_no_formula() {
        let fields = [
            ("-5", "-5"),
            ("-2.5", "-2.5"),
            ("-5, -3", "\"-5, -3\""),
            ("-5-3", "'-5-3"),
            ("-", "'-"),
            ("-5, =A1", "\"'-5, =A1\""),
        ];
        for (text, field) in fields {
            assert_eq!(csv_field(text), field);
        }
    }

    #[test]
    fn cuts_between_whole_characters() {
        assert_eq!(shortened("衛星通信", 6), "衛星…");
        assert_eq!(shortened("e\u{301}e\u{301}e\u{301}", 2), "e\u{301}…");
        assert_eq!(shortened("abc", 0), "");
    }
}
