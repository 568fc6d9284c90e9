(** Random choices that are the same on every version of OCaml, and at compile time. *)

type t

val make : int -> t

(** From 0 up to, and not including, a bound of at most 2{^ 20}. *)
val below : t -> int -> int

val between : t -> int -> int -> int
val one_in : t -> int -> bool
val pick : t -> 'a list -> 'a

(** [list n make] calls [make] [n] times, in order. *)
val list : int -> (unit -> 'a) -> 'a list

(** Up to that many characters of the alphabet. *)
val text : t -> alphabet:string -> int -> string
