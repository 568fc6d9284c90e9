//! Code values.
