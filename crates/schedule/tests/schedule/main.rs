//! Tests of the scheduling model.

mod globals;
