(** Associations that do not keep their keys alive. *)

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

module K1 : sig
  type ('k, 'd) t

  val make : 'k -> 'd -> ('k, 'd) t [@@since "4.14"]
  val query : ('k, 'd) t -> 'k -> 'd option [@@since "4.14"]

  module Make (H : Hashtbl.HashedType) : S with type key = H.t

  module MakeSeeded (H : Hashtbl.SeededHashedType) : SeededS with type key = H.t

  module Bucket : sig
    type ('k, 'd) t

    val make : unit -> ('k, 'd) t [@@since "4.14"]
    val add : ('k, 'd) t -> 'k -> 'd -> unit [@@since "4.14"]
    val remove : ('k, 'd) t -> 'k -> unit [@@since "4.14"]
    val find : ('k, 'd) t -> 'k -> 'd option [@@since "4.14"]
    val length : ('k, 'd) t -> int [@@since "4.14"]
    val clear : ('k, 'd) t -> unit [@@since "4.14"]
  end
end

module K2 : sig
  type ('k1, 'k2, 'd) t

  val make : 'k1 -> 'k2 -> 'd -> ('k1, 'k2, 'd) t [@@since "4.14"]
  val query : ('k1, 'k2, 'd) t -> 'k1 -> 'k2 -> 'd option [@@since "4.14"]

  module Make (H1 : Hashtbl.HashedType) (H2 : Hashtbl.HashedType) : S with type key = H1.t * H2.t

  module MakeSeeded (H1 : Hashtbl.SeededHashedType) (H2 : Hashtbl.SeededHashedType) :
    SeededS with type key = H1.t * H2.t

  module Bucket : sig
    type ('k1, 'k2, 'd) t

    val make : unit -> ('k1, 'k2, 'd) t [@@since "4.14"]
    val add : ('k1, 'k2, 'd) t -> 'k1 -> 'k2 -> 'd -> unit [@@since "4.14"]
    val remove : ('k1, 'k2, 'd) t -> 'k1 -> 'k2 -> unit [@@since "4.14"]
    val find : ('k1, 'k2, 'd) t -> 'k1 -> 'k2 -> 'd option [@@since "4.14"]
    val length : ('k1, 'k2, 'd) t -> int [@@since "4.14"]
    val clear : ('k1, 'k2, 'd) t -> unit [@@since "4.14"]
  end
end

module Kn : sig
  type ('k, 'd) t

  val make : 'k array -> 'd -> ('k, 'd) t [@@since "4.14"]
  val query : ('k, 'd) t -> 'k array -> 'd option [@@since "4.14"]

  module Make (H : Hashtbl.HashedType) : S with type key = H.t array

  module MakeSeeded (H : Hashtbl.SeededHashedType) : SeededS with type key = H.t array

  module Bucket : sig
    type ('k, 'd) t

    val make : unit -> ('k, 'd) t [@@since "4.14"]
    val add : ('k, 'd) t -> 'k array -> 'd -> unit [@@since "4.14"]
    val remove : ('k, 'd) t -> 'k array -> unit [@@since "4.14"]
    val find : ('k, 'd) t -> 'k array -> 'd option [@@since "4.14"]
    val length : ('k, 'd) t -> int [@@since "4.14"]
    val clear : ('k, 'd) t -> unit [@@since "4.14"]
  end
end
