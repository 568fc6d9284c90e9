(** The syntax of regular expressions. *)

type t =
  | One_of of (char -> bool)
  | Start  (** Of the string. *)
  | End
  | Sequence of t list
  | Choice of t list
  | Repeat of t * int * int option  (** At least, and at most. *)

(** [offset] counts the bytes of the pattern before the fault. *)
type error = { offset : int; problem : string }

val parse : string -> (t, error) result

(** Matches any string. *)
val anything : t

(** Matches the same strings, read backwards. *)
val reverse : t -> t
