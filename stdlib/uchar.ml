type t = int

(* From the top: a bit for validity, three for the length in bytes, and 24 for the character. *)
type utf_decode = int

external format_int : string -> int -> string = "caml_format_int"

let min = 0
let max = 0x10FFFF
let bom = 0xFEFF
let rep = 0xFFFD

let succ u =
  if u = max then invalid_arg "U+10FFFF has no successor" else if u = 0xD7FF then 0xE000 else u + 1

let pred u =
  if u = min then invalid_arg "U+0000 has no predecessor" else if u = 0xE000 then 0xD7FF else u - 1

let is_valid n = (0 <= n && n < 0xD800) || (0xE000 <= n && n <= max)

let of_int n =
  if is_valid n then n else invalid_arg (format_int "%X" n ^ " is not a Unicode scalar value")

let unsafe_of_int (n : int) = n
let to_int (u : t) = u
let is_char u = u < 256
let of_char c = int_of_char c
let unsafe_to_char u = Char.unsafe_chr u

let to_char u =
  if is_char u then unsafe_to_char u
  else invalid_arg ("U+" ^ format_int "%04X" u ^ " is not a latin1 character")

let equal (a : t) b = a == b
let compare (a : t) b = compare a b
let seeded_hash seed u = Int.seeded_hash seed u
let hash u = Int.hash u
let utf_decode_is_valid step = step lsr 27 = 1
let utf_decode_length step = (step lsr 24) land 7
let utf_decode_uchar step = step land 0xFFFFFF
let utf_decode size u = (1 lsl 27) lor (size lsl 24) lor u
let utf_decode_invalid size = (size lsl 24) lor rep
let utf_8_byte_length u = if u < 0x80 then 1 else if u < 0x800 then 2 else if u < 0x10000 then 3 else 4
let utf_16_byte_length u = if u < 0x10000 then 2 else 4
