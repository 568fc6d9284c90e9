(** Formats as data: their types, and their text. *)

open CamlinternalFormatBasics

val type_of : ('a, 'b, 'c, 'd, 'e, 'f) fmt -> ('a, 'b, 'c, 'd, 'e, 'f) fmtty

val has_type : (_, _, _, _, _, _) fmt -> (_, _, _, _, _, _) fmtty -> bool

val arity : (_, _, _, _, _, _) fmtty -> int
(** How many arguments printing takes. *)

val readers : (_, _, _, _, _, _) fmtty -> int
(** How many readers scanning takes. *)

val reveal : (_, _, _, _, _, _) ignored -> (_, _, _, _, _, _) fmt -> (_, _, _, _, _, _) fmt
(** The conversion without its [_] flag, before the given format. The types are not checked. *)

val string_of_type : (_, _, _, _, _, _) fmtty -> string
val to_string : (_, _, _, _, _, _) fmt -> string
val string_of_hint : formatting_lit -> string
val in_set : char_set -> char -> bool
