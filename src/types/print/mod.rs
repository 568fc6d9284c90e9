//! Types and signatures as text, in OCaml's own syntax.

mod classes;
mod declarations;
mod explain;
mod layout;
mod modules;
mod paths;
mod types;
mod variables;

use super::*;
use crate::diagnostic::Diagnostic;
use layout::{Document, render};

/// How many nodes of one type, or items of one signature, a message shows.
const MESSAGE_BUDGET: usize = 300;
/// How many nodes one item of an interface may print. Sharing can make the text exponentially larger than the type.
const INTERFACE_BUDGET: usize = 500_000;

struct Printer<'checker> {
    checker: &'checker mut Checker,
    /// Decides how paths are spelled.
    env: Environment,
    variables: variables::Variables,
    homonyms: paths::Homonyms,
    /// Whether variables that are not generic print as weak.
    shows_weak: bool,
    /// The type whose definition is being printed, which must not be used to abbreviate itself.
    defining: Option<Ident>,
    /// The row of `self` in the class that is being printed, for the same reason.
    own_row: Option<Type>,
    /// What is left to print before the rest becomes `...`.
    budget: usize,
    depth: usize,
}

impl<'checker> Printer<'checker> {
    fn new(checker: &'checker mut Checker, env: &Environment) -> Printer<'checker> {
        Printer {
            checker,
            env: env.clone(),
            variables: Default::default(),
            homonyms: Default::default(),
            shows_weak: false,
            defining: None,
            own_row: None,
            budget: MESSAGE_BUDGET,
            depth: 0,
        }
    }

    fn for_signatures(checker: &'checker mut Checker, env: &Environment) -> Printer<'checker> {
        Printer { shows_weak: true, ..Printer::new(checker, env) }
    }

    fn store(&self) -> &Store {
        &self.checker.store
    }

    /// Whether there is room for one more node.
    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }

    /// One type of a message. It shares the names of variables with the others, and spells out its own aliases.
    fn message_type(&mut self, ty: Type) -> Document {
        self.budget = MESSAGE_BUDGET;
        self.variables.forget_aliases();
        self.prepare(&[ty]);
        self.whole_type(ty)
    }
}

impl Checker {
    pub fn type_text(&mut self, env: &Environment, ty: Type) -> String {
        layout::render_line(&Printer::new(self, env).message_type(ty))
    }

    /// A variable has the same name in all the texts.
    pub fn type_texts(&mut self, env: &Environment, types: &[Type]) -> Vec<String> {
        let mut printer = Printer::new(self, env);
        printer.reserve_names(types);
        types.iter().map(|ty| layout::render_line(&printer.message_type(*ty))).collect()
    }

    /// Like `type_text`, but a variable that is not generic prints as `'_weak1`.
    pub fn scheme_text(&mut self, env: &Environment, ty: Type) -> String {
        layout::render_line(&Printer::for_signatures(self, env).message_type(ty))
    }

    /// The shortest spelling that leaves out only the standard library's or a library's own prefix.
    pub fn path_text(&mut self, env: &Environment, namespace: Namespace, path: &Path) -> String {
        Printer::new(self, env).path(namespace, path)
    }

    pub fn module_type_text(&mut self, env: &Environment, module_type: &ModuleType) -> String {
        render(&Printer::for_signatures(self, env).module_type(module_type))
    }

    pub fn signature_item_text(&mut self, env: &Environment, item: &SignatureItem) -> String {
        let mut printer = Printer::for_signatures(self, env);
        printer.homonyms.ignore(item.ident);
        render(&printer.lone_item(item))
    }

    /// The whole text of an `.mli` file. `env` is the environment at the top of that file.
    pub fn interface_text(&mut self, env: &Environment, items: &[SignatureItem]) -> CheckResult<String> {
        let mut printer = Printer::for_signatures(self, env);
        let mut text = String::new();
        for group in modules::groups(printer.store(), items) {
            printer.budget = INTERFACE_BUDGET;
            let documents = printer.group(group);
            if printer.budget == 0 {
                let name = printer.store().name(group[0].ident);
                return Err(Diagnostic::error(
                    group[0].kind.site().span,
                    format!("The type of {name} is too large to print"),
                ));
            }
            for document in &documents {
                text += &render(document);
                text.push('\n');
            }
        }
        Ok(text)
    }
}
