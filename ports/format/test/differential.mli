(** What the generated tests call: edge values, and comparisons of a staged function with the standard one. *)

(** {1 Arguments} *)

(** A width or a precision, negative ones too. *)
val amount : Seeded.t -> int

val int : Seeded.t -> int
val int32 : Seeded.t -> int32
val int64 : Seeded.t -> int64
val nativeint : Seeded.t -> nativeint
val float : Seeded.t -> float
val string : Seeded.t -> string
val char : Seeded.t -> char
val bool : Seeded.t -> bool
val shout : unit -> string -> string
val boxed : Format.formatter -> string -> unit

(** {1 Printing} *)

(** Takes the format, and what draws arguments and gives the staged call and the standard one. *)
type ('out, 'result) comparison = string -> (Seeded.t -> ('out -> 'result) * ('out -> 'result)) -> unit

val to_string : (unit, string) comparison
val to_buffer : (Buffer.t, unit) comparison
val to_channel : (out_channel, unit) comparison
val to_formatter : (Format.formatter, unit) comparison

(** {1 Scanning} *)

type sample = Integer | Float | Word | Field | Quoted | Character | Boolean | Blanks | Nothing | Exactly of string

(** Inputs are made of the samples, and some are then damaged. The staged scanner comes first. *)
val scans : string -> sample list -> (string -> string) -> (string -> string) -> unit
