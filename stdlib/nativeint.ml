type t = nativeint

external neg : nativeint -> nativeint = "%nativeint_neg"
external add : nativeint -> nativeint -> nativeint = "%nativeint_add"
external sub : nativeint -> nativeint -> nativeint = "%nativeint_sub"
external mul : nativeint -> nativeint -> nativeint = "%nativeint_mul"
external div : nativeint -> nativeint -> nativeint = "%nativeint_div"
external rem : nativeint -> nativeint -> nativeint = "%nativeint_mod"
external logand : nativeint -> nativeint -> nativeint = "%nativeint_and"
external logor : nativeint -> nativeint -> nativeint = "%nativeint_or"
external logxor : nativeint -> nativeint -> nativeint = "%nativeint_xor"
external shift_left : nativeint -> int -> nativeint = "%nativeint_lsl"
external shift_right : nativeint -> int -> nativeint = "%nativeint_asr"
external shift_right_logical : nativeint -> int -> nativeint = "%nativeint_lsr"
external of_int : int -> nativeint = "%nativeint_of_int"
external to_int : nativeint -> int = "%nativeint_to_int"
external of_float : float -> nativeint = "caml_nativeint_of_float"
  "caml_nativeint_of_float_unboxed" [@@unboxed] [@@noalloc]
external to_float : nativeint -> float = "caml_nativeint_to_float"
  "caml_nativeint_to_float_unboxed" [@@unboxed] [@@noalloc]
external of_int32 : int32 -> nativeint = "%nativeint_of_int32"
external to_int32 : nativeint -> int32 = "%nativeint_to_int32"
external of_string : string -> nativeint = "caml_nativeint_of_string"
external format : string -> nativeint -> string = "caml_nativeint_format"
external hash_with : int -> int -> int -> nativeint -> int = "caml_hash"

let zero = 0n
let one = 1n
let minus_one = -1n
let size = 64
let succ n = add n 1n
let pred n = sub n 1n
let abs n = if n < 0n then neg n else n
let min_int = shift_left 1n 63
let max_int = pred min_int
let lognot n = logxor n (-1n)
let unsigned_to_int n = if 0n <= n && n <= of_int Stdlib.max_int then Some (to_int n) else None
let of_string_opt s = try Some (of_string s) with Failure _ -> None
let to_string n = format "%d" n
let compare (a : t) b = compare a b
let equal (a : t) b = a = b
let min (a : t) b = if a <= b then a else b
let max (a : t) b = if a >= b then a else b
let unsigned_compare a b = compare (logxor a min_int) (logxor b min_int)

(* Halving makes the dividend fit a signed division, whose result is then short by one at most. *)
let unsigned_div n d =
  let estimate = if d < 0n then 0n else shift_left (div (shift_right_logical n 1) d) 1 in
  if unsigned_compare (sub n (mul estimate d)) d >= 0 then succ estimate else estimate

let unsigned_rem n d = sub n (mul (unsigned_div n d) d)
let seeded_hash seed n = hash_with 10 100 seed n
let hash n = seeded_hash 0 n
