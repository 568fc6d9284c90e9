(** The line breaker behind [Format], after Oppen's "Prettyprinting" (1980). *)

type tag = Tag of (unit -> string)  (** Gives the marker to write, when its turn comes. *)

type token =
  | Text of string
  | Break of { fits : string * int * string; breaks : string * int * string }
  | Open_box of int * CamlinternalFormatBasics.block_type
  | Close_box
  | Open_table
  | Close_table
  | Set_tab
  | Tab_break of int * int
  | Newline
  | If_newline
  | Marker of tag

type device = {
  mutable write : string -> int -> int -> unit;
  mutable flush : unit -> unit;
  mutable newline : unit -> unit;
  mutable spaces : int -> unit;
  mutable indent : int -> unit;
  mutable margin : int;
  mutable max_indent : int;
}

type t

val infinity : int
val create : device -> t

val add : t -> token -> int -> unit
(** Adds a token of the given width. Output is written as soon as its layout is certain. *)

val finish : t -> unit
(** Writes all that is pending. *)

val restart : t -> unit
(** Forgets all that is pending, and starts a line with no box open. *)
