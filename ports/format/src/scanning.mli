(** What generated code calls to scan a string. A reader of a token takes the greatest width, or [max_int]. *)

type t

val start : string -> t

(** {1 Literal text} *)

val expect : t -> char -> unit
val skip_blanks : t -> unit
val expect_newline : t -> unit
val expect_end : t -> unit

(** {1 Tokens} *)

val peek : t -> char
val char : t -> char
val ocaml_char : t -> char
val ocaml_string : t -> int -> string
val bool : t -> bool

(** Up to a blank. *)
val word : t -> int -> string

(** Up to a character, which is skipped. *)
val until : t -> int -> char -> string

(** The characters of a set, given as a bit map. *)
val span : t -> int -> string -> string

(** Expects the character, unless the input has ended. *)
val expect_stopper : t -> char -> unit

(** The character is that of the conversion: [d], [i], [u], [o], [x] or [X]. *)
val int : t -> int -> char -> int

val integer : (string -> 'n option) -> t -> int -> char -> 'n

(** These take the precision after the width. *)

val decimal_float : t -> int -> int -> float
val hexadecimal_float : t -> int -> int -> float
val ocaml_float : t -> int -> int -> float

val format : t -> int -> ('a, 'b, 'c, 'd, 'e, 'f) CamlinternalFormatBasics.fmtty -> ('a, 'b, 'c, 'd, 'e, 'f) format6
val with_reader : t -> (Scanf.Scanning.in_channel -> 'a) -> 'a

(** {1 Counters} *)

val chars : t -> int
val lines : t -> int
val tokens : t -> int
