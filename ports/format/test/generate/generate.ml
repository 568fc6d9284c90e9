(* Writes a test that puts random formats through Staged_format and through the standard library. *)

let random = Seeded.make 2023
let pick choices = Seeded.pick random choices
let sometimes n choices = if Seeded.one_in random n then pick choices else ""

(* Part of a format, and the generators in [Differential] of its arguments. *)
type part = { text : string; arguments : string list }

let part text arguments = { text; arguments }
let join parts =
  part (String.concat "" (List.map (fun p -> p.text) parts)) (List.concat_map (fun p -> p.arguments) parts)
let several most make = join (Seeded.list (Seeded.between random 1 most) make)

let conversion ~flags ~precise letters argument =
  let flags = String.concat "" (List.map (fun group -> sometimes 3 group) flags) in
  let width = sometimes 2 [ "1"; "3"; "8"; "12"; "27"; "*"; "*" ] in
  let precision = if precise then sometimes 3 [ ".0"; ".1"; ".4"; ".23"; ".*"; ".*" ] else "" in
  (* What -strict-formats refuses. *)
  let may_have_zeros = argument = "float" || (precise && precision = "") in
  let width = if width = "" then "" else sometimes 2 (if may_have_zeros then [ "-"; "0" ] else [ "-" ]) ^ width in
  let star text = if String.contains text '*' then [ "amount" ] else [] in
  part ("%" ^ flags ^ width ^ precision ^ letters) (star width @ star precision @ [ argument ])

let integer_size () = pick [ "", "int"; "", "int"; "", "int"; "l", "int32"; "L", "int64"; "n", "nativeint" ]

let value () =
  match Seeded.below random 12 with
  | 0 | 1 | 2 ->
    let size, argument = integer_size () in
    conversion ~flags:[ [ "+"; " "; "#" ] ] ~precise:true (size ^ pick [ "d"; "i" ]) argument
  | 3 | 4 ->
    let size, argument = integer_size () in
    conversion ~flags:[ [ "#" ] ] ~precise:true (size ^ pick [ "u"; "x"; "X"; "o" ]) argument
  | 5 | 6 -> conversion ~flags:[ [ "+"; " " ] ] ~precise:true (pick [ "f"; "e"; "E"; "g"; "G"; "h"; "H"; "F" ]) "float"
  | 7 -> conversion ~flags:[] ~precise:false (pick [ "s"; "s"; "S" ]) "string"
  | 8 -> pick [ part "%s" [ "string" ]; part "%d" [ "int" ] ]
  | 9 -> if Seeded.one_in random 2 then conversion ~flags:[] ~precise:false "B" "bool" else part "%#F" [ "float" ]
  | 10 -> part (pick [ "%c"; "%C"; "%0c" ]) [ "char" ]
  | _ -> part (pick [ "%n,"; "%l,"; "%N," ]) [ "int" ]

let printable printer ~nested () =
  match Seeded.below random 16 with
  | 0 | 1 | 2 -> part (pick [ "x"; ", "; "a longer text"; "%%"; "%@"; "\n"; "\"\\"; "%,"; "%!"; "\xe9" ]) []
  | 3 -> part "%a" [ "!" ^ printer; "string" ]
  | 4 -> part "%t" [ Printf.sprintf "!(fun out -> %s out \"t\")" printer ]
  | 5 when Seeded.one_in random 3 -> part "%{%d%s%}" [ "!\"%x-%S\"" ]
  | 5 when nested ->
    pick [ part "%(%d%s%)" [ "!\"<%5x|%S>\""; "int"; "string" ];
           part "%(%a%)" [ "!\"[%a]\""; "!" ^ printer; "string" ] ]
  | _ -> value ()

let rec layout depth inside () =
  let around opening closing = join [ opening; several 4 (layout (depth - 1) inside); part closing [] ] in
  match Seeded.below random 10 with
  | 0 | 1 when depth > 0 ->
    let fixed = part ("@[" ^ pick [ "."; "<h>"; "<h 2>"; "<v>"; "<v 2>"; "<hv 1>"; "<hov 3>"; "<b 2>"; "<2>" ]) [] in
    around (pick [ fixed; fixed; fixed; part "@[<hov %d>" [ "amount" ] ]) "@]"
  | 2 when depth > 0 -> around (pick [ part "@{<bold>" []; part "@{<%s>" [ "string" ]; part "@{." [] ]) "@}"
  | 3 | 4 | 5 ->
    part (pick [ "@ "; "@ "; "@,"; "@;."; "@;<3 1>"; "@\n"; "@."; "@?"; "@@"; "@<1>wide"; "@<9>%!"; "@z" ]) []
  | 6 -> join [ part "@<9>" []; value () ]
  | _ -> inside ()

