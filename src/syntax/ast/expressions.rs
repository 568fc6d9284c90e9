//! Expressions and patterns.

use super::*;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// The digits as written, with a leading `-` when negated, and the suffix (`l`, `L`, `n` or a ppx's).
    Integer(Name, Option<char>),
    Float(Name, Option<char>),
    Character(u8),
    /// The bytes after escapes, and the delimiter of a quoted string.
    String(Rc<[u8]>, Option<Name>),
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub id: NodeId,
    /// Includes enclosing parentheses and `begin`/`end`, as in OCaml; those of a `Splice` are left out.
    pub span: Span,
    pub kind: ExpressionKind,
    pub attributes: Attributes,
}

impl Expression {
    pub fn new(id: NodeId, span: Span, kind: ExpressionKind) -> Rc<Expression> {
        Rc::new(Expression { id, span, kind, attributes: Vec::new() })
    }

    /// A node that has no source and is never checked.
    pub fn generated(kind: ExpressionKind) -> Rc<Expression> {
        Expression::new(NodeId::NONE, Span::NONE, kind)
    }
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Variable(Reference),
    Constant(Constant),
    Let(Bindings, Rc<Expression>),
    Function(Function),
    /// Also operators (`-x` is `~-`), `a.(i)` (`Array.get`), `a.[i]`, `a.{i}` and user-defined indexing.
    Apply(Rc<Expression>, Vec<Argument>),
    Match(Rc<Expression>, Vec<Case>),
    Try(Rc<Expression>, Vec<Case>),
    Tuple(Vec<Rc<Expression>>),
    /// Also `()`, `true`, `false`, `[]` and `::`. Several arguments are one tuple.
    Construct(Reference, Option<Rc<Expression>>),
    Variant(Name, Option<Rc<Expression>>),
    /// The fields, with puns written out, and the record before `with`.
    Record(Vec<(Reference, Rc<Expression>)>, Option<Rc<Expression>>),
    Field(Rc<Expression>, Reference),
    SetField(Rc<Expression>, Reference, Rc<Expression>),
    Array(Vec<Rc<Expression>>),
    If(Rc<Expression>, Rc<Expression>, Option<Rc<Expression>>),
    /// Nested to the right.
    Sequence(Rc<Expression>, Rc<Expression>),
    While(Rc<Expression>, Rc<Expression>),
    For {
        index: Rc<Pattern>,
        from: Rc<Expression>,
        to: Rc<Expression>,
        upward: bool,
        body: Rc<Expression>,
    },
    Constraint(Rc<Expression>, Rc<CoreType>),
    Coerce(Rc<Expression>, Option<Rc<CoreType>>, Rc<CoreType>),
    Send(Rc<Expression>, Word),
    New(Reference),
    SetInstanceVariable(Reference, Rc<Expression>),
    Override(Vec<(Reference, Rc<Expression>)>),
    LetModule(Rc<ModuleBinding>, Rc<Expression>),
    LetException(Rc<ExtensionConstructor>, Rc<Expression>),
    /// `let open M in e` and `M.(e)`.
    Open(Rc<OpenDeclaration>, Rc<Expression>),
    Assert(Rc<Expression>),
    Lazy(Rc<Expression>),
    Object(Rc<ClassStructure>),
    /// `(module M : S)` is a `Constraint` around this.
    Pack(Rc<ModuleExpression>),
    /// `let* p = a and* q = b in e`.
    LetOperator(Vec<BindingOperator>, Rc<Expression>),
    /// Also `[%box e]`, `[%shape: t]` and calls of macros: only the checker can tell them from a ppx's.
    Extension(Rc<Extension>),
    /// `.`, the body of a refutation case.
    Unreachable,
    /// `<< e >>`
    Quote(Rc<Expression>),
    /// `$e`; the span starts at the `$`.
    Splice(Rc<Expression>),
    /// `let$ name [: type] = code in body`
    LetSplice {
        name: Binder,
        annotation: Option<Rc<CoreType>>,
        code: Rc<Expression>,
        body: Rc<Expression>,
    },
    /// `(s with x = e; y)`, with the pun written out.
    Supply(Reference, Vec<(Word, Rc<Expression>)>),
    /// `match$ e with cases`
    MatchCode(Rc<Expression>, Vec<Case>),
    /// `rewrite$ e with cases`
    RewriteCode(Rc<Expression>, Vec<Case>),
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub label: ArgumentLabel,
    pub value: Rc<Expression>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub pattern: Rc<Pattern>,
    pub guard: Option<Rc<Expression>>,
    pub body: Rc<Expression>,
}

