open Staged_regex

macro compile text =
  let pattern = Expr.of_string text in
  << $pattern, $(matches pattern), $(contains pattern), $(prefix pattern), $(find pattern) >>

let compiled = $(Expr.of_list compile (~Samples.patterns ()))
let random = Seeded.make 1

let compare_with_re (pattern, matches, contains, prefix, find) =
  let re = Re.Perl.re pattern in
  let whole = Re.compile (Re.whole_string re) in
  let longest = Re.compile (Re.longest re) in
  let anchored = Re.compile (Re.longest (Re.seq [ Re.start; re ])) in
  let span ?pos re text = Option.map (fun groups -> Re.Group.offset groups 0) (Re.exec_opt ?pos re text) in
  let show_span = function None -> "none" | Some (start, stop) -> Printf.sprintf "%d-%d" start stop in
  for _ = 1 to 200 do
    let text = Seeded.text random ~alphabet:"aaabbbc1.\n" 7 in
    let pos = Seeded.below random (String.length text + 1) in
    let name what = Printf.sprintf "%s %S on %S" what pattern text in
    Check.equal ~show:string_of_bool (name "matches") ~expected:(Re.execp whole text) (matches text);
    Check.equal ~show:string_of_bool (name "contains") ~expected:(Re.execp longest text) (contains text);
    Check.equal ~show:show_span (name "find") ~expected:(span longest text) (find text);
    Check.equal ~show:show_span (name "prefix") ~expected:(span ~pos anchored text)
      (Option.map (fun stop -> pos, stop) (prefix text pos))
  done

let () = List.iter compare_with_re compiled
