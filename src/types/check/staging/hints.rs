//! What to add to OCaml's own errors when staging is their likely cause.

use super::*;
use crate::types::finder::Origin;

impl Checker {
    /// For a mismatch in which exactly one side is code.
    pub fn explain_code_mismatch(
        &mut self,
        env: &Environment,
        error: Diagnostic,
        actual: Type,
        expected: Type,
    ) -> Diagnostic {
        let [actual, expected] = [actual, expected].map(|ty| self.expand_head(env, ty));
        let inner = |ty| self.store.arguments_of(ty, predefined::EXPR).and_then(|arguments| arguments.first().copied());
        match (inner(actual), inner(expected)) {
            (None, Some(wanted)) if self.can_unify(env, actual, wanted) => {
                error.hint(match self.lifting_function(env, actual, predefined::EXPR) {
                    Some(lift) => format!("Code is needed here. Quote the expression, << ... >>, or lift its value with {lift}."),
                    None => "Code is needed here. Quote the expression: << ... >>.".into(),
                })
            }
            (Some(computed), None) if self.can_unify(env, computed, expected) => error.hint(if self.is_in_quote() || self.phase >= 0 {
                "This is code, not the value that the code computes. To insert it here, splice it: $(...)."
            } else {
                "This is code, whose value is not known until it runs. Compute inside a quote, and splice it there: << ... $x ... >>."
            }),
            _ => error,
        }
    }

    /// For an unbound `M.x`, when the file of `M` defines a macro that its interface leaves out.
    pub fn explain_hidden_macro(&mut self, env: &Environment, error: Diagnostic, name: &LongName) -> Diagnostic {
        let Some((module, declaration)) = self.hidden_value(env, name) else { return error };
        let keyword = match declaration.stage {
            Stage::RunTime => return error,
            Stage::Macro => "macro",
            Stage::Static => "static val",
        };
        let scheme = self.value_type(&declaration);
        let (name, text) = (name.last(), self.type_text(env, scheme));
        Diagnostic { hints: Vec::new(), ..error }
            .note(
                declaration.site.span,
                format!("{name} is defined here, but the interface of {module} does not list it"),
            )
            .hint(format!("Add `{keyword} {name} : {text}` to the .mli."))
    }

    fn hidden_value(&mut self, env: &Environment, name: &LongName) -> Option<(LongName, Rc<ValueDescription>)> {
        let LongName::Dot(module, last) = name else { return None };
        let path = self.resolve_name(env, Namespace::Module, module)?;
        let ident = self.normalize_module_path(env, &path).as_ident()?;
        let unit = self.unit_of(ident).filter(|unit| self.finder().unit(*unit).origin == Origin::Project)?;
        let signature = self.outline_implementation(unit).ok()??.signature.clone();
        self.signature_items(&signature).iter().rev().find_map(|item| match &item.kind {
            ItemKind::Value(value) if self.store.name(item.ident) == last => Some(((**module).clone(), value.clone())),
            _ => None,
        })
    }
}

/// The value that is named at exactly this place in an expression.
pub(super) fn value_named_at(node: &Rc<Expression>, span: Span) -> Option<LongName> {
    struct Search(Span, Option<LongName>);
    impl Visit for Search {
        fn reference(&mut self, reference: &Reference, namespace: visit::Namespace) {
            if reference.span == self.0 && namespace == visit::Namespace::Value {
                self.1 = Some(reference.path.clone());
            }
        }
    }
    let mut search = Search(span, None);
    search.expression(node);
    search.1
}
