(* The syntax that the random patterns leave out. *)

open Staged_regex

let accepts name matches ~yes ~no =
  List.iter (fun text -> Check.that (Printf.sprintf "%s accepts %S" name text) (matches text)) yes;
  List.iter (fun text -> Check.that (Printf.sprintf "%s refuses %S" name text) (not (matches text))) no

let () =
  accepts "the empty pattern" [%matches ""] ~yes:[ "" ] ~no:[ "a" ];
  accepts "brackets" [%matches "[]a-][^]]"] ~yes:[ "]x"; "-\n"; "aa" ] ~no:[ "bx"; "a]" ];
  accepts "named classes" [%matches "[[:upper:][:digit:]]+[[:punct:]]"] ~yes:[ "A1!"; "Z_" ] ~no:[ "a!"; "A1" ];
  accepts "escapes" [%matches {|\x00\xfF\t\s\S\w\D\\|}] ~yes:[ "\000\255\t x_-\\" ] ~no:[ "\000\255\t  _-\\" ];
  accepts "an empty branch" [%matches "a|"] ~yes:[ "a"; "" ] ~no:[ "aa" ]

let () =
  let long = String.make 1_000_000 'a' in
  Check.that "no backtracking" (not ([%matches "(a*)*b"] long));
  Check.that "no retrying from each start" ([%find "a*b"] long = None)

let () =
  [ -1; 2 ] |> List.iter (fun start ->
    Check.that "a position outside the string is refused"
      (match [%prefix "a*"] "a" start with _ -> false | exception Invalid_argument _ -> true))
