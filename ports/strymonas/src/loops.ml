type 'a emit = ('a -> unit expr) -> unit expr
type 'v binder = 'v expr -> ('v expr -> unit expr) -> unit expr

type _ driver =
  | Below : int expr -> int expr driver
  | Between : int expr * int expr -> int expr driver
  | While : bool expr list -> unit driver

type 'a loop = Loop : { driver : 'i driver; body : 'i -> 'a emit; skips : bool } -> 'a loop

type 'a t =
  | Constant : 'v binder * 'v expr * ('v expr -> 'a t) -> 'a t
  | Variable : 'v ref binder * 'v expr * ('v ref expr -> 'a t) -> 'a t
  | Placeholder : (int64 expr -> 'a t) -> 'a t
  | Flat : 'a loop -> 'a t
  | Nested : 'v expr loop * ('v expr -> 'a t) -> 'a t

(* A loop that can be advanced one round at a time, while its tests hold. *)
type 'a stepper = {
  tests : bool expr list;
  step : 'a emit;
  may_skip : bool;
  left : int expr option;  (* How many elements are still to come, where that is known. *)
}

macro as_index value body = << let index = $value in $(body <<index>>) >>
macro as_more value body = << let more = $value in $(body <<more>>) >>
macro as_length value body = << let length = $value in $(body <<length>>) >>
macro as_phase value body = << let phase = $value in $(body <<phase>>) >>

macro rec all = function
  | [] -> << true >>
  | [ test ] -> test
  | test :: tests -> << $test && $(all tests) >>

macro loop_of { tests; step; may_skip; _ } = Loop { driver = While tests; body = (fun () -> step); skips = may_skip }

macro with_stepper : type a b. a loop -> (a stepper -> b t) -> b t =
  fun (Loop { driver; body; skips }) next ->
    let continue ?left tests step = next { tests; step; may_skip = skips; left = (if skips then None else left) } in
    match driver with
    | While tests -> continue tests (body ())
    | Below length ->
      Variable (as_index, << 0 >>, fun index ->
        continue ~left:<< $length - !$index >> [ << !$index < $length >> ] (fun consume ->
          << $(body << !$index >> consume); incr $index >>))
    | Between (first, last) ->
      (* A test of the index against [last] would never fail if [last] is [max_int]. *)
      Variable (as_index, first, fun index ->
        Variable (as_more, << $first <= $last >>, fun more ->
          continue [ << !$more >> ] (fun consume ->
            << let i = !$index in $index := i + 1; $more := i < $last; $(body <<i>> consume) >>)))

(* Goes past the declarations at the head of a stream, and keeps them. *)
macro rec under : type a b. a t -> (a t -> b t) -> b t =
  fun stream next ->
    match stream with
    | Constant (bind, value, rest) -> Constant (bind, value, fun v -> under (rest v) next)
    | Variable (bind, value, rest) -> Variable (bind, value, fun v -> under (rest v) next)
    | Placeholder rest -> Placeholder (fun v -> under (rest v) next)
    | Flat _ | Nested _ -> next stream

macro rec transform : type a b. skips:bool -> (a -> b emit) -> a t -> b t =
  fun ~skips change stream ->
    match stream with
    | Flat (Loop { driver; body; skips = skipped }) ->
      let body i consume = body i (fun x -> change x consume) in
      Flat (Loop { driver; body; skips = skips || skipped })
    | Nested (outer, inner) -> Nested (outer, fun x -> transform ~skips change (inner x))
    | _ -> under stream (transform ~skips change)

macro rec only_while : type a. ?left:int expr -> bool expr -> a t -> a t =
  fun ?left test stream ->
    let tested stepper = loop_of { stepper with tests = stepper.tests @ [ test ] } in
    match stream, left with
    | Flat (Loop { driver = Below length; body; skips = false }), Some left ->
      Constant (as_length, << Int.min $length $left >>, fun length ->
        Flat (Loop { driver = Below length; body; skips = false }))
    | Flat loop, _ -> with_stepper loop (fun stepper -> Flat (tested stepper))
    | Nested (outer, inner), _ ->
      with_stepper outer (fun stepper -> Nested (tested stepper, fun x -> only_while ?left test (inner x)))
    | _ -> under stream (only_while ?left test)

macro rec nest : type v a. (v expr -> a t) -> v expr t -> a t =
  fun inner stream ->
    match stream with
    | Flat loop -> Nested (loop, inner)
    | Nested (outer, middle) -> Nested (outer, fun x -> nest inner (middle x))
    | _ -> under stream (nest inner)

(* A variable that outlives the loop in which it is asked for. It is declared next to [placeholder], the only
   variable that its definition names. No value of its type is at hand there, and an option would allocate. *)
