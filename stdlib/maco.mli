(** Building, inspecting and running code. *)

(** Code that may name the variables around its splice. It is in scope as [Expr] too. *)
module Expr : sig
  type 'a t = 'a expr

  (** {1 From values to code} *)

  val of_unit : unit -> unit expr
  val of_bool : bool -> bool expr
  val of_char : char -> char expr
  val of_int : int -> int expr
  val of_int32 : int32 -> int32 expr
  val of_int64 : int64 -> int64 expr
  val of_nativeint : nativeint -> nativeint expr
  val of_float : float -> float expr
  val of_string : string -> string expr

  (** The code makes a new copy each time it runs. *)
  val of_bytes : bytes -> bytes expr

  val of_option : ('a -> 'b expr) -> 'a option -> 'b option expr
  val of_list : ('a -> 'b expr) -> 'a list -> 'b list expr
  val of_array : ('a -> 'b expr) -> 'a array -> 'b array expr
  val of_pair : ('a -> 'c expr) -> ('b -> 'd expr) -> 'a * 'b -> ('c * 'd) expr

  (** {1 Looking at code} *)

  (** The value of a literal; [None] for any other code. *)
  val to_int : int expr -> int option

  val to_bool : bool expr -> bool option
  val to_char : char expr -> char option
  val to_float : float expr -> float option
  val to_literal : string expr -> string option

  (** One line of source. *)
  val print : 'a expr -> string

  (** The same code, up to the names of binders. *)
  val equal : 'a expr -> 'a expr -> bool

  (** {1 Forms that a quote cannot write} *)

  (** [genlet e] binds [e] as far out in the top-level splice as its variables allow, and gives the variable. *)
  val genlet : 'a expr -> 'a expr

  (** [letrec define body] makes one mutually recursive function for each distinct key that is asked for.
      [define get key] is the function for [key]; [get] gives the name of any of them. Keys are compared with
      [compare]. *)
  val letrec :
    (('k -> ('a -> 'b) expr) -> 'k -> ('a -> 'b) expr) -> (('k -> ('a -> 'b) expr) -> 'c expr) -> 'c expr

  (** [switch subject arms default] makes one [match]. The first arm that lists a value has it. *)
  val switch : int expr -> (int list * 'a expr) list -> 'a expr -> 'a expr

  val switch_char : char expr -> (char list * 'a expr) list -> 'a expr -> 'a expr
  val switch_string : string expr -> (string list * 'a expr) list -> 'a expr -> 'a expr

  (** {1 The file being expanded} *)

  (** Where the top-level splice starts. *)
  val here : unit -> Lexing.position

  (** Stops with an error where [at] was written, or at the top-level splice. It cannot be caught. *)
  val error : ?at:'b expr -> string -> 'a

  val warning : ?at:'b expr -> string -> unit

  (** The path is relative to the file being expanded. Raises [Sys_error]. *)
  val read_file : string -> string
end

(** Closed code, written [[%box e]]. It can be run. *)
module Box : sig
  type 'a t = 'a box

  val run : 'a t -> 'a
  val to_expr : 'a t -> 'a expr

  (** Keeps a box for the stage after the next: [$($(of_box b))] splices [b] into a box within a box. *)
  val of_box : 'a t -> 'a t t

  val of_unit : unit -> unit t
  val of_bool : bool -> bool t
  val of_char : char -> char t
  val of_int : int -> int t
  val of_int32 : int32 -> int32 t
  val of_int64 : int64 -> int64 t
  val of_nativeint : nativeint -> nativeint t
  val of_float : float -> float t
  val of_string : string -> string t
  val of_bytes : bytes -> bytes t
  val of_option : ('a -> 'b t) -> 'a option -> 'b option t
  val of_list : ('a -> 'b t) -> 'a list -> 'b list t
  val of_array : ('a -> 'b t) -> 'a array -> 'b array t
  val of_pair : ('a -> 'c t) -> ('b -> 'd t) -> 'a * 'b -> ('c * 'd) t
end
