exception Exit
exception Match_failure = Match_failure
exception Assert_failure = Assert_failure
exception Invalid_argument = Invalid_argument
exception Failure = Failure
exception Not_found = Not_found
exception Out_of_memory = Out_of_memory
exception Stack_overflow = Stack_overflow
exception Sys_error = Sys_error
exception End_of_file = End_of_file
exception Division_by_zero = Division_by_zero
exception Sys_blocked_io = Sys_blocked_io
exception Undefined_recursive_module = Undefined_recursive_module

type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

type in_channel

type out_channel

type open_flag =
  | Open_rdonly
  | Open_wronly
  | Open_append
  | Open_creat
  | Open_trunc
  | Open_excl
  | Open_binary
  | Open_text
  | Open_nonblock

type 'a ref = { mutable contents : 'a }

type ('a, 'b) result = Ok of 'a | Error of 'b

type ('a, 'b, 'c, 'd, 'e, 'f) format6 = ('a, 'b, 'c, 'd, 'e, 'f) CamlinternalFormatBasics.format6
[@@maco.invariant]

type ('a, 'b, 'c, 'd) format4 = ('a, 'b, 'c, 'c, 'c, 'd) format6
[@@maco.invariant]

type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4
[@@maco.invariant]

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise_notrace"
external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%notequal"
external ( < ) : 'a -> 'a -> bool = "%lessthan"
external ( > ) : 'a -> 'a -> bool = "%greaterthan"
external ( <= ) : 'a -> 'a -> bool = "%lessequal"
external ( >= ) : 'a -> 'a -> bool = "%greaterequal"
external compare : 'a -> 'a -> int = "%compare"
external ( == ) : 'a -> 'a -> bool = "%eq"
external ( != ) : 'a -> 'a -> bool = "%noteq"
external not : bool -> bool = "%boolnot"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external __LOC__ : string = "%loc_LOC"
external __FILE__ : string = "%loc_FILE"
external __LINE__ : int = "%loc_LINE"
external __MODULE__ : string = "%loc_MODULE"
external __POS__ : string * int * int * int = "%loc_POS"
external __FUNCTION__ : string = "%loc_FUNCTION"
external __LOC_OF__ : 'a -> string * 'a = "%loc_LOC"
external __LINE_OF__ : 'a -> int * 'a = "%loc_LINE"
external __POS_OF__ : 'a -> (string * int * int * int) * 'a = "%loc_POS"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%revapply"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external ( ~- ) : int -> int = "%negint"
external ( ~+ ) : int -> int = "%identity"
external succ : int -> int = "%succint"
external pred : int -> int = "%predint"
external ( + ) : int -> int -> int = "%addint"
external ( - ) : int -> int -> int = "%subint"
external ( * ) : int -> int -> int = "%mulint"
external ( / ) : int -> int -> int = "%divint"
external ( mod ) : int -> int -> int = "%modint"
external ( land ) : int -> int -> int = "%andint"
external ( lor ) : int -> int -> int = "%orint"
external ( lxor ) : int -> int -> int = "%xorint"
external ( lsl ) : int -> int -> int = "%lslint"
external ( lsr ) : int -> int -> int = "%lsrint"
external ( asr ) : int -> int -> int = "%asrint"
external ( ~-. ) : float -> float = "%negfloat"
external ( ~+. ) : float -> float = "%identity"
external ( +. ) : float -> float -> float = "%addfloat"
external ( -. ) : float -> float -> float = "%subfloat"
external ( *. ) : float -> float -> float = "%mulfloat"
external ( /. ) : float -> float -> float = "%divfloat"
external ( ** ) : float -> float -> float = "caml_power_float" "pow" [@@unboxed] [@@noalloc]
external sqrt : float -> float = "caml_sqrt_float" "sqrt" [@@unboxed] [@@noalloc]
external exp : float -> float = "caml_exp_float" "exp" [@@unboxed] [@@noalloc]
external log : float -> float = "caml_log_float" "log" [@@unboxed] [@@noalloc]
external log10 : float -> float = "caml_log10_float" "log10" [@@unboxed] [@@noalloc]
external expm1 : float -> float = "caml_expm1_float" "caml_expm1" [@@unboxed] [@@noalloc]
external log1p : float -> float = "caml_log1p_float" "caml_log1p" [@@unboxed] [@@noalloc]
external cos : float -> float = "caml_cos_float" "cos" [@@unboxed] [@@noalloc]
external sin : float -> float = "caml_sin_float" "sin" [@@unboxed] [@@noalloc]
external tan : float -> float = "caml_tan_float" "tan" [@@unboxed] [@@noalloc]
external acos : float -> float = "caml_acos_float" "acos" [@@unboxed] [@@noalloc]
external asin : float -> float = "caml_asin_float" "asin" [@@unboxed] [@@noalloc]
external atan : float -> float = "caml_atan_float" "atan" [@@unboxed] [@@noalloc]
external atan2 : float -> float -> float = "caml_atan2_float" "atan2" [@@unboxed] [@@noalloc]
external hypot : float -> float -> float = "caml_hypot_float" "caml_hypot" [@@unboxed] [@@noalloc]
external cosh : float -> float = "caml_cosh_float" "cosh" [@@unboxed] [@@noalloc]
external sinh : float -> float = "caml_sinh_float" "sinh" [@@unboxed] [@@noalloc]
external tanh : float -> float = "caml_tanh_float" "tanh" [@@unboxed] [@@noalloc]
external acosh : float -> float = "caml_acosh_float" "caml_acosh" [@@unboxed] [@@noalloc]
external asinh : float -> float = "caml_asinh_float" "caml_asinh" [@@unboxed] [@@noalloc]
external atanh : float -> float = "caml_atanh_float" "caml_atanh" [@@unboxed] [@@noalloc]
external ceil : float -> float = "caml_ceil_float" "ceil" [@@unboxed] [@@noalloc]
external floor : float -> float = "caml_floor_float" "floor" [@@unboxed] [@@noalloc]
external abs_float : float -> float = "%absfloat"
external copysign : float -> float -> float = "caml_copysign_float" "caml_copysign" [@@unboxed]
  [@@noalloc]
