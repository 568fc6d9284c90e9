type t = out_channel

type open_flag = Stdlib.open_flag =
  | Open_rdonly
  | Open_wronly
  | Open_append
  | Open_creat
  | Open_trunc
  | Open_excl
  | Open_binary
  | Open_text
  | Open_nonblock

let stdout = stdout
let stderr = stderr
let open_bin = open_out_bin
let open_text = open_out
let open_gen = open_out_gen
let close = close_out
let close_noerr = close_out_noerr
let using channel work = Fun.protect ~finally:(fun () -> close_noerr channel) (fun () -> work channel)
let with_open_bin path work = using (open_bin path) work
let with_open_text path work = using (open_text path) work
let with_open_gen flags mode path work = using (open_gen flags mode path) work
let output_char = output_char
let output_byte = output_byte
let output_string = output_string
let output_bytes = output_bytes
let output = output
let output_substring = output_substring

let output_bigarray channel a start count =
  if start < 0 || count < 0 || start > Bigarray.Array1.dim a - count then invalid_arg "output_bigarray"
  else output_string channel (String.init count (fun index -> Obj.magic a.{start + index}))

let flush = flush
let flush_all = flush_all
let seek = LargeFile.seek_out
let pos = LargeFile.pos_out
let length = LargeFile.out_channel_length
let set_binary_mode = set_binary_mode_out
let is_binary_mode (_ : t) = true
let unbuffered : t list ref = ref []
let is_buffered channel = not (List.memq channel !unbuffered)

let set_buffered channel wanted =
  unbuffered := (if wanted then [] else [ channel ]) @ List.filter (( != ) channel) !unbuffered

let isatty (_ : t) = false
