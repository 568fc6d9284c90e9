(** The benchmarks of "Stream Fusion, to Completeness", each written three ways. *)

(** The lists hold copies of one function. *)
type t = { name : string; fused : (unit -> int) list; by_hand : (unit -> int) list; with_seq : unit -> int }

val all : t list