external mod_float : float -> float -> float = "caml_fmod_float" "fmod" [@@unboxed] [@@noalloc]
external frexp : float -> float * int = "caml_frexp_float"
external ldexp : (float [@unboxed]) -> (int [@untagged]) -> (float [@unboxed]) = "caml_ldexp_float"
  "caml_ldexp_float_unboxed" [@@noalloc]
external modf : float -> float * float = "caml_modf_float"
external float : int -> float = "%floatofint"
external float_of_int : int -> float = "%floatofint"
external truncate : float -> int = "%intoffloat"
external int_of_float : float -> int = "%intoffloat"
external classify_float : (float [@unboxed]) -> fpclass = "caml_classify_float"
  "caml_classify_float_unboxed" [@@noalloc]
external int_of_char : char -> int = "%identity"
external ignore : 'a -> unit = "%ignore"
external int_of_string : string -> int = "caml_int_of_string"
external float_of_string : string -> float = "caml_float_of_string"
external fst : 'a * 'b -> 'a = "%field0"
external snd : 'a * 'b -> 'b = "%field1"
external ref : 'a -> 'a ref = "%makemutable"
external ( ! ) : 'a ref -> 'a = "%field0"
external ( := ) : 'a ref -> 'a -> unit = "%setfield0"
external incr : int ref -> unit = "%incr"
external decr : int ref -> unit = "%decr"
external format_of_string : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6
  = "%identity"

external string_length : string -> int = "%string_length"
external string_get : string -> int -> char = "%string_unsafe_get"
external bytes_length : bytes -> int = "%bytes_length"
external bytes_create : int -> bytes = "caml_create_bytes"
external blit_string : string -> int -> bytes -> int -> int -> unit = "caml_blit_string"
external freeze : bytes -> string = "%bytes_to_string"
external unsafe_chr : int -> char = "%identity"
external float_of_bits : int64 -> float = "caml_int64_float_of_bits"
external format_int : string -> int -> string = "caml_format_int"
external format_float : string -> float -> string = "caml_format_float"

let failwith message = raise (Failure message)
let invalid_arg message = raise (Invalid_argument message)
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b
let abs n = if n < 0 then -n else n
let lnot n = n lxor -1
let max_int = -1 lsr 1
let min_int = 1 lsl 62
let infinity = float_of_bits 0x7FF0_0000_0000_0000L
let neg_infinity = float_of_bits 0xFFF0_0000_0000_0000L
let nan = float_of_bits 0x7FF8_0000_0000_0001L
let max_float = float_of_bits 0x7FEF_FFFF_FFFF_FFFFL
let min_float = float_of_bits 0x0010_0000_0000_0000L
let epsilon_float = float_of_bits 0x3CB0_0000_0000_0000L

let ( ^ ) front back =
  let m = string_length front and n = string_length back in
  let joined = bytes_create (m + n) in
  blit_string front 0 joined 0 m;
  blit_string back 0 joined m n;
  freeze joined

let rec rev_append front back =
  match front with [] -> back | x :: rest -> rev_append rest (x :: back)

(* Recursion is the faster way, until the list turns out to be long. *)
let rec append depth front back =
  match front with
  | [] -> back
  | x :: rest when depth < 1000 -> x :: append (depth + 1) rest back
  | _ -> rev_append (rev_append front []) back

