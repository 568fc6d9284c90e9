(** Random pipelines of integers, and what they mean as lists. Every pipeline has a parameter: the element
    of the enclosing [Flat_map], or the input of the test. *)

type t =
  | Of_arr
  | Of_list
  | Of_string
  | Iota
  | From_to of int
  | Unfold
  | Map of int * t
  | Filter of int * t
  | Take of int * t
  | Drop of int * t
  | Take_while of int * t
  | Drop_while of int * t
  | Scan of t
  | Map_accum of t
  | Flat_map of t * t  (** The outer stream, then the inner one. *)
  | Zip of t * t

(** Finite pipelines, always the same ones. *)
val samples : unit -> t list

val show : t -> string
val elements : t -> int -> int list

(** The data that the producers make of a parameter. *)

val list_of : int -> int list
val string_of : int -> string
val halve : int -> (int * int) option
