(** The conversions of numbers to text. *)

open CamlinternalFormatBasics

type _ integer =
  | Plain : int integer
  | Of_32_bits : int32 integer
  | Of_64_bits : int64 integer
  | Native : nativeint integer

(** The last but one argument is the precision. The number must be a variable. *)
macro integer : 'n integer -> int_conv -> Text.padding -> Text.amount option -> 'n expr -> Text.t

macro float : float_conv -> Text.padding -> Text.amount option -> float expr -> Text.t
