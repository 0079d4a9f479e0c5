//! SMT-LIB text, written and read.

mod dialogue;
mod reading;
mod writing;
