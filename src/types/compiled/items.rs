//! Converts signatures and the declarations in them.

use super::{Converter, Interface, OCAML_4_13, OCAML_5_2, OCAML_5_4, Value};
use crate::syntax::ast::{Name, Stage};
use crate::types::*;
use std::{collections::BTreeMap, rc::Rc};

pub(super) fn lazy_signature(interface: &Rc<Interface>, items: Value) -> Signature {
    let interface = interface.clone();
    Signature::lazy(move |checker| Converter::new(&interface, checker).signature(items))
}

fn recursion(value: Value) -> Recursion {
    match value {
        Value::Integer(1) => Recursion::First,
        Value::Integer(2) => Recursion::Next,
        _ => Recursion::Not,
    }
}

impl Converter<'_> {
    fn item_name(&self, item: Value) -> &[u8] {
        self.heap.bytes(self.heap.field(self.heap.field(item, 0), 0))
    }

    /// Before OCaml 5.1 each class type is followed by its object type `c`, then by a type `#c`.
    fn signature(&mut self, list: Value) -> Vec<SignatureItem> {
        let heap = self.heap;
        let items: Vec<Value> = heap.list(list).collect();
        for pair in items.windows(2) {
            if self.item_name(pair[1]).starts_with(b"#") {
                let object_type = self.ident(heap.field(pair[0], 0));
                self.interface.converted.borrow_mut().idents.insert(heap.field(heap.field(pair[1], 0), 1), object_type);
            }
        }
        let mut converted = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            let (tag, name) = (heap.block(*item).0, self.item_name(*item));
            let is_open_type = name.starts_with(b"#") && tag == 1;
            let is_closure = name.starts_with(b"Maco_") && tag == 3;
            if !is_open_type && !is_closure {
                converted.extend(self.item(*item, items.get(index + 2).map(|later| heap.field(*later, 1))));
            }
        }
        converted
    }

    fn item(&mut self, item: Value, open_type: Option<Value>) -> Option<SignatureItem> {
        let heap = self.heap;
        let (tag, &[ident, ref parts @ .., visibility]) = heap.block(item) else { return None };
        let kind = match (tag, parts) {
            (0, &[value]) => ItemKind::Value(Rc::new(self.value(value))),
            (1, &[declaration, group]) => {
                ItemKind::Type(Rc::new(self.type_declaration(declaration)?), recursion(group))
            }
            (2, &[extension, position]) => {
                let position = match position {
                    Value::Integer(0) => ExtensionPosition::First,
                    Value::Integer(1) => ExtensionPosition::Next,
                    _ => ExtensionPosition::Exception,
                };
                ItemKind::Extension(Rc::new(self.extension(extension)?), position)
            }
            (3, &[_, module, group]) => {
                let module_type = self.module_type(heap.field(module, 0));
                ItemKind::Module(Rc::new(ModuleDeclaration::new(module_type, Site::NONE)), recursion(group))
            }
            (4, &[declaration]) => {
                let definition = heap.option(heap.field(declaration, 0)).map(|definition| self.module_type(definition));
                ItemKind::ModuleType(Rc::new(ModuleTypeDeclaration { definition, site: Site::NONE }))
            }
            (5, &[class, group]) => ItemKind::Class(Rc::new(self.class(class)?), recursion(group)),
            (6, &[class, group]) => {
                ItemKind::ClassType(Rc::new(self.class_type_declaration(class, open_type)?), recursion(group))
            }
            _ => return None,
        };
        let visibility = if visibility.is(0) { Visibility::Exported } else { Visibility::Hidden };
        Some(SignatureItem { ident: self.ident(ident), kind, visibility })
    }

    fn value(&mut self, value: Value) -> ValueDescription {
        let heap = self.heap;
        let (interface, scheme) = (self.interface.clone(), heap.field(value, 0));
        let value_type = Lazy::new(move |checker| Converter::new(&interface, checker).type_expression(scheme));
        let kind = match heap.block(heap.field(value, 1)) {
            (0, &[primitive]) => ValueKind::Primitive(self.primitive(primitive).into()),
            _ => ValueKind::Regular,
        };
        ValueDescription {
            value_type: ValueType::Lazy(value_type),
            kind,
            stage: Stage::RunTime,
            phase: 0,
            site: Site::NONE,
        }
    }

    fn primitive(&self, primitive: Value) -> Primitive {
        let field = |index| self.heap.field(primitive, index);
        let native_name = Some(self.heap.name(field(3))).filter(|name| !name.is_empty());
        let convention = |passing: Value| match passing {
            Value::Integer(0) => None,
            Value::Integer(2) => Some("untagged"),
            _ => Some("unboxed"),
        };
        let conventions = self.heap.list(field(4)).chain([field(5)]).map(convention).collect();
        Primitive {
            names: [self.heap.name(field(0))].into_iter().chain(native_name).collect(),
            calling: Some(Calling { allocates: !field(2).is(0), conventions }),
        }
    }

    fn variances(&self, list: Value, arity: usize) -> Vec<Variance> {
        let variance = |value| match value {
            Value::Integer(bits) => Variance(bits as u8).intersection(Variance::FULL),
            Value::Object(_) => Variance::UNKNOWN,
        };
        self.heap.list(list).map(variance).chain(std::iter::repeat(Variance::UNKNOWN)).take(arity).collect()
    }

    fn type_declaration(&mut self, value: Value) -> Option<TypeDeclaration> {
        let heap = self.heap;
        let &[parameters, _, kind, private, manifest, variance, .., immediacy, _, _] = heap.fields(value) else {
            return None;
        };
        let mut declaration = TypeDeclaration::new_abstract(self.types(parameters), Site::NONE);
        // From OCaml 5.2 on an abstract type says why it is abstract, which renumbers the other kinds.
        let shift = u8::from(self.interface.version >= OCAML_5_2);
        match heap.block(kind) {
            (tag, &[fields, representation]) if tag == shift => {
                declaration.definition = TypeDefinition::Record(self.fields(fields));
                declaration.unboxed = matches!(heap.block(representation), (0, [_]));
                declaration.float_record = representation.is(1);
            }
            (_, &[constructors, representation]) => {
                declaration.definition = TypeDefinition::Variant(self.each(constructors, Self::constructor));
                declaration.unboxed = representation.is(1);
            }
            _ if kind.is(i32::from(1 - shift)) => declaration.definition = TypeDefinition::Open,
            _ => {}
        }
        declaration.private = private.is(0);
        declaration.manifest = self.optional_type(manifest);
        declaration.variance = self.variances(variance, declaration.arity());
        declaration.immediacy = match immediacy {
            Value::Integer(1) => Immediacy::Always,
            Value::Integer(2) => Immediacy::On64Bits,
            _ => Immediacy::Unknown,
        };
        Some(declaration)
    }

    fn fields(&mut self, list: Value) -> Vec<FieldDeclaration> {
        let heap = self.heap;
        // OCaml 5.4 says first whether the field is atomic.
        let type_position = if self.interface.version >= OCAML_5_4 { 3 } else { 2 };
        self.each(list, |this, field| FieldDeclaration {
            name: heap.name(heap.field(heap.field(field, 0), 0)),
            mutable: heap.field(field, 1).is(1),
            field_type: this.type_expression(heap.field(field, type_position)),
            site: Site::NONE,
        })
    }

    fn constructor(&mut self, value: Value) -> ConstructorDeclaration {
        let heap = self.heap;
        ConstructorDeclaration {
            name: heap.name(heap.field(heap.field(value, 0), 0)),
            arguments: self.arguments(heap.field(value, 1)),
            result: self.optional_type(heap.field(value, 2)),
            site: Site::NONE,
        }
    }

    fn arguments(&mut self, value: Value) -> ConstructorArguments {
        match self.heap.block(value) {
            (1, &[fields]) => ConstructorArguments::Record(self.fields(fields)),
            _ => ConstructorArguments::Tuple(self.types(self.heap.field(value, 0))),
        }
    }

    fn extension(&mut self, value: Value) -> Option<ExtensionDeclaration> {
        let &[path, parameters, arguments, result, private, ..] = self.heap.fields(value) else { return None };
        Some(ExtensionDeclaration {
            type_path: self.path(path),
            type_parameters: self.types(parameters),
            arguments: self.arguments(arguments),
            result: self.optional_type(result),
            private: private.is(0),
            site: Site::NONE,
        })
    }

    fn module_type(&mut self, value: Value) -> ModuleType {
        let heap = self.heap;
        let converted = self.nested(|this| match heap.block(value) {
            (0, &[path]) => Some(ModuleType::Named(this.path(path))),
            (1, &[items]) => Some(ModuleType::Signature(lazy_signature(this.interface, items))),
            (2, &[parameter, result]) => {
                let parameter = match *heap.fields(parameter) {
                    [name, expected] => FunctorParameter::Named(
                        heap.option(name).map(|name| this.ident(name)),
                        this.module_type(expected),
                    ),
                    _ => FunctorParameter::Unit,
                };
                Some(ModuleType::functor(parameter, this.module_type(result)))
            }
            (3, &[path]) => Some(ModuleType::Alias(this.path(path))),
            _ => None,
        });
        converted.unwrap_or(ModuleType::Unknown)
    }

    fn class(&mut self, value: Value) -> Option<ClassDeclaration> {
        let &[parameters, class_type, path, constructor, variance, ..] = self.heap.fields(value) else { return None };
        let parameters = self.types(parameters);
        Some(ClassDeclaration {
            variance: self.variances(variance, parameters.len()),
            parameters,
            class_type: self.class_type(class_type)?,
            path: self.path(path),
            constructor: self.optional_type(constructor),
            phase: 0,
            site: Site::NONE,
        })
    }

    fn class_type_declaration(&mut self, value: Value, open_type: Option<Value>) -> Option<ClassTypeDeclaration> {
        let &[parameters, class_type, path, ref own_open_type @ .., variance, _, _, _] = self.heap.fields(value) else {
            return None;
        };
        let parameters = self.types(parameters);
        Some(ClassTypeDeclaration {
            variance: self.variances(variance, parameters.len()),
            parameters,
            class_type: self.class_type(class_type)?,
            path: self.path(path),
            open_type: Rc::new(self.type_declaration(own_open_type.first().copied().or(open_type)?)?),
            site: Site::NONE,
        })
    }

    fn class_type(&mut self, value: Value) -> Option<ClassType> {
        let heap = self.heap;
        self.nested(|this| match heap.block(value) {
            (0, &[path, arguments, meaning]) => {
                Some(ClassType::Named(this.path(path), this.types(arguments), Rc::new(this.class_type(meaning)?)))
            }
            (1, &[signature]) => Some(ClassType::Signature(Rc::new(this.class_signature(signature)?))),
            (2, &[label, parameter, result]) => Some(ClassType::Arrow(
                this.label(label),
                this.type_expression(parameter),
                Rc::new(this.class_type(result)?),
            )),
            _ => None,
        })
    }

    fn class_signature(&mut self, value: Value) -> Option<ClassSignature> {
        let &[self_type, second, .., third, fourth] = self.heap.fields(value) else { return None };
        let self_type = self.type_expression(self_type);
        let (self_row, variables, methods) = if self.interface.version == OCAML_4_13 {
            (self.checker.store.flatten_fields(self_type).1, second, self.methods_of_self(self_type, third))
        } else {
            let methods = self.members(fourth, |this, privacy, is_virtual, method_type| Method {
                private: this.heap.option(privacy).map(|kind| this.field_kind(kind)),
                is_virtual,
                method_type,
            });
            (self.type_expression(second), third, methods)
        };
        let variables = self.members(variables, |_, mutable, is_virtual, variable_type| InstanceVariable {
            mutable: mutable.is(1),
            is_virtual,
            variable_type,
        });
        Some(ClassSignature { self_type, self_row, variables, methods })
    }

    /// A map from names to a flag, whether the member is virtual, and its type.
    fn members<Member>(
        &mut self,
        map: Value,
        build: impl Fn(&mut Self, Value, bool, Type) -> Member,
    ) -> BTreeMap<Name, Member> {
        let heap = self.heap;
        let members = heap.tree(map).into_iter().filter_map(|entry| {
            let &[name, member] = entry else { return None };
            let member_type = self.type_expression(heap.field(member, 2));
            Some((heap.name(name), build(self, heap.field(member, 0), heap.field(member, 1).is(0), member_type)))
        });
        members.collect()
    }

    /// OCaml 4.13 keeps the methods only in the type of `self`, with a set of those that are defined.
    fn methods_of_self(&mut self, self_type: Type, defined: Value) -> BTreeMap<Name, Method> {
        let heap = self.heap;
        let defined: rustc_hash::FxHashSet<_> =
            heap.tree(defined).concat().into_iter().map(|name| heap.name(name)).collect();
        let fields = self.checker.store.flatten_fields(self_type).0.into_iter();
        let method = |field: ObjectField| {
            let private = matches!(field.kind, FieldKind::Private(_)).then_some(field.kind);
            let is_virtual = !defined.contains(&field.name);
            (field.name, Method { private, is_virtual, method_type: field.method_type })
        };
        fields.filter(|field| field.name != DUMMY_METHOD).map(method).collect()
    }
}
