(** What recursive modules run on. Only translated code calls it. *)
