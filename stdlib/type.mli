(** Witnesses of type equality. *)

type (_, _) eq = Equal : ('a, 'a) eq

module Id : sig
  type !'a t

  val make : unit -> 'a t [@@since "5.1"]
  val uid : 'a t -> int [@@since "5.1"]
  val provably_equal : 'a t -> 'b t -> ('a, 'b) eq option [@@since "5.1"]
end
