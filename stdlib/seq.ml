type 'a t = unit -> 'a node

and 'a node = Nil | Cons of 'a * 'a t

exception Forced_twice

let empty () = Nil
let cons x rest () = Cons (x, rest)
let return x () = Cons (x, empty)
let is_empty seq = match seq () with Nil -> true | Cons _ -> false
let uncons seq = match seq () with Nil -> None | Cons (x, rest) -> Some (x, rest)

(* Consumers *)

let rec iter f seq = match seq () with Nil -> () | Cons (x, rest) -> f x; iter f rest

let rec fold_left f acc seq =
  match seq () with Nil -> acc | Cons (x, rest) -> fold_left f (f acc x) rest

let length seq = fold_left (fun n _ -> n + 1) 0 seq

let fold_lefti f acc seq =
  let rec from i acc seq =
    match seq () with Nil -> acc | Cons (x, rest) -> from (i + 1) (f acc i x) rest
  in
  from 0 acc seq

let iteri f seq = fold_lefti (fun () i x -> f i x) () seq
let rec for_all p seq = match seq () with Nil -> true | Cons (x, rest) -> p x && for_all p rest
let rec exists p seq = match seq () with Nil -> false | Cons (x, rest) -> p x || exists p rest

let find_mapi f seq =
  let rec from i seq =
    match seq () with
    | Nil -> None
    | Cons (x, rest) -> ( match f i x with None -> from (i + 1) rest | found -> found)
  in
  from 0 seq

let find_map f seq = find_mapi (fun _ x -> f x) seq
let find p seq = find_mapi (fun _ x -> if p x then Some x else None) seq
let find_index p seq = find_mapi (fun i x -> if p x then Some i else None) seq

let rec map2 f a b () =
  match a () with
  | Nil -> Nil
  | Cons (x, a) -> ( match b () with Nil -> Nil | Cons (y, b) -> Cons (f x y, map2 f a b))

let zip a b = map2 (fun x y -> (x, y)) a b
let iter2 f a b = iter (fun () -> ()) (map2 f a b)
let fold_left2 f acc a b = fold_left (fun acc (x, y) -> f acc x y) acc (zip a b)
let for_all2 p a b = for_all (fun holds -> holds) (map2 p a b)
let exists2 p a b = exists (fun holds -> holds) (map2 p a b)

let rec equal eq a b =
  let first = a () in
  match (first, b ()) with
  | Nil, Nil -> true
  | Cons (x, a), Cons (y, b) -> eq x y && equal eq a b
  | _ -> false

let rec compare cmp a b =
  let first = a () in
  match (first, b ()) with
  | Nil, Nil -> 0
  | Nil, Cons _ -> -1
  | Cons _, Nil -> 1
  | Cons (x, a), Cons (y, b) -> ( match cmp x y with 0 -> compare cmp a b | order -> order)

(* Producers *)

let init n f =
  if n < 0 then invalid_arg "Seq.init";
  let rec from i () = if i < n then Cons (f i, from (i + 1)) else Nil in
  from 0

let rec unfold f state () =
  match f state with None -> Nil | Some (x, state) -> Cons (x, unfold f state)

let rec repeat x () = Cons (x, repeat x)
let rec forever f () = Cons (f (), forever f)
let rec ints n () = Cons (n, ints (n + 1))
let rec append a b () = match a () with Nil -> b () | Cons (x, a) -> Cons (x, append a b)

let cycle seq () =
  let rec again () = append seq again () in
  match seq () with Nil -> Nil | Cons (x, rest) -> Cons (x, append rest again)

let iterate f x =
  let rec after x () = let y = f x in Cons (y, after y) in
  cons x (after x)

let rec of_dispenser next () =
  match next () with None -> Nil | Some x -> Cons (x, of_dispenser next)

let to_dispenser seq =
  let left = ref seq in
  fun () -> match !left () with Nil -> None | Cons (x, rest) -> left := rest; Some x

