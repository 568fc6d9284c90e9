open ~Automaton

macro parse literal =
  match Option.map ~Pattern.parse (Expr.to_literal literal) with
  | Some (Ok pattern) -> pattern
  | Some (Error { offset; problem }) ->
    Expr.error ~at:literal (Printf.sprintf "At character %d of this pattern: %s." offset problem)
  | None -> Expr.error ~at:literal "A pattern must be a string literal."

macro automaton ?(until_match = false) literal pattern =
  match build ~until_match pattern with
  | Some automaton -> automaton
  | None ->
    Expr.error ~at:literal "The automaton of this pattern is too large. Try smaller counts, or split the pattern."

macro branch byte (state : Automaton.state) go =
  match state.moves with
  | [] -> invalid_arg "Staged_regex.branch: a state without moves"
  | [ (_, only) ] -> go only
  | (_, commonest) :: others ->
    Expr.switch_char byte (List.map (fun (bytes, target) -> bytes, go target) others) (go commonest)

(* The functions of the states take all they need as arguments, so they are not closures. *)
macro recogniser (automaton : Automaton.t) =
  let go state text length i index =
    match verdict automaton index with
    | Some answer -> Expr.of_bool answer
    | None -> << $(state index) $text $length $i >>
  in
  Expr.letrec
    (fun state index ->
      let here = automaton.states.(index) in
      << fun text (length : int) i ->
         if i >= length then $(Expr.of_bool here.accepts_at_end)
         else $(branch << String.unsafe_get text i >> here (go state <<text>> <<length>> << i + 1 >>)) >>)
    (fun state ->
      << fun (text : string) -> $(go state <<text>> << String.length text >> << 0 >> automaton.from_start) >>)

macro matches literal = recogniser (automaton literal (parse literal))
macro contains literal =
  recogniser (automaton ~until_match:true literal (Sequence [ ~Pattern.anything; parse literal ]))

(* Hands [body] a way to run from a state and a position towards [stop], which gives the last position that
   accepted, or -1. *)
macro scanner ~backwards (automaton : Automaton.t) body =
  let go state text stop i last index =
    match verdict automaton index with
    | Some true -> stop
    | Some false -> last
    | None -> << $(state index) $text $stop $i $last >>
  in
  Expr.letrec
    (fun state index ->
      let here = automaton.states.(index) in
      << fun text (stop : int) i last ->
         if i = stop then $(if here.accepts_at_end then <<i>> else <<last>>)
         else
           $(let byte, next = if backwards then << i - 1 >>, << i - 1 >> else <<i>>, << i + 1 >> in
             branch << String.unsafe_get text $byte >> here
               (go state <<text>> <<stop>> next (if here.accepts then <<i>> else <<last>>))) >>)
    (fun state -> body (fun text ~from ~stop index -> go state text stop from << -1 >> index))

macro longest literal body =
  let automaton = automaton literal (parse literal) in
  scanner ~backwards:false automaton (fun run ->
    body (fun text from ->
      let run = run text ~from ~stop:<< String.length $text >> in
      if automaton.from_start = automaton.from_inside then run automaton.from_start
      else << if $from = 0 then $(run automaton.from_start) else $(run automaton.from_inside) >>))

macro prefix literal =
  longest literal (fun longest -> <<
    fun text start ->
      if start < 0 || start > String.length text then invalid_arg "Staged_regex.prefix";
      let stop = $(longest <<text>> <<start>>) in
      if stop < 0 then None else Some stop >>)

(* Trying each start in turn would be quadratic. One backward pass sees every place where a match starts. *)
macro find literal =
  let starts = automaton literal (Sequence [ ~Pattern.anything; ~Pattern.reverse (parse literal) ]) in
  scanner ~backwards:true starts (fun run ->
    longest literal (fun longest -> <<
      fun (text : string) ->
        let start = $(run <<text>> ~from:<< String.length text >> ~stop:<< 0 >> starts.from_start) in
        if start < 0 then None else Some (start, $(longest <<text>> <<start>>)) >>))
