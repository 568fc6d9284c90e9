type t = in_channel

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

let stdin = stdin
let open_bin = open_in_bin
let open_text = open_in
let open_gen = open_in_gen
let close = close_in
let close_noerr = close_in_noerr
let using channel work = Fun.protect ~finally:(fun () -> close_noerr channel) (fun () -> work channel)
let with_open_bin path work = using (open_bin path) work
let with_open_text path work = using (open_text path) work
let with_open_gen flags mode path work = using (open_gen flags mode path) work
let unless_ended read x = try Some (read x) with End_of_file -> None
let input_char channel = unless_ended input_char channel
let input_byte channel = unless_ended input_byte channel
let input_line channel = unless_ended input_line channel
let really_input_string channel count = unless_ended (really_input_string channel) count
let really_input channel b start count = unless_ended (really_input channel b start) count
let input = input

let input_all channel =
  let all = Buffer.create 4096 in
  (try while true do Buffer.add_channel all channel 4096 done with End_of_file -> ());
  Buffer.contents all

let rec fold_lines f acc channel =
  match input_line channel with None -> acc | Some line -> fold_lines f (f acc line) channel

let input_lines channel = List.rev (fold_lines (fun lines line -> line :: lines) [] channel)

let input_bigarray channel a start count =
  if start < 0 || count < 0 || start > Bigarray.Array1.dim a - count then invalid_arg "input_bigarray"
  else begin
    let bytes = Bytes.create count in
    let count = input channel bytes 0 count in
    for index = 0 to count - 1 do a.{start + index} <- Obj.magic (Bytes.get bytes index) done;
    count
  end

let rec really_input_bigarray channel a start count =
  if count = 0 then Some ()
  else
    match input_bigarray channel a start count with
    | 0 -> None
    | n -> really_input_bigarray channel a (start + n) (count - n)

let seek = LargeFile.seek_in
let pos = LargeFile.pos_in
let length = LargeFile.in_channel_length
let set_binary_mode = set_binary_mode_in
let is_binary_mode (_ : t) = true
let isatty (_ : t) = false
