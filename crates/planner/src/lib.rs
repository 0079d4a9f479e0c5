//! The default search of Strongline.
