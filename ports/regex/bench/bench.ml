open Staged_regex

let random = Seeded.make 1
let word () = "w" ^ Seeded.text random ~alphabet:"etaoinshrdlucmfgy" 8
let number () = string_of_int (Seeded.below random 300)
let prose = [ String.concat " " (Seeded.list 50_000 word) ]
let many make = Seeded.list 5_000 make
let addresses = many (fun () -> word () ^ Seeded.pick random [ "@"; "@"; "." ] ^ word () ^ ".org")
let quads = many (fun () -> String.concat "." (Seeded.list 4 number))
let log_lines = many (fun () -> String.concat " " (Seeded.list 6 word @ [ number () ^ "ms"; word () ]))
let coin_tosses = [ String.init 200_000 (fun _ -> Seeded.pick random [ 'a'; 'b' ]) ]

let row name pattern inputs staged with_re =
  let both = List.map (fun run () -> List.rev_map run inputs) [ staged; with_re ] in
  Measure.agree pattern both;
  match Measure.side_by_side both with
  | [ staged; with_re ] ->
    let bytes = float (List.fold_left (fun sum input -> sum + String.length input) 0 inputs) in
    let cell = String.concat "\\|" (String.split_on_char '|' pattern) in
    Printf.printf "| %s | `%s` | %.2f | %.2f | %.1f |\n%!" name cell (1e9 *. staged.seconds /. bytes)
      (1e9 *. with_re.seconds /. bytes) (with_re.seconds /. staged.seconds)
  | _ -> assert false

let re wrap pattern = Re.compile (wrap (Re.no_group (Re.Perl.re pattern)))
let span re text = Option.map (fun groups -> Re.Group.offset groups 0) (Re.exec_opt re text)

macro whole pattern inputs =
  << row "matches" $pattern $inputs $(matches pattern) (Re.execp (re Re.whole_string $pattern)) >>
macro anywhere pattern inputs =
  << row "contains" $pattern $inputs $(contains pattern) (Re.execp (re Fun.id $pattern)) >>
macro leftmost pattern inputs = << row "find" $pattern $inputs $(find pattern) (span (re Re.longest $pattern)) >>

let () =
  print_endline "| macro | pattern | staged, ns a byte | Re, ns a byte | times faster |";
  print_endline "| --- | --- | ---: | ---: | ---: |";
  [%whole {|[a-z0-9._]+@[a-z0-9]+(\.[a-z]+)+|} addresses];
  [%whole {|(\d{1,3}\.){3}\d{1,3}|} quads];
  [%whole {|(a|b)*a(a|b){4}|} coin_tosses];
  [%anywhere {|Sherlock|Watson|Moriarty|} prose];
  [%anywhere {|[a-z]+ing\d|} prose];
  [%leftmost {|\d+ms|} log_lines]
