use super::*;

#[track_caller]
fn assert_staging(expected: Staging, texts: &[&str]) {
    for text in texts {
        assert_eq!(scanned(text).staging(), expected, "{text}");
    }
}

#[test]
fn plain_ocaml_that_looks_staged() {
    assert_staging(
        Staging::Plain,
        &[
            "let h = succ << succ >> succ",
            "let ( $ ) f x = f x let y = f $x",
            "let y = f $ g $x",
            "let ( let$ ) = bind let y = let$ x = a in x",
            "let macro = 1 and static = 2",
            "let f\n  macro x = 1",
            "let b =\n  macro x = 1",
            "let b = a &&\n  static x = 1",
            "let static = succ\nlet b = f\n  static x = 1",
            "let r = {\n  macro = 1;\n  static = 2 }",
            "let macro m x = x in m",
            "(* << $x >> *) let s = \"$(x)\" ^ {|<<|}",
            "let x = a |- b and f ?(y : t = a |- b) () = y",
            "let x = a =~ B",
            "let a = 1 and f macro x : t = x",
            "let a = (f macro x : t) and b = fun macro x : t -> x",
            "class c macro x : t = d",
            "type 'a static val x : int static val y : t",
            "type (+'a, _) static val x : t",
            "type -'a static val x : t",
            "open Kinds val x : int static val y : t",
        ],
    );
}

#[test]
fn signs_of_staging() {
    assert_staging(
        Staging::Staged,
        &[
            "let x = << 1 >>",
            "let x = f <<1>>",
            "let x = f << 1 >>\nlet y = 2",
            "let x = [<<1>>]",
            "let x = $y",
            "let x = 1\nmacro m () = e",
            "val x : < m : t >\nmacro m : t",
            "module M = struct macro m () = e end",
            "module type S = sig val one : t macro add : t expr -> t expr end",
            "type t val one : (t * t) macro ( + ) : t expr",
            "static x = 1",
            "static val x : t",
            "val x : int static val y : t",
            "module type S = sig type t static val ( + ) : t end",
            "type 'a t = 'a list static val x : t",
            "open~ M",
            "let x = ~M.x",
            "val x : (y : t |- u)",
            "[@@@maco]",
        ],
    );
}

#[test]
fn a_splice_in_argument_position_depends_on_what_is_open() {
    let alone = scanned("let y = f $(g 1) + 1+$x");
    assert!(alone.staging() == Staging::Ambiguous && alone.is_staged());
    assert_eq!(alone.ambiguous_operators(), ["$", "+$"]);
    let opened = scanned("open! A.B let y = Term.(const f $x)");
    assert!(opened.staging() == Staging::Ambiguous && !opened.is_staged());
    assert_eq!(opened.opened_modules().iter().map(ToString::to_string).collect::<Vec<_>>(), ["A.B", "Term"]);
    opened.set_staged(true);
    assert!(opened.tokens().iter().any(|token| token.kind == TokenKind::Splice));
}

#[test]
fn spacing_and_precedence() {
    assert_same_trees(
        "[@@@maco];;",
        "<<$a*$b>> === << ($a) * ($b) >>
         <<!$r>> === << !($r) >>
         <<$r.f+$a.(0)>> === << ($r).f + ($a).(0) >>
         $f x $M.y === ($f) x ($(M.y))
         [<<1>>;<<-2>>]@[|<<[3]>>|] === [ << 1 >>; << -2 >> ] @ [| << [3] >> |]
         f <<1>><<2>> $<<3>> === f << 1 >> << 2 >> $( << 3 >> )
         <<<<$$x>>>> === << << $($x) >> >>
         <<1>>::l, fun x-><<x>> === << 1 >> :: l, fun x -> << x >>
         << m >>= k >> === << ( >>= ) m k >>
         << (f >> g) $ x >> === << ( $ ) (( >> ) f g) x >>
         f =<< x, a <<= b === ( =<< ) f x, ( <<= ) a b
         1+~M.x, !~M.r === 1 + ~M.x, !(~M.r)
         (s with x; y = 1) === (s with x = x; y = 1)
         << match$x with _ -> 1 >> === << match $x with _ -> 1 >>
         open~ M === open ~M",
    );
}

#[test]
fn each_form_makes_its_node() {
    for (text, node) in [
        ("macro rec m x = e", "stage: Macro, recursive: true"),
        ("let a = b;\nstatic () = e", "stage: Static"),
        ("[@@@maco];; let macro m x = e in m", "stage: Macro"),
        ("module type S = sig macro m : t end", "ValueDeclaration { stage: Macro"),
        ("module type S = sig static val m : t end", "ValueDeclaration { stage: Static"),
        ("module ~N = M", "shifted: true"),
        ("type t = ~M.t", "Dot(Shifted(\"M\"), \"t\")"),
        ("let f { ~M.x = ~M.C } ~l = 1", "Dot(Shifted(\"M\"), \"C\")"),
        ("let$ s : (x : t |- u) = <<1>> in s", "LetSplice { name: Binder { name: \"s\" }, annotation: Some("),
        ("type t = (|- u)", "Dependent([], "),
        ("rewrite$ e with << $_ >> -> e", "Splice(Expression { kind: Variable(Reference { path: Simple(\"_\")"),
        ("match$ e with | << 1 >> -> e", "MatchCode("),
        ("[%box 1 + $b]", "Splice("),
        ("[@@@maco];; ( << ) f static", "Simple(\"<<\")"),
    ] {
        assert!(shape_of(text).contains(node), "{text}: {}", shape_of(text));
    }
}

#[test]
fn facts_about_plain_files() {
    let facts = |text| scanned(text).facts();
    assert_eq!(facts("module M : sig val x : t end = struct let x : t = Some (1 % 2) end"), scan::Facts::default());
    assert!(facts("let%e x = 1").extensions && facts("let x = [%e]").extensions);
    assert!(facts("type t [@@derive show]").derives && !facts("type t [@@deriving show]").derives);
    assert!(facts("let x = let module M = A.F (X) in 1").functor_applications);
    assert!(facts("module M : A.S = N").module_type_uses && facts("module F (X : S) = X").module_type_uses);
    let scan = scanned("let x = A.B.f (C `D) A.y");
    assert_eq!(scan.module_heads(), ["A", "C"]);
    assert!(scan.mentions("f") && !scan.mentions("g"));
}