/// One `fun`, one `function`, or the parameters of one `let`. Only `function` has no parameters, and only it has
/// cases: `fun x -> function ...` is two nodes. `fun (type a) -> e` has just a `Type` parameter.
#[derive(Clone, Debug)]
pub struct Function {
    pub parameters: Vec<Parameter>,
    /// A result annotation is a `Constraint` or `Coerce` around the body.
    pub body: FunctionBody,
}

#[derive(Clone, Debug)]
pub enum FunctionBody {
    Expression(Rc<Expression>),
    Cases(Vec<Case>),
}

#[derive(Clone, Debug)]
pub enum Parameter {
    Value { span: Span, label: ArgumentLabel, default: Option<Rc<Expression>>, pattern: Rc<Pattern> },
    Type(Binder),
}

/// The keyword that made a binding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Stage {
    #[default]
    RunTime,
    Macro,
    Static,
}

#[derive(Clone, Debug)]
pub struct Bindings {
    pub stage: Stage,
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub struct Binding {
    /// From `let` or `and` to the last attribute.
    pub span: Span,
    pub pattern: Rc<Pattern>,
    pub annotation: Option<BindingAnnotation>,
    pub value: Rc<Expression>,
    pub attributes: Attributes,
}

/// What stands between the pattern and `=` in a binding with no parameters.
#[derive(Clone, Debug)]
pub enum BindingAnnotation {
    /// `: t`, `: 'a. t` (a `Poly` type) or `: type a b. t` (with the abstract types listed).
    Type(Vec<Binder>, Rc<CoreType>),
    Coercion(Option<Rc<CoreType>>, Rc<CoreType>),
}

#[derive(Clone, Debug)]
pub struct BindingOperator {
    pub span: Span,
    pub operator: Reference,
    pub pattern: Rc<Pattern>,
    pub value: Rc<Expression>,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub id: NodeId,
    pub span: Span,
    pub kind: PatternKind,
    pub attributes: Attributes,
}

impl Pattern {
    pub fn new(id: NodeId, span: Span, kind: PatternKind) -> Rc<Pattern> {
        Rc::new(Pattern { id, span, kind, attributes: Vec::new() })
    }

    /// A node that has no source and is never checked.
    pub fn generated(kind: PatternKind) -> Rc<Pattern> {
        Pattern::new(NodeId::NONE, Span::NONE, kind)
    }
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Any,
    Variable(Binder),
    Alias(Rc<Pattern>, Binder),
    Constant(Constant),
    Range(Constant, Constant),
    Tuple(Vec<Rc<Pattern>>),
    /// The constructor, the names in `C (type a b) (p : t)`, and the argument.
    Construct(Reference, Vec<Binder>, Option<Rc<Pattern>>),
    Variant(Name, Option<Rc<Pattern>>),
    /// `open` is a final `; _`.
    Record {
        fields: Vec<(Reference, Rc<Pattern>)>,
        open: bool,
    },
    Array(Vec<Rc<Pattern>>),
    Or(Rc<Pattern>, Rc<Pattern>),
    Constraint(Rc<Pattern>, Rc<CoreType>),
    /// `#t`
    Tags(Reference),
    Lazy(Rc<Pattern>),
    /// `(module M)`; `(module M : S)` is a `Constraint` around this.
    Unpack(Option<Binder>),
    Exception(Rc<Pattern>),
    /// `effect p, k`
    Effect(Rc<Pattern>, Rc<Pattern>),
    Open(Reference, Rc<Pattern>),
    Extension(Rc<Extension>),
    /// `<< e >>` in `match$`. A hole `$v` in it is a `Splice` of a `Variable`, and `$_` one of a variable named `_`.
    Quote(Rc<Expression>),
}
