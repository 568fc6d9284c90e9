//! Tests of the whole layer, from text to tree.

mod errors;
mod laziness;
mod robustness;
mod shapes;
mod shortcuts;
mod staging;

use super::source::Sources;
use super::*;

/// A seeded xorshift generator.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 8) as usize % bound
    }
}

/// Runs a test with a stack like the one that the program gives itself.
pub fn with_large_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 30).spawn(test).unwrap().join().unwrap();
}

fn scanned(text: impl AsRef<[u8]>) -> Scan {
    scan(&Sources::default().add("a.ml", text.as_ref().to_vec()))
}

fn parsed(text: impl AsRef<[u8]>) -> Result<Structure, Diagnostic> {
    scanned(text).parse_structure(&NodeIds::default(), Laziness::Eager)
}

/// A tree as text, without its places, its numbers or its empty lists of attributes.
fn shape(tree: impl std::fmt::Debug) -> String {
    let mut text = format!("{tree:?}");
    for (start, end) in [("span: Span {", "}, "), ("id: NodeId(", "), "), (", attributes: [", "]"), (", mark: ", "0")] {
        let mut pieces = text.split(start);
        let mut kept = pieces.next().unwrap().to_string();
        for piece in pieces {
            match piece.split_once(end) {
                Some((inside, rest)) if inside.is_empty() || !start.contains('[') => kept += rest,
                _ => kept += &format!("{start}{piece}"),
            }
        }
        text = kept;
    }
    text
}

#[track_caller]
fn shape_of(text: impl AsRef<[u8]>) -> String {
    let text = text.as_ref();
    shape(parsed(text).unwrap_or_else(|error| panic!("{}: {error:?}", String::from_utf8_lossy(text))))
}

/// Each line of the table is two texts with `===` between them.
#[track_caller]
fn assert_same_trees(prelude: &str, table: &str) {
    for line in table.lines().filter(|line| !line.trim().is_empty()) {
        let (left, right) = line.split_once("===").unwrap();
        assert_eq!(shape_of(format!("{prelude}{left}")), shape_of(format!("{prelude}{right}")), "{line}");
    }
}

/// Nearly every form of the language, for the tests that alter it.
const SAMPLE: &str = include_str!("sample.ml");
