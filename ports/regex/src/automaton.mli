(** Minimal deterministic automata. States are indexes. *)

type state = {
  accepts : bool;  (** Where more input follows. *)
  accepts_at_end : bool;
  moves : (char list * int) list;  (** Every byte is in one of them. The largest comes first. *)
}

type t = {
  states : state array;
  from_start : int;  (** The initial state, at the start of the string. *)
  from_inside : int;  (** The initial state anywhere else. *)
}

(** [None] if it would be too large. With [until_match], whatever follows a match is accepted too. *)
val build : until_match:bool -> Pattern.t -> t option

(** [Some answer] for a state that gives that answer whatever follows. *)
val verdict : t -> int -> bool option
