(** What generated code calls to write integers. Each conversion has a [length], and a [write] that fills
    the bytes from [at], of at least that length, with leading zeros. Bounds are not checked. *)

module type Writers = sig
  type t

  (** The length counts the minus sign, and [write] puts it first. *)
  val decimal_length : t -> int

  val write_decimal : bytes -> int -> int -> t -> unit
  val unsigned_length : t -> int
  val write_unsigned : bytes -> int -> int -> t -> unit

  (** For octal and hexadecimal: the first argument is the number of bits in a digit. *)
  val radix_length : int -> t -> int

  (** Also takes the spelling of the digits. *)
  val write_radix : int -> string -> bytes -> int -> int -> t -> unit
end

include Writers with type t := int

(** For [int64], and for [int32] and [nativeint] once widened. *)
module Wide : Writers with type t := int64

val unsigned_int32 : int32 -> int64
val unsigned_nativeint : nativeint -> int64

(** [group out stop digits] puts underscores among the digits that end before [stop], which grow leftwards. *)
val group : bytes -> int -> int -> unit
