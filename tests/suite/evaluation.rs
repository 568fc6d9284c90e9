//! The machine: it computes what OCaml computes, and no program can crash it.

use crate::support::Folder;

/// Each program's output under OCaml 5.3 is recorded by `tests/stdlib/refresh`.
macro_rules! agrees_with_ocaml {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            let folder = Folder::with(&[("main.ml", include_str!(concat!("../stdlib/", stringify!($name), ".ml")))]);
            let expected = include_bytes!(concat!("../stdlib/", stringify!($name), ".expected"));
            let (actual, expected) = (folder.maco(&["run", "main.ml"]).succeeds(), String::from_utf8_lossy(expected));
            actual.lines().zip(expected.lines()).for_each(|(actual, expected)| assert_eq!(actual, expected));
            assert_eq!(actual, expected);
        }
    )*};
}

agrees_with_ocaml!(containers language layout lists numbers printf_scanf strings system);

/// Checks a file whose second line is a splice that runs `code`, and expects an error there.
#[track_caller]
fn refuses(code: &str, flags: &[&str], reason: &str) {
    let folder = Folder::with(&[("main.ml", &format!("type _ Effect.t += Ask : int Effect.t\nlet _ = $({code})\n"))]);
    let error = folder.maco(&[&["check", "main.ml"], flags].concat()).fails(1);
    assert!(error.starts_with("File \"main.ml\", line 2,") && error.contains(reason), "{error}");
}

#[test]
fn a_breach_of_the_type_system_is_an_error() {
    for code in [
        "Expr.of_int (String.length (Obj.magic 1))",
        "(Obj.magic 1 : unit -> int expr) ()",
        "Expr.of_float (Obj.magic \"a\" +. 1.)",
        "Expr.of_int (fst (Obj.magic 1.5))",
        "Expr.of_int (Array.unsafe_get [| 1 |] 1_000_000)",
        "Bytes.unsafe_set (Bytes.create 1) (-9) 'a'; << 1 >>",
        "Obj.set_field (Obj.repr succ) 0 (Obj.repr 1); << 1 >>",
        "(Obj.magic 1 : int expr)",
        "Expr.of_string (Obj.magic 1)",
        "Expr.of_int (Obj.magic \"a\")",
        "Expr.of_int32 (Obj.magic 1L)",
        "Expr.of_int64 (Obj.magic 1.5)",
        "Expr.of_nativeint (Obj.magic 1)",
        "Expr.of_float (Obj.magic 1)",
        "Expr.of_char (Obj.magic 256)",
        "Expr.of_list Expr.of_string (Obj.magic [ 1 ])",
        "Maco.Box.to_expr (Maco.Box.of_string (Obj.magic 1))",
        "Expr.switch << 1 >> [ ([ Obj.magic \"a\" ], << 1 >>) ] << 2 >>",
        "Expr.switch_string << \"a\" >> [ ([ Obj.magic 1 ], << 1 >>) ] << 2 >>",
        "<< 1 + $(Obj.magic \"a\") >>",
        "Expr.of_int (Obj.magic (1, 2))#size",
        "let module M = (val Obj.magic (1, 2) : Set.OrderedType) in ignore M.compare; << 1 >>",
    ] {
        refuses(code, &[], "Unsafe operation");
    }
}

#[test]
fn cyclic_values_do_not_hang() {
    refuses("let rec a = 1 :: a and b = 1 :: b in Expr.of_bool (a = b)", &[], "cyclic");
    refuses("let rec arms = ([ 1 ], << 1 >>) :: arms in Expr.switch << 1 >> arms << 2 >>", &[], "cyclic");
    refuses("let rec a = 1 :: a in Expr.of_int (List.length a)", &["--max-steps", "1M"], "limit of 1000000 steps");
    refuses("let rec a = 1 :: a in Expr.of_list Expr.of_int a", &["--max-steps", "1M"], "limit");
}

#[test]
fn leaving_early_is_an_error() {
    refuses("exit 3", &[], "exit 3");
    refuses("Expr.of_int (Effect.perform Ask)", &[], "Unhandled effect Main.Ask");
    refuses("close_in (open_in \"none\"); << 1 >>", &[], "Sys_error(\"none: No such file or directory\")");
    refuses("failwith \"no\"", &[], "Failure(\"no\")");
    refuses("Expr.of_int (Sys.command \"true\")", &[], "caml_sys_system_command is not available");
}