let ( @ ) front back = append 0 front back

(* Conversions *)

let char_of_int n = if n < 0 || n > 255 then invalid_arg "char_of_int" else unsafe_chr n
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None

let bool_of_string s =
  match bool_of_string_opt s with Some b -> b | None -> invalid_arg "bool_of_string"

let string_of_int n = format_int "%d" n
let int_of_string_opt s = try Some (int_of_string s) with Failure _ -> None
let float_of_string_opt s = try Some (float_of_string s) with Failure _ -> None

let valid_float_lexem s =
  let rec integral i =
    i = string_length s
    || match string_get s i with '0' .. '9' | '-' -> integral (i + 1) | _ -> false
  in
  if integral 0 then s ^ "." else s

let string_of_float x = valid_float_lexem (format_float "%.12g" x)

(* Channels *)

external open_descriptor_in : int -> in_channel = "caml_ml_open_descriptor_in"
external open_descriptor_out : int -> out_channel = "caml_ml_open_descriptor_out"
external open_file : string -> open_flag list -> int -> int = "caml_sys_open"
external out_channels : unit -> out_channel list = "caml_ml_out_channels_list"
external flush : out_channel -> unit = "caml_ml_flush"
external write_string : out_channel -> string -> int -> int -> unit = "caml_ml_output"
external output_char : out_channel -> char -> unit = "caml_ml_output_char"
external marshal : out_channel -> 'a -> unit list -> unit = "caml_output_value"
external seek_out : out_channel -> int -> unit = "caml_ml_seek_out"
external pos_out : out_channel -> int = "caml_ml_pos_out"
external out_channel_length : out_channel -> int = "caml_ml_channel_size"
external release_out : out_channel -> unit = "caml_ml_close_channel"
external input_char : in_channel -> char = "caml_ml_input_char"
external read_bytes : in_channel -> bytes -> int -> int -> int = "caml_ml_input"
external input_value : in_channel -> 'a = "caml_input_value"
external seek_in : in_channel -> int -> unit = "caml_ml_seek_in"
external pos_in : in_channel -> int = "caml_ml_pos_in"
external in_channel_length : in_channel -> int = "caml_ml_channel_size"
external close_in : in_channel -> unit = "caml_ml_close_channel"
external bytes_set : bytes -> int -> char -> unit = "%bytes_unsafe_set"

let stdin = open_descriptor_in 0
let stdout = open_descriptor_out 1
let stderr = open_descriptor_out 2
let open_out_gen flags mode path = open_descriptor_out (open_file path flags mode)
let open_out path = open_out_gen [ Open_wronly; Open_creat; Open_trunc; Open_text ] 0o666 path
let open_out_bin path = open_out_gen [ Open_wronly; Open_creat; Open_trunc; Open_binary ] 0o666 path

let flush_all () =
  let rec each = function
    | [] -> ()
    | channel :: rest ->
        (try flush channel with Sys_error _ -> ());
        each rest
  in
  each (out_channels ())

let outside size start count = start < 0 || count < 0 || start > size - count
let output_string channel s = write_string channel s 0 (string_length s)
let output_bytes channel b = output_string channel (freeze b)

let output channel b start count =
  if outside (bytes_length b) start count then invalid_arg "output"
  else write_string channel (freeze b) start count

let output_substring channel s start count =
  if outside (string_length s) start count then invalid_arg "output_substring"
  else write_string channel s start count

let output_byte channel n = output_char channel (unsafe_chr (n land 255))

let output_binary_int channel n =
  for i = 3 downto 0 do output_byte channel (n asr (8 * i)) done

let output_value channel value = marshal channel value []
let close_out channel = flush channel; release_out channel

let close_out_noerr channel =
  (try flush channel with _ -> ());
  try release_out channel with _ -> ()

let set_binary_mode_out (_ : out_channel) (_ : bool) = ()
let open_in_gen flags mode path = open_descriptor_in (open_file path flags mode)
let open_in path = open_in_gen [ Open_rdonly; Open_text ] 0 path
let open_in_bin path = open_in_gen [ Open_rdonly; Open_binary ] 0 path

let input channel b start count =
  if outside (bytes_length b) start count then invalid_arg "input"
  else read_bytes channel b start count

let rec unsafe_really_input channel b start count =
  if count > 0 then
    match read_bytes channel b start count with
    | 0 -> raise End_of_file
    | n -> unsafe_really_input channel b (start + n) (count - n)

let really_input channel b start count =
  if outside (bytes_length b) start count then invalid_arg "really_input"
  else unsafe_really_input channel b start count

let really_input_string channel count =
  let b = bytes_create count in
  really_input channel b 0 count;
  freeze b

