//! The independent plan validator of Strongline.
