use super::*;
use crate::syntax::ast::*;

/// The names of each deferred item, and `-` for each parsed one. Forcing them must give the eager tree.
#[track_caller]
fn deferred(text: &str, laziness: Laziness) -> String {
    let (scan, ids) = (scanned(text), NodeIds::default());
    let items = scan.parse_structure(&ids, laziness).unwrap();
    let forced: Vec<_> = items.iter().map(|item| scan.parse_deferred_structure_item(item, &ids).unwrap()).collect();
    assert_eq!(shape(forced), shape_of(text));
    let names = |item: &Rc<StructureItem>| match &item.kind {
        StructureItemKind::Deferred(item) => {
            format!("[{}]", item.names.iter().map(|name| name.name.as_str()).collect::<Vec<_>>().join(" "))
        }
        _ => "-".into(),
    };
    items.iter().map(names).collect()
}

#[test]
fn simple_definitions_wait() {
    let text = "let rec f x = let y = 1 and z = 2 in y and[@a] ( +! ) a = a [@@b] type t let () = a; b;
                external e : t = \"e\" let _ = function[@a] exception E -> let open M in ()";
    assert_eq!(deferred(text, Laziness::Values), "[f +!]-[][e][]");
    assert_eq!(deferred(text, Laziness::Eager), "-----");
}

#[test]
fn what_is_in_doubt_is_parsed() {
    let text = "let x = 1 in x;; let a, b = p let f = 1 and { g } = r let%e h = 1 let i = [%e]
                let j = let module M = F (X) in 1 let k = let open F (X) in 1 let l = $m let n = ~M.x";
    assert_eq!(deferred(text, Laziness::ValuesAndMacros), "---------");
}

#[test]
fn macros_wait_on_request_unless_they_splice_at_the_top() {
    let text = "macro a x = << f ($x + 1) >>\nmacro b = $c\nmacro d = << $(f $e) >>\nstatic s = 1";
    assert_eq!(deferred(text, Laziness::Values), "----");
    assert_eq!(deferred(text, Laziness::ValuesAndMacros), "[a]---");
}

#[test]
fn a_forced_item_keeps_its_numbers() {
    let (scan, ids) =
        (scanned("type t = < m : t >\nval ( + ) : t [@@a]\nmodule M : sig val y : t end"), NodeIds::default());
    let items = scan.parse_signature(&ids, Laziness::Values).unwrap();
    let forced = scan.parse_deferred_signature_item(&items[1], &ids).unwrap();
    let (SignatureItemKind::Deferred(before), SignatureItemKind::Value(after)) = (&items[1].kind, &forced.kind) else {
        panic!("{items:?}")
    };
    assert_eq!((items[1].id, items[1].span, before.names[0].id), (forced.id, forced.span, after.name.id));
    assert!(shape(&items[2]).contains("Deferred"));
}

#[test]
fn an_error_in_a_deferred_item_shows_when_it_is_forced() {
    let (scan, ids) = (scanned("let a = (1 +)\nlet b = 2"), NodeIds::default());
    let items = scan.parse_structure(&ids, Laziness::Values).unwrap();
    assert_eq!(scan.parse_deferred_structure_item(&items[0], &ids).unwrap_err().span.range(), 12..13);
}
