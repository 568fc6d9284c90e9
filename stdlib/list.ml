type 'a t = 'a list = [] | (::) of 'a * 'a list

let rec count_from n = function [] -> n | _ :: rest -> count_from (n + 1) rest
let length list = count_from 0 list

let rec compare_lengths a b =
  match (a, b) with
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1
  | _ :: a, _ :: b -> compare_lengths a b

let rec compare_length_with list n =
  match list with
  | [] -> if n = 0 then 0 else if n > 0 then -1 else 1
  | _ :: rest -> if n <= 0 then 1 else compare_length_with rest (n - 1)

let is_empty = function [] -> true | _ :: _ -> false
let cons x rest = x :: rest
let hd = function [] -> failwith "hd" | x :: _ -> x
let tl = function [] -> failwith "tl" | _ :: rest -> rest
let rec skip n list = match list with _ :: rest when n > 0 -> skip (n - 1) rest | _ -> list

let nth list n =
  if n < 0 then invalid_arg "List.nth"
  else match skip n list with [] -> failwith "nth" | x :: _ -> x

let nth_opt list n =
  if n < 0 then invalid_arg "List.nth" else match skip n list with [] -> None | x :: _ -> Some x

let rec rev_append front back =
  match front with [] -> back | x :: rest -> rev_append rest (x :: back)

let rev list = rev_append list []

let init n f =
  if n < 0 then invalid_arg "List.init";
  let rec from i made = if i = n then rev made else from (i + 1) (f i :: made) in
  from 0 []

let append front back = front @ back

(* Traversals *)

let rec iter f = function [] -> () | x :: rest -> f x; iter f rest

let iteri f list =
  let rec from i = function [] -> () | x :: rest -> f i x; from (i + 1) rest in
  from 0 list

let rec fold_left f acc = function [] -> acc | x :: rest -> fold_left f (f acc x) rest
let rec fold_right f list acc = match list with [] -> acc | x :: rest -> f x (fold_right f rest acc)
let rec map_onto f made = function [] -> made | x :: rest -> map_onto f (f x :: made) rest
let rev_map f list = map_onto f [] list

(* Recursion is the faster way, until the list turns out to be long. *)
let rec map_at depth f = function
  | [] -> []
  | x :: rest when depth < 1000 ->
      let y = f x in
      y :: map_at (depth + 1) f rest
  | long -> rev (map_onto f [] long)

let map f list = map_at 0 f list

let mapi f list =
  let rec from i made = function [] -> rev made | x :: rest -> from (i + 1) (f i x :: made) rest in
  from 0 [] list

let concat lists =
  match rev lists with
  | [] -> []
  | last :: others -> fold_left (fun back front -> front @ back) last others

let flatten = concat

let filter_map f list =
  let rec keep made = function
    | [] -> rev made
    | x :: rest -> ( match f x with None -> keep made rest | Some y -> keep (y :: made) rest)
  in
  keep [] list

let concat_map f list = rev (fold_left (fun made x -> rev_append (f x) made) [] list)

let fold_left_map f acc list =
  let rec step acc made = function
    | [] -> (acc, rev made)
    | x :: rest ->
        let acc, y = f acc x in
        step acc (y :: made) rest
  in
  step acc [] list

(* Two lists at once *)

let rec fold_pairs name f acc a b =
  match (a, b) with
  | [], [] -> acc
  | x :: a, y :: b -> fold_pairs name f (f acc x y) a b
  | _ -> invalid_arg name

let fold_left2 f acc a b = fold_pairs "List.fold_left2" f acc a b
let iter2 f a b = fold_pairs "List.iter2" (fun () x y -> f x y) () a b
let rev_map2 f a b = fold_pairs "List.rev_map2" (fun made x y -> f x y :: made) [] a b

