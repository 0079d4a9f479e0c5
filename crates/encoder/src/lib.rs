//! The bounded encoding of Cimatti, Micheli and Roveri for Strongline.
