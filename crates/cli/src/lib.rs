//! The strongline command.