(* Takes two pairs a step, so that uneven lists are noticed after as many calls as in OCaml. *)
let map2 f a b =
  let rec step made a b =
    match (a, b) with
    | [], [] -> rev made
    | [ x ], [ y ] -> rev (f x y :: made)
    | x :: x' :: a, y :: y' :: b ->
        let first = f x y in
        step (f x' y' :: first :: made) a b
    | _ -> invalid_arg "List.map2"
  in
  step [] a b

let combine a b = rev (fold_pairs "List.combine" (fun made x y -> (x, y) :: made) [] a b)
let split pairs = (map fst pairs, map snd pairs)

let rec fold_right2 f a b acc =
  match (a, b) with
  | [], [] -> acc
  | x :: a, y :: b -> f x y (fold_right2 f a b acc)
  | _ -> invalid_arg "List.fold_right2"

let rec for_all2 p a b =
  match (a, b) with
  | [], [] -> true
  | x :: a, y :: b -> p x y && for_all2 p a b
  | _ -> invalid_arg "List.for_all2"

let rec exists2 p a b =
  match (a, b) with
  | [], [] -> false
  | x :: a, y :: b -> p x y || exists2 p a b
  | _ -> invalid_arg "List.exists2"

(* Searches *)

let rec for_all p = function [] -> true | x :: rest -> p x && for_all p rest
let rec exists p = function [] -> false | x :: rest -> p x || exists p rest
let rec mem wanted = function [] -> false | x :: rest -> compare x wanted = 0 || mem wanted rest
let rec memq wanted = function [] -> false | x :: rest -> x == wanted || memq wanted rest
let rec find p = function [] -> raise Not_found | x :: rest -> if p x then x else find p rest
let rec find_opt p = function [] -> None | x :: rest -> if p x then Some x else find_opt p rest

let rec find_map f = function
  | [] -> None
  | x :: rest -> ( match f x with None -> find_map f rest | found -> found)

let find_mapi f list =
  let rec from i = function
    | [] -> None
    | x :: rest -> ( match f i x with None -> from (i + 1) rest | found -> found)
  in
  from 0 list

let find_index p list = find_mapi (fun i x -> if p x then Some i else None) list

let filter p list =
  let rec keep made = function
    | [] -> rev made
    | x :: rest -> if p x then keep (x :: made) rest else keep made rest
  in
  keep [] list

let find_all = filter

let filteri p list =
  let rec keep i made = function
    | [] -> rev made
    | x :: rest -> keep (i + 1) (if p i x then x :: made else made) rest
  in
  keep 0 [] list

let take n list =
  if n < 0 then invalid_arg "List.take";
  let rec keep n made = function
    | x :: rest when n > 0 -> keep (n - 1) (x :: made) rest
    | _ -> rev made
  in
  keep n [] list

let drop n list = if n < 0 then invalid_arg "List.drop" else skip n list

let take_while p list =
  let rec keep made = function x :: rest when p x -> keep (x :: made) rest | _ -> rev made in
  keep [] list

let rec drop_while p = function x :: rest when p x -> drop_while p rest | list -> list

let partition p list =
  let rec sift yes no = function
    | [] -> (rev yes, rev no)
    | x :: rest -> if p x then sift (x :: yes) no rest else sift yes (x :: no) rest
  in
  sift [] [] list

let partition_map f list =
  let rec sift lefts rights = function
    | [] -> (rev lefts, rev rights)
    | x :: rest -> (
        match f x with
        | Either.Left y -> sift (y :: lefts) rights rest
        | Either.Right y -> sift lefts (y :: rights) rest)
  in
  sift [] [] list

(* Association lists *)

let rec assoc key = function
  | [] -> raise Not_found
  | (k, v) :: rest -> if compare k key = 0 then v else assoc key rest

let rec assoc_opt key = function
  | [] -> None
  | (k, v) :: rest -> if compare k key = 0 then Some v else assoc_opt key rest

let rec assq key = function
  | [] -> raise Not_found
  | (k, v) :: rest -> if k == key then v else assq key rest

let rec assq_opt key = function
  | [] -> None
  | (k, v) :: rest -> if k == key then Some v else assq_opt key rest

