//! Runs tree-sitter on masked text, and keeps what the tokens alone do not tell: where each expression, pattern, type,
//! module and class begins and ends, and what form it has.

use super::mask::Masked;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use tree_sitter::{Language, ParseOptions, ParseState, Parser, Tree};

macro_rules! forms {
    ($($form:ident $($name:literal)|+,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Form {
            $($form,)*
        }

        impl Form {
            fn named(name: &str) -> Option<Form> {
                match name {
                    $($($name)|+ => Some(Form::$form),)*
                    _ => None,
                }
            }
        }
    };
}

forms! {
    Value "value_path" | "value_name" | "value_pattern" | "parenthesized_operator",
    Constant "number" | "signed_number" | "string",
    Constructor "constructor_path" | "unit" | "boolean" | "empty_list",
    Tag "tag",
    Extension "extension",
    Parenthesized "parenthesized_expression" | "typed_expression" | "parenthesized_pattern" | "typed_pattern",
    List "list_expression" | "list_pattern",
    Array "array_expression" | "array_pattern",
    Record "record_expression" | "record_pattern",
    Tuple "tuple_expression" | "tuple_pattern",
    Cons "cons_expression" | "cons_pattern",
    Package "package_expression" | "package_pattern",
    LocalOpen "local_open_expression" | "local_open_pattern",
    Lazy "lazy_expression" | "lazy_pattern",
    Application "application_expression",
    Prefix "prefix_expression",
    Sign "sign_expression",
    Infix "infix_expression" | "hash_expression",
    Field "field_get_expression",
    Index "array_get_expression" | "string_get_expression" | "bigarray_get_expression",
    Set "set_expression",
    Sequence "sequence_expression",
    Send "method_invocation",
    Override "object_copy_expression",
    Object "object_expression",
    Let "let_expression",
    Keyword "if_expression" | "while_expression" | "for_expression" | "match_expression" | "try_expression"
        | "fun_expression" | "function_expression" | "assert_expression" | "new_expression",
    AnyPattern "any_pattern",
    AliasPattern "alias_pattern",
    OrPattern "or_pattern",
    AppliedPattern "constructor_pattern" | "tag_pattern",
    TagsPattern "polymorphic_variant_pattern",
    RangePattern "range_pattern",
    ExceptionPattern "exception_pattern",
    EffectPattern "effect_pattern",
    AnyType "any_type",
    TypeVariable "type_variable",
    TypePath "type_constructor_path",
    AppliedType "constructed_type",
    ClassTypeUse "hash_type",
    ArrowType "function_type",
    TupleType "tuple_type",
    AliasType "aliased_type",
    OpenType "local_open_type",
    VariantType "polymorphic_variant_type",
    PackageType "package_type",
    ObjectType "object_type",
    ParenthesizedType "parenthesized_type",
    ModulePath "module_path",
    Structure "structure",
    Functor "functor",
    ModuleApplication "module_application",
    ParenthesizedModule "parenthesized_module_expression" | "typed_module_expression" | "packed_module",
    ModuleTypePath "module_type_path",
    Signature "signature",
    With "module_type_constraint",
    ModuleTypeOf "module_type_of",
    FunctorType "functor_type",
    ParenthesizedModuleType "parenthesized_module_type",
    ClassPath "class_path" | "instantiated_class" | "class_type_path" | "instantiated_class_type",
    ClassFunction "class_function" | "class_function_type",
    ClassApplication "class_application",
    ClassLet "let_class_expression" | "let_open_class_expression" | "let_open_class_type",
    ClassSignature "class_body_type",
    ParenthesizedClass "parenthesized_class_expression" | "typed_class_expression",
}

impl Form {
    /// Whether the tokens tell everything about the inside.
    fn is_leaf(self) -> bool {
        use Form::*;
        matches!(
            self,
            Value | Constant | Constructor | Tag | Extension | TypeVariable | TypePath | ModulePath | ModuleTypePath
        )
    }
}

/// A form, with the index of its first token and the index after its last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub form: Form,
    pub start: usize,
    pub end: usize,
}

/// The first token that the grammar cannot take.
pub(super) struct Refusal {
    pub token: usize,
    /// The names of the grammar's symbols that could have come instead.
    pub expected: Vec<String>,
}

pub(super) struct Outliner {
    parser: Parser,
    language: Language,
    /// The form of each of the grammar's symbols that has been met.
    forms: Vec<Option<Option<Form>>>,
    /// The outlines of short texts, by line. Attributes and small quotes mostly look alike once they are masked.
    known: FxHashMap<Vec<u8>, Rc<[Node]>>,
}

