module type OrderedType = sig type t val compare : t -> t -> int end

module type S = sig
  type elt
  type t

  val empty : t
  val add : elt -> t -> t
  val singleton : elt -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val disjoint : t -> t -> bool
  val diff : t -> t -> t
  val cardinal : t -> int
  val elements : t -> elt list
  val min_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last : (elt -> bool) -> t -> elt
  val find_last_opt : (elt -> bool) -> t -> elt option
  val iter : (elt -> unit) -> t -> unit
  val fold : (elt -> 'acc -> 'acc) -> t -> 'acc -> 'acc
  val map : (elt -> elt) -> t -> t
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val split : elt -> t -> t * bool * t
  val is_empty : t -> bool
  val mem : elt -> t -> bool
  val equal : t -> t -> bool
  val compare : t -> t -> int
  val subset : t -> t -> bool
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val to_list : t -> elt list
  val of_list : elt list -> t
  val to_seq_from : elt -> t -> elt Seq.t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val add_seq : elt Seq.t -> t -> t
  val of_seq : elt Seq.t -> t
end

(* AVL trees whose sides may differ in height by two. Whatever does not compare elements stays
   outside the functor, where it loads only when used. *)
type 'a tree = Empty | Node of 'a tree * 'a * 'a tree * int

let height = function Empty -> 0 | Node (_, _, _, h) -> h

let node l x r =
  let hl = height l and hr = height r in
  Node (l, x, r, 1 + if hl > hr then hl else hr)

let leaf x = Node (Empty, x, Empty, 1)

let balance l x r =
  let hl = height l and hr = height r in
  match (l, r) with
  | Node (ll, lx, lr, _), _ when hl > hr + 2 -> (
      match lr with
      | Node (a, middle, b, h) when h > height ll -> node (node ll lx a) middle (node b x r)
      | _ -> node ll lx (node lr x r))
  | _, Node (rl, rx, rr, _) when hr > hl + 2 -> (
      match rl with
      | Node (a, middle, b, h) when h > height rr -> node (node l x a) middle (node b rx rr)
      | _ -> node (node l x rl) rx rr)
  | _ -> Node (l, x, r, 1 + if hl > hr then hl else hr)

let rec first = function Empty -> None | Node (Empty, x, _, _) -> Some x | Node (l, _, _, _) -> first l
let rec last = function Empty -> None | Node (_, x, Empty, _) -> Some x | Node (_, _, r, _) -> last r
let required = function Some x -> x | None -> raise Not_found

let rec without_first = function
  | Empty -> Empty
  | Node (Empty, _, r, _) -> r
  | Node (l, x, r, _) -> balance (without_first l) x r

(* Like [node], for sides of any heights. *)
let rec join l x r =
  match (l, r) with
  | Empty, Empty -> leaf x
  | Empty, Node (rl, rx, rr, _) -> balance (join l x rl) rx rr
  | Node (ll, lx, lr, _), Empty -> balance ll lx (join lr x r)
  | Node (ll, lx, lr, hl), Node (rl, rx, rr, hr) ->
      if hl > hr + 2 then balance ll lx (join lr x r)
      else if hr > hl + 2 then balance (join l x rl) rx rr
      else node l x r

let glue link l r =
  match (l, first r) with Empty, _ -> r | _, None -> l | _, Some x -> link l x (without_first r)

let rec fold f tree acc = match tree with Empty -> acc | Node (l, x, r, _) -> fold f r (f x (fold f l acc))
let rec iter f = function Empty -> () | Node (l, x, r, _) -> iter f l; f x; iter f r
let rec exists p = function Empty -> false | Node (l, x, r, _) -> p x || exists p l || exists p r

let rec filter p = function
  | Empty -> Empty
  | Node (l, x, r, _) as tree ->
      let l' = filter p l in
      let kept = p x in
      let r' = filter p r in
      if not kept then glue join l' r' else if l == l' && r == r' then tree else join l' x r'

let rec partition p = function
  | Empty -> (Empty, Empty)
  | Node (l, x, r, _) ->
      let l_yes, l_no = partition p l in
      let kept = p x in
      let r_yes, r_no = partition p r in
      if kept then (join l_yes x r_yes, glue join l_no r_no)
      else (glue join l_yes r_yes, join l_no x r_no)

let rec lowest p best = function
  | Empty -> best
  | Node (l, x, r, _) -> if p x then lowest p (Some x) l else lowest p best r

let rec highest p best = function
  | Empty -> best
  | Node (l, x, r, _) -> if p x then highest p (Some x) r else highest p best l

let rec list_before rest = function
  | Empty -> rest
  | Node (l, x, r, _) -> list_before (x :: list_before rest r) l

let rec of_sorted items start count =
  if count = 0 then Empty
  else
    let half = count / 2 in
    node (of_sorted items start half) items.(start + half)
      (of_sorted items (start + half + 1) (count - half - 1))

let rec ascending tree rest () =
  match tree with
  | Empty -> rest ()
  | Node (l, x, r, _) -> ascending l (fun () -> Seq.Cons (x, ascending r rest)) ()

