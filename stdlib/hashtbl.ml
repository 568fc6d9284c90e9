type ('k, 'v) chain = End | Link of { mutable key : 'k; mutable data : 'v; mutable next : ('k, 'v) chain }

(* The number of buckets is a power of two. A chain holds its newest binding first. *)
type ('k, 'v) t = {
  mutable size : int;
  mutable buckets : ('k, 'v) chain array;
  seed : int;
  initial : int;
}

type statistics = {
  num_bindings : int;
  num_buckets : int;
  max_bucket_length : int;
  bucket_histogram : int array;
}

module type HashedType = sig type t val equal : t -> t -> bool val hash : t -> int end

module type S = sig
  type key
  type !'a t

  val create : int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'acc -> 'acc) -> 'a t -> 'acc -> 'acc
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module type SeededHashedType =
  sig type t val equal : t -> t -> bool val seeded_hash : int -> t -> int end

module type SeededS = sig
  type key
  type !'a t

  val create : ?random:bool -> int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'acc -> 'acc) -> 'a t -> 'acc -> 'acc
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

external seeded_hash_param : int -> int -> int -> 'a -> int = "caml_hash"

let hash x = seeded_hash_param 10 100 0 x
let seeded_hash seed x = seeded_hash_param 10 100 seed x
let hash_param meaningful total x = seeded_hash_param meaningful total 0 x
let randomized = ref false
let randomize () = randomized := true
let is_randomized () = !randomized

(* Random tables get different seeds, but the same ones on every run. *)
let seeds_drawn = ref 0
let fresh_seed () = incr seeds_drawn; hash !seeds_drawn

let create ?(random = !randomized) wanted =
  let rec round n = if n >= wanted || n >= 1 lsl 53 then n else round (2 * n) in
  let initial = round 16 in
  { size = 0; buckets = Array.make initial End; seed = (if random then fresh_seed () else 0); initial }

let length table = table.size

let empty_to count table =
  table.size <- 0;
  table.buckets <- Array.make count End

let clear table = if table.size > 0 then empty_to (Array.length table.buckets) table
let reset table = empty_to table.initial table

let rec copy_chain = function
  | End -> End
  | Link { key; data; next } -> Link { key; data; next = copy_chain next }

let copy table = { table with buckets = Array.map copy_chain table.buckets }

(* The operations take the hash function and the equality, so that the functors can share them. *)

let index hash table key = hash table.seed key land (Array.length table.buckets - 1)

(* Links are copied, which leaves a traversal under way its own view. *)
let spread hash old table =
  let rec move = function
    | End -> ()
    | Link { key; data; next } ->
        move next;
        let i = index hash table key in
        table.buckets.(i) <- Link { key; data; next = table.buckets.(i) }
  in
  for i = Array.length old - 1 downto 0 do move old.(i) done

let insert hash table i key data =
  let buckets = table.buckets in
  buckets.(i) <- Link { key; data; next = buckets.(i) };
  table.size <- table.size + 1;
  if table.size > 2 * Array.length buckets then begin
    table.buckets <- Array.make (2 * Array.length buckets) End;
    spread hash buckets table
  end

let rec seek equal key = function
  | Link link when not (equal key link.key) -> seek equal key link.next
  | chain -> chain

let lookup hash equal table key = seek equal key table.buckets.(index hash table key)
let add_with hash table key data = insert hash table (index hash table key) key data
let data_of = function End -> raise Not_found | Link link -> link.data
let optional_data_of = function End -> None | Link link -> Some link.data

let rec all_data equal key = function
  | End -> []
  | Link link -> link.data :: all_data equal key (seek equal key link.next)

let replace_with hash equal table key data =
  let i = index hash table key in
  match seek equal key table.buckets.(i) with
  | End -> insert hash table i key data
  | Link link -> link.key <- key; link.data <- data

let unlink table i previous next =
  table.size <- table.size - 1;
  match previous with End -> table.buckets.(i) <- next | Link link -> link.next <- next

