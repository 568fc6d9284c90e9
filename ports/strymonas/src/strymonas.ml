open Loops

(* The result of a [map] gets no variable until one is needed: the compiler does better without. Whoever is handed
   [Pending] code must run it once, before any other code of the user's. *)
type 'a element = Named of 'a expr | Pending of 'a expr
type 'a stream = 'a element Loops.t

macro as_source value body = << let source = $value in $(body <<source>>) >>
macro as_length value body = << let length = $value in $(body <<length>>) >>
macro as_first value body = << let first = $value in $(body <<first>>) >>
macro as_last value body = << let last = $value in $(body <<last>>) >>
macro as_state value body = << let state = $value in $(body <<state>>) >>
macro as_remaining value body = << let remaining = $value in $(body <<remaining>>) >>
macro as_going value body = << let going = $value in $(body <<going>>) >>
macro as_dropping value body = << let dropping = $value in $(body <<dropping>>) >>

macro code (Named x | Pending x) = x

macro named stream =
  stream |> transform ~skips:false (fun element consume ->
    match element with Named x -> consume x | Pending value -> << let x = $value in $(consume <<x>>) >>)

(* For the steps that take and give variables. *)
macro each ~skips change stream =
  transform ~skips (fun x consume -> change x (fun y -> consume (Named y))) (named stream)

macro producer driver body =
  Flat (Loop { driver; body = (fun i consume -> body i (fun x -> consume (Named x))); skips = false })

macro once bind n rest = if Option.is_some (Expr.to_int n) then rest n else Constant (bind, n, rest)

macro indexed length get source =
  Constant (as_source, source, fun source ->
    Constant (as_length, length source, fun length ->
      producer (Below length) (fun i consume -> << let x = $(get source i) in $(consume <<x>>) >>)))

macro of_arr array = indexed (fun a -> << Array.length $a >>) (fun a i -> << Array.unsafe_get $a $i >>) array
macro of_string text = indexed (fun s -> << String.length $s >>) (fun s i -> << String.unsafe_get $s $i >>) text

macro of_list list =
  Variable (as_remaining, list, fun remaining ->
    producer (While [ << !$remaining != [] >> ]) (fun () consume ->
      << match !$remaining with [] -> () | x :: rest -> $remaining := rest; $(consume <<x>>) >>))

macro iota first =
  Variable (as_state, first, fun state ->
    producer (While []) (fun () consume -> << let i = !$state in $state := i + 1; $(consume <<i>>) >>))

macro from_to first last =
  once as_first first (fun first ->
    once as_last last (fun last -> producer (Between (first, last)) (fun i consume -> consume i)))

macro unfold step seed =
  Variable (as_state, seed, fun state ->
    Variable (as_going, << true >>, fun going ->
      producer (While [ << !$going >> ]) (fun () consume -> <<
        let seed = !$state in
        match $(step <<seed>>) with
        | None -> $going := false
        | Some (x, next) -> $state := next; $(consume <<x>>) >>)))

macro map f stream = transform ~skips:false (fun x consume -> consume (Pending (f x))) (named stream)
macro filter keep stream = each ~skips:true (fun x consume -> << if $(keep x) then $(consume x) >>) stream
macro flat_map inner stream = nest inner (named stream)

macro take n stream =
  Variable (as_remaining, << Int.max 0 $n >>, fun remaining ->
    stream
    |> transform ~skips:false (fun x consume -> << decr $remaining; $(consume x) >>)
    |> only_while ~left:<< !$remaining >> << !$remaining > 0 >>)

macro drop n stream =
  Variable (as_dropping, n, fun dropping ->
    stream |> each ~skips:true (fun x consume -> << if !$dropping > 0 then decr $dropping else $(consume x) >>))

macro take_while keep stream =
  Variable (as_going, << true >>, fun going ->
    stream
    |> each ~skips:false (fun x consume -> << if $(keep x) then $(consume x) else $going := false >>)
    |> only_while << !$going >>)

macro drop_while skip stream =
  Variable (as_dropping, << true >>, fun dropping ->
    stream |> each ~skips:true (fun x consume ->
      << if not (!$dropping && $(skip x)) then ($dropping := false; $(consume x)) >>))

macro scan f initial stream =
  Variable (as_state, initial, fun state ->
    stream |> each ~skips:false (fun x consume ->
      << let before = !$state in let after = $(f <<before>> x) in $state := after; $(consume <<after>>) >>))

macro map_accum f initial stream =
  Variable (as_state, initial, fun state ->
    stream |> each ~skips:false (fun x consume ->
      << let before = !$state in let after, y = $(f <<before>> x) in $state := after; $(consume <<y>>) >>))

macro zip_with f left right =
  transform ~skips:false (fun (x, y) consume -> consume (Pending (f x y))) (zip (named left) (named right))

macro iter f stream = run (named stream) f

(* [f] gets a variable, since a closure that held [!total] would read it too late. *)
macro update total f x = << let so_far = !$total in $total := $(f <<so_far>> x) >>

macro fold f initial stream = << let total = ref $initial in $(iter (update <<total>> f) stream); !total >>

macro fold_tupled f first g second stream = <<
  let left = ref $first in
  let right = ref $second in
  $(stream |> iter (fun x -> << $(update <<left>> f x); $(update <<right>> g x) >>));
  !left, !right >>

macro find_first wanted stream = <<
  let found = ref None in
  $(only_while << !found == None >> stream |> iter (fun x -> << if $(wanted x) then found := Some $x >>));
  !found >>

macro sum_int stream = << let sum = ref 0 in $(run stream (fun x -> << sum := !sum + $(code x) >>)); !sum >>
macro count stream = << let count = ref 0 in $(iter (fun _ -> << incr count >>) stream); !count >>

macro to_list stream =
  << let reversed = ref [] in $(run stream (fun x -> << reversed := $(code x) :: !reversed >>)); List.rev !reversed >>