(* An argument that starts with [!] is written as it is. *)
let print_case ~harness ~staged ~standard { text; arguments } =
  let written argument = String.sub argument 1 (String.length argument - 1) in
  Printf.printf "let () = %s %S (fun _random ->\n " harness text;
  arguments |> List.iteri
    (fun i argument -> if argument.[0] <> '!' then Printf.printf " let a%d = %s _random in" i argument);
  let arguments = List.mapi (fun i a -> if a.[0] = '!' then " " ^ written a else Printf.sprintf " a%d" i) arguments in
  let arguments = String.concat "" arguments in
  Printf.printf
    "\n  (fun _out -> $(%s %S)%s),\n  (fun _out -> %s %S%s))\n" staged text arguments standard text arguments

let printf_case () =
  let format printer =
    several 3 (fun () -> (if Seeded.one_in random 12 then layout 1 else Fun.id) (printable printer ~nested:true) ())
  in
  match Seeded.below random 8 with
  | 0 -> print_case ~harness:"to_buffer" ~staged:"bprintf <<_out>>" ~standard:"Printf.bprintf _out"
    (format "Buffer.add_string")
  | 1 ->
    print_case ~harness:"to_channel" ~staged:"fprintf <<_out>>" ~standard:"Printf.fprintf _out" (format "output_string")
  | _ -> print_case ~harness:"to_string" ~staged:"sprintf" ~standard:"Printf.sprintf" (format "shout")

let format_case () =
  let format printer ~nested = several 3 (layout 2 (printable printer ~nested)) in
  match Seeded.below random 6 with
  | 0 -> print_case ~harness:"to_string" ~staged:"Format.sprintf" ~standard:"Stdlib.Format.sprintf"
    (format "shout" ~nested:false)
  | 1 -> print_case ~harness:"to_string" ~staged:"Format.asprintf" ~standard:"Stdlib.Format.asprintf"
    (format "boxed" ~nested:true)
  | _ ->
    print_case ~harness:"to_formatter" ~staged:"Format.fprintf <<_out>>" ~standard:"Stdlib.Format.fprintf _out"
      (format "boxed" ~nested:true)

(* For scanning: the conversion, the kind of input that suits it, and how to show what it reads. *)
let scannable () =
  let token ?(precise = false) letters sample show =
    let skipped = Seeded.one_in random 6 in
    let width = sometimes 4 [ "1"; "2"; "4"; "9" ] in
    let precision = if precise then sometimes 4 [ ".1"; ".3" ] else "" in
    (if skipped then "%_" else "%") ^ width ^ precision ^ letters, sample, if skipped then [] else [ show ]
  in
  match Seeded.below random 14 with
  | 0 | 1 | 2 ->
    let size, _ = integer_size () in
    let letter = pick [ "d"; "d"; "i"; "u"; "x"; "X"; "o" ] in
    token (size ^ letter) "Integer" ("%" ^ size ^ "d")
  | 3 | 4 -> token ~precise:true (pick [ "f"; "e"; "g"; "h"; "F" ]) "Float" "%h"
  | 5 -> token "s" "Word" "%S"
  | 6 -> token (pick [ "s@,"; "s@:"; "[a-z]@:"; "[^,]@," ]) "Field" "%S"
  | 7 -> token (pick [ "[a-z]"; "[^ 0-9]" ]) "Word" "%S"
  | 8 -> token "S" "Quoted" "%S"
  | 9 ->
    pick [ "%c", "Word", [ "%C" ]; "%0c", "Nothing", [ "%C" ]; "%C", "Character", [ "%C" ]; "%B", "Boolean", [ "%B" ] ]
  | 10 -> pick [ "%n%,"; "%l%,"; "%N%," ], "Nothing", [ "%d" ]
  | 11 ->
    pick [ "%!", "Nothing", []; "\n", "Exactly \"\\r\\n\"", []; "%%", "Exactly \"%\"", []; "to", "Exactly \"to\"", [] ]
  | _ -> " ", "Blanks", []

let scanf_case () =
  let parts = Seeded.list (Seeded.between random 1 3) scannable in
  let parts =
    List.concat_map (fun part -> if Seeded.one_in random 2 then [ part; " ", "Blanks", [] ] else [ part ]) parts
  in
  let text = String.concat "" (List.map (fun (text, _, _) -> text) parts) in
  let samples = String.concat "; " (List.map (fun (_, sample, _) -> sample) parts) in
  let show = String.concat "|" (List.concat_map (fun (_, _, show) -> show) parts) in
  Printf.printf "let () = let show = Printf.sprintf %S in scans %S [ %s ]\n" show text samples;
  Printf.printf "  (fun input -> $(sscanf <<input>> %S) show)\n  (fun input -> Scanf.sscanf input %S show)\n" text text

let () =
  print_string "open Staged_format\nopen Differential\n";
  let count, case =
    match Sys.argv.(1) with "printf" -> 1400, printf_case | "format" -> 300, format_case | _ -> 500, scanf_case
  in
  for _ = 1 to count do case () done
