(** What the primitives of [Bigarray] run. Only translated code calls it. *)