let input_line channel =
  let resize line used size =
    let copy = bytes_create size in
    blit_string (freeze line) 0 copy 0 used;
    copy
  in
  let rec read line used =
    match input_char channel with
    | '\n' -> resize line used used
    | exception End_of_file when used > 0 -> resize line used used
    | c ->
        let line = if used = bytes_length line then resize line used (2 * used) else line in
        bytes_set line used c;
        read line (used + 1)
  in
  freeze (read (bytes_create 128) 0)

let input_byte channel = int_of_char (input_char channel)

let input_binary_int channel =
  let n = ref 0 in
  for _ = 1 to 4 do n := (!n lsl 8) lor input_byte channel done;
  (!n lsl 31) asr 31

let close_in_noerr channel = try close_in channel with _ -> ()
let set_binary_mode_in (_ : in_channel) (_ : bool) = ()
let print_char c = output_char stdout c
let print_string s = output_string stdout s
let print_bytes b = output_bytes stdout b
let print_int n = output_string stdout (string_of_int n)
let print_float x = output_string stdout (string_of_float x)
let print_newline () = output_char stdout '\n'; flush stdout
let print_endline s = output_string stdout s; print_newline ()
let prerr_char c = output_char stderr c
let prerr_string s = output_string stderr s
let prerr_bytes b = output_bytes stderr b
let prerr_int n = output_string stderr (string_of_int n)
let prerr_float x = output_string stderr (string_of_float x)
let prerr_newline () = output_char stderr '\n'; flush stderr
let prerr_endline s = output_string stderr s; prerr_newline ()
let read_line () = flush stdout; input_line stdin
let read_int () = int_of_string (read_line ())
let read_int_opt () = int_of_string_opt (read_line ())
let read_float () = float_of_string (read_line ())
let read_float_opt () = float_of_string_opt (read_line ())

module LargeFile = struct
  external widen : int -> int64 = "%int64_of_int"
  external narrow : int64 -> int = "%int64_to_int"

  let seek_out channel offset = seek_out channel (narrow offset)
  let pos_out channel = widen (pos_out channel)
  let out_channel_length channel = widen (out_channel_length channel)
  let seek_in channel offset = seek_in channel (narrow offset)
  let pos_in channel = widen (pos_in channel)
  let in_channel_length channel = widen (in_channel_length channel)
end

(* Formats *)

let string_of_format (CamlinternalFormatBasics.Format (_, text)) = text

let ( ^^ ) (CamlinternalFormatBasics.Format (front, a)) (CamlinternalFormatBasics.Format (back, b)) =
  CamlinternalFormatBasics.Format (CamlinternalFormatBasics.concat_fmt front back, a ^ "%," ^ b)

(* Leaving *)

external sys_exit : int -> 'a = "caml_sys_exit"

let exit_actions : (unit -> unit) list ref = ref []
let at_exit action = exit_actions := action :: !exit_actions

(* Runs after every [at_exit] action. [Format] flushes its standard formatters here. *)
let do_domain_local_at_exit = ref (fun () -> ())

let rec do_at_exit () =
  match !exit_actions with
  | [] -> !do_domain_local_at_exit (); flush_all ()
  | action :: rest ->
      exit_actions := rest;
      action ();
      do_at_exit ()

let exit status = do_at_exit (); sys_exit status

module Arg = Arg
module Array = Array
module ArrayLabels = ArrayLabels
module Atomic = Atomic
module Bigarray = Bigarray
module Bool = Bool
module Buffer = Buffer
module Bytes = Bytes
module BytesLabels = BytesLabels
module Callback = Callback
module Char = Char
module Complex = Complex
module Condition = Condition
module Digest = Digest
module Domain = Domain
module Dynarray = Dynarray
module Effect = Effect
module Either = Either
module Ephemeron = Ephemeron
module Filename = Filename
module Float = Float
module Format = Format
module Fun = Fun
module Gc = Gc
module Hashtbl = Hashtbl
module In_channel = In_channel
module Int = Int
module Int32 = Int32
module Int64 = Int64
module Lazy = Lazy
module Lexing = Lexing
module List = List
module ListLabels = ListLabels
module Map = Map
module Marshal = Marshal
module MoreLabels = MoreLabels
module Mutex = Mutex
module Nativeint = Nativeint
module Obj = Obj
module Oo = Oo
module Option = Option
module Out_channel = Out_channel
module Parsing = Parsing
module Printexc = Printexc
module Printf = Printf
module Queue = Queue
module Random = Random
module Result = Result
module Scanf = Scanf
module Semaphore = Semaphore
module Seq = Seq
module Set = Set
module Stack = Stack
module StdLabels = StdLabels
module String = String
module StringLabels = StringLabels
module Sys = Sys
module Type = Type
module Uchar = Uchar
module Unit = Unit
module Weak = Weak
