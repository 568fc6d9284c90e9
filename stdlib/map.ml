module type OrderedType = sig type t val compare : t -> t -> int end

module type S = sig
  type key
  type +!'a t

  val empty : 'a t
  val add : key -> 'a -> 'a t -> 'a t
  val add_to_list : key -> 'a -> 'a list t -> 'a list t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val singleton : key -> 'a -> 'a t
  val remove : key -> 'a t -> 'a t
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val cardinal : 'a t -> int
  val bindings : 'a t -> (key * 'a) list
  val min_binding : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> key * 'a
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> key * 'a
  val choose_opt : 'a t -> (key * 'a) option
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'acc -> 'acc) -> 'a t -> 'acc -> 'acc
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val is_empty : 'a t -> bool
  val mem : key -> 'a t -> bool
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val to_list : 'a t -> (key * 'a) list
  val of_list : (key * 'a) list -> 'a t
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_rev_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
  val of_seq : (key * 'a) Seq.t -> 'a t
end

(* AVL trees whose sides may differ in height by two. Whatever does not compare keys stays outside
   the functor, where it loads only when used. *)
type ('k, 'v) tree = Empty | Node of ('k, 'v) tree * 'k * 'v * ('k, 'v) tree * int

let height = function Empty -> 0 | Node (_, _, _, _, h) -> h

let node l k v r =
  let hl = height l and hr = height r in
  Node (l, k, v, r, 1 + if hl > hr then hl else hr)

let leaf k v = Node (Empty, k, v, Empty, 1)

let balance l k v r =
  let hl = height l and hr = height r in
  match (l, r) with
  | Node (ll, lk, lv, lr, _), _ when hl > hr + 2 -> (
      match lr with
      | Node (a, mk, mv, b, h) when h > height ll -> node (node ll lk lv a) mk mv (node b k v r)
      | _ -> node ll lk lv (node lr k v r))
  | _, Node (rl, rk, rv, rr, _) when hr > hl + 2 -> (
      match rl with
      | Node (a, mk, mv, b, h) when h > height rr -> node (node l k v a) mk mv (node b rk rv rr)
      | _ -> node (node l k v rl) rk rv rr)
  | _ -> Node (l, k, v, r, 1 + if hl > hr then hl else hr)

let rec first = function
  | Empty -> None
  | Node (Empty, k, v, _, _) -> Some (k, v)
  | Node (l, _, _, _, _) -> first l

let rec last = function
  | Empty -> None
  | Node (_, k, v, Empty, _) -> Some (k, v)
  | Node (_, _, _, r, _) -> last r

let required = function Some x -> x | None -> raise Not_found

let rec without_first = function
  | Empty -> Empty
  | Node (Empty, _, _, r, _) -> r
  | Node (l, k, v, r, _) -> balance (without_first l) k v r

(* Like [node], for sides of any heights. *)
let rec join l k v r =
  match (l, r) with
  | Empty, Empty -> leaf k v
  | Empty, Node (rl, rk, rv, rr, _) -> balance (join l k v rl) rk rv rr
  | Node (ll, lk, lv, lr, _), Empty -> balance ll lk lv (join lr k v r)
  | Node (ll, lk, lv, lr, hl), Node (rl, rk, rv, rr, hr) ->
      if hl > hr + 2 then balance ll lk lv (join lr k v r)
      else if hr > hl + 2 then balance (join l k v rl) rk rv rr
      else node l k v r

let glue link l r =
  match (l, first r) with
  | Empty, _ -> r
  | _, None -> l
  | _, Some (k, v) -> link l k v (without_first r)

let join_optional l k v r = match v with Some v -> join l k v r | None -> glue join l r

let rec fold f tree acc =
  match tree with Empty -> acc | Node (l, k, v, r, _) -> fold f r (f k v (fold f l acc))

let rec iter f = function Empty -> () | Node (l, k, v, r, _) -> iter f l; f k v; iter f r

let rec mapi f = function
  | Empty -> Empty
  | Node (l, k, v, r, h) ->
      let l = mapi f l in
      let v = f k v in
      Node (l, k, v, mapi f r, h)

let rec exists p = function Empty -> false | Node (l, k, v, r, _) -> p k v || exists p l || exists p r

let rec filter p = function
  | Empty -> Empty
  | Node (l, k, v, r, _) as tree ->
      let l' = filter p l in
      let kept = p k v in
      let r' = filter p r in
      if not kept then glue join l' r' else if l == l' && r == r' then tree else join l' k v r'

let rec filter_map f = function
  | Empty -> Empty
  | Node (l, k, v, r, _) ->
      let l = filter_map f l in
      let v = f k v in
      join_optional l k v (filter_map f r)

let rec partition p = function
  | Empty -> (Empty, Empty)
  | Node (l, k, v, r, _) ->
      let l_yes, l_no = partition p l in
      let kept = p k v in
      let r_yes, r_no = partition p r in
      if kept then (join l_yes k v r_yes, glue join l_no r_no)
      else (glue join l_yes r_yes, join l_no k v r_no)

let rec lowest p best = function
  | Empty -> best
  | Node (l, k, v, r, _) -> if p k then lowest p (Some (k, v)) l else lowest p best r

let rec highest p best = function
  | Empty -> best
  | Node (l, k, v, r, _) -> if p k then highest p (Some (k, v)) r else highest p best l

let rec list_before rest = function
  | Empty -> rest
  | Node (l, k, v, r, _) -> list_before ((k, v) :: list_before rest r) l

let rec ascending tree rest () =
  match tree with
  | Empty -> rest ()
  | Node (l, k, v, r, _) -> ascending l (fun () -> Seq.Cons ((k, v), ascending r rest)) ()

let rec descending tree rest () =
  match tree with
  | Empty -> rest ()
  | Node (l, k, v, r, _) -> descending r (fun () -> Seq.Cons ((k, v), descending l rest)) ()

module Make (Ord : OrderedType) = struct
  type key = Ord.t
  type 'a t = (key, 'a) tree

  let rec add key value = function
    | Empty -> leaf key value
    | Node (l, k, v, r, h) as tree ->
        let order = Ord.compare key k in
        if order = 0 then if v == value then tree else Node (l, key, value, r, h)
        else if order < 0 then
          let l' = add key value l in
          if l' == l then tree else balance l' k v r
        else
          let r' = add key value r in
          if r' == r then tree else balance l k v r'

  let rec update key f = function
    | Empty -> ( match f None with None -> Empty | Some value -> leaf key value)
    | Node (l, k, v, r, h) as tree ->
        let order = Ord.compare key k in
        if order = 0 then
          match f (Some v) with
          | None -> glue balance l r
          | Some value -> if v == value then tree else Node (l, key, value, r, h)
        else if order < 0 then
          let l' = update key f l in
          if l' == l then tree else balance l' k v r
        else
          let r' = update key f r in
          if r' == r then tree else balance l k v r'

  let rec find_opt key = function
    | Empty -> None
    | Node (l, k, v, r, _) ->
        let order = Ord.compare key k in
        if order = 0 then Some v else find_opt key (if order < 0 then l else r)

  let rec split key = function
    | Empty -> (Empty, None, Empty)
    | Node (l, k, v, r, _) ->
        let order = Ord.compare key k in
        if order = 0 then (l, Some v, r)
        else if order < 0 then
          let below, found, above = split key l in
          (below, found, join above k v r)
        else
          let below, found, above = split key r in
          (join l k v below, found, above)

  let rec merge f a b =
    let combine la lb k va vb ra rb =
      let r = merge f ra rb in
      let v = f k va vb in
      join_optional (merge f la lb) k v r
    in
    match (a, b) with
    | Node (la, k, v, ra, h), _ when h >= height b ->
        let lb, found, rb = split k b in
        combine la lb k (Some v) found ra rb
    | _, Node (lb, k, v, rb, _) ->
        let la, found, ra = split k a in
        combine la lb k found (Some v) ra rb
    | _, Empty -> Empty

  let rec union f a b =
    match (a, b) with
    | Empty, tree | tree, Empty -> tree
    | Node (la, ka, va, ra, ha), Node (lb, kb, vb, rb, hb) ->
        if ha >= hb then
          let lb, found, rb = split ka b in
          let l = union f la lb in
          let r = union f ra rb in
          join_optional l ka (match found with None -> Some va | Some vb -> f ka va vb) r
        else
          let la, found, ra = split kb a in
          let l = union f la lb in
          let r = union f ra rb in
          join_optional l kb (match found with None -> Some vb | Some va -> f kb va vb) r

  let empty = Empty
  let is_empty tree = tree == Empty
  let singleton key value = leaf key value
  let remove key tree = update key (fun _ -> None) tree
  let add_to_list key x tree = update key (function None -> Some [ x ] | Some xs -> Some (x :: xs)) tree
  let find key tree = required (find_opt key tree)
  let mem key tree = find_opt key tree != None
  let cardinal tree = fold (fun _ _ n -> n + 1) tree 0
  let bindings tree = list_before [] tree
  let to_list = bindings
  let of_list pairs = List.fold_left (fun tree (k, v) -> add k v tree) Empty pairs
  let min_binding_opt tree = first tree
  let max_binding_opt tree = last tree
  let min_binding tree = required (first tree)
  let max_binding tree = required (last tree)
  let choose = min_binding
  let choose_opt = min_binding_opt
  let find_first_opt p tree = lowest p None tree
  let find_last_opt p tree = highest p None tree
  let find_first p tree = required (lowest p None tree)
  let find_last p tree = required (highest p None tree)
  let iter f tree = iter f tree
  let fold f tree acc = fold f tree acc
  let map f tree = mapi (fun _ v -> f v) tree
  let mapi f tree = mapi f tree
  let filter p tree = filter p tree
  let filter_map f tree = filter_map f tree
  let partition p tree = partition p tree
  let for_all p tree = not (exists (fun k v -> not (p k v)) tree)
  let exists p tree = exists p tree
  let to_seq tree = ascending tree Seq.empty
  let to_rev_seq tree = descending tree Seq.empty
  let add_seq seq tree = Seq.fold_left (fun tree (k, v) -> add k v tree) tree seq
  let of_seq seq = add_seq seq Empty

  let to_seq_from key tree =
    let rec seek rest = function
      | Empty -> rest
      | Node (l, k, v, r, _) ->
          let order = Ord.compare k key and here = Seq.cons (k, v) (ascending r rest) in
          if order = 0 then here else if order < 0 then seek rest r else seek here l
    in
    seek Seq.empty tree

  let equal eq a b =
    Seq.equal (fun (k, v) (k', v') -> Ord.compare k k' = 0 && eq v v') (to_seq a) (to_seq b)

  let compare cmp a b =
    let by_key (k, v) (k', v') = match Ord.compare k k' with 0 -> cmp v v' | order -> order in
    Seq.compare by_key (to_seq a) (to_seq b)
end
