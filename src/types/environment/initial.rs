//! The declarations of the predefined types and exceptions.

use crate::types::finder::UnitId;
use crate::types::predefined::*;
use crate::types::*;

fn variant(constructors: &[(&str, &[Type])]) -> TypeDefinition {
    let declare = |(name, arguments): &(&str, &[Type])| ConstructorDeclaration {
        name: (*name).into(),
        arguments: ConstructorArguments::Tuple(arguments.to_vec()),
        result: None,
        site: Site::NONE,
    };
    TypeDefinition::Variant(constructors.iter().map(declare).collect())
}

impl Checker {
    pub fn initial_environment(&mut self, unit: Option<UnitId>) -> Environment {
        let mut env = self.shared_entries.predefined.clone().unwrap_or_else(|| {
            let mut env = Environment::default();
            self.declare_predefined_types(&mut env);
            self.declare_predefined_exceptions(&mut env);
            self.shared_entries.predefined = Some(env.clone());
            env
        });
        env.contents().unit = unit;
        env
    }

    fn declare_predefined_types(&mut self, env: &mut Environment) {
        let variables = [self.store.generic_variable(), self.store.generic_variable()];
        let element = variables[0];
        let list = self.store.generic_constructor(LIST, &[element]);
        let (invariant, covariant) = (&[Variance::FULL][..], &[Variance::COVARIANT][..]);
        let opaque = [INT, CHAR, STRING, BYTES, FLOAT, NATIVEINT, INT32, INT64, EXTENSION_CONSTRUCTOR, FLOATARRAY];
        let others = [
            (BOOL, &[][..], variant(&[("false", &[]), ("true", &[])])),
            (UNIT, &[], variant(&[("()", &[])])),
            (EXN, &[], TypeDefinition::Open),
            (EFF, invariant, TypeDefinition::Open),
            (CONTINUATION, &[Variance::NEGATIVE, Variance::COVARIANT], TypeDefinition::Abstract),
            (ARRAY, invariant, TypeDefinition::Abstract),
            (LIST, covariant, variant(&[("[]", &[]), ("::", &[element, list])])),
            (OPTION, covariant, variant(&[("None", &[]), ("Some", &[element])])),
            (LAZY, covariant, TypeDefinition::Abstract),
            (EXPR, invariant, TypeDefinition::Abstract),
            (BOX, invariant, TypeDefinition::Abstract),
        ];
        for (ident, variance, definition) in
            opaque.map(|ident| (ident, &[][..], TypeDefinition::Abstract)).into_iter().chain(others)
        {
            let declaration = TypeDeclaration {
                definition,
                variance: variance.to_vec(),
                immediacy: if [INT, CHAR, BOOL, UNIT].contains(&ident) {
                    Immediacy::Always
                } else {
                    Immediacy::Unknown
                },
                ..TypeDeclaration::new_abstract(variables[..variance.len()].to_vec(), Site::NONE)
            };
            let item = SignatureItem::exported(ident, ItemKind::Type(declaration.into(), Recursion::First));
            if ident == BOX { self.add_unnamed_item(env, &item) } else { self.add_item(env, &item) }
        }
    }

    fn declare_predefined_exceptions(&mut self, env: &mut Environment) {
        let (string, int) = (self.store.generic_constructor(STRING, &[]), self.store.generic_constructor(INT, &[]));
        let position = self.store.generic(TypeKind::Tuple([string, int, int].into()));
        let groups: [(&[Ident], &[Type]); 3] = [
            (&[MATCH_FAILURE, ASSERT_FAILURE, UNDEFINED_RECURSIVE_MODULE], &[position]),
            (&[INVALID_ARGUMENT, FAILURE, SYS_ERROR], &[string]),
            (&[OUT_OF_MEMORY, NOT_FOUND, END_OF_FILE, DIVISION_BY_ZERO, STACK_OVERFLOW, SYS_BLOCKED_IO], &[]),
        ];
        for (idents, arguments) in groups {
            for ident in idents {
                let exception = ExtensionDeclaration {
                    type_path: EXN.into(),
                    type_parameters: Vec::new(),
                    arguments: ConstructorArguments::Tuple(arguments.to_vec()),
                    result: None,
                    private: false,
                    site: Site::NONE,
                };
                self.add_extension(env, *ident, exception);
            }
        }
    }
}
