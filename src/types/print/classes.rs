//! Classes and class types.

use super::Printer;
use super::declarations::variance_mark;
use super::layout::*;
use crate::types::*;

/// What classes and class types have in common.
pub(super) struct ClassHead<'a> {
    pub keyword: &'a str,
    pub ident: Ident,
    pub parameters: &'a [Type],
    pub variance: &'a [Variance],
    pub is_virtual: bool,
    /// `:` or `=`
    pub sign: &'static str,
}

pub(super) fn has_virtual_members(signature: &ClassSignature) -> bool {
    signature.methods.values().any(|method| method.is_virtual)
        || signature.variables.values().any(|variable| variable.is_virtual)
}

impl Printer<'_> {
    pub(super) fn class(&mut self, head: &ClassHead, class_type: &ClassType) -> Document {
        self.prepare_class(head.parameters, class_type);
        let constrained = self.bind_parameters(head.parameters);
        let mut names = Vec::new();
        for (index, parameter) in head.parameters.iter().enumerate() {
            let variance = head.variance.get(index).filter(|_| !self.store().is_variable(*parameter));
            let mark = variance.map_or("", |variance| variance_mark(*variance));
            names.push(format!("{mark}{}", self.variable(self.store().proxy(*parameter))));
        }
        let parameters = if names.is_empty() { String::new() } else { format!("[{}] ", names.join(", ")) };
        let virtual_mark = if head.is_virtual { "virtual " } else { "" };
        let start =
            format!("{} {virtual_mark}{parameters}{} {}", head.keyword, self.store().name(head.ident), head.sign);
        hanging(text(start), self.class_type(&constrained, class_type))
    }

    pub(super) fn prepare_class(&mut self, parameters: &[Type], class_type: &ClassType) {
        self.reserve_names(&class_type.types());
        // Any mention of the type of self is then an alias.
        let own = self.own_proxy(class_type.signature());
        self.variables.see_open_row(own);
        self.own_row = Some(own);
        self.prepare(parameters);
        let has_constraints = parameters.iter().any(|parameter| !self.store().is_variable(*parameter));
        let mut class_type = class_type;
        loop {
            class_type = match class_type {
                ClassType::Named(_, arguments, inner) => {
                    self.prepare(arguments);
                    if !has_constraints && !self.variables.is_aliased(own) {
                        return;
                    }
                    inner
                }
                ClassType::Arrow(_, parameter, inner) => {
                    self.prepare(&[*parameter]);
                    inner
                }
                ClassType::Signature(signature) => {
                    let variables = signature.variables.values().map(|variable| variable.variable_type);
                    let methods = signature.methods.values().map(|method| method.method_type);
                    return self.prepare(&variables.chain(methods).collect::<Vec<_>>());
                }
            };
        }
    }

    /// `constrained` holds the parameters that need a `constraint`.
    pub(super) fn class_type(&mut self, constrained: &[Type], class_type: &ClassType) -> Document {
        let own = self.own_proxy(class_type.signature());
        match class_type {
            ClassType::Named(_, _, inner) if !constrained.is_empty() || self.variables.is_aliased(own) => {
                self.class_type(constrained, inner)
            }
            ClassType::Named(path, arguments, _) => {
                let name = text(self.path(Namespace::ClassType, path));
                let arguments = self.each(arguments, |printer, ty| printer.whole_type(*ty));
                if arguments.is_empty() { name } else { enclosed("[", filled(arguments, ","), "] ").append(name) }
            }
            ClassType::Arrow(label, parameter, inner) => {
                self.name_self(own);
                filled([self.parameter(label, *parameter), self.class_type(constrained, inner)], " ->")
            }
            ClassType::Signature(signature) => self.class_signature(constrained, signature),
        }
    }

    fn own_proxy(&mut self, signature: &ClassSignature) -> Type {
        let own = self.checker.expand_head(&self.env, signature.self_type);
        self.store().proxy(own)
    }

    fn name_self(&mut self, own: Type) -> Option<String> {
        (self.variables.is_aliased(own) || self.variables.is_defined(own)).then(|| {
            self.name_parameter(own);
            self.variables.define(own);
            self.variable(own)
        })
    }

    fn class_signature(&mut self, constrained: &[Type], signature: &ClassSignature) -> Document {
        let own = self.own_proxy(signature);
        let start = match self.name_self(own) {
            Some(name) => format!("object ({name})"),
            None => "object".to_string(),
        };
        let mut members = self.each(constrained, |printer, parameter| printer.constraint(*parameter));
        let word = |present: bool, word: &'static str| if present { word } else { "" };
        members.extend(self.each(&signature.variables, |printer, (name, variable)| {
            let head =
                format!("val {}{}{name} :", word(variable.mutable, "mutable "), word(variable.is_virtual, "virtual "));
            hanging(text(head), printer.whole_type(variable.variable_type))
        }));
        members.extend(self.each(&signature.methods, |printer, (name, method)| {
            let private = method.private.is_some_and(|kind| printer.store().field_kind(kind) != FieldKind::Public);
            let head = format!("method {}{}{name} :", word(private, "private "), word(method.is_virtual, "virtual "));
            hanging(text(head), printer.whole_type(method.method_type))
        }));
        block(text(start), members, "end")
    }
}
