//! Runs any SMT-LIB 2 solver over a pipe for Strongline.