let mem_assoc key list = exists (fun (k, _) -> compare k key = 0) list
let mem_assq key list = exists (fun (k, _) -> k == key) list
let rec remove_first p = function [] -> [] | x :: rest -> if p x then rest else x :: remove_first p rest
let remove_assoc key list = remove_first (fun (k, _) -> compare k key = 0) list
let remove_assq key list = remove_first (fun (k, _) -> k == key) list

(* Sorting. Each level of the merge sort runs in the direction opposite to the one above, since
   merging onto an accumulator reverses. [up] says whether the result is to be increasing. *)

let rec merge cmp a b =
  match (a, b) with
  | [], rest | rest, [] -> rest
  | x :: a', y :: b' -> if cmp x y <= 0 then x :: merge cmp a' b else y :: merge cmp a b'

let stable_sort cmp list =
  let rec merge_reversing up a b made =
    match (a, b) with
    | [], rest | rest, [] -> rev_append rest made
    | x :: a', y :: b' ->
        if cmp x y > 0 == up then merge_reversing up a' b (x :: made)
        else merge_reversing up a b' (y :: made)
  in
  let add_third up low high z =
    if cmp high z <= 0 == up then [ low; high; z ]
    else if cmp low z <= 0 == up then [ low; z; high ]
    else [ z; low; high ]
  in
  let rec sort_prefix up n list =
    match (n, list) with
    | 2, x :: y :: rest -> ((if cmp x y <= 0 == up then [ x; y ] else [ y; x ]), rest)
    | 3, x :: y :: z :: rest ->
        ((if cmp x y <= 0 == up then add_third up x y z else add_third up y x z), rest)
    | _ ->
        let a, rest = sort_prefix (not up) (n / 2) list in
        let b, rest = sort_prefix (not up) (n - (n / 2)) rest in
        (merge_reversing up a b [], rest)
  in
  match list with [] | [ _ ] -> list | _ -> fst (sort_prefix true (length list) list)

let sort = stable_sort
let fast_sort = stable_sort

let sort_uniq cmp list =
  let rec merge_reversing up a b made =
    match (a, b) with
    | [], rest | rest, [] -> rev_append rest made
    | x :: a', y :: b' ->
        let order = cmp x y in
        if order = 0 then merge_reversing up a' b' (x :: made)
        else if order > 0 == up then merge_reversing up a' b (x :: made)
        else merge_reversing up a b' (y :: made)
  in
  let pair up x y =
    let order = cmp x y in
    if order = 0 then [ x ] else if order < 0 == up then [ x; y ] else [ y; x ]
  in
  let add_third up low high z =
    let order = cmp high z in
    if order = 0 then [ low; high ]
    else if order < 0 == up then [ low; high; z ]
    else pair up low z @ [ high ]
  in
  let triple up x y z =
    let order = cmp x y in
    if order = 0 then pair up y z
    else if order < 0 == up then add_third up x y z
    else add_third up y x z
  in
  let rec sort_prefix up n list =
    match (n, list) with
    | 2, x :: y :: rest -> (pair up x y, rest)
    | 3, x :: y :: z :: rest -> (triple up x y z, rest)
    | _ ->
        let a, rest = sort_prefix (not up) (n / 2) list in
        let b, rest = sort_prefix (not up) (n - (n / 2)) rest in
        (merge_reversing up a b [], rest)
  in
  match list with [] | [ _ ] -> list | _ -> fst (sort_prefix true (length list) list)

let rec to_seq list () = match list with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, to_seq rest)
let of_seq seq = rev (Seq.fold_left (fun made x -> x :: made) [] seq)

let rec equal eq a b =
  match (a, b) with [], [] -> true | x :: a, y :: b -> eq x y && equal eq a b | _ -> false

let rec compare cmp a b =
  match (a, b) with
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1
  | x :: a, y :: b -> ( match cmp x y with 0 -> compare cmp a b | order -> order)
