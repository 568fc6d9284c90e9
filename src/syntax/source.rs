//! Source files and positions in them.

pub use crate::span::{FileId, Span};
use std::rc::Rc;

pub type Name = smol_str::SmolStr;

/// Text is kept as bytes, since OCaml files need not be UTF-8.
#[derive(Debug)]
pub struct SourceFile {
    pub id: FileId,
    /// The path as messages show it.
    pub path: String,
    pub text: std::borrow::Cow<'static, [u8]>,
    /// A ppx will read the expansion, and hand the compiler a tree.
    pub feeds_ppx: std::cell::Cell<bool>,
    line_starts: std::cell::OnceCell<Vec<u32>>,
    pub(super) directives: std::cell::OnceCell<Vec<super::position::LineDirective>>,
}

impl SourceFile {
    /// The line (from 1) and the column in bytes (from 0) of an offset.
    pub fn line_and_column(&self, offset: u32) -> (u32, u32) {
        let starts = self.line_starts();
        let line = starts.partition_point(|start| *start <= offset);
        (line as u32, offset - starts[line - 1])
    }

    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(memchr::memchr_iter(b'\n', &self.text).map(|at| at as u32 + 1)).collect()
        })
    }

    pub fn slice(&self, span: Span) -> &[u8] {
        self.text.get(span.range()).unwrap_or_default()
    }
}

/// Every file read so far. Clones share one table.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Rc<std::cell::RefCell<Vec<Rc<SourceFile>>>>,
}

impl Sources {
    pub fn add(&self, path: impl Into<String>, text: impl Into<std::borrow::Cow<'static, [u8]>>) -> Rc<SourceFile> {
        let mut files = self.files.borrow_mut();
        let id = FileId(files.len() as u32);
        let (feeds_ppx, line_starts, directives) = Default::default();
        let file = Rc::new(SourceFile { id, path: path.into(), text: text.into(), feeds_ppx, line_starts, directives });
        files.push(file.clone());
        file
    }

    pub fn get(&self, id: FileId) -> Option<Rc<SourceFile>> {
        self.files.borrow().get(id.0 as usize).cloned()
    }
}
