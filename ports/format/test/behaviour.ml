(* What the generated cases leave out. *)

module S = Staged_format

let same name expected actual = Check.equal ~show:(Printf.sprintf "%S") name ~expected actual

let () =
  same "a call by extension" "   42: x\n" ([%S.sprintf "%5d: %s\n"] 42 "x");
  Check.that "ksprintf" ($(S.ksprintf <<String.length>> "%d%s") 100 "ab" = 5);
  same "kasprintf" "A\nB" ($(S.Format.kasprintf <<String.uppercase_ascii>> "@[<v>%s@,b@]") "a");
  same "dprintf" "<1>" (Format.asprintf "<%t>" ($(S.Format.dprintf "%d") 1));
  same "a printer in a tag" "b" ($(S.Format.asprintf "@{<%a>b@}") Format.pp_print_int 1)

let () =
  let buffer = Buffer.create 16 in
  let finish formatter = Format.pp_print_flush formatter (); Buffer.contents buffer in
  same "kfprintf" "7" ($(S.Format.kfprintf <<finish>> << Format.formatter_of_buffer buffer >> "%d") 7)

let () =
  let buffer = Buffer.create 16 in
  let partial = $(S.bprintf << Buffer.add_char buffer '!'; buffer >> "%d,%(%d%)%d;") 1 "<%d>" 2 in
  same "a partial application prints nothing" "!" (Buffer.contents buffer);
  partial 3;
  partial 4;
  same "and can be used twice" "!1,<2>3;1,<2>4;" (Buffer.contents buffer)

let () =
  match $(S.sprintf "%*d%*d%s") max_int 1 max_int 2 "overflows the sum" with
  | _ -> Check.that "huge widths are refused" false
  | exception Invalid_argument _ -> ()

let () =
  let pair input = Scanf.bscanf input "(%d,%d" ( * ) in
  let scan = $(S.sscanf << "x(6,7)(1,1)y" >> "x%r)%_r)%n%s") pair pair in
  same "readers" "42 11 y" (scan (Printf.sprintf "%d %d %s"));
  same "a format as a token" "ff" ($(S.sscanf << {|"%x"|} >> "%{%d%}") (fun format -> Printf.sprintf format 255))

let () =
  let called = ref false in
  (try $(S.sscanf << "1 x" >> "%d %d") (fun _ -> called := true; ignore) with Scanf.Scan_failure _ -> ());
  Check.that "the receiver waits for the whole input" (not !called)
