(** Random patterns over a small alphabet, always the same ones. *)
val patterns : unit -> string list
