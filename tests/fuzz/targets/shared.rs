//! What the fuzz targets have in common.

use maco::fuzzing::SourceFile;
use maco::testing::Sources;
use std::rc::Rc;

pub fn file(bytes: &[u8]) -> Rc<SourceFile> {
    Sources::default().add("main.ml", bytes.to_vec())
}

/// Like the `maco` command, gives the work more stack than a process starts with.
pub fn on_large_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        drop(std::thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, work).unwrap())
    });
}
