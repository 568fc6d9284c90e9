(* Keys are held strongly: when they would vanish must not affect an expansion. *)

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
  val length : 'a t -> int
  val stats : 'a t -> Hashtbl.statistics
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
  val clean : 'a t -> unit
  val stats_alive : 'a t -> Hashtbl.statistics
end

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
  val length : 'a t -> int
  val stats : 'a t -> Hashtbl.statistics
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
  val clean : 'a t -> unit
  val stats_alive : 'a t -> Hashtbl.statistics
end

module Seeded_table (H : Hashtbl.SeededHashedType) = struct
  include Hashtbl.MakeSeeded (H)

  let clean _ = ()
  let stats_alive = stats
end

module Table (H : Hashtbl.HashedType) = struct
  include Hashtbl.Make (H)

  let clean _ = ()
  let stats_alive = stats
end

(* A key of any arity is an array of parts, compared physically. *)
module Kn = struct
  type ('k, 'd) t = 'k array * 'd

  let same a b = Array.length a = Array.length b && Array.for_all2 ( == ) a b
  let make key data = (Array.copy key, data)
  let query (key, data) wanted = if same key wanted then Some data else None
  let equal_parts equal a b = Array.length a = Array.length b && Array.for_all2 equal a b
  let hash_parts hash key = Array.fold_left (fun sum part -> (hash part * 65599) + sum) 0 key

  module Make (H : Hashtbl.HashedType) = Table (struct
    type t = H.t array

    let equal = equal_parts H.equal
    let hash = hash_parts H.hash
  end)

  module MakeSeeded (H : Hashtbl.SeededHashedType) = Seeded_table (struct
    type t = H.t array

    let equal = equal_parts H.equal
    let seeded_hash seed = hash_parts (H.seeded_hash seed)
  end)

  module Bucket = struct
    type nonrec ('k, 'd) t = ('k, 'd) t list ref

    let add bucket key data = bucket := make key data :: !bucket
    let make () = ref []
    let find bucket key = List.find_map (fun entry -> query entry key) !bucket
    let length bucket = List.length !bucket
    let clear bucket = bucket := []

    let remove bucket key =
      let rec without = function
        | [] -> []
        | entry :: rest -> if same (fst entry) key then rest else entry :: without rest
      in
      bucket := without !bucket
  end
end

module K1 = struct
  type ('k, 'd) t = (Obj.t, 'd) Kn.t

  let parts key = [| Obj.repr (); Obj.repr key |]
  let make key data = Kn.make (parts key) data
  let query entry key = Kn.query entry (parts key)

  module Make (H : Hashtbl.HashedType) = Table (H)
  module MakeSeeded (H : Hashtbl.SeededHashedType) = Seeded_table (H)

  module Bucket = struct
    type ('k, 'd) t = (Obj.t, 'd) Kn.Bucket.t

    let make = Kn.Bucket.make
    let add bucket key data = Kn.Bucket.add bucket (parts key) data
    let remove bucket key = Kn.Bucket.remove bucket (parts key)
    let find bucket key = Kn.Bucket.find bucket (parts key)
    let length = Kn.Bucket.length
    let clear = Kn.Bucket.clear
  end
end

module K2 = struct
  type ('k1, 'k2, 'd) t = (Obj.t, 'd) Kn.t

  let parts a b = [| Obj.repr (); Obj.repr a; Obj.repr b |]
  let make a b data = Kn.make (parts a b) data
  let query entry a b = Kn.query entry (parts a b)

  module Make (H1 : Hashtbl.HashedType) (H2 : Hashtbl.HashedType) = Table (struct
    type t = H1.t * H2.t

    let equal (a, b) (c, d) = H1.equal a c && H2.equal b d
    let hash (a, b) = H1.hash a + (65599 * H2.hash b)
  end)

  module MakeSeeded (H1 : Hashtbl.SeededHashedType) (H2 : Hashtbl.SeededHashedType) = Seeded_table (struct
    type t = H1.t * H2.t

    let equal (a, b) (c, d) = H1.equal a c && H2.equal b d
    let seeded_hash seed (a, b) = H1.seeded_hash seed a + (65599 * H2.seeded_hash seed b)
  end)

  module Bucket = struct
    type ('k1, 'k2, 'd) t = (Obj.t, 'd) Kn.Bucket.t

    let make = Kn.Bucket.make
    let add bucket a b data = Kn.Bucket.add bucket (parts a b) data
    let remove bucket a b = Kn.Bucket.remove bucket (parts a b)
    let find bucket a b = Kn.Bucket.find bucket (parts a b)
    let length = Kn.Bucket.length
    let clear = Kn.Bucket.clear
  end
end
