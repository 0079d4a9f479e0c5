//! Strong plans for timelines with temporal uncertainty.