#[test]
fn what_needs_a_ppx_or_c_fails_only_when_reached() {
    let helper = "external stub : int -> int = \"my_stub\"\n\
                  let pick = function 0 -> 7 | 1 -> [%getenv \"A\"] | n -> stub n";
    let run = |choice| {
        let main = format!("let () = print_int $(Expr.of_int (~Helper.pick {choice}))");
        Folder::with(&[("helper.ml", helper), ("main.ml", &main)]).maco(&["run", "main.ml"])
    };
    assert_eq!(run(0).succeeds(), "7");
    assert!(run(1).fails(1).contains("%getenv needs a ppx"));
    assert!(run(2).fails(1).contains("my_stub is not available at compile time: maco runs no C code"));
}

#[test]
fn each_budget_is_named_when_it_runs_out() {
    refuses("while true do () done; << 1 >>", &["--max-steps", "1M"], "--max-steps");
    refuses("let rec f () = try f () with _ -> f () in f ()", &["--max-steps", "1M"], "--max-steps");
    refuses("while true do () done; << 1 >>", &["--max-time", "0"], "--max-time");
    refuses("let rec f () = try f () with _ -> f () in f ()", &["--max-time", "0"], "--max-time");
    let shared = "let rec tree n = if n = 0 then Obj.repr 1 else let x = tree (n - 1) in Obj.repr (x, x) in";
    refuses(&format!("{shared} Expr.of_bool (tree 60 = tree 60)"), &["--max-time", "0"], "--max-time");
    refuses("let rec grow all = grow (1 :: all) in grow []", &["--max-memory", "4M"], "--max-memory");
    refuses("Expr.of_string (String.make max_int 'a')", &[], "Invalid_argument");
    refuses("Expr.of_string (String.make (1 lsl 40) 'a')", &[], "--max-memory");
    refuses("let rec deep n = 1 + deep n in Expr.of_int (deep 0)", &["--max-memory", "4M"], "--max-memory");
    let doubling = "let rec twice n e = if n = 0 then e else twice (n - 1) << $e + $e >> in twice 60 << 1 >>";
    refuses(doubling, &[], "--max-code-size");
    let long = "Expr.of_string (String.make 1_000_000 'a')";
    refuses(&doubling.replace('+', "^").replace("60 << 1 >>", &format!("15 ({long})")), &[], "--max-code-size");
    refuses(
        &format!("Expr.of_int (List.length (List.init 50 (fun _ -> {long})))"),
        &["--max-memory", "8M"],
        "--max-memory",
    );
}

#[test]
fn a_long_sequence_of_uses_of_one_variable_runs() {
    let source = format!("let count r = {} !r\nlet () = print_int (count (ref 0))", "incr r; ".repeat(50_000));
    assert_eq!(Folder::with(&[("main.ml", &source)]).maco(&["run", "main.ml"]).succeeds(), "50000");
}

#[test]
fn garbage_does_not_count_against_memory() {
    let source = "let () = for _ = 1 to 2000 do ignore (Sys.opaque_identity (Array.make 10_000 0)) done";
    let folder = Folder::with(&[("main.ml", source)]);
    folder.maco(&["run", "main.ml", "--max-memory", "2M"]).succeeds();
}

#[test]
fn exit_actions_run_after_the_last_splice() {
    let source = "let _ = $(at_exit (fun () -> Format.printf \"c\"); Format.printf \"a\"; << 1 >>)\n\
                  let _ = $(Format.printf \"b\"; << 2 >>)";
    let ran = Folder::with(&[("main.ml", source)]).maco(&["check", "main.ml"]);
    assert_eq!(ran.fails(0), "abc");
}

#[test]
fn an_imported_program_may_end_itself_with_success() {
    let folder = Folder::with(&[("main.ml", "let () = print_int $(Expr.of_int (~Tool.double 2))")]);
    folder.write("tool.ml", "let double n = 2 * n\nlet () = exit 0\nlet () = failwith \"unreached\"");
    assert_eq!(folder.maco(&["run", "main.ml"]).succeeds(), "4");
    folder.write("tool.ml", "let double n = 2 * n\nlet () = exit 1");
    assert!(folder.maco(&["run", "main.ml"]).fails(1).contains("exit 1"));
}

