(** Values named for C code to find. *)

val register : string -> 'a -> unit
val register_exception : string -> exn -> unit
