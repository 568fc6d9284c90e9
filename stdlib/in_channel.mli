(** Reading from channels. *)

type t = in_channel

type open_flag = Stdlib.open_flag =
  | Open_rdonly
  | Open_wronly
  | Open_append
  | Open_creat
  | Open_trunc
  | Open_excl
  | Open_binary
  | Open_text
  | Open_nonblock

val stdin : t [@@since "4.14"]
val open_bin : string -> t [@@since "4.14"]
val open_text : string -> t [@@since "4.14"]
val open_gen : open_flag list -> int -> string -> t [@@since "4.14"]
val with_open_bin : string -> (t -> 'a) -> 'a [@@since "4.14"]
val with_open_text : string -> (t -> 'a) -> 'a [@@since "4.14"]
val with_open_gen : open_flag list -> int -> string -> (t -> 'a) -> 'a [@@since "4.14"]
val close : t -> unit [@@since "4.14"]
val close_noerr : t -> unit [@@since "4.14"]
val input_char : t -> char option [@@since "4.14"]
val input_byte : t -> int option [@@since "4.14"]
val input_line : t -> string option [@@since "4.14"]
val really_input_string : t -> int -> string option [@@since "4.14"]
val input_all : t -> string [@@since "4.14"]
val input_lines : t -> string list [@@since "5.1"]
val input : t -> bytes -> int -> int -> int [@@since "4.14"]
val input_bigarray :
  t -> ('a, Bigarray.int8_unsigned_elt, Bigarray.c_layout) Bigarray.Array1.t -> int -> int -> int [@@since "5.2"]
val really_input : t -> bytes -> int -> int -> unit option [@@since "4.14"]
val really_input_bigarray :
  t ->
  ('a, Bigarray.int8_unsigned_elt, Bigarray.c_layout) Bigarray.Array1.t ->
  int -> int -> unit option [@@since "5.2"]
val fold_lines : ('acc -> string -> 'acc) -> 'acc -> t -> 'acc [@@since "5.1"]
val seek : t -> int64 -> unit [@@since "4.14"]
val pos : t -> int64 [@@since "4.14"]
val length : t -> int64 [@@since "4.14"]
val set_binary_mode : t -> bool -> unit [@@since "4.14"]
val is_binary_mode : t -> bool [@@since "5.2"]
val isatty : t -> bool [@@since "5.1"]
