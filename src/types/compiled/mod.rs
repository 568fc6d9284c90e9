//! Reads `.cmi` files, from OCaml 4.13 to 5.4.
//!
//! A file is decoded and its checksum verified at once. Its signatures and the types of its values are converted when
//! they are first needed.

mod graph;
mod items;
mod marshal;
#[cfg(test)]
mod tests;

use super::{Checker, FieldKind, Ident, Path, Signature, Type};
use marshal::{Fault, Heap, Value};
use md5::{Digest, Md5};
use rustc_hash::FxHashMap;
use std::{cell::RefCell, rc::Rc};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CompiledError {
    /// Written by a compiler whose layout is not known; the `.mli` must serve instead.
    UnknownVersion,
    /// What is wrong with the file, as in "it is cut short".
    Damaged(&'static str),
}

/// The number at the end of a file's magic string.
type Version = u32;
const OCAML_4_13: Version = 30;
const OCAML_5_0: Version = 32;
const OCAML_5_2: Version = 34;
const OCAML_5_4: Version = 36;

/// Gives the identity of the compilation unit with a name such as `Stdlib__List`.
type UnitNamer = Box<dyn Fn(&mut Checker, &str) -> Ident>;

struct Interface {
    heap: Heap,
    version: Version,
    unit_named: UnitNamer,
    converted: RefCell<Converted>,
}

/// What has been converted so far, so that what the file shares stays shared.
#[derive(Default)]
struct Converted {
    types: FxHashMap<Value, Type>,
    paths: FxHashMap<Value, Path>,
    field_kinds: FxHashMap<Value, FieldKind>,
    /// By stamp.
    idents: FxHashMap<Value, Ident>,
}

struct Converter<'a> {
    interface: &'a Rc<Interface>,
    heap: &'a Heap,
    checker: &'a mut Checker,
    /// How deep the conversion of a path, a module type or a class type is.
    depth: usize,
}

/// Only cyclic data nests deeper than this.
const DEPTH_LIMIT: usize = 1000;

impl<'a> Converter<'a> {
    fn new(interface: &'a Rc<Interface>, checker: &'a mut Checker) -> Converter<'a> {
        Converter { interface, heap: &interface.heap, checker, depth: 0 }
    }

    /// Once the limit is met it stays met, so that a cycle through two branches ends at once.
    fn nested<T>(&mut self, convert: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth >= DEPTH_LIMIT {
            return None;
        }
        self.depth += 1;
        let converted = convert(self);
        self.depth -= usize::from(self.depth < DEPTH_LIMIT);
        converted
    }

    fn each<T>(&mut self, list: Value, mut convert: impl FnMut(&mut Self, Value) -> T) -> Vec<T> {
        let heap = self.heap;
        heap.list(list).map(|element| convert(self, element)).collect()
    }
}

/// The signature in a `.cmi` file, without the path closures that maco generated.
pub fn read_signature(
    bytes: &[u8],
    unit_named: impl Fn(&mut Checker, &str) -> Ident + 'static,
) -> Result<Signature, CompiledError> {
    let version = version_of(bytes)?;
    let heap = checked_heap(bytes, version).map_err(CompiledError::Damaged)?;
    let items = heap.field(heap.root, 1);
    let interface = Interface { heap, version, unit_named: Box::new(unit_named), converted: RefCell::default() };
    Ok(items::lazy_signature(&Rc::new(interface), items))
}

const MAGIC_LENGTH: usize = 12;

fn version_of(bytes: &[u8]) -> Result<Version, CompiledError> {
    let digits = bytes.get(..MAGIC_LENGTH).and_then(|magic| magic.strip_prefix(b"Caml1999I"));
    let digits = digits.ok_or(CompiledError::Damaged("it is not a compiled interface"))?;
    let version = std::str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
    version.filter(|version| (OCAML_4_13..=OCAML_5_4).contains(version)).ok_or(CompiledError::UnknownVersion)
}

/// The major and minor number of the compiler that wrote a `.cmi` file.
pub fn release(bytes: &[u8]) -> Option<(u32, u32)> {
    let version = version_of(bytes).ok()?;
    Some(version.checked_sub(OCAML_5_0).map_or((4, 13 + version - OCAML_4_13), |minor| (5, minor)))
}

/// After the unit's name and signature comes a list of digests, among them that of all the bytes before the list.
fn checked_heap(bytes: &[u8], version: Version) -> Result<Heap, Fault> {
    let (heap, rest) = marshal::decode(&bytes[MAGIC_LENGTH..])?;
    let (digests, _) = marshal::decode(rest)?;
    let name = heap.bytes(heap.field(heap.root, 0));
    let own = digests.list(digests.root).find(|entry| digests.bytes(digests.field(*entry, 0)) == name);
    let recorded = own.and_then(|entry| digests.option(digests.field(entry, 1))).ok_or("it has no checksum")?;
    // The digest is known to be MD5 up to OCaml 5.3. A fuzzer could never get past it.
    let is_verified = version < OCAML_5_4 && !cfg!(fuzzing);
    if is_verified && Md5::digest(&bytes[..bytes.len() - rest.len()])[..] != *digests.bytes(recorded) {
        return Err("its checksum does not match its content");
    }
    Ok(heap)
}
