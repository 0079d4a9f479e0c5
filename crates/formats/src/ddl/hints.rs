//! Says that a sign may be missing only where putting it in mends the text.

use strongline_model::Origin;

use super::lexer::{Kind, Lexeme};
use super::stream::Parser;
use super::syntax::Files;
use crate::limits;
use crate::reporter::Reporter;

/// How many lexemes after the sign must read without an error.
const REACH: usize = 3;

/// A sign that the parser expected, and the position of the lexeme that it found instead.
pub(super) struct MissingSign {
    pub sign: &'static str,
    pub position: usize,
}

/// Reads the text again with each sign put in. All tries together read no more than one file of the greatest size.
pub(super) fn suggest_signs(lexemes: &[Lexeme], missing: &[MissingSign], reporter: &mut Reporter) {
    for &MissingSign { sign, position } in missing.iter().take(limits::FILE_ITEMS / lexemes.len()) {
        let place = &lexemes[position].origin;
        let mut mended = lexemes.to_vec();
        mended.insert(position, Lexeme { kind: Kind::Sign(sign), origin: place.clone() });
        let mut trial = Reporter::default();
        Parser::new(mended, &mut trial).file(&mut Files::default());
        let is_near = |origin: &Origin| lexemes[position..].iter().take(REACH).any(|next| next.origin == *origin);
        if !trial.error_places().any(is_near) {
            reporter.help_at(place, &format!("a `{sign}` may be missing before this"));
        }
    }
}
