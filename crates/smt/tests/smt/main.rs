//! SMT-LIB text, written and read.

mod reading;
mod writing;
