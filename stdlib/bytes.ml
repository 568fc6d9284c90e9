(* Whatever only reads is done by [String], on the same bytes. *)

type t = bytes

external length : bytes -> int = "%bytes_length"
external get : bytes -> int -> char = "%bytes_safe_get"
external set : bytes -> int -> char -> unit = "%bytes_safe_set"
external create : int -> bytes = "caml_create_bytes"
external unsafe_get : bytes -> int -> char = "%bytes_unsafe_get"
external unsafe_set : bytes -> int -> char -> unit = "%bytes_unsafe_set"
external unsafe_blit : bytes -> int -> bytes -> int -> int -> unit = "caml_blit_bytes" [@@noalloc]
external unsafe_blit_string : string -> int -> bytes -> int -> int -> unit = "caml_blit_string"
  [@@noalloc]
external unsafe_fill : bytes -> int -> int -> char -> unit = "caml_fill_bytes" [@@noalloc]
external unsafe_to_string : bytes -> string = "%bytes_to_string"
external unsafe_of_string : string -> bytes = "%bytes_of_string"
external view : bytes -> string = "%bytes_to_string"
external own : string -> bytes = "%bytes_of_string"

let make n c =
  let made = create n in
  unsafe_fill made 0 n c;
  made

let init n f = own (String.init n f)
let empty = create 0
let outside b start count = start < 0 || count < 0 || start > length b - count

let sub b start count =
  if outside b start count then invalid_arg "String.sub / Bytes.sub";
  let made = create count in
  unsafe_blit b start made 0 count;
  made

let copy b = sub b 0 (length b)
let of_string s = copy (own s)
let to_string b = view (copy b)
let sub_string b start count = view (sub b start count)

let extend b left right =
  let add x y =
    if x < 0 = (y < 0) && x + y < 0 <> (x < 0) then invalid_arg "Bytes.extend" else x + y
  in
  let made = create (add (add (length b) left) right) in
  let from, start = if left < 0 then (-left, 0) else (0, left) in
  let count = min (length b - from) (length made - start) in
  if count > 0 then unsafe_blit b from made start count;
  made

let fill b start count c =
  if outside b start count then invalid_arg "String.fill / Bytes.fill"
  else unsafe_fill b start count c

let blit source from target start count =
  if outside source from count || outside target start count then invalid_arg "Bytes.blit"
  else unsafe_blit source from target start count

let blit_string source from target start count = String.blit source from target start count
let concat separator parts = own (String.concat (view separator) (List.map view parts))
let cat front back = own (view front ^ view back)
let iter f b = String.iter f (view b)
let iteri f b = String.iteri f (view b)
let map f b = own (String.map f (view b))
let mapi f b = own (String.mapi f (view b))
let fold_left f acc b = String.fold_left f acc (view b)
let fold_right f b acc = String.fold_right f (view b) acc
let for_all p b = String.for_all p (view b)
let exists p b = String.exists p (view b)
let trim b = of_string (String.trim (view b))
let unsafe_escape b = own (String.escaped (view b))
let escaped b = unsafe_escape (copy b)
let index b c = String.index (view b) c
let index_opt b c = String.index_opt (view b) c
let rindex b c = String.rindex (view b) c
let rindex_opt b c = String.rindex_opt (view b) c
let index_from b i c = String.index_from (view b) i c
let index_from_opt b i c = String.index_from_opt (view b) i c
let rindex_from b i c = String.rindex_from (view b) i c
let rindex_from_opt b i c = String.rindex_from_opt (view b) i c
let contains b c = String.contains (view b) c
let contains_from b i c = String.contains_from (view b) i c
let rcontains_from b i c = String.rcontains_from (view b) i c
let uppercase_ascii b = own (String.uppercase_ascii (view b))
let lowercase_ascii b = own (String.lowercase_ascii (view b))
let capitalize_ascii b = own (String.capitalize_ascii (view b))
let uncapitalize_ascii b = own (String.uncapitalize_ascii (view b))
let starts_with ~prefix b = String.starts_with ~prefix:(view prefix) (view b)
let ends_with ~suffix b = String.ends_with ~suffix:(view suffix) (view b)
let split_on_char separator b = List.map own (String.split_on_char separator (view b))
let to_seq b = String.to_seq (view b)
let to_seqi b = String.to_seqi (view b)
let of_seq seq = own (String.of_seq seq)

