type t = string

external length : string -> int = "%string_length"
external get : string -> int -> char = "%string_safe_get"
external unsafe_get : string -> int -> char = "%string_unsafe_get"
external unsafe_blit : string -> int -> bytes -> int -> int -> unit = "caml_blit_string"
  [@@noalloc]
external create : int -> bytes = "caml_create_bytes"
external store : bytes -> int -> char -> unit = "%bytes_unsafe_set"
external fill : bytes -> int -> int -> char -> unit = "caml_fill_bytes"
external freeze : bytes -> string = "%bytes_to_string"
external thaw : string -> bytes = "%bytes_of_string"
external hash_with : int -> int -> int -> string -> int = "caml_hash"

let empty = ""

let make n c =
  let made = create n in
  fill made 0 n c;
  freeze made

let init n f =
  let made = create n in
  for i = 0 to n - 1 do store made i (f i) done;
  freeze made

let outside s start count = start < 0 || count < 0 || start > length s - count

let sub s start count =
  if outside s start count then invalid_arg "String.sub / Bytes.sub";
  let made = create count in
  unsafe_blit s start made 0 count;
  freeze made

let of_bytes b = sub (freeze b) 0 (length (freeze b))
let to_bytes s = thaw (sub s 0 (length s))

let blit source from target start count =
  if outside source from count || outside (freeze target) start count then
    invalid_arg "String.blit / Bytes.blit_string"
  else unsafe_blit source from target start count

let concat separator = function
  | [] -> ""
  | first :: others ->
      let gap = length separator in
      let rec measure n = function [] -> n | s :: rest -> measure (n + gap + length s) rest in
      let made = create (measure (length first) others) in
      let rec write at = function
        | [] -> freeze made
        | s :: rest ->
            unsafe_blit separator 0 made at gap;
            unsafe_blit s 0 made (at + gap) (length s);
            write (at + gap + length s) rest
      in
      unsafe_blit first 0 made 0 (length first);
      write (length first) others

let cat front back = front ^ back

let occurs_at s start part =
  let rec from i = i = length part || (unsafe_get s (start + i) = unsafe_get part i && from (i + 1)) in
  length part <= length s && from 0

let starts_with ~prefix s = occurs_at s 0 prefix
let ends_with ~suffix s = occurs_at s (length s - length suffix) suffix

(* Searches give -1 for a character that is absent. *)

let rec forward s i c = if i >= length s then -1 else if unsafe_get s i = c then i else forward s (i + 1) c
let rec backward s i c = if i < 0 || unsafe_get s i = c then i else backward s (i - 1) c

let checked name valid =
  if not valid then invalid_arg ("String." ^ name ^ " / Bytes." ^ name)

let required i = if i < 0 then raise Not_found else i
let optional i = if i < 0 then None else Some i
let index s c = required (forward s 0 c)
let index_opt s c = optional (forward s 0 c)
let rindex s c = required (backward s (length s - 1) c)
let rindex_opt s c = optional (backward s (length s - 1) c)
let contains s c = forward s 0 c >= 0

let index_from s i c =
  checked "index_from" (0 <= i && i <= length s);
  required (forward s i c)

let index_from_opt s i c =
  checked "index_from_opt" (0 <= i && i <= length s);
  optional (forward s i c)

let rindex_from s i c =
  checked "rindex_from" (-1 <= i && i < length s);
  required (backward s i c)

let rindex_from_opt s i c =
  checked "rindex_from_opt" (-1 <= i && i < length s);
  optional (backward s i c)

let contains_from s i c =
  checked "contains_from" (0 <= i && i <= length s);
  forward s i c >= 0

let rcontains_from s i c =
  checked "rcontains_from" (0 <= i && i < length s);
  backward s i c >= 0

let split_on_char separator s =
  let rec before stop parts =
    let i = backward s (stop - 1) separator in
    let parts = sub s (i + 1) (stop - i - 1) :: parts in
    if i < 0 then parts else before i parts
  in
  before (length s) []

let iter f s = for i = 0 to length s - 1 do f (unsafe_get s i) done
let iteri f s = for i = 0 to length s - 1 do f i (unsafe_get s i) done
let map f s = init (length s) (fun i -> f (unsafe_get s i))
let mapi f s = init (length s) (fun i -> f i (unsafe_get s i))

let fold_left f acc s =
  let acc = ref acc in
  for i = 0 to length s - 1 do acc := f !acc (unsafe_get s i) done;
  !acc

let fold_right f s acc =
  let acc = ref acc in
  for i = length s - 1 downto 0 do acc := f (unsafe_get s i) !acc done;
  !acc

let exists p s =
  let rec from i = i < length s && (p (unsafe_get s i) || from (i + 1)) in
  from 0

let for_all p s =
  let rec from i = i = length s || (p (unsafe_get s i) && from (i + 1)) in
  from 0

let trim s =
  let blank i = match unsafe_get s i with ' ' | '\t' | '\n' | '\012' | '\r' -> true | _ -> false in
  let start = ref 0 and stop = ref (length s) in
  while !start < !stop && blank !start do incr start done;
  while !start < !stop && blank (!stop - 1) do decr stop done;
  if !stop - !start = length s then s else sub s !start (!stop - !start)

