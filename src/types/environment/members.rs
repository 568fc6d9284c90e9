//! Descriptions of constructors and record fields, derived from their type's declaration on first use.

use crate::syntax::source::Name;
use crate::types::*;
use std::{cell::OnceCell, rc::Rc};

pub(super) struct TypeEntry {
    pub path: Path,
    pub declaration: Rc<TypeDeclaration>,
    constructors: OnceCell<Rc<[Rc<ConstructorDescription>]>>,
    labels: OnceCell<Rc<[Rc<LabelDescription>]>>,
    /// Set for an inline record.
    constructor_tag: Option<ConstructorTag>,
}

impl TypeEntry {
    pub fn new(path: Path, declaration: Rc<TypeDeclaration>) -> Rc<TypeEntry> {
        TypeEntry::tagged(path, declaration, None)
    }

    fn tagged(path: Path, declaration: Rc<TypeDeclaration>, constructor_tag: Option<ConstructorTag>) -> Rc<TypeEntry> {
        Rc::new(TypeEntry {
            path,
            declaration,
            constructors: OnceCell::new(),
            labels: OnceCell::new(),
            constructor_tag,
        })
    }

    pub fn of_inline_record(constructor: &ConstructorDescription) -> Option<Rc<TypeEntry>> {
        Some(TypeEntry::tagged(
            constructor.inline_record_path(),
            constructor.inline_record.clone()?,
            Some(constructor.tag.clone()),
        ))
    }

    pub fn constructors(&self, store: &mut Store) -> &Rc<[Rc<ConstructorDescription>]> {
        self.constructors.get_or_init(|| match &self.declaration.definition {
            TypeDefinition::Variant(all) => self.describe_constructors(store, all),
            _ => Rc::default(),
        })
    }

    pub fn labels(&self, store: &mut Store) -> &Rc<[Rc<LabelDescription>]> {
        self.labels.get_or_init(|| match &self.declaration.definition {
            TypeDefinition::Record(all) => self.describe_labels(store, all.as_slice().into()),
            _ => Rc::default(),
        })
    }

    fn describe_constructors(
        &self,
        store: &mut Store,
        all: &[ConstructorDeclaration],
    ) -> Rc<[Rc<ConstructorDescription>]> {
        let is_constant = |constructor: &ConstructorDeclaration| matches!(&constructor.arguments, ConstructorArguments::Tuple(types) if types.is_empty());
        let constant_count = all.iter().filter(|constructor| is_constant(constructor)).count() as u32;
        let result = store.generic_constructor(self.path.clone(), &self.declaration.parameters);
        let (mut constants, mut blocks) = (0, 0);
        let describe = |constructor: &ConstructorDeclaration| {
            let tag = if self.declaration.unboxed {
                ConstructorTag::Unboxed
            } else if is_constant(constructor) {
                constants += 1;
                ConstructorTag::Constant(constants - 1)
            } else {
                blocks += 1;
                ConstructorTag::Block(blocks - 1)
            };
            let description = ConstructorDescription {
                name: constructor.name.clone(),
                type_path: self.path.clone(),
                result: constructor.result.unwrap_or(result),
                existentials: Vec::new(),
                arguments: Vec::new(),
                tag,
                constant_count,
                block_count: all.len() as u32 - constant_count,
                generalized: constructor.result.is_some(),
                private: self.declaration.private,
                inline_record: None,
                site: constructor.site.clone(),
            };
            with_arguments(store, description, &constructor.arguments)
        };
        all.iter().map(describe).collect()
    }

    fn describe_labels(&self, store: &mut Store, all: Rc<[FieldDeclaration]>) -> Rc<[Rc<LabelDescription>]> {
        let result = store.generic_constructor(self.path.clone(), &self.declaration.parameters);
        let representation = match &self.constructor_tag {
            _ if self.declaration.unboxed => RecordRepresentation::Unboxed,
            Some(tag) => RecordRepresentation::Inline(tag.clone()),
            None => RecordRepresentation::Regular,
        };
        let describe = |(position, field): (usize, &FieldDeclaration)| {
            Rc::new(LabelDescription {
                name: field.name.clone(),
                type_path: self.path.clone(),
                result,
                field_type: field.field_type,
                mutable: field.mutable,
                position,
                all: all.clone(),
                representation: representation.clone(),
                private: self.declaration.private,
                site: field.site.clone(),
            })
        };
        all.iter().enumerate().map(describe).collect()
    }
}

impl ConstructorDescription {
    fn inline_record_path(&self) -> Path {
        self.extension_path().cloned().unwrap_or_else(|| self.type_path.dot(self.name.clone()))
    }
}

/// Fills in the arguments, the existentials and the inline record.
fn with_arguments(
    store: &mut Store,
    mut description: ConstructorDescription,
    arguments: &ConstructorArguments,
) -> Rc<ConstructorDescription> {
    description.arguments = arguments.types();
    if description.generalized {
        let bound = store.reachable(&[description.result]);
        description.existentials = store.reachable(&description.arguments);
        description.existentials.retain(|ty| {
            store.is_variable(*ty) && !bound.contains(ty) && !is_idle_row(store, &description.arguments, *ty)
        });
    }
    if let ConstructorArguments::Record(fields) = arguments {
        let parameters = record_parameters(store, &description.arguments);
        description.arguments = vec![store.generic_constructor(description.inline_record_path(), &parameters)];
        description.inline_record = Some(Rc::new(TypeDeclaration {
            definition: TypeDefinition::Record(fields.clone()),
            private: description.private,
            unboxed: description.tag == ConstructorTag::Unboxed,
            ..TypeDeclaration::new_abstract(parameters, description.site.clone())
        }));
    }
    Rc::new(description)
}

/// Whether a variable only ends a row that can no longer change.
fn is_idle_row(store: &Store, types: &[Type], variable: Type) -> bool {
    store
        .reachable(types)
        .into_iter()
        .filter_map(|ty| store.row_of(ty))
        .any(|row| row.more == variable && row.is_static())
}

/// The variables of an inline record. An open variant stands for its row variable.
fn record_parameters(store: &Store, types: &[Type]) -> Vec<Type> {
    let nodes = store.reachable(types);
    let rows: Vec<(Type, Row)> = nodes.iter().filter_map(|ty| Some((*ty, store.row_of(*ty)?))).collect();
    let parameter = |variable: Type| match rows.iter().find(|(_, row)| row.more == variable) {
        Some((variant, row)) => (!row.is_static()).then_some(*variant),
        None => Some(variable),
    };
    nodes.iter().copied().filter(|ty| store.is_variable(*ty)).filter_map(parameter).collect()
}

impl Checker {
    pub fn describe_extension(&mut self, path: Path, extension: &ExtensionDeclaration) -> Rc<ConstructorDescription> {
        let store = &mut self.store;
        let name: Name = store.last_name(&path).clone();
        let result = extension
            .result
            .unwrap_or_else(|| store.generic_constructor(extension.type_path.clone(), &extension.type_parameters));
        let description = ConstructorDescription {
            name,
            type_path: extension.type_path.clone(),
            result,
            existentials: Vec::new(),
            arguments: Vec::new(),
            tag: ConstructorTag::Extension(path),
            constant_count: 0,
            block_count: 0,
            generalized: extension.result.is_some(),
            private: extension.private,
            inline_record: None,
            site: extension.site.clone(),
        };
        with_arguments(store, description, &extension.arguments)
    }
}
