//! Splits a solver's output into replies, however it is cut into pieces.

use std::collections::VecDeque;

use super::Reply;
use crate::SolverFault;

/// Why a solver's output is not a series of replies.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplyError {
    /// A `)` closes nothing.
    #[error("a parenthesis closes nothing")]
    Unbalanced,
    /// Lists nest deeper than [`Reader::MAX_DEPTH`].
    #[error("lists nest more than {} deep", Reader::MAX_DEPTH)]
    TooDeep,
    /// One reply is longer than any answer to its question could be.
    #[error("one reply is longer than {0} bytes")]
    TooLong(usize),
}

impl From<ReplyError> for SolverFault {
    fn from(error: ReplyError) -> Self {
        Self::Garbled(error.to_string())
    }
}

/// An s-expression parser that takes its input piece by piece, and yields the replies that are complete.
#[derive(Debug, Default)]
pub struct Reader {
    state: State,
    word: Vec<u8>,
    open: Vec<Vec<Reply>>,
    complete: VecDeque<Reply>,
    length: usize,
    expected_items: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Between,
    Word,
    QuotedWord,
    Comment,
    Text,
    /// After a `"` in a string: its end, unless another follows.
    TextQuote,
}

impl Reader {
    /// The deepest nesting of a reply. Real ones stay under 6.
    pub const MAX_DEPTH: usize = 64;

    /// Allows for replies that list `items` variables. Beyond that, a reply that never ends is cut off.
    pub fn expect_items(&mut self, items: usize) {
        self.expected_items = self.expected_items.max(items);
    }

    /// Reads more output. After an error, the reader is only dropped.
    pub fn feed(&mut self, output: &[u8]) -> Result<(), ReplyError> {
        let limit = self.expected_items.saturating_mul(1 << 12).saturating_add(1 << 20);
        for &byte in output {
            self.length += 1;
            if self.length > limit {
                return Err(ReplyError::TooLong(limit));
            }
            self.step(byte)?;
        }
        Ok(())
    }

    /// The oldest complete reply. A bare word is complete once something follows it.
    pub fn next_reply(&mut self) -> Option<Reply> {
        self.complete.pop_front()
    }

    fn step(&mut self, byte: u8) -> Result<(), ReplyError> {
        let delimits = byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b'"' | b'|' | b';');
        match (self.state, byte) {
            (State::Between, _) => self.begin(byte)?,
            (State::Comment, b'\n') => self.state = State::Between,
            (State::Comment, _) => {}
            (State::QuotedWord, b'|') => self.end_word(Reply::Word),
            (State::Word, _) if delimits => {
                self.end_word(Reply::Word);
                self.begin(byte)?;
            }
            (State::Text, b'"') => self.state = State::TextQuote,
            (State::TextQuote, b'"') => {
                self.word.push(byte);
                self.state = State::Text;
            }
            (State::TextQuote, _) => {
                self.end_word(Reply::Text);
                self.begin(byte)?;
            }
            (State::Word | State::QuotedWord | State::Text, _) => self.word.push(byte),
        }
        Ok(())
    }

    fn begin(&mut self, byte: u8) -> Result<(), ReplyError> {
        match byte {
            b'(' if self.open.len() == Self::MAX_DEPTH => return Err(ReplyError::TooDeep),
            b'(' => self.open.push(Vec::new()),
            b')' => {
                let items = self.open.pop().ok_or(ReplyError::Unbalanced)?;
                self.add(Reply::List(items));
            }
            b'"' => self.state = State::Text,
            b'|' => self.state = State::QuotedWord,
            b';' => self.state = State::Comment,
            _ if byte.is_ascii_whitespace() => {}
            _ => {
                self.word.push(byte);
                self.state = State::Word;
            }
        }
        Ok(())
    }

    fn end_word(&mut self, kind: fn(String) -> Reply) {
        let word = String::from_utf8_lossy(&self.word).into_owned();
        self.word.clear();
        self.state = State::Between;
        self.add(kind(word));
    }

    fn add(&mut self, reply: Reply) {
        match self.open.last_mut() {
            Some(items) => items.push(reply),
            None => {
                self.length = 0;
                self.complete.push_back(reply);
            }
        }
    }
}
