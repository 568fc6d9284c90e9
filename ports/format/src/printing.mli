(** What generated code calls to print anything but an integer. *)

(** [gap width length] is how much padding a field needs. *)
val gap : int -> int -> int

(** A sum of lengths, which stays at [max_int] where it would overflow. *)
val add : int -> int -> int

val fill : bytes -> int -> int -> char -> unit

(** Puts zeros after any sign or [0x]. *)
val pad_with_zeros : int -> string -> string

(** [c_float "%.3f" x] *)
external c_float : string -> float -> string = "caml_format_float"

(** [hexadecimal_float x precision sign]. A negative precision asks for as many digits as it takes. *)
external hexadecimal_float : float -> int -> char -> string = "caml_hexstring_of_float"

(** [c_format "%+." 3 "f"] is ["%+.3f"]. *)
val c_format : string -> int -> string -> string

(** Makes a finite float's text into an OCaml literal, and names the other floats as OCaml does. *)
val ocaml_float : float -> string -> string

(** What a printer writes to a fresh formatter. *)
val formatted : (Format.formatter -> unit) -> string

(** Drops the [<] and [>] around the description of a box or a tag. *)
val unbracket : string -> string

(** Opens the box that a description such as ["hov 2"] stands for. *)
val open_box : Format.formatter -> string -> unit

(** [delay output format next] takes the arguments of a format that is only known at run time, and gives
    [next] the function that prints them. *)
val delay :
  ('b -> ('b, 'c) CamlinternalFormat.acc -> 'c) -> ('a, 'b, 'c, 'r) format4 -> (('b -> 'c) -> 'r) -> 'a

val output_to_string : unit -> (unit, string) CamlinternalFormat.acc -> string
