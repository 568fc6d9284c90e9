(** The text of numbers under a format's flags, width and precision. *)

open CamlinternalFormatBasics

val letter_of_int_conv : int_conv -> char
val flag_of_int_conv : int_conv -> string

val pad : padty -> int -> string -> string
(** A negative width pads on the right. Zeros go after a sign or [0x]. *)

val widen : int -> string -> string
(** Gives the text of an integer that many digits at least. *)

val int : int_conv -> int -> string
val int32 : int_conv -> int32 -> string
val int64 : int_conv -> int64 -> string
val nativeint : int_conv -> nativeint -> string
val float : float_conv -> int option -> float -> string
