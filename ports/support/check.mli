(** Assertions that report every failure, and make the program fail when it ends. *)

val equal : show:('a -> string) -> string -> expected:'a -> 'a -> unit
val that : string -> bool -> unit