(* Transformers *)

let rec map f seq () = match seq () with Nil -> Nil | Cons (x, rest) -> Cons (f x, map f rest)
let mapi f seq = map2 f (ints 0) seq

let rec filter p seq () =
  match seq () with
  | Nil -> Nil
  | Cons (x, rest) -> if p x then Cons (x, filter p rest) else filter p rest ()

let rec filter_map f seq () =
  match seq () with
  | Nil -> Nil
  | Cons (x, rest) -> (
      match f x with None -> filter_map f rest () | Some y -> Cons (y, filter_map f rest))

let scan f acc seq =
  let rec after acc seq () =
    match seq () with
    | Nil -> Nil
    | Cons (x, rest) -> let acc = f acc x in Cons (acc, after acc rest)
  in
  cons acc (after acc seq)

let take n seq = if n < 0 then invalid_arg "Seq.take" else map2 (fun _ x -> x) (init n ignore) seq

let drop n seq =
  let rec skip n seq =
    if n = 0 then seq () else match seq () with Nil -> Nil | Cons (_, rest) -> skip (n - 1) rest
  in
  if n < 0 then invalid_arg "Seq.drop" else if n = 0 then seq else fun () -> skip n seq

let rec take_while p seq () =
  match seq () with Cons (x, rest) when p x -> Cons (x, take_while p rest) | _ -> Nil

let rec drop_while p seq () =
  match seq () with Cons (x, rest) when p x -> drop_while p rest () | node -> node

let rec group eq seq () =
  match seq () with
  | Nil -> Nil
  | Cons (x, rest) -> Cons (cons x (take_while (eq x) rest), group eq (drop_while (eq x) rest))

let rec memoize seq =
  let node = lazy (match seq () with Nil -> Nil | Cons (x, rest) -> Cons (x, memoize rest)) in
  fun () -> Lazy.force node

let rec once seq =
  let used = ref false in
  fun () ->
    if !used then raise Forced_twice;
    used := true;
    match seq () with Nil -> Nil | Cons (x, rest) -> Cons (x, once rest)

let rec flat_map f seq () =
  match seq () with Nil -> Nil | Cons (x, rest) -> append (f x) (flat_map f rest) ()

let concat_map = flat_map
let concat seqs = flat_map (fun seq -> seq) seqs
let unzip pairs = (map fst pairs, map snd pairs)
let split = unzip
let partition p seq = (filter p seq, filter (fun x -> not (p x)) seq)

let partition_map f seq =
  ( filter_map (fun x -> Either.find_left (f x)) seq,
    filter_map (fun x -> Either.find_right (f x)) seq )

let first_column rows = unzip (filter_map uncons rows)

let rec transpose rows () =
  let column, rest = first_column rows in
  if is_empty column then Nil else Cons (column, transpose rest)

let rec interleave a b () = match a () with Nil -> b () | Cons (x, a) -> Cons (x, interleave b a)

let sorted_merge cmp a b () =
  let rec merge first second =
    match (first, second) with
    | Nil, node | node, Nil -> node
    | Cons (x, a), Cons (y, b) ->
        if cmp x y <= 0 then Cons (x, fun () -> merge (a ()) second)
        else Cons (y, fun () -> merge first (b ()))
  in
  let first = a () in
  merge first (b ())

(* Walks the table of pairs by its diagonals, so that either side may be infinite. *)
let map_product f a b =
  let rec diagonals started waiting () =
    match waiting () with
    | Nil -> transpose started ()
    | Cons (row, waiting) -> (
        let column, rest = first_column started in
        match row () with
        | Nil -> Cons (column, diagonals rest waiting)
        | Cons (x, row) -> Cons (cons x column, diagonals (cons row rest) waiting))
  in
  concat (diagonals empty (map (fun x -> map (fun y -> f x y) b) a))

let product a b = map_product (fun x y -> (x, y)) a b
