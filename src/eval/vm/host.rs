//! All that the machine asks of the world outside it.

use super::{FailureKind, Machine, Stop, Value};
use crate::eval::ir::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Output,
    Error,
}

/// A method that is given the machine may run it again; root any argument that is needed afterwards.
pub trait Host {
    /// The value of a `Term::Link`. It is asked for once.
    fn link(&mut self, _machine: &mut Machine, _link: u32) -> Result<Value, Stop> {
        Err(Stop::misuse("a global has no definition"))
    }

    /// A member of a `Machine::lazy_module`. It is asked for once.
    fn member(&mut self, _machine: &mut Machine, _module: u32, _key: &Key) -> Result<Value, Stop> {
        Err(Stop::wrong_type())
    }

    /// Serves `Primitive::Host`.
    fn call(&mut self, _machine: &mut Machine, _number: u32, _arguments: &[Value]) -> Result<Value, Stop> {
        Err(Stop::wrong_type())
    }

    /// Serves the externals whose names start with `maco_`.
    fn external(&mut self, _machine: &mut Machine, name: &str, _arguments: &[Value]) -> Result<Value, Stop> {
        Err(FailureKind::Forbidden(name.into()).into())
    }

    /// The machine has no buffer of its own.
    fn write(&mut self, _stream: Stream, _bytes: &[u8]) {}

    fn flush(&mut self, _stream: Stream) {}

    /// An error becomes `Sys_error "path: error"`.
    fn read_file(&mut self, _path: &[u8]) -> Result<Vec<u8>, String> {
        Err("No such file or directory".into())
    }

    fn read_directory(&mut self, _path: &[u8]) -> Result<Vec<Vec<u8>>, String> {
        Err("No such file or directory".into())
    }

    /// The next piece of standard input; empty at its end.
    fn read_input(&mut self) -> Vec<u8> {
        Vec::new()
    }

    fn environment(&mut self, _name: &[u8]) -> Option<Vec<u8>> {
        None
    }

    fn arguments(&mut self) -> Vec<Vec<u8>> {
        vec![b"maco".to_vec()]
    }

    /// Called after about every millisecond of work.
    fn tick(&mut self) -> Result<(), Stop> {
        Ok(())
    }
}
