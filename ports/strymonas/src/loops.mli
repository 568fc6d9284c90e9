(** The normal form of a pipeline, and its translation into loops. An element here is any compile-time
    value, so that the pairs of a zip never reach the generated code. *)

(** Code that hands an element to a consumer, or does not. It uses the consumer's code once. *)
type 'a emit = ('a -> unit expr) -> unit expr

(** A [let], as a function: this is how a variable gets a telling name. *)
type 'v binder = 'v expr -> ('v expr -> unit expr) -> unit expr

(** What makes a loop go round, and what it tells the body. *)
type _ driver =
  | Below : int expr -> int expr driver  (** From 0, up to a length. The index may not be a variable. *)
  | Between : int expr * int expr -> int expr driver
  | While : bool expr list -> unit driver  (** Tests without effects, which stay false once they are. *)

type 'a loop =
  | Loop : {
      driver : 'i driver;
      body : 'i -> 'a emit;
      skips : bool;  (** A round may give no element although the loop goes on. *)
    } -> 'a loop

type 'a t =
  | Constant : 'v binder * 'v expr * ('v expr -> 'a t) -> 'a t
  | Variable : 'v ref binder * 'v expr * ('v ref expr -> 'a t) -> 'a t
  | Placeholder : (int64 expr -> 'a t) -> 'a t  (** Asks for what a variable holds before its first value. *)
  | Flat : 'a loop -> 'a t
  | Nested : 'v expr loop * ('v expr -> 'a t) -> 'a t

(** Puts code between a stream and its consumer. [skips] says that it may drop an element and go on. *)
macro transform : skips:bool -> ('a -> 'b emit) -> 'a t -> 'b t

(** Stops every loop of a stream once the test fails. [left] is the number of elements after which it will, if that is
    known: a loop that counts is then shortened instead. *)
macro only_while : ?left:int expr -> bool expr -> 'a t -> 'a t

macro nest : ('v expr -> 'a t) -> 'v expr t -> 'a t
macro zip : 'a t -> 'b t -> ('a * 'b) t
macro run : 'a t -> 'a emit
