(** Stream pipelines that expand into plain loops.

    {[
      open Strymonas
      let sum_of_squares numbers = $(of_arr <<numbers>> |> map (fun x -> << $x * $x >>) |> sum_int)
    ]}

    A stream exists only at compile time. The code given to a producer, a count and an initial state are
    each evaluated once, when the stream starts. The code that a function is handed is always a variable,
    so it may be used any number of times, and kept in a closure. *)

(** A finite or infinite sequence of values of type ['a]. *)
type 'a stream

(** {1 Producers} *)

macro of_arr : 'a array expr -> 'a stream
macro of_list : 'a list expr -> 'a stream
macro of_string : string expr -> char stream

(** [iota n] is [n], [n + 1], and so on without end. *)
macro iota : int expr -> int stream

(** [from_to first last] includes both ends, and is empty if [last < first]. *)
macro from_to : int expr -> int expr -> int stream

(** [unfold step seed] ends when [step] gives [None]. *)
macro unfold : ('z expr -> ('a * 'z) option expr) -> 'z expr -> 'a stream

(** {1 Transformers} *)

macro map : ('a expr -> 'b expr) -> 'a stream -> 'b stream
macro filter : ('a expr -> bool expr) -> 'a stream -> 'a stream
macro flat_map : ('a expr -> 'b stream) -> 'a stream -> 'b stream

(** [take n] computes nothing after the [n]th element. A negative count is as good as 0. *)
macro take : int expr -> 'a stream -> 'a stream

macro drop : int expr -> 'a stream -> 'a stream
macro take_while : ('a expr -> bool expr) -> 'a stream -> 'a stream
macro drop_while : ('a expr -> bool expr) -> 'a stream -> 'a stream

(** The state after each element. The initial state is not among them. *)
macro scan : ('z expr -> 'a expr -> 'z expr) -> 'z expr -> 'a stream -> 'z stream

(** [map] with a state: the function gives the next state and the element. A pair that it writes out, as in
    [<< $total + $x, $total >>], is never allocated. *)
macro map_accum : ('z expr -> 'a expr -> ('z * 'b) expr) -> 'z expr -> 'a stream -> 'b stream

(** Ends with the shorter stream. Which of the two advances first is unspecified, and one element more than
    is used may be asked of either. *)
macro zip_with : ('a expr -> 'b expr -> 'c expr) -> 'a stream -> 'b stream -> 'c stream

(** {1 Consumers} *)

macro fold : ('z expr -> 'a expr -> 'z expr) -> 'z expr -> 'a stream -> 'z expr

(** Two folds in one pass. *)
macro fold_tupled :
  ('y expr -> 'a expr -> 'y expr) -> 'y expr ->
  ('z expr -> 'a expr -> 'z expr) -> 'z expr ->
  'a stream -> ('y * 'z) expr

macro iter : ('a expr -> unit expr) -> 'a stream -> unit expr

(** Computes nothing after the element that it finds. *)
macro find_first : ('a expr -> bool expr) -> 'a stream -> 'a option expr

macro sum_int : int stream -> int expr
macro count : 'a stream -> int expr
macro to_list : 'a stream -> 'a list expr
