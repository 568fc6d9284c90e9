(* The encoding itself belongs to OCaml's C runtime, and is refused at compile time. *)

type extern_flags = No_sharing | Closures | Compat_32

external to_bytes : 'a -> extern_flags list -> bytes = "caml_output_value_to_bytes"
external to_string : 'a -> extern_flags list -> string = "caml_output_value_to_string"
external to_channel : out_channel -> 'a -> extern_flags list -> unit = "caml_output_value"
external decode : bytes -> int -> 'a = "caml_input_value_from_bytes"
external measure : bytes -> int -> int = "caml_marshal_data_size"

let to_buffer target start room value flags =
  if start < 0 || room < 0 || start > Bytes.length target - room then
    invalid_arg "Marshal.to_buffer: substring out of bounds";
  let text = to_string value flags in
  if String.length text > room then failwith "Marshal.to_buffer: buffer overflow";
  Bytes.blit_string text 0 target start (String.length text);
  String.length text

let header_size = 16
let holds b start count = 0 <= start && start <= Bytes.length b - count
let data_size b start = if holds b start header_size then measure b start else invalid_arg "Marshal.data_size"
let total_size b start = header_size + data_size b start

let from_bytes b start =
  if holds b start header_size && holds b start (total_size b start) then decode b start
  else invalid_arg "Marshal.from_bytes"

let from_string text start = from_bytes (Bytes.unsafe_of_string text) start
let from_channel = input_value