#[test]
fn a_sibling_does_not_run_for_a_local_module_of_its_name() {
    let main = "module A = struct let x = 1 end\nlet () = print_int A.x";
    let folder = Folder::with(&[("main.ml", main), ("a.ml", "let () = print_string \"sibling\"")]);
    assert_eq!(folder.maco(&["run", "main.ml"]).succeeds(), "1");
}

#[test]
fn a_program_ends_as_it_would_under_ocaml() {
    let folder = Folder::with(&[
        ("leaves.ml", "let () = at_exit (fun () -> print_string \"bye\"); exit 7"),
        ("raises.ml", "module M = struct exception Bad of int end\nlet () = print_string \"a\"; raise (M.Bad 1)"),
    ]);
    let (leaves, raises) = (folder.maco(&["run", "leaves.ml"]), folder.maco(&["run", "raises.ml"]));
    assert_eq!((leaves.status, leaves.stdout.as_str()), (Some(7), "bye"));
    assert_eq!(raises.stdout, "a");
    assert_eq!(raises.fails(2), "Fatal error: exception Raises.M.Bad(1)\n");
}

#[test]
fn steps_count_for_more_while_much_data_is_live() {
    let code =
        |length| format!("let all = Array.make {length} 0 in for i = 1 to 2_000_000 do all.(0) <- i done; << 1 >>");
    let folder = Folder::with(&[("main.ml", &format!("let _ = $({})", code(1)))]);
    folder.maco(&["check", "main.ml", "--max-steps", "12M"]).succeeds();
    refuses(&code(1 << 20), &["--max-steps", "12M"], "--max-steps");
}

#[test]
fn a_folder_is_listed_in_order_from_beside_the_file() {
    let text = r#"static names = String.concat "," (Array.to_list (Sys.readdir "data"))
        static missing = try ignore (Sys.readdir "none"); "" with Sys_error reason -> reason
        let _ = $(Expr.of_string (Printf.sprintf "%s %b %s" names (Sys.is_directory "data/c") missing))"#;
    let folder = Folder::with(&[("src/main.ml", text), ("src/data/b", ""), ("src/data/a", ""), ("src/data/c/d", "")]);
    let expansion = folder.maco(&["expand", "src/main.ml"]).succeeds();
    assert!(expansion.contains("a,b,c true none: No such file or directory"), "{expansion}");
    assert!(folder.maco(&["deps", "src/main.ml"]).succeeds().lines().any(|line| line == "src/data"));
}

#[test]
fn an_installed_library_runs_from_its_sources() {
    let text = r#"static number = ~Re.compile ~Re.(seq [ char '#'; group (rep1 digit) ])
        let found = $(Expr.of_string (~Re.Group.get (~Re.exec number "item #42, #7") 1))"#;
    let expansion = Folder::with(&[("main.ml", text)]).maco(&["expand", "--package", "re", "main.ml"]).succeeds();
    assert!(expansion.contains(r#"let found = "42""#), "{expansion}");
}

#[test]
fn a_recursive_module_may_name_its_functions_before_they_are_defined() {
    let library = r#"
        let memoized f =
          let known = Hashtbl.create 8 in
          fun n -> if not (Hashtbl.mem known n) then Hashtbl.add known n (f n); Hashtbl.find known n
        let step self n = if n < 2 then n else self (n - 1) + self (n - 2)
        let counted ~by other n = if n = 0 then 0 else by + other (n - 1)
        module rec Fib : sig val at : int -> int end = struct let at = memoized (step Fib.at) end
        module rec Turns : sig val ping : int -> int val pong : int -> int end = struct
          let ping = counted ~by:1 Turns.pong
          let pong = counted ~by:10 ping
          let () = print_int (Fib.at 1)
        end
        let () = Printf.printf " %d %d " (Fib.at 80) (Turns.ping 5)
        module rec Soon : sig val f : int -> int end = struct
          let f = (try print_int (Soon.f 1) with Undefined_recursive_module _ -> print_string "undefined"); succ
        end
    "#;
    let folder = Folder::with(&[("knots.ml", library), ("main.ml", "let _ = $(Expr.of_int (~Knots.Soon.f 1))")]);
    let expected = folder.run("ocaml", &["knots.ml"]).succeeds();
    assert_eq!(expected, "1 23416728348467685 23 undefined");
    assert_eq!(folder.maco(&["run", "knots.ml"]).succeeds(), expected);
    assert_eq!(folder.maco(&["expand", "main.ml"]).stderr.trim_end(), expected);
}
