//! `val` and `external`.

use super::*;

/// Bytecode passes more arguments than this in an array, so such a primitive needs a second C function.
const DIRECT_ARGUMENT_LIMIT: usize = 5;

const CONVENTIONS: [&str; 2] = ["unboxed", "untagged"];

fn conventions(attributes: &[ast::Attribute]) -> impl Iterator<Item = &'static str> {
    CONVENTIONS.into_iter().filter(|name| has_attribute(attributes, name))
}

/// The parameters of a written function type, then its result.
fn spine(mut written: &CoreType) -> Vec<&CoreType> {
    let mut parts = Vec::new();
    loop {
        match &written.kind {
            CoreTypeKind::Arrow(_, parameter, result) => {
                parts.push(&**parameter);
                written = result;
            }
            CoreTypeKind::Poly(_, inner) | CoreTypeKind::Alias(inner, _) => written = inner,
            _ => break,
        }
    }
    parts.push(written);
    parts
}

/// Finds a calling convention on a type that is not itself an argument or the result.
struct MisplacedConvention(Option<Span>);

impl crate::syntax::visit::Visit for MisplacedConvention {
    fn core_type(&mut self, node: &Rc<CoreType>) {
        if conventions(&node.attributes).next().is_some() {
            self.0.get_or_insert(node.span);
        }
        crate::syntax::visit::walk::core_type(self, node);
    }
}

impl Checker {
    pub fn check_value_declaration(
        &mut self,
        env: &Environment,
        written: &ast::ValueDeclaration,
        in_signature: bool,
    ) -> CheckResult<ValueDescription> {
        let ty = self.translate_type_scheme(env, &written.annotation)?;
        let kind = if !written.primitives.is_empty() {
            let calling = Some(self.check_primitive(env, written, ty)?);
            let is_flag = |index: usize, name: &str| matches!(name, "" | "noalloc") || (index > 1 && name == "float");
            let is_name = |(index, name): &(usize, &Name)| *index == 0 || !is_flag(*index, name);
            let names = written.primitives.iter().enumerate().filter(is_name).map(|(_, name)| name.clone()).collect();
            ValueKind::Primitive(Rc::new(Primitive { names, calling }))
        } else if in_signature {
            ValueKind::Regular
        } else {
            return Err(Diagnostic::error(written.span, "Value declarations are only allowed in signatures"));
        };
        let phase = if written.stage == ast::Stage::RunTime { 0 } else { -1 };
        let site = Site::new(written.span, written.name.id, &written.attributes);
        Ok(ValueDescription { kind, stage: written.stage, ..ValueDescription::regular(ty, phase, site) })
    }

    fn check_primitive(
        &mut self,
        env: &Environment,
        written: &ast::ValueDeclaration,
        ty: Type,
    ) -> CheckResult<Calling> {
        let parts = spine(&written.annotation);
        let mut conventions = self.check_conventions(env, written, &parts, ty)?;
        let has_convention = conventions.iter().any(Option::is_some);
        let (name, rest) = (&written.primitives[0], &written.primitives[1..]);
        let has_flag = |flag: &str| rest.iter().any(|each| each == flag);
        let has_native_name = rest.iter().any(|each| each != "noalloc" && !each.is_empty());
        let is_builtin = name.starts_with('%');
        let message = if parts.len() == 1 && !is_builtin {
            "External identifiers must be functions"
        } else if parts.len() - 1 > DIRECT_ARGUMENT_LIMIT && !has_native_name && !is_builtin {
            "An external function with more than 5 arguments requires a second stub function for native code"
        } else if has_convention && rest.len() > 1 && has_flag("float") {
            "Cannot use \"float\" together with [@unboxed] or [@untagged]"
        } else if has_flag("noalloc") && has_attribute(&written.attributes, "noalloc") {
            "Cannot use \"noalloc\" together with [@@noalloc]"
        } else if has_convention && !has_native_name {
            "The native code version of the primitive is mandatory with [@untagged] or [@unboxed]"
        } else {
            // The strings "float" and "noalloc" are older spellings of the attributes.
            let all_floats = rest.len() > 1 && has_flag("float");
            if all_floats {
                conventions.fill(Some("unboxed"));
            }
            let allocates = !(all_floats || has_flag("noalloc") || has_attribute(&written.attributes, "noalloc"));
            return Ok(Calling { allocates, conventions });
        };
        Err(Diagnostic::error(written.span, message))
    }

    /// How each argument and the result is passed.
    fn check_conventions(
        &mut self,
        env: &Environment,
        written: &ast::ValueDeclaration,
        parts: &[&CoreType],
        mut rest: Type,
    ) -> CheckResult<Vec<Option<&'static str>>> {
        let mut found = Vec::new();
        for (position, part) in parts.iter().enumerate() {
            let mut ty = rest;
            if let TypeKind::Arrow(_, parameter, result, _) = self.store.kind(rest)
                && position + 1 < parts.len()
            {
                (ty, rest) = (*parameter, *result);
            }
            match conventions(&written.attributes).chain(conventions(&part.attributes)).collect::<Vec<_>>()[..] {
                [] => found.push(None),
                [convention] => {
                    found.push(Some(convention));
                    self.check_convention(env, part.span, convention, ty)?;
                }
                _ => return Err(Diagnostic::error(part.span, "Too many [@unboxed] or [@untagged] attributes")),
            }
        }
        let mut misplaced = MisplacedConvention(None);
        let mut node = &written.annotation;
        while let CoreTypeKind::Arrow(_, parameter, result) = &node.kind {
            misplaced.0 = misplaced.0.or(conventions(&node.attributes).next().map(|_| node.span));
            crate::syntax::visit::walk::core_type(&mut misplaced, parameter);
            node = result;
        }
        if !matches!(node.kind, CoreTypeKind::Poly(..) | CoreTypeKind::Alias(..)) {
            crate::syntax::visit::walk::core_type(&mut misplaced, node);
        }
        let message = "[@unboxed] and [@untagged] belong on a direct argument or result of the primitive";
        misplaced.0.map_or(Ok(found), |span| Err(Diagnostic::error(span, message)))
    }

    fn check_convention(&mut self, env: &Environment, span: Span, convention: &str, ty: Type) -> CheckResult<()> {
        let ty = self.expand_head_opt(env, ty);
        let (allowed, message) = if convention == "unboxed" {
            let numbers = [predefined::FLOAT, predefined::INT32, predefined::INT64, predefined::NATIVEINT];
            let allowed = numbers.iter().any(|number| self.store.arguments_of(ty, *number).is_some());
            (allowed, "Only float, int32, int64 and nativeint can be unboxed")
        } else {
            (self.immediacy(env, ty) == Immediacy::Always, "Only int and other immediate types can be untagged")
        };
        if allowed || self.is_unknown_type(ty) { Ok(()) } else { Err(Diagnostic::error(span, message)) }
    }
}