let remove_with hash equal table key =
  let i = index hash table key in
  let rec walk previous = function
    | End -> ()
    | Link link as here ->
        if equal key link.key then unlink table i previous link.next else walk here link.next
  in
  walk End table.buckets.(i)

let same a b = compare a b = 0
let add table key data = add_with seeded_hash table key data
let find table key = data_of (lookup seeded_hash same table key)
let find_opt table key = optional_data_of (lookup seeded_hash same table key)
let find_all table key = all_data same key (lookup seeded_hash same table key)
let mem table key = lookup seeded_hash same table key != End
let replace table key data = replace_with seeded_hash same table key data
let remove table key = remove_with seeded_hash same table key

let fold f table acc =
  let rec along acc = function End -> acc | Link { key; data; next } -> along (f key data acc) next in
  Array.fold_left along acc table.buckets

let iter f table = fold (fun key data () -> f key data) table ()

let filter_map_inplace f table =
  let rec walk i previous = function
    | End -> ()
    | Link link as here -> (
        match f link.key link.data with
        | None -> unlink table i previous link.next; walk i previous link.next
        | Some data -> link.data <- data; walk i here link.next)
  in
  Array.iteri (fun i chain -> walk i End chain) table.buckets

let rebuild ?(random = !randomized) table =
  let seed = if random then fresh_seed () else table.seed in
  let rebuilt = { table with seed; buckets = Array.make (Array.length table.buckets) End } in
  spread seeded_hash table.buckets rebuilt;
  rebuilt

let stats table =
  let rec count n = function End -> n | Link link -> count (n + 1) link.next in
  let lengths = Array.map (count 0) table.buckets in
  let max_bucket_length = Array.fold_left max 0 lengths in
  let bucket_histogram = Array.make (max_bucket_length + 1) 0 in
  Array.iter (fun n -> bucket_histogram.(n) <- bucket_histogram.(n) + 1) lengths;
  { num_bindings = table.size; num_buckets = Array.length lengths; max_bucket_length; bucket_histogram }

let to_seq table =
  let rec along chain () =
    match chain with End -> Seq.Nil | Link { key; data; next } -> Seq.Cons ((key, data), along next)
  in
  Seq.flat_map along (Array.to_seq table.buckets)

let to_seq_keys table = Seq.map fst (to_seq table)
let to_seq_values table = Seq.map snd (to_seq table)
let add_seq table seq = Seq.iter (fun (key, data) -> add table key data) seq
let replace_seq table seq = Seq.iter (fun (key, data) -> replace table key data) seq

let of_seq seq =
  let table = create 16 in
  replace_seq table seq;
  table

module MakeSeeded (H : SeededHashedType) = struct
  type key = H.t
  type nonrec 'a t = (key, 'a) t

  let create = create
  let clear = clear
  let reset = reset
  let copy = copy
  let add table key data = add_with H.seeded_hash table key data
  let find table key = data_of (lookup H.seeded_hash H.equal table key)
  let find_opt table key = optional_data_of (lookup H.seeded_hash H.equal table key)
  let find_all table key = all_data H.equal key (lookup H.seeded_hash H.equal table key)
  let mem table key = lookup H.seeded_hash H.equal table key != End
  let replace table key data = replace_with H.seeded_hash H.equal table key data
  let remove table key = remove_with H.seeded_hash H.equal table key
  let iter = iter
  let filter_map_inplace = filter_map_inplace
  let fold = fold
  let length = length
  let stats = stats
  let to_seq = to_seq
  let to_seq_keys = to_seq_keys
  let to_seq_values = to_seq_values
  let add_seq table seq = Seq.iter (fun (key, data) -> add table key data) seq
  let replace_seq table seq = Seq.iter (fun (key, data) -> replace table key data) seq

  let of_seq seq =
    let table = create 16 in
    replace_seq table seq;
    table
end

module Make (H : HashedType) = struct
  include MakeSeeded (struct
    type t = H.t

    let equal = H.equal
    let seeded_hash _ key = H.hash key
  end)

  let create wanted = create ~random:false wanted
end