(* Binary integers. The native byte order is little-endian. *)

let get_uint8 b i = String.get_uint8 (view b) i
let get_int8 b i = String.get_int8 (view b) i
let get_uint16_ne b i = String.get_uint16_ne (view b) i
let get_uint16_be b i = String.get_uint16_be (view b) i
let get_uint16_le b i = String.get_uint16_le (view b) i
let get_int16_ne b i = String.get_int16_ne (view b) i
let get_int16_be b i = String.get_int16_be (view b) i
let get_int16_le b i = String.get_int16_le (view b) i
let get_int32_ne b i = String.get_int32_ne (view b) i
let get_int32_be b i = String.get_int32_be (view b) i
let get_int32_le b i = String.get_int32_le (view b) i
let get_int64_ne b i = String.get_int64_ne (view b) i
let get_int64_be b i = String.get_int64_be (view b) i
let get_int64_le b i = String.get_int64_le (view b) i
let set_uint8 b i n = set b i (Char.unsafe_chr (n land 255))
let set_int8 = set_uint8
let check_room b i size = if outside b i size then invalid_arg "index out of bounds"

let set_le size b i n =
  check_room b i size;
  for k = 0 to size - 1 do set_uint8 b (i + k) (n asr (8 * k)) done

let set_be size b i n =
  check_room b i size;
  for k = 0 to size - 1 do set_uint8 b (i + size - 1 - k) (n asr (8 * k)) done

let set_int16_le b i n = set_le 2 b i n
let set_int16_be b i n = set_be 2 b i n
let set_int16_ne = set_int16_le
let set_uint16_le = set_int16_le
let set_uint16_be = set_int16_be
let set_uint16_ne = set_int16_le
let set_int32_le b i n = set_le 4 b i (Int32.to_int n)
let set_int32_be b i n = set_be 4 b i (Int32.to_int n)
let set_int32_ne = set_int32_le

let set_int64_le b i n =
  check_room b i 8;
  set_le 4 b i (Int64.to_int n);
  set_le 4 b (i + 4) (Int64.to_int (Int64.shift_right n 32))

let set_int64_be b i n =
  check_room b i 8;
  set_be 4 b i (Int64.to_int (Int64.shift_right n 32));
  set_be 4 b (i + 4) (Int64.to_int n)

let set_int64_ne = set_int64_le

(* Unicode *)

let get_utf_8_uchar b i = String.get_utf_8_uchar (view b) i
let get_utf_16be_uchar b i = String.get_utf_16be_uchar (view b) i
let get_utf_16le_uchar b i = String.get_utf_16le_uchar (view b) i
let is_valid_utf_8 b = String.is_valid_utf_8 (view b)
let is_valid_utf_16be b = String.is_valid_utf_16be (view b)
let is_valid_utf_16le b = String.is_valid_utf_16le (view b)

let set_utf_8_uchar b i u =
  let code = Uchar.to_int u and size = Uchar.utf_8_byte_length u in
  if size = 1 then (set_uint8 b i code; 1)
  else if i + size > length b then 0
  else begin
    set_uint8 b i ((0xFF00 lsr size) lor (code lsr (6 * (size - 1))));
    for k = 1 to size - 1 do
      set_uint8 b (i + k) (0x80 lor ((code lsr (6 * (size - 1 - k))) land 0x3F))
    done;
    size
  end

let set_utf_16_uchar set_unit b i u =
  check_room b i 1;
  let code = Uchar.to_int u and size = Uchar.utf_16_byte_length u in
  if i + size > length b then 0
  else if size = 2 then (set_unit b i code; 2)
  else begin
    set_unit b i (0xD800 lor ((code - 0x10000) lsr 10));
    set_unit b (i + 2) (0xDC00 lor (code land 0x3FF));
    4
  end

let set_utf_16be_uchar b i u = set_utf_16_uchar set_uint16_be b i u
let set_utf_16le_uchar b i u = set_utf_16_uchar set_uint16_le b i u
let equal (a : bytes) b = a = b
let compare (a : bytes) b = compare a b
