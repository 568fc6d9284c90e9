//! Tests that use maco as its users do. They share one binary, which is linked once.

mod random;
mod support;

mod cases;
mod classes;
mod coercions;
mod commands;
mod deriving;
mod dune;
mod editor;
mod evaluation;
mod expansions;
mod expressions;
mod finding;
mod installation;
mod matching;
mod mistakes;
mod modules;
mod patterns;
mod ports;
mod printing;
mod robustness;
mod sealing;
mod signatures;
mod staged_forms;
mod versions;
