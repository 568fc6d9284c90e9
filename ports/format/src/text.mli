(** Text whose length is computed first, so that it can be written into one buffer. *)

type segment =
  | Literal of string
  | Byte of char expr
  | Copy of string expr
  | Written of { length : int expr; write : bytes expr -> int expr -> unit expr }
  | Unbounded  (** No text. It says that the lengths may be large enough for their sum to overflow. *)

(** The segments are handed to a continuation, under the [let]s that they need. Their code is variables. *)
type t = { segments : 'r. (segment list -> 'r expr) -> 'r expr }

(** A width or a precision. *)
type amount = Known of int | Given of int expr

type padding = (CamlinternalFormatBasics.padty * amount) option

macro literal : string -> t
macro of_segments : segment list -> t

(** The code is evaluated once. *)
macro of_string : string expr -> t

macro concat : t list -> t
macro code_of_amount : amount -> int expr

(** [Unbounded], if the amount may be huge. *)
macro risk_of : amount -> segment list

(** As in Printf, a negative width pads on the right, with spaces. *)
macro pad : padding -> t -> t

(** The same, but leaves any zeros to the caller. *)
macro pad_with_spaces : padding -> t -> t

macro to_string : t -> string expr

(** Hands the text to a function for strings, or to one for characters if it is sure to be one. *)
macro output : string:(string expr -> unit expr) -> char:(char expr -> unit expr) -> t -> unit expr

(** Arithmetic that is done at once on literals. *)
macro plus : int expr -> int expr -> int expr

macro sequence : unit expr list -> unit expr
