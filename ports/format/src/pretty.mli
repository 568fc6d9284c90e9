(** Formats with boxes, breaks and tags, as calls of Format's [pp_] functions. *)

(** The continuation gets the code that prints to a formatter, which must be a variable. *)
macro to_formatter :
  ('a, Format.formatter, unit, 'r) format4 -> ((Format.formatter expr -> unit expr) -> 'r expr) -> 'a expr

(** The same, for the formats whose [%a] and [%t] give strings. *)
macro with_string_printers :
  ('a, unit, string, 'r) format4 -> ((Format.formatter expr -> unit expr) -> 'r expr) -> 'a expr

macro to_string : (Format.formatter expr -> unit expr) -> string expr
