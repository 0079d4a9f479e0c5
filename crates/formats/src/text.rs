//! From bytes as people save them to text, and a cursor that knows its line and column.

use std::sync::Arc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use itertools::Itertools;
use strongline_model::Origin;

use crate::reporter::Reporter;
use crate::{Source, limits};

/// A decoded source. Every line ends in a line feed alone.
pub(crate) struct Text {
    pub file: Arc<str>,
    pub content: String,
}

impl Text {
    pub fn decode(source: &Source, reporter: &mut Reporter) -> Option<Self> {
        let mut text = Self { file: source.shared_name(), content: String::new() };
        let start = text.cursor().origin();
        if source.bytes().len() > limits::FILE_BYTES {
            reporter.error(&start, format!("the file is past the size limit of {} MiB", limits::FILE_BYTES >> 20));
            return None;
        }
        let (content, guess) = match characters(source.bytes()) {
            Ok(decoded) => decoded,
            Err(cause) => {
                reporter.error(&start, cause).help("save it as plain text, in UTF-8");
                return None;
            }
        };
        if let Some((code_page, offset)) = guess {
            text.content = with_line_feeds(&content[..offset]);
            let mut cursor = text.cursor();
            cursor.take_while(|_| true);
            let message = format!("this is not UTF-8, and is read in the code page {}", code_page.name());
            reporter.warning(&cursor.origin(), message).help("if a name comes out wrong, save the file as UTF-8");
        }
        // DOS editors end a file with Ctrl-Z.
        text.content = with_line_feeds(content.trim_end_matches('\u{1a}'));
        if text.content.chars().all(is_blank) {
            reporter.error(&start, "the file is empty");
            return None;
        }
        Some(text)
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(&self.content, Origin { file: Arc::clone(&self.file), line: 1, column: 1 })
    }
}

/// White space, and the invisible marks that editors and joined files leave behind.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The code page that was guessed, and the offset of the first character that needed it.
type Guess = (&'static Encoding, usize);

fn characters(bytes: &[u8]) -> Result<(String, Option<Guess>), &'static str> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err("the file is in UTF-32, which is not read");
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let decoded = if encoding == UTF_8 {
        other_script(&bytes[mark..]).unwrap_or_else(|| mend_utf8(&bytes[mark..]))
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        (text.ok_or("the file starts as UTF-16, but is cut short or damaged")?.into_owned(), None)
    };
    if decoded.0.contains('\0') { Err("the file is not text: it holds a zero byte") } else { Ok(decoded) }
}

/// Reads a file in the code page of a script other than Latin, which shows as whole words of bytes that are not UTF-8.
fn other_script(bytes: &[u8]) -> Option<(String, Option<Guess>)> {
    const SAMPLE_BYTES: usize = 1 << 16;
    str::from_utf8(bytes).err()?;
    // Western text has its accents far apart, and an indent of no-break spaces is one byte repeated.
    let is_dense = |window: &[u8]| {
        let high = || window.iter().filter(|byte| !byte.is_ascii());
        high().count() > 3 && !high().all_equal()
    };
    let words = bytes.split_inclusive(u8::is_ascii_whitespace).filter(|word| !word.is_ascii());
    words.clone().find(|word| str::from_utf8(word).is_err() && word.windows(word.len().min(6)).any(is_dense))?;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&words.flatten().copied().take(SAMPLE_BYTES).collect::<Vec<u8>>(), false);
    let code_page = detector.guess(None, Utf8Detection::Deny);
    let text = code_page.decode_without_bom_handling_and_without_replacement(bytes)?.into_owned();
    let first = text.find(|character: char| !character.is_ascii())?;
    (code_page != WINDOWS_1252).then_some((text, Some((code_page, first))))
}

/// Reads what is UTF-8 as such, and stray bytes in the Western code page where they look most like prose.
fn mend_utf8(bytes: &[u8]) -> (String, Option<Guess>) {
    let stray: Vec<u8> = bytes.utf8_chunks().flat_map(|chunk| chunk.invalid()).copied().collect();
    let [windows, mac] = [WINDOWS_1252, MACINTOSH].map(|page| page.decode_without_bom_handling(&stray).0);
    let (code_page, mended) =
        if likelihood(&mac) > likelihood(&windows) { (MACINTOSH, mac) } else { (WINDOWS_1252, windows) };
    let mut mended = mended.chars();
    let (mut text, mut guess) = (String::with_capacity(bytes.len()), None);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        if !chunk.invalid().is_empty() {
            guess.get_or_insert((code_page, text.len()));
            text.extend(mended.by_ref().take(chunk.invalid().len()));
        }
    }
    (text, guess)
}

fn likelihood(text: &str) -> usize {
    let weight = |character: char| match character {
        'ß'..='ÿ' | '\u{a0}' => 3,
        'À'..='Þ' | '‘' | '’' | '“' | '”' | '–' | '—' | '…' | '°' => 2,
        _ => 0,
    };
    text.chars().map(weight).sum()
}

/// A place in a text that moves forward.
pub(crate) struct Cursor<'a> {
    rest: &'a str,
    origin: Origin,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, origin: Origin) -> Self {
        Self { rest: text, origin }
    }

    pub fn origin(&self) -> Origin {
        self.origin.clone()
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// Moves past the next `length` bytes.
    pub fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        if let Some((earlier, _)) = taken.rsplit_once('\n') {
            self.origin.line += earlier.matches('\n').count() as u32 + 1;
            self.origin.column = 1;
        }
        self.origin.column += taken.chars().rev().take_while(|character| *character != '\n').count() as u32;
        taken
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|character| !wanted(character)).unwrap_or(self.rest.len()))
    }

    /// Moves past `prefix`, if it comes next.
    pub fn eat(&mut self, prefix: &str) -> bool {
        self.rest.starts_with(prefix) && !self.take(prefix.len()).is_empty()
    }

    /// Reads a string in double quotes, with JSON's escapes. It must end on its line.
    pub fn quoted(&mut self) -> Result<String, &'static str> {
        let mut escaped = false;
        let end = self.rest.bytes().skip(1).position(|byte| {
            let ends = byte == b'\n' || (byte == b'"' && !escaped);
            escaped = byte == b'\\' && !escaped;
            ends
        });
        let Some(end) = end.filter(|end| self.rest.as_bytes()[end + 1] == b'"') else {
            self.take_while(|character| character != '\n');
            return Err("this string is not closed on its line");
        };
        serde_json::from_str(self.take(end + 2)).map_err(
            |_| "this string has a control character or a bad escape; write a tab as \\t and a backslash as \\\\",
        )
    }
}
