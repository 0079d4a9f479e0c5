//! JSON and DDL/PDL readers and writers for Strongline.
