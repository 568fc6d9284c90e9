(** Takes a format apart: a [fun] for each of its arguments, around a list of things to print. *)

open CamlinternalFormatBasics

(** ['b] is the destination that [%a] and [%t] are given, and ['c] is what they return. *)
type ('b, 'c) piece =
  | Constant of string
  | Verbatim of string expr  (** A [%s] with no width. *)
  | Converted of Text.t
  | Call of ('b expr -> 'c expr)
  | Flush_output
  | Hint of formatting_lit
  | Box of ('b, 'c) piece list  (** With the pieces of its description. *)
  | Tag of ('b, 'c) piece list

(** How to take the arguments of the format given for a [%( %)], and print them later. *)
type ('b, 'c) delay = { delay : 'a 'r. ('a, 'b, 'c, 'r) format4 expr -> (('b -> 'c) -> 'r) expr -> 'a expr }

macro collect : ('b, 'c) delay -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('b, 'c) piece list -> 'f expr) -> 'a expr

(** Boxes, tags and hints as Printf sees them: as text. *)
macro without_layout : ('b, 'c) piece list -> ('b, 'c) piece list

(** [None] for a piece that does more than write text. *)
macro text_of : ('b, 'c) piece -> Text.t option
