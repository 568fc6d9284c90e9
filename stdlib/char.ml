type t = char

external code : char -> int = "%identity"
external unsafe_chr : int -> char = "%identity"
external create : int -> bytes = "caml_create_bytes"
external store : bytes -> int -> char -> unit = "%bytes_unsafe_set"
external freeze : bytes -> string = "%bytes_to_string"
external format_int : string -> int -> string = "caml_format_int"
external hash_with : int -> int -> int -> char -> int = "caml_hash"

let chr n = if n < 0 || n > 255 then invalid_arg "Char.chr" else unsafe_chr n

let escaped = function
  | '\'' -> "\\'"
  | '\\' -> "\\\\"
  | '\n' -> "\\n"
  | '\t' -> "\\t"
  | '\r' -> "\\r"
  | '\b' -> "\\b"
  | ' ' .. '~' as c ->
      let alone = create 1 in
      store alone 0 c;
      freeze alone
  | c -> "\\" ^ format_int "%03d" (code c)

let lowercase_ascii = function 'A' .. 'Z' as c -> unsafe_chr (code c + 32) | c -> c
let uppercase_ascii = function 'a' .. 'z' as c -> unsafe_chr (code c - 32) | c -> c
let compare a b = code a - code b
let equal (a : char) b = a == b
let seeded_hash seed c = hash_with 10 100 seed c
let hash c = seeded_hash 0 c