macro lasting_variable placeholder = Expr.genlet << ref (Obj.magic $placeholder) >>

(* Turns a stream of any shape into a single loop. *)
macro rec flatten : type a b. a t -> (a stepper -> b t) -> b t =
  fun stream next ->
    match stream with
    | Flat loop -> with_stepper loop next
    | Nested (outer, inner) ->
      with_stepper outer (fun outer ->
        Placeholder (fun placeholder ->
          Variable (as_phase, << `Outer >>, fun phase ->
            let step consume =
              let current = lasting_variable placeholder in
              let advance = outer.step (fun x -> << $current := $x; $phase := `Start >>) in
              (* Once they fail, the tests of an inner stream fail until it starts afresh. *)
              let round start inner = <<
                if $(all (<< !$phase == `Inner >> :: inner.tests)) then $(inner.step consume)
                else if !$phase == `Start then $start
                else if $(all outer.tests) then $advance
                else $phase := `Done >> in
              << let x = !$current in $(restartable placeholder (inner <<x>>) << $phase := `Inner >> round) >>
            in
            next { tests = [ << !$phase != `Done >> ]; step; may_skip = true; left = None })))
    | _ -> under stream (fun stream -> flatten stream next)

(* Moves the declarations of an inner stream out of the loops. [next] gets the assignments that start the stream
   afresh, followed by [started], and its single loop. *)
and restartable : type a. int64 expr -> a t -> unit expr -> (unit expr -> a stepper -> unit expr) -> unit expr =
  fun placeholder stream started next ->
    let assign variable value rest =
      restartable placeholder rest started (fun start -> next << $variable := $value; $start >>)
    in
    match stream with
    | Constant (_, value, rest) ->
      let variable = lasting_variable placeholder in
      assign variable value (rest << !$variable >>)
    | Variable (_, value, rest) ->
      let variable = lasting_variable placeholder in
      assign variable value (rest variable)
    | Placeholder rest -> restartable placeholder (rest placeholder) started next
    | Flat (Loop { driver = While tests; body; skips }) ->
      next started { tests; step = body (); may_skip = skips; left = None }
    | Flat _ | Nested _ -> restartable placeholder (flatten stream (fun single -> Flat (loop_of single))) started next

(* Code that gives the next element, unless the stream ends first. *)
macro pull { tests; step; may_skip; _ } consume =
  if may_skip then <<
    let wanted = ref true in
    while $(all (<< !wanted >> :: tests)) do
      $(step (fun x -> << wanted := false; $(consume x) >>))
    done >>
  else step consume

(* [leader] keeps its loops, and each of its elements pulls one from [follower]. *)
macro lead pair leader follower =
  flatten follower (fun follower ->
    let paired = transform ~skips:false (fun x consume -> pull follower (fun y -> consume (pair x y))) leader in
    List.fold_left (fun stream test -> only_while ?left:follower.left test stream) paired follower.tests)

macro zip : type a b. a t -> b t -> (a * b) t =
  fun left right ->
    under left (fun left ->
      under right (fun right ->
        match left, right with
        | Flat (Loop { driver = Below m; body = first; skips = false }),
          Flat (Loop { driver = Below n; body = second; skips = false }) ->
          Constant (as_length, << Int.min $m $n >>, fun length ->
            let body i consume = first i (fun x -> second i (fun y -> consume (x, y))) in
            Flat (Loop { driver = Below length; body; skips = false }))
        (* The simpler stream follows. *)
        | Flat (Loop { skips = false; _ }), Flat (Loop { skips = true; _ }) | Flat _, Nested _ ->
          lead (fun y x -> x, y) right left
        | _ -> lead (fun x y -> x, y) left right))

macro run_loop : type a. a loop -> a emit =
  fun (Loop { driver; body; _ }) consume ->
    match driver with
    | Below length -> << for i = 0 to $length - 1 do $(body <<i>> consume) done >>
    | Between (first, last) -> << for i = $first to $last do $(body <<i>> consume) done >>
    | While tests -> << while $(all tests) do $(body () consume) done >>

macro rec run : type a. a t -> a emit =
  fun stream consume ->
    match stream with
    | Constant (bind, value, rest) -> bind value (fun v -> run (rest v) consume)
    | Variable (bind, value, rest) -> bind << ref $value >> (fun v -> run (rest v) consume)
    | Placeholder rest ->
      (* Native code unboxes a variable that holds floats or boxed integers, by reading through its first value.
         So that must be a block, and as large as any of them. *)
      << let unset = Sys.opaque_identity 0L in $(run (rest <<unset>>) consume) >>
    | Flat loop -> run_loop loop consume
    | Nested (outer, inner) -> run_loop outer (fun x -> run (inner x) consume)
