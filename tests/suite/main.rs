//! Tests that use maco as its users do. They share one binary, which is linked once.

mod support;

mod finding;