let escaped s =
  let plain c = ' ' <= c && c <= '~' && c <> '"' && c <> '\\' in
  let escape = function '"' -> "\\\"" | '\'' -> "'" | c -> Char.escaped c in
  if for_all plain s then s else concat "" (fold_right (fun c rest -> escape c :: rest) s [])

let uppercase_ascii s = map Char.uppercase_ascii s
let lowercase_ascii s = map Char.lowercase_ascii s
let map_first f s = mapi (fun i c -> if i = 0 then f c else c) s
let capitalize_ascii s = map_first Char.uppercase_ascii s
let uncapitalize_ascii s = map_first Char.lowercase_ascii s
let to_seq s = Seq.init (length s) (fun i -> unsafe_get s i)
let to_seqi s = Seq.init (length s) (fun i -> (i, unsafe_get s i))

let of_seq seq =
  let chars = List.of_seq seq in
  let made = create (List.length chars) in
  List.iteri (fun i c -> store made i c) chars;
  freeze made

(* Binary integers. The native byte order is little-endian. *)

let get_uint8 s i = int_of_char (get s i)
let get_uint16_le s i = get_uint8 s i lor (get_uint8 s (i + 1) lsl 8)
let get_uint16_be s i = (get_uint8 s i lsl 8) lor get_uint8 s (i + 1)
let get_uint16_ne = get_uint16_le
let signed bits n = (n lsl (63 - bits)) asr (63 - bits)
let get_int8 s i = signed 8 (get_uint8 s i)
let get_int16_le s i = signed 16 (get_uint16_le s i)
let get_int16_be s i = signed 16 (get_uint16_be s i)
let get_int16_ne = get_int16_le
let get_uint32_le s i = get_uint16_le s i lor (get_uint16_le s (i + 2) lsl 16)
let get_uint32_be s i = (get_uint16_be s i lsl 16) lor get_uint16_be s (i + 2)
let get_int32_le s i = Int32.of_int (get_uint32_le s i)
let get_int32_be s i = Int32.of_int (get_uint32_be s i)
let get_int32_ne = get_int32_le
let of_halves high low = Int64.logor (Int64.shift_left (Int64.of_int high) 32) (Int64.of_int low)
let get_int64_le s i = of_halves (get_uint32_le s (i + 4)) (get_uint32_le s i)
let get_int64_be s i = of_halves (get_uint32_be s i) (get_uint32_be s (i + 4))
let get_int64_ne = get_int64_le

(* Unicode *)

let get_utf_8_uchar s i =
  (* The range of the second byte rules out overlong forms, surrogates and values too large. *)
  let rec continue size read code low high =
    if read = size then Uchar.utf_decode size (Uchar.unsafe_of_int code)
    else
      let byte = if i + read < length s then get_uint8 s (i + read) else 0 in
      if byte < low || byte > high then Uchar.utf_decode_invalid read
      else continue size (read + 1) ((code lsl 6) lor (byte land 0x3F)) 0x80 0xBF
  in
  let lead = get_uint8 s i in
  if lead < 0x80 then Uchar.utf_decode 1 (Uchar.unsafe_of_int lead)
  else if lead < 0xC2 || lead > 0xF4 then Uchar.utf_decode_invalid 1
  else
    let size = if lead < 0xE0 then 2 else if lead < 0xF0 then 3 else 4 in
    let low = match lead with 0xE0 -> 0xA0 | 0xF0 -> 0x90 | _ -> 0x80 in
    let high = match lead with 0xED -> 0x9F | 0xF4 -> 0x8F | _ -> 0xBF in
    continue size 1 (lead land (0x7F lsr size)) low high

let get_utf_16_uchar get_unit s i =
  let left = length s - i in
  if i < 0 || left <= 0 then invalid_arg "index out of bounds"
  else if left = 1 then Uchar.utf_decode_invalid 1
  else
    let high = get_unit s i in
    if high < 0xD800 || high > 0xDFFF then Uchar.utf_decode 2 (Uchar.unsafe_of_int high)
    else if high > 0xDBFF then Uchar.utf_decode_invalid 2
    else if left < 4 then Uchar.utf_decode_invalid left
    else
      let low = get_unit s (i + 2) in
      if low < 0xDC00 || low > 0xDFFF then Uchar.utf_decode_invalid 2
      else
        let code = 0x10000 + ((high land 0x3FF) lsl 10) + (low land 0x3FF) in
        Uchar.utf_decode 4 (Uchar.unsafe_of_int code)

let get_utf_16be_uchar s i = get_utf_16_uchar get_uint16_be s i
let get_utf_16le_uchar s i = get_utf_16_uchar get_uint16_le s i

let rec decodes_from i decode s =
  i >= length s
  ||
  let step = decode s i in
  Uchar.utf_decode_is_valid step && decodes_from (i + Uchar.utf_decode_length step) decode s

let is_valid_utf_8 s = decodes_from 0 get_utf_8_uchar s
let is_valid_utf_16be s = decodes_from 0 get_utf_16be_uchar s
let is_valid_utf_16le s = decodes_from 0 get_utf_16le_uchar s
let seeded_hash seed s = hash_with 10 100 seed s
let hash s = seeded_hash 0 s
let equal (a : string) b = a = b
let compare (a : string) b = compare a b