/// The longest text whose outline is kept.
const SHORT_TEXT: usize = 64;

impl Outliner {
    pub fn new() -> Outliner {
        let language = Language::new(tree_sitter_ocaml::LANGUAGE_OCAML);
        let mut parser = Parser::new();
        parser.set_language(&language).expect("the grammar is built for this version of tree-sitter");
        Outliner { parser, forms: vec![None; language.node_kind_count()], language, known: FxHashMap::default() }
    }

    pub fn language(&self) -> &Language {
        &self.language
    }

    /// The nodes in order of their first token, outer ones first.
    pub fn outline(&mut self, masked: &Masked) -> Result<Vec<Node>, Refusal> {
        let by_line = match self.known.get(&masked.text) {
            Some(known) => known.clone(),
            None => self.outline_by_line(&masked.text).ok_or_else(|| self.refusal(masked))?.into(),
        };
        if masked.text.len() <= SHORT_TEXT {
            self.known.insert(masked.text.clone(), by_line.clone());
        }
        let by_token = |node: &Node| {
            let (start, end) = (masked.lines.get(node.start)?, masked.lines.get(node.end)?);
            // A node that starts on the first line belongs to the frame, and one that starts with no token to the mask.
            (!start.is_empty()).then_some(Node { form: node.form, start: start.start as usize, end: end.end as usize })
        };
        Ok(by_line.iter().filter_map(by_token).collect())
    }

    /// Each node has its first line and its last in place of tokens.
    fn outline_by_line(&mut self, text: &[u8]) -> Option<Vec<Node>> {
        let tree = self.parse(text)?;
        let mut nodes = Vec::new();
        let mut cursor = tree.walk();
        loop {
            let node = cursor.node();
            let form = self.forms.get_mut(usize::from(node.kind_id())).and_then(|known| {
                *known.get_or_insert_with(|| node.is_named().then(|| Form::named(node.kind())).flatten())
            });
            nodes.extend(form.map(|form| Node {
                form,
                start: node.start_position().row,
                end: node.end_position().row,
            }));
            if !form.is_some_and(Form::is_leaf) && cursor.goto_first_child() {
                continue;
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return Some(nodes);
                }
            }
        }
    }

    /// Gives up at the first error, since recovery can be slow.
    pub fn parse(&mut self, text: &[u8]) -> Option<Tree> {
        let mut stop_at_error =
            |state: &ParseState| if state.has_error() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let options = ParseOptions::new().progress_callback(&mut stop_at_error);
        let mut read = |offset: usize, _| text.get(offset..).unwrap_or_default();
        let tree = self.parser.parse_with_options(&mut read, None, Some(options));
        self.parser.reset();
        tree.filter(|tree| !tree.root_node().has_error())
    }

    /// A recovered tree blurs where the error is, so this parses again and reads the place from the parser's log.
    fn refusal(&mut self, masked: &Masked) -> Refusal {
        let log = Arc::new(Mutex::new(ErrorLog::default()));
        let writer = log.clone();
        self.parser.set_logger(Some(Box::new(move |_, line| {
            if let Ok(mut log) = writer.lock() {
                log.read(line);
            }
        })));
        self.parse(&masked.text);
        self.parser.set_logger(None);
        let place = log.lock().ok().and_then(|log| log.furthest).unwrap_or_default();
        // The parser stands at the end of the last token that it took.
        let line_length = masked.text.split(|byte| *byte == b'\n').nth(place.row).map_or(0, <[u8]>::len);
        let row = if place.column < line_length { place.row } else { place.row + 1 };
        let token = masked.lines.get(row).or(masked.lines.last()).map_or(0, |line| line.start as usize);
        let symbols = self.language.lookahead_iterator(place.state as u16);
        let expected = symbols.map(|mut symbols| symbols.iter_names().map(String::from).collect());
        Refusal { token, expected: expected.unwrap_or_default() }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    row: usize,
    column: usize,
    state: usize,
}

/// Follows the parser's rival readings until the last of them fails.
#[derive(Default)]
struct ErrorLog {
    current: Place,
    furthest: Option<Place>,
    is_recovering: bool,
}

impl ErrorLog {
    fn read(&mut self, line: &str) {
        let number = |label: &str| {
            line.split(", ").find_map(|field| field.strip_prefix(label)?.parse().ok()).unwrap_or_default()
        };
        if self.is_recovering {
        } else if line.starts_with("process version") {
            self.current = Place { row: number("row:"), column: number("col:"), state: number("state:") };
        } else if line.starts_with("detect_error") {
            self.furthest = self.furthest.max(Some(self.current));
        } else if line.starts_with("resume version") {
            self.is_recovering = true;
        }
    }
}
