(** Turns a format into calls of {!Scanning}. *)

macro sscanf : string expr -> ('a, Scanf.Scanning.in_channel, 'b, 'c, 'a -> 'r, 'r) format6 -> 'c expr