let rec descending tree rest () =
  match tree with
  | Empty -> rest ()
  | Node (l, x, r, _) -> descending r (fun () -> Seq.Cons (x, descending l rest)) ()

module Make (Ord : OrderedType) = struct
  type elt = Ord.t
  type t = elt tree

  let rec add item = function
    | Empty -> leaf item
    | Node (l, x, r, _) as tree ->
        let order = Ord.compare item x in
        if order = 0 then tree
        else if order < 0 then
          let l' = add item l in
          if l' == l then tree else balance l' x r
        else
          let r' = add item r in
          if r' == r then tree else balance l x r'

  let rec remove item = function
    | Empty -> Empty
    | Node (l, x, r, _) as tree ->
        let order = Ord.compare item x in
        if order = 0 then glue balance l r
        else if order < 0 then
          let l' = remove item l in
          if l' == l then tree else balance l' x r
        else
          let r' = remove item r in
          if r' == r then tree else balance l x r'

  let rec find_opt item = function
    | Empty -> None
    | Node (l, x, r, _) ->
        let order = Ord.compare item x in
        if order = 0 then Some x else find_opt item (if order < 0 then l else r)

  let rec split item = function
    | Empty -> (Empty, false, Empty)
    | Node (l, x, r, _) ->
        let order = Ord.compare item x in
        if order = 0 then (l, true, r)
        else if order < 0 then
          let below, found, above = split item l in
          (below, found, join above x r)
        else
          let below, found, above = split item r in
          (join l x below, found, above)

  let rec union a b =
    match (a, b) with
    | Empty, tree | tree, Empty -> tree
    | Node (la, xa, ra, ha), Node (lb, xb, rb, hb) ->
        if hb = 1 then add xb a
        else if ha = 1 then add xa b
        else if ha >= hb then
          let lb, _, rb = split xa b in
          join (union la lb) xa (union ra rb)
        else
          let la, _, ra = split xb a in
          join (union la lb) xb (union ra rb)

  (* The elements of [a] whose presence in [b] is as wanted. *)
  let rec select wanted a b =
    match (a, b) with
    | Empty, _ -> Empty
    | _, Empty -> if wanted then Empty else a
    | Node (la, x, ra, _), _ ->
        let lb, found, rb = split x b in
        let r = select wanted ra rb in
        let l = select wanted la lb in
        if found == wanted then join l x r else glue join l r

  let join_unordered l x r =
    let below = match last l with None -> true | Some y -> Ord.compare y x < 0 in
    if below && match first r with None -> true | Some y -> Ord.compare x y < 0 then join l x r
    else union l (add x r)

  let rec filter_map f = function
    | Empty -> Empty
    | Node (l, x, r, _) as tree -> (
        let l' = filter_map f l in
        let image = f x in
        let r' = filter_map f r in
        match image with
        | None -> glue join_unordered l' r'
        | Some y -> if l == l' && x == y && r == r' then tree else join_unordered l' y r')

  let of_list items =
    if List.compare_length_with items 5 <= 0 then List.fold_left (fun tree x -> add x tree) Empty items
    else
      let sorted = Array.of_list (List.sort_uniq Ord.compare items) in
      of_sorted sorted 0 (Array.length sorted)

  let empty = Empty
  let is_empty tree = tree == Empty
  let singleton x = leaf x
  let find item tree = required (find_opt item tree)
  let mem item tree = find_opt item tree != None
  let inter a b = select true a b
  let diff a b = select false a b
  let disjoint a b = not (exists (fun x -> mem x b) a)
  let for_all p tree = not (exists (fun x -> not (p x)) tree)
  let subset a b = for_all (fun x -> mem x b) a
  let cardinal tree = fold (fun _ n -> n + 1) tree 0
  let elements tree = list_before [] tree
  let to_list = elements
  let min_elt_opt tree = first tree
  let max_elt_opt tree = last tree
  let min_elt tree = required (first tree)
  let max_elt tree = required (last tree)
  let choose = min_elt
  let choose_opt = min_elt_opt
  let find_first_opt p tree = lowest p None tree
  let find_last_opt p tree = highest p None tree
  let find_first p tree = required (lowest p None tree)
  let find_last p tree = required (highest p None tree)
  let iter f tree = iter f tree
  let fold f tree acc = fold f tree acc
  let map f tree = filter_map (fun x -> Some (f x)) tree
  let filter p tree = filter p tree
  let partition p tree = partition p tree
  let exists p tree = exists p tree
  let to_seq tree = ascending tree Seq.empty
  let to_rev_seq tree = descending tree Seq.empty
  let add_seq seq tree = Seq.fold_left (fun tree x -> add x tree) tree seq
  let of_seq seq = add_seq seq Empty

  let to_seq_from item tree =
    let rec seek rest = function
      | Empty -> rest
      | Node (l, x, r, _) ->
          let order = Ord.compare x item and here = Seq.cons x (ascending r rest) in
          if order = 0 then here else if order < 0 then seek rest r else seek here l
    in
    seek Seq.empty tree

  let compare a b = Seq.compare Ord.compare (to_seq a) (to_seq b)
  let equal a b = compare a b = 0
end
