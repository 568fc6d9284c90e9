use super::*;
use crate::syntax::ast::*;

fn expression(text: &str) -> Rc<Expression> {
    match &parsed(text).unwrap()[0].kind {
        StructureItemKind::Expression(expression, _) => expression.clone(),
        other => panic!("{other:?}"),
    }
}

fn constant(text: &str) -> Constant {
    match &expression(text).kind {
        ExpressionKind::Constant(constant) => constant.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_comparison_of_trees_sees_grouping_and_attributes() {
    assert_ne!(shape_of("a - b - c"), shape_of("a - (b - c)"));
    assert_ne!(shape_of("f x [@a]"), shape_of("f (x [@a])"));
}

#[test]
fn sugar_is_removed() {
    assert_same_trees(
        "",
        "a + b * c === ( + ) a (( * ) b c)
         - f x, -. y, !r.f === ( ~- ) (f x), ( ~-. ) y, (( ! ) r).f
         [a; b;] === ( :: ) (a, b :: [])
         a.(i) <- s.[j] === Array.set a i (String.get s j)
         a.{i, j}, a.{i, j, k, l} === Bigarray.Array2.get a i j, Bigarray.Genarray.get a [|i; j; k; l|]
         a.%(i), a.M.%{i; j} === ( .%() ) a i, M.( .%{;..} ) a [|i; j|]
         a.%[i] <- v === ( .%[]<- ) a i v
         { M.x; y : t = 1 } === { M.x = x; y = (1 : t) }
         f ~x ?y ~(z : t) === f ~x:x ?y:y ~z:(z : t)
         M.(a) === let open M in a
         a; b; c; === a; (b; c)
         begin end, begin a end === (), a
         let f x : t = y === let f = fun x -> (y : t)
         fun ~x ?(y : t = 1) { z } -> a === fun ~x:x ?y:((y : t) = 1) { z = z } -> a
         function A | B | C -> a === function ((A | B) | C) -> a
         let* x and* y in a === let* x = x and* y = y in a
         module F (X : S) : T = M === module F = functor (X : S) -> (M : T)
         module type T = S -> U === module type T = functor (_ : S) -> U
         class c x : t = d === class c = fun x -> (d : t)",
    );
}

#[test]
fn attributes_attach_as_in_ocaml() {
    assert_same_trees(
        "",
        "a + b [@x] === (a + b) [@x]
         a @ b [@x] === a @ (b [@x])
         a :: f b [@x] === (a :: f b) [@x]
         a [@x] + b === (a [@x]) + b
         a + b [@x] * c === ((a + b) [@x]) * c
         a + b * c [@x] ** d * e - f === ((((a + b * c) [@x]) ** d) * e) - f
         a + b [@x] * c [@y] ** d === ((((a + b) [@x]) * c) [@y]) ** d
         a ^ b + c [@x] * d + e === a ^ ((((b + c) [@x]) * d) + e)
         a :: b [@x] :: c + d === ((a :: b) [@x]) :: (c + d)
         a :: - b [@x] * c :: d === (((a :: - b) [@x]) * c) :: d
         a + (b [@x] * c) === a + ((b [@x]) * c)
         a + if b then c else d [@x] * e === a + (if b then c else ((d [@x]) * e))
         a, b [@x] === a, (b [@x])
         fun a -> b [@x] === fun a -> (b [@x])
         match[@x] a with _ -> b === (match a with _ -> b) [@x]
         let[@x] a = 1 and[@y] b = 2 === let a = 1 [@@x] and b = 2 [@@y]
         function A | B c [@x] -> a === function A | ((B c) [@x]) -> a
         type t = a -> b [@x] === type t = (a -> b) [@x]
         type t = { a : b [@x]; c : d } === type t = { a : b; [@x] c : d }
         module M = struct[@x] end === module M = struct end [@x]
         let a = b; [@@x] let c = d === let a = b [@@x];; let c = d
         [%e.f {x|a|x}] === {%e.f x|a|x}",
    );
    assert_ne!(shape_of("type t = A of b [@x]"), shape_of("type t = A of (b [@x])"));
}

#[test]
fn a_module_type_constraint_ends_at_an_arrow() {
    assert_same_trees("module type T = ", "S with module type U = V -> W === (S with module type U = V) -> W");
}

#[test]
fn words_that_other_dialects_reserve_are_names() {
    assert!(parsed("let local_ stack_ effect = exclave_ (kind_ borrow_#true_) global_ effect").is_ok());
    assert_same_trees("", "f $1 === ( $ ) f 1\n \\#x === x");
}

#[test]
fn a_keyword_extension_holds_its_item() {
    let ExpressionKind::Extension(extension) = &expression("let%M.if x = 1 in x").kind.clone() else { panic!() };
    let Payload::Keyword(items) = &extension.payload else { panic!() };
    assert_eq!((extension.name.name.as_str(), shape(items)), ("M.if", shape_of("let x = 1 in x")));
}

#[test]
fn constants() {
    assert_eq!(constant("- (0x1_Fl)"), Constant::Integer("-0x1_F".into(), Some('l')));
    assert_eq!(constant("-. -1e3"), Constant::Float("1e3".into(), None));
    assert_eq!(constant("0x1.8p-2"), Constant::Float("0x1.8p-2".into(), None));
    assert_eq!(constant(r"'\o101'"), Constant::Character(b'A'));
    assert_eq!(constant("\"\\065\\x42\\u{e9}\\.\\\n   c\""), Constant::String("ABé\\.c".as_bytes().into(), None));
    assert_eq!(constant(r"{id|\n|}|id}"), Constant::String(br"\n|}"[..].into(), Some("id".into())));
}

#[test]
fn spans_include_parentheses_except_around_a_splice() {
    let text = "f (a (* c *)) ($x) $(g << y >>)";
    let ExpressionKind::Apply(_, arguments) = &expression(&format!("{text} [@@@maco]")).kind.clone() else { panic!() };
    let spans: Vec<_> = arguments.iter().map(|argument| &text[argument.value.span.range()]).collect();
    assert_eq!(spans, ["(a (* c *))", "$x", "$(g << y >>)"]);
    let text = ";; let a = 1 [@@x] ;; type t (* c *)";
    let items = parsed(text).unwrap();
    assert_eq!(items.iter().map(|item| &text[item.span.range()]).collect::<Vec<_>>(), ["let a = 1 [@@x]", "type t"]);
}

#[test]
fn files_as_people_save_them_give_the_same_tree() {
    let clean = shape_of(SAMPLE);
    let comment = |bytes: &[u8]| [b"(* ", bytes, b" *)", SAMPLE.as_bytes()].concat();
    assert_eq!(shape_of(SAMPLE.replace('\n', "\r\n")), clean);
    assert_eq!(shape_of(format!("\u{FEFF}{SAMPLE}")), clean);
    assert_eq!(shape_of(SAMPLE.trim_end().replace(" = ", "\t=\x0C")), clean);
    assert_eq!(shape_of(SAMPLE.replace("\ntype", "\n# 7 \"other.ml\"\ntype")), clean);
    assert_eq!(shape_of(comment("été «»".as_bytes())), clean);
    assert_eq!(shape_of(comment(b"\xE9t\xE9")), clean);
    assert_eq!(shape_of(b"let caf\xE9 = \xC9t\xE9"), shape_of("let café = Été"));
}

#[test]
fn line_directives_are_recorded() {
    let directive = lexer::LineDirective { offset: 16, line: 12, file: Some("a b.ml".into()) };
    assert_eq!(scanned("\n# 12 \"a b.ml\"\r\nlet x = 1").directives(), [directive]);
}

#[test]
fn every_source_of_the_installed_standard_library_parses() {
    let output = std::process::Command::new("ocamlc").arg("-where").output().expect("ocamlc is needed; see tests/run");
    let folder = std::fs::read_dir(String::from_utf8(output.stdout).unwrap().trim()).unwrap();
    let mut count = 0;
    for path in folder.map(|entry| entry.unwrap().path()) {
        let read = || scanned(std::fs::read(&path).unwrap());
        let error = match path.extension().and_then(|extension| extension.to_str()) {
            Some("ml") => read().parse_structure(&NodeIds::default(), Laziness::Eager).err(),
            Some("mli") => read().parse_signature(&NodeIds::default(), Laziness::Eager).err(),
            _ => continue,
        };
        assert_eq!((error, read().staging()), (None, Staging::Plain), "{path:?}");
        count += 1;
    }
    assert!(count > 50);
}

#[test]
fn arrows_after_a_type_constraint_belong_to_the_type() {
    assert_same_trees(
        "",
        "
        let _ = (module M : S with type t = a -> b -> c) === let _ = (module M : S with type t = (a -> (b -> c)))
        module type T = S with type 'a t := a -> b -> c and type u = d -> e === module type T = S with type 'a t := (a -> b -> c) and type u = (d -> e)
        module type T = S with type t = private < m : a; .. > -> ?l:b -> c [@x] === module type T = S with type t = private (< m : a; .. > -> ?l:b -> c) [@x]
        module M : S with type t = a -> (module S with type t = a -> b -> c) -> c = N === module M : S with type t = (a -> (module S with type t = (a -> b -> c)) -> c) = N
        ",
    );
}
