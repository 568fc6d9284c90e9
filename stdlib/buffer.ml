type t = { mutable store : bytes; mutable used : int; initial : bytes }

(* Declared here so that building a string does not load [Bytes] or [String]. *)
external allocate : int -> bytes = "caml_create_bytes"
external capacity : bytes -> int = "%bytes_length"
external size : string -> int = "%string_length"
external put : bytes -> int -> char -> unit = "%bytes_unsafe_set"
external copy : string -> int -> bytes -> int -> int -> unit = "caml_blit_string"
external view : bytes -> string = "%bytes_to_string"

let create n =
  let store = allocate (if n < 1 then 1 else if n > 65536 then 65536 else n) in
  { store; used = 0; initial = store }

let length buffer = buffer.used
let outside size start count = start < 0 || count < 0 || start > size - count

let extract buffer start count =
  let made = allocate count in
  copy (view buffer.store) start made 0 count;
  made

let to_bytes buffer = extract buffer 0 buffer.used
let contents buffer = view (extract buffer 0 buffer.used)

let sub buffer start count =
  if outside buffer.used start count then invalid_arg "Buffer.sub"
  else view (extract buffer start count)

let blit buffer from target start count =
  if outside buffer.used from count || outside (capacity target) start count then
    invalid_arg "Buffer.blit"
  else copy (view buffer.store) from target start count

let nth buffer i =
  if i < 0 || i >= buffer.used then invalid_arg "Buffer.nth" else Bytes.get buffer.store i

let clear buffer = buffer.used <- 0
let reset buffer = buffer.used <- 0; buffer.store <- buffer.initial
let output_buffer channel buffer = output channel buffer.store 0 buffer.used

let truncate buffer n =
  if n < 0 || n > buffer.used then invalid_arg "Buffer.truncate" else buffer.used <- n

let grow buffer more =
  let store = allocate ((2 * buffer.used) + more) in
  copy (view buffer.store) 0 store 0 buffer.used;
  buffer.store <- store

let add_char buffer c =
  let at = buffer.used in
  if at = capacity buffer.store then grow buffer 1;
  put buffer.store at c;
  buffer.used <- at + 1

let add_part buffer s start count =
  let at = buffer.used in
  if at + count > capacity buffer.store then grow buffer count;
  copy s start buffer.store at count;
  buffer.used <- at + count

let add_string buffer s = add_part buffer s 0 (size s)
let add_bytes buffer b = add_string buffer (view b)
let add_buffer buffer other = add_part buffer (view other.store) 0 other.used

let add_substring buffer s start count =
  if outside (size s) start count then invalid_arg "Buffer.add_substring"
  else add_part buffer s start count

let add_subbytes buffer b start count =
  if outside (capacity b) start count then invalid_arg "Buffer.add_subbytes"
  else add_part buffer (view b) start count

let reserve buffer more = if buffer.used + more > capacity buffer.store then grow buffer more

let add_channel buffer channel count =
  if count < 0 || count > Sys.max_string_length then invalid_arg "Buffer.add_channel";
  let stop = buffer.used + count in
  reserve buffer count;
  while buffer.used < stop do
    match input channel buffer.store buffer.used (stop - buffer.used) with
    | 0 -> raise End_of_file
    | n -> buffer.used <- buffer.used + n
  done

let add_substitute buffer lookup s =
  let stop = size s in
  let rec name_end i =
    match if i < stop then s.[i] else ' ' with
    | 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> name_end (i + 1)
    | _ -> i
  in
  let rec closing opener closer depth i =
    if i >= stop then None
    else if s.[i] = opener then closing opener closer (depth + 1) (i + 1)
    else if s.[i] <> closer then closing opener closer depth (i + 1)
    else if depth > 0 then closing opener closer (depth - 1) (i + 1)
    else Some i
  in
  (* The name that starts at [i], and where the text goes on. *)
  let variable i =
    if i < stop && (s.[i] = '(' || s.[i] = '{') then
      closing s.[i] (if s.[i] = '(' then ')' else '}') 0 (i + 1)
      |> Option.map (fun j -> (String.sub s (i + 1) (j - i - 1), j + 1))
    else
      let j = name_end i in
      if j = i then None else Some (String.sub s i (j - i), j)
  in
  let rec from i =
    if i < stop then
      match s.[i] with
      | '\\' when i + 1 < stop && s.[i + 1] = '$' -> add_char buffer '$'; from (i + 2)
      | '$' -> (
          match variable (i + 1) with
          | Some (name, next) -> add_string buffer (lookup name); from next
          | None -> add_char buffer '$'; from (i + 1))
      | c -> add_char buffer c; from (i + 1)
  in
  from 0

let to_seqi buffer =
  let rec from i () =
    if i < buffer.used then Seq.Cons ((i, nth buffer i), from (i + 1)) else Seq.Nil
  in
  from 0

let to_seq buffer = Seq.map snd (to_seqi buffer)
let add_seq buffer seq = Seq.iter (add_char buffer) seq

let of_seq seq =
  let buffer = create 32 in
  add_seq buffer seq;
  buffer

let add_uchar encode buffer u =
  reserve buffer 4;
  buffer.used <- buffer.used + encode buffer.store buffer.used u

let add_utf_8_uchar buffer u = add_uchar Bytes.set_utf_8_uchar buffer u
let add_utf_16le_uchar buffer u = add_uchar Bytes.set_utf_16le_uchar buffer u
let add_utf_16be_uchar buffer u = add_uchar Bytes.set_utf_16be_uchar buffer u

let add_fixed width encode buffer n =
  reserve buffer width;
  encode buffer.store buffer.used n;
  buffer.used <- buffer.used + width

let add_int8 buffer n = add_fixed 1 Bytes.set_int8 buffer n
let add_int16_le buffer n = add_fixed 2 Bytes.set_int16_le buffer n
let add_int16_be buffer n = add_fixed 2 Bytes.set_int16_be buffer n
let add_int32_le buffer n = add_fixed 4 Bytes.set_int32_le buffer n
let add_int32_be buffer n = add_fixed 4 Bytes.set_int32_be buffer n
let add_int64_le buffer n = add_fixed 8 Bytes.set_int64_le buffer n
let add_int64_be buffer n = add_fixed 8 Bytes.set_int64_be buffer n
let add_int16_ne = add_int16_le
let add_int32_ne = add_int32_le
let add_int64_ne = add_int64_le
let add_uint8 = add_int8
let add_uint16_ne = add_int16_ne
let add_uint16_le = add_int16_le
let add_uint16_be = add_int16_be
