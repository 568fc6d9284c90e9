type t =
  | Of_arr
  | Of_list
  | Of_string
  | Iota
  | From_to of int
  | Unfold
  | Map of int * t
  | Filter of int * t
  | Take of int * t
  | Drop of int * t
  | Take_while of int * t
  | Drop_while of int * t
  | Scan of t
  | Map_accum of t
  | Flat_map of t * t
  | Zip of t * t

let both make first second =
  let first = first () in
  make first (second ())

let flat_map = both (fun outer inner -> Flat_map (outer, inner))

let zip random one other =
  let swap = Seeded.one_in random 2 in
  both (fun a b -> if swap then Zip (b, a) else Zip (a, b)) one other

let rec finite random depth () =
  let n = Seeded.between random 2 5 in
  let smaller = finite random (depth - 1) and endless = productive random (depth - 1) in
  if depth <= 0 then Seeded.pick random [ Of_arr; Of_arr; Of_list; Of_string; From_to (2 * n - 5); Unfold ]
  else
    match Seeded.below random 17 with
    | 0 -> Map (n, smaller ())
    | 1 | 2 -> Filter (n, smaller ())
    | 3 -> Take (3 * n - 7, smaller ())
    | 4 -> Drop (n - 3, smaller ())
    | 5 -> Take_while (n + 4, smaller ())
    | 6 -> Drop_while (n, smaller ())
    | 7 -> Scan (smaller ())
    | 8 -> Map_accum (smaller ())
    | 9 | 10 | 11 -> flat_map smaller (finite random (depth - 2))
    | 12 | 13 | 14 -> zip random smaller smaller
    | 15 -> Take (2 * n, endless ())
    | _ -> zip random (fun () -> Take (2 * n, smaller ())) endless

(* Streams that may be infinite, but never search without end for their next element. *)
and productive random depth () =
  let n = Seeded.between random 2 3 in
  let smaller = productive random (depth - 1) in
  if depth <= 0 then Seeded.pick random [ Iota; Filter (n, Iota) ]
  else
    match Seeded.below random 7 with
    | 0 -> Map (n, smaller ())
    | 1 -> Drop (n, smaller ())
    | 2 -> Scan (smaller ())
    | 3 -> flat_map smaller smaller
    | 4 -> flat_map (finite random (depth - 1)) smaller
    | 5 -> Flat_map (smaller (), From_to n)
    | _ -> zip random smaller smaller

let samples () =
  let random = Seeded.make 2017 in
  Seeded.list 300 (fun () -> finite random (Seeded.between random 1 4) ())

let rec show pipeline =
  let step name n rest = Printf.sprintf "%s |> %s %d" (show rest) name n in
  match pipeline with
  | Of_arr -> "of_arr"
  | Of_list -> "of_list"
  | Of_string -> "of_string"
  | Iota -> "iota"
  | From_to n -> "from_to " ^ string_of_int n
  | Unfold -> "unfold"
  | Map (n, rest) -> step "map" n rest
  | Filter (n, rest) -> step "filter" n rest
  | Take (n, rest) -> step "take" n rest
  | Drop (n, rest) -> step "drop" n rest
  | Take_while (n, rest) -> step "take_while" n rest
  | Drop_while (n, rest) -> step "drop_while" n rest
  | Scan rest -> show rest ^ " |> scan"
  | Map_accum rest -> show rest ^ " |> map_accum"
  | Flat_map (outer, inner) -> Printf.sprintf "%s |> flat_map (%s)" (show outer) (show inner)
  | Zip (left, right) -> Printf.sprintf "zip (%s) (%s)" (show left) (show right)

let list_of x = List.init (x land 7) (fun i -> (x + (5 * i)) land 63)
let string_of x = String.sub "fusion" 0 (abs x mod 7)
let halve seed = if seed land 63 = 0 then None else Some (seed, (seed land 63) / 2)

(* An infinite stream is modelled by a prefix, far longer than any sample looks. *)
let horizon = 60
let take n = List.filteri (fun i _ -> i < n)

let rec take_while keep = function x :: rest when keep x -> x :: take_while keep rest | _ -> []
let rec drop_while skip = function x :: rest when skip x -> drop_while skip rest | list -> list
let rec zip_lists left right = match left, right with x :: xs, y :: ys -> ((3 * x) - y) :: zip_lists xs ys | _ -> []

let rec is_endless = function
  | Iota -> true
  | Map (_, rest) | Filter (_, rest) | Drop (_, rest) | Scan rest -> is_endless rest
  | Flat_map (outer, inner) -> is_endless outer || is_endless inner
  | Zip (left, right) -> is_endless left && is_endless right
  | _ -> false

let rec elements pipeline p =
  match pipeline with
  | Of_arr | Of_list -> list_of p
  | Of_string -> List.map Char.code (List.of_seq (String.to_seq (string_of p)))
  | Iota -> List.init horizon (( + ) p)
  | From_to n -> List.init (max 0 (n + 1)) (( + ) p)
  | Unfold -> List.of_seq (Seq.unfold halve p)
  | Map (n, rest) -> List.map (fun x -> (x * n) + p) (elements rest p)
  | Filter (n, rest) -> List.filter (fun x -> x mod n <> 0) (elements rest p)
  | Take (n, rest) -> take n (elements rest p)
  | Drop (n, rest) -> List.filteri (fun i _ -> i >= n) (elements rest p)
  | Take_while (n, rest) -> take_while (fun x -> x mod n <> 0) (elements rest p)
  | Drop_while (n, rest) -> drop_while (fun x -> x mod n <> 0) (elements rest p)
  | Scan rest -> snd (List.fold_left_map (fun sum x -> sum + x, sum + x) p (elements rest p))
  | Map_accum rest -> snd (List.fold_left_map (fun last x -> x, x - last) p (elements rest p))
  | Flat_map (outer, inner) ->
    let extend so_far x =
      if is_endless pipeline && List.length so_far >= horizon then so_far else List.rev_append (elements inner x) so_far
    in
    List.rev (List.fold_left extend [] (elements outer p))
  | Zip (left, right) -> zip_lists (elements left p) (elements right p)
