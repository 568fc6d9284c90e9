type 'a slot = Vacant | Held of 'a
type 'a t = { mutable length : int; mutable slots : 'a slot array }

let fail name format = Printf.ksprintf (fun problem -> invalid_arg ("Dynarray." ^ name ^ ": " ^ problem)) format
let create () = { length = 0; slots = [||] }
let length a = a.length
let is_empty a = a.length = 0
let capacity a = Array.length a.slots

let sized name n f =
  if n < 0 then fail name "negative length %d requested" n else { length = n; slots = Array.init n (fun i -> Held (f i)) }

let init n f = sized "init" n f
let make n x = sized "make" n (fun _ -> x)

let out_of_bounds name a i =
  if a.length = 0 then fail name "index %d out of bounds (empty dynarray)" i
  else fail name "index %d out of bounds (0..%d)" i (a.length - 1)

let get a i = match a.slots.(i) with Held x -> x | Vacant -> out_of_bounds "get" a i
let set a i x = if i >= a.length then out_of_bounds "set" a i else a.slots.(i) <- Held x
let get_last a = if a.length = 0 then fail "get_last" "empty array" else get a (a.length - 1)
let find_last a = if a.length = 0 then None else Some (get_last a)
let copy a = { length = a.length; slots = Array.sub a.slots 0 a.length }

(* Capacity *)

let set_capacity a n =
  if n < 0 then fail "set_capacity" "negative capacity %d requested" n;
  let slots = Array.make n Vacant in
  a.length <- min a.length n;
  Array.blit a.slots 0 slots 0 a.length;
  a.slots <- slots

let ensure_capacity a n =
  let now = capacity a in
  if n < 0 then fail "ensure_capacity" "negative capacity %d requested" n
  else if n > now then set_capacity a (max n (max 8 (if now <= 512 then 2 * now else now + (now / 2))))

let ensure_extra_capacity a n = ensure_capacity a (a.length + n)
let fit_capacity a = set_capacity a a.length
let reset a = set_capacity a 0

(* Traversals refuse a change of length under way. *)

let check_length name a expected =
  if a.length <> expected then
    fail name "a length change from %d to %d occurred during iteration" expected a.length

let search name f a =
  let length = a.length and slots = a.slots in
  let rec from i =
    match if i < length then slots.(i) else Vacant with
    | Vacant -> None
    | Held x -> ( match f i x with None -> from (i + 1) | found -> found)
  in
  let found = from 0 in
  check_length name a length;
  found

let visit name f a = ignore (search name (fun i x -> f i x; None) a)
let iteri f a = visit "iteri" f a
let iter f a = visit "iter" (fun _ x -> f x) a
let find_mapi f a = search "find_mapi" f a
let find_map f a = search "find_map" (fun _ x -> f x) a
let first name p a = search name (fun i x -> if p x then Some (i, x) else None) a
let find_opt p a = Option.map snd (first "find_opt" p a)
let find_index p a = Option.map fst (first "find_index" p a)
let exists p a = Option.is_some (first "exists" p a)
let for_all p a = Option.is_none (first "for_all" (fun x -> not (p x)) a)
let mem x a = exists (fun y -> compare y x = 0) a
let memq x a = exists (fun y -> y == x) a

let fold_left f acc a =
  let acc = ref acc in
  visit "fold_left" (fun _ x -> acc := f !acc x) a;
  !acc

let fold_right f a acc =
  let length = a.length and acc = ref acc in
  for i = length - 1 downto 0 do
    acc := f (get a i) !acc;
    check_length "fold_right" a length
  done;
  !acc

(* Growing and shrinking *)

let add_last a x =
  ensure_extra_capacity a 1;
  a.slots.(a.length) <- Held x;
  a.length <- a.length + 1

let append_iter a iter items = iter (add_last a) items
let append_list a items = List.iter (add_last a) items
let append_seq a items = Seq.iter (add_last a) items
let append_array a items = ensure_extra_capacity a (Array.length items); Array.iter (add_last a) items
let append a other = ensure_extra_capacity a other.length; visit "append" (fun _ x -> add_last a x) other

let truncate a n =
  if n < 0 then fail "truncate" "negative length %d requested" n
  else if n < a.length then begin
    Array.fill a.slots n (a.length - n) Vacant;
    a.length <- n
  end

let clear a = truncate a 0
let remove_last a = if a.length > 0 then truncate a (a.length - 1)
let pop_last_opt a = let last = find_last a in remove_last a; last
let pop_last a = match pop_last_opt a with Some x -> x | None -> raise Not_found

let blit ~src ~src_pos ~dst ~dst_pos ~len =
  let region which start a =
    fail "blit" "invalid %s region (%d..%d) in %s dynarray of length %d" which start (start + len) which a.length
  in
  if len < 0 then fail "blit" "invalid blit length (%d)" len;
  if src_pos < 0 || src_pos + len > src.length then region "source" src_pos src;
  if dst_pos < 0 || dst_pos > dst.length then region "target" dst_pos dst;
  ensure_capacity dst (dst_pos + len);
  Array.blit src.slots src_pos dst.slots dst_pos len;
  dst.length <- max dst.length (dst_pos + len)

let collect name room f a =
  let made = { length = 0; slots = Array.make room Vacant } in
  visit name (fun i x -> Option.iter (add_last made) (f i x)) a;
  made

let map f a = collect "map" a.length (fun _ x -> Some (f x)) a
let mapi f a = collect "mapi" a.length (fun i x -> Some (f i x)) a
let filter p a = collect "filter" 0 (fun _ x -> if p x then Some x else None) a
let filter_map f a = collect "filter_map" 0 (fun _ x -> f x) a

(* Conversions *)

let of_array items = init (Array.length items) (Array.get items)
let of_list items = of_array (Array.of_list items)
let of_seq items = let a = create () in append_seq a items; a
let to_array a = Array.init a.length (get a)
let to_list a = List.init a.length (get a)

let walk name a start step =
  let length = a.length in
  let rec from i () =
    check_length name a length;
    if i < 0 || i >= length then Seq.Nil else Seq.Cons (get a i, from (i + step))
  in
  from start

let to_seq a = walk "to_seq" a 0 1
let to_seq_rev a = walk "to_seq_rev" a (a.length - 1) (-1)
let to_seq_reentrant a = Seq.unfold (fun i -> if i < a.length then Some (get a i, i + 1) else None) 0

let to_seq_rev_reentrant a =
  let previous i = let i = min i a.length - 1 in if i < 0 then None else Some (get a i, i) in
  Seq.unfold previous a.length

let equal eq a b = a.length = b.length && Seq.equal eq (walk "equal" a 0 1) (walk "equal" b 0 1)

let compare cmp a b =
  if a.length <> b.length then a.length - b.length
  else Seq.compare cmp (walk "compare" a 0 1) (walk "compare" b 0 1)
