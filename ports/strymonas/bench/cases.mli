(** The benchmarks of "Stream Fusion, to Completeness", each written three ways. *)

type t = { name : string; fused : unit -> int; by_hand : unit -> int; with_seq : unit -> int }

val all : t list
