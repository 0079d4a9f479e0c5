//! Text, CSV, SVG and HTML reports for Strongline.
