//! Modules as values. Members are found by name, so a signature needs no coercion.
//!
//! A module is a pair of a shape's number and a table of members. The shape says where each name is in the table.

use super::{Heap, Host, Machine, Stop, Value};
use crate::eval::ir::{Key, Namespace};
use rustc_hash::FxHashMap;

/// What a `Member` instruction remembers before it first runs.
pub(super) const NO_SHAPE: u32 = u32::MAX;

#[derive(Default)]
struct Shape {
    indices: FxHashMap<u32, usize>,
    source: Source,
}

/// Where a member that the table lacks comes from.
#[derive(Clone, Copy, Default)]
enum Source {
    #[default]
    Nowhere,
    Host(u32),
    /// The table is a function from a namespace and a name to the member. A recursive module starts like this.
    Function,
}

#[derive(Default)]
pub(super) struct Shapes {
    shapes: Vec<Shape>,
    keys: Vec<Key>,
    numbers: FxHashMap<Key, u32>,
}

impl Shapes {
    pub fn number(&mut self, key: &Key) -> u32 {
        if let Some(number) = self.numbers.get(key) {
            return *number;
        }
        let number = self.keys.len() as u32;
        self.keys.push(key.clone());
        self.numbers.insert(key.clone(), number);
        number
    }

    pub fn with_keys<'a>(&mut self, keys: impl Iterator<Item = &'a Key>) -> Value {
        let indices = keys.enumerate().map(|(index, key)| (self.number(key), index)).collect();
        self.add(Shape { indices, source: Source::Nowhere })
    }

    pub fn computed(&mut self) -> Value {
        self.add(Shape { source: Source::Function, ..Shape::default() })
    }

    fn add(&mut self, shape: Shape) -> Value {
        self.shapes.push(shape);
        Value::integer(self.shapes.len() as i64 - 1)
    }
}

impl Heap {
    #[inline(always)]
    pub(super) fn member_at(&self, module: Value, shape: u32, index: usize) -> Option<Value> {
        let table = self.field(module, 1)?;
        if self.hidden(module, 0)? == Value::integer(shape.into()) { self.field(table, index) } else { None }
    }
}

impl Machine {
    /// A module whose members `Host::member` supplies, each when it is first needed.
    pub fn lazy_module(&mut self, number: u32) -> Value {
        let shape = self.shapes.add(Shape { source: Source::Host(number), ..Shape::default() });
        self.heap.new_block(0, &[shape, Heap::EMPTY])
    }

    pub fn member(&mut self, module: Value, key: &Key, host: &mut dyn Host) -> Result<Value, Stop> {
        let key = self.shapes.number(key);
        match self.locate_member(module, key) {
            Some((shape, index)) => self.heap.member_at(module, shape, index).ok_or_else(Stop::wrong_type),
            None => self.fetch_member(module, key, host),
        }
    }

    /// A member whose namespace and name are values, as a computed module is given them.
    pub(super) fn named_member(&mut self, arguments: &[Value], host: &mut dyn Host) -> Result<Value, Stop> {
        use Namespace::{Class, Constructor, Module};
        let [module, namespace, name] = *arguments else { return Err(Stop::wrong_type()) };
        let namespace = [Namespace::Value, Module, Constructor, Class].get(namespace.number() as usize).copied();
        let (namespace, name) = namespace.zip(self.heap.bytes(name)).ok_or_else(Stop::wrong_type)?;
        self.member(module, &Key::new(namespace, &*String::from_utf8_lossy(name)), host)
    }

    /// Makes a stand-in the same as the real module, unless that one's table may still change.
    pub(in crate::eval) fn replace_module(&mut self, stand_in: Value, real: Value) -> Option<()> {
        match self.shapes.shapes[self.shape_of(real)?].source {
            Source::Nowhere => self.heap.copy_fields(real, 0, stand_in, 0, 2),
            Source::Host(_) | Source::Function => Some(()),
        }
    }

    fn shape_of(&self, module: Value) -> Option<usize> {
        Some(self.heap.field(module, 0)?.as_integer()? as usize).filter(|shape| *shape < self.shapes.shapes.len())
    }

    /// The shape of a module and the index of a member that is already in its table.
    pub(super) fn locate_member(&self, module: Value, key: u32) -> Option<(u32, usize)> {
        let shape = self.shape_of(module)?;
        Some((shape as u32, *self.shapes.shapes[shape].indices.get(&key)?))
    }

    pub(super) fn fetch_member(&mut self, module: Value, key: u32, host: &mut dyn Host) -> Result<Value, Stop> {
        let shape = self.shape_of(module).ok_or_else(Stop::wrong_type)?;
        let name = self.shapes.keys[key as usize].clone();
        match self.shapes.shapes[shape].source {
            Source::Nowhere => Err(Stop::misuse("a module lacks a member that its type promises")),
            Source::Function => {
                let function = self.heap.field(module, 1).ok_or_else(Stop::wrong_type)?;
                let arguments = [Value::integer(name.namespace as i64), self.heap.new_string(name.name.as_bytes())];
                Ok(self.call(function, &arguments, host)?)
            }
            Source::Host(number) => {
                let module = self.root(module);
                let member = host.member(self, number, &name)?;
                self.append_member(module.get(), shape, key, member).ok_or_else(Stop::wrong_type)?;
                Ok(member)
            }
        }
    }

    fn append_member(&mut self, module: Value, shape: usize, key: u32, member: Value) -> Option<()> {
        let indices = &mut self.shapes.shapes[shape].indices;
        let next = indices.len();
        let index = *indices.entry(key).or_insert(next);
        let mut table = self.heap.field(module, 1)?;
        if index >= self.heap.size(table) {
            let larger = self.heap.new_filled(0, 2 * index + 8, Value::UNIT);
            self.heap.copy_fields(table, 0, larger, 0, self.heap.size(table))?;
            self.heap.set_field(module, 1, larger)?;
            table = larger;
        }
        self.heap.set_field(table, index, member)
    }
}
