//! Splits DDL into words, numbers and signs. No word is reserved: the parser knows keywords by their place.

use strongline_model::Origin;
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::limits;
use crate::reporter::Reporter;
use crate::text::{Cursor, is_blank};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind<'a> {
    Word(&'a str),
    /// A name in double quotes, which is never a keyword.
    Quoted(Box<str>),
    /// With its question mark.
    Variable(&'a str),
    Number(&'a str),
    Sign(&'a str),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme<'a> {
    pub kind: Kind<'a>,
    pub origin: Origin,
}

fn starts_name(character: char) -> bool {
    character == '_' || is_xid_start(character)
}

fn continues_name(character: char) -> bool {
    matches!(character, '@' | '-') || is_xid_continue(character)
}

/// Whether `text` can be written without quotes.
pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

/// The lexemes of a text, the last of which is [`Kind::End`].
pub(super) fn lex<'a>(mut cursor: Cursor<'a>, reporter: &mut Reporter) -> Option<Vec<Lexeme<'a>>> {
    let mut lexemes = Vec::new();
    while !reporter.is_full() {
        if let Err(opening) = skip_blanks(&mut cursor) {
            return reporter.fail(&opening, "this comment is never closed with `*/`");
        }
        let origin = cursor.origin();
        if lexemes.len() > limits::FILE_ITEMS {
            return reporter
                .fail(&origin, format!("the file is past the limit of {} words and signs", limits::FILE_ITEMS));
        }
        let Some(first) = cursor.peek() else {
            lexemes.push(Lexeme { kind: Kind::End, origin });
            return Some(lexemes);
        };
        lexemes.extend(kind(first, &mut cursor, &origin, reporter).map(|kind| Lexeme { kind, origin }));
    }
    None
}

/// Moves past white space and comments, or gives the start of a comment that never ends.
pub(super) fn skip_blanks(cursor: &mut Cursor) -> Result<(), Origin> {
    loop {
        cursor.take_while(is_blank);
        if cursor.rest().starts_with("//") {
            cursor.take_while(|character| !matches!(character, '\n' | '\u{2028}' | '\u{2029}'));
        } else if let Some(comment) = cursor.rest().strip_prefix("/*") {
            cursor.take(comment.find("*/").ok_or_else(|| cursor.origin())? + 4);
        } else {
            return Ok(());
        }
    }
}

fn kind<'a>(first: char, cursor: &mut Cursor<'a>, origin: &Origin, reporter: &mut Reporter) -> Option<Kind<'a>> {
    let rest = cursor.rest();
    let after = &rest[first.len_utf8()..];
    Some(match first {
        '"' => match cursor.quoted() {
            Ok(name) => Kind::Quoted(name.into()),
            Err(cause) => return reporter.fail(origin, cause),
        },
        '?' if after.starts_with(starts_name) => {
            cursor.take(1);
            Kind::Variable(&rest[..=cursor.take_while(continues_name).len()])
        }
        '0'..='9' => Kind::Number(cursor.take(number_length(rest))),
        '!' | '<' | '>' if after.starts_with('=') => Kind::Sign(cursor.take(2)),
        _ if "{}()[]<>,;:.=!?+-*".contains(first) => Kind::Sign(cursor.take(1)),
        _ if starts_name(first) => Kind::Word(cursor.take_while(continues_name)),
        _ => {
            cursor.take(first.len_utf8());
            let message = format!("the character `{first}` (U+{:04X}) has no meaning here", u32::from(first));
            reporter
                .error(origin, message)
                .help("a comment starts with `//`, and an unusual name goes in double quotes");
            return None;
        }
    })
}

/// Digits, and more after a decimal point or a fraction bar.
fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    match text[whole..].strip_prefix(['.', '/']).map(digits) {
        Some(0) | None => whole,
        Some(more) => whole + 1 + more,
    }
}
