(** Times functions side by side. *)

type cost = { seconds : float;  (** Processor time of one call. *) words : float  (** Allocated by one call. *) }

(** The functions take turns, and each is given its best time, so that a busy machine favours none. *)
val side_by_side : (unit -> 'a) list -> cost list

(** Fails, naming the benchmark, unless all the functions give the same result. *)
val agree : string -> (unit -> 'a) list -> unit

val geometric_mean : float list -> float
