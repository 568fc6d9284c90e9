type t = string

module type S = sig
  type t = string

  val hash_length : int
  val compare : t -> t -> int
  val equal : t -> t -> bool
  val string : string -> t
  val bytes : bytes -> t
  val substring : string -> int -> int -> t
  val subbytes : bytes -> int -> int -> t
  val channel : in_channel -> int -> t
  val file : string -> t
  val output : out_channel -> t -> unit
  val input : in_channel -> t
  val to_hex : t -> string
  val of_hex : string -> t
end

(* MD5, after RFC 1321. Words of 32 bits are held in integers. *)

let md5_sines = Array.init 64 (fun i -> int_of_float (abs_float (sin (float (i + 1))) *. 4294967296.))
let md5_shifts = [| 7; 12; 17; 22; 5; 9; 14; 20; 4; 11; 16; 23; 6; 10; 15; 21 |]

let md5_block state data offset =
  let rec round i a b c d =
    if i = 64 then List.iteri (fun k x -> state.(k) <- (state.(k) + x) land 0xFFFF_FFFF) [ a; b; c; d ]
    else
      let mixed, index =
        match i / 16 with
        | 0 -> (b land c lor (lnot b land d), i)
        | 1 -> (d land b lor (lnot d land c), (5 * i) + 1)
        | 2 -> (b lxor c lxor d, (3 * i) + 5)
        | _ -> (c lxor (b lor lnot d), 7 * i)
      in
      let word = Int32.to_int (Bytes.get_int32_le data (offset + (4 * (index land 15)))) in
      let sum = (a + mixed + md5_sines.(i) + word) land 0xFFFF_FFFF in
      let shift = md5_shifts.((i / 16 * 4) + (i land 3)) in
      round (i + 1) d ((b + ((sum lsl shift) lor (sum lsr (32 - shift)))) land 0xFFFF_FFFF) b c
  in
  round 0 state.(0) state.(1) state.(2) state.(3)

let md5 text =
  let length = String.length text in
  let blocks = ((length + 8) / 64) + 1 in
  let data = Bytes.make (64 * blocks) '\000' in
  Bytes.blit_string text 0 data 0 length;
  Bytes.set data length '\x80';
  Bytes.set_int64_le data ((64 * blocks) - 8) (Int64.of_int (8 * length));
  let state = [| 0x67452301; 0xEFCDAB89; 0x98BADCFE; 0x10325476 |] in
  for block = 0 to blocks - 1 do md5_block state data (64 * block) done;
  String.init 16 (fun i -> Char.chr ((state.(i / 4) lsr (8 * (i land 3))) land 255))

(* BLAKE2b without a key, after RFC 7693. *)

let blake_start =
  [| 0x6A09E667F3BCC908L; 0xBB67AE8584CAA73BL; 0x3C6EF372FE94F82BL; 0xA54FF53A5F1D36F1L;
     0x510E527FADE682D1L; 0x9B05688C2B3E6C1FL; 0x1F83D9ABFB41BD6BL; 0x5BE0CD19137E2179L |]

(* The order in which each round takes the words of a block, in hexadecimal. *)
let blake_orders =
  [| "0123456789abcdef"; "ea489fd61c02b753"; "b8c052fdae367194"; "7931dcbe265a40f8"; "905724afe1bc683d";
     "2c6a0b834d75fe19"; "c51fed4a0763928b"; "db7ec13950f4862a"; "6fe9b308c2d714a5"; "a2847615fb9e3cd0" |]

let nibble = function
  | '0' .. '9' as c -> Char.code c - 48
  | 'a' .. 'f' as c -> Char.code c - 87
  | 'A' .. 'F' as c -> Char.code c - 55
  | _ -> invalid_arg "Digest.of_hex"

let blake_block state data offset ~count ~last =
  let v = Array.append state blake_start in
  v.(12) <- Int64.logxor v.(12) (Int64.of_int count);
  if last then v.(14) <- Int64.lognot v.(14);
  let stir target addend extra mixed bits =
    v.(target) <- Int64.add (Int64.add v.(target) v.(addend)) extra;
    let x = Int64.logxor v.(mixed) v.(target) in
    v.(mixed) <- Int64.logor (Int64.shift_right_logical x bits) (Int64.shift_left x (64 - bits))
  in
  for round = 0 to 11 do
    let word k = Bytes.get_int64_le data (offset + (8 * nibble blake_orders.(round mod 10).[k])) in
    (* Four columns, then four diagonals. *)
    for i = 0 to 7 do
      let cell row = (4 * row) + ((i + (row * (i / 4))) land 3) in
      let a = cell 0 and b = cell 1 and c = cell 2 and d = cell 3 in
      stir a b (word (2 * i)) d 32;
      stir c d 0L b 24;
      stir a b (word ((2 * i) + 1)) d 16;
      stir c d 0L b 63
    done
  done;
  Array.mapi_inplace (fun i x -> Int64.logxor x (Int64.logxor v.(i) v.(i + 8))) state

let blake size text =
  let length = String.length text in
  let blocks = max 1 ((length + 127) / 128) in
  let data = Bytes.make (128 * blocks) '\000' and state = Array.copy blake_start in
  Bytes.blit_string text 0 data 0 length;
  state.(0) <- Int64.logxor state.(0) (Int64.of_int (0x01010000 + size));
  for block = 1 to blocks do
    blake_block state data (128 * (block - 1)) ~count:(min length (128 * block)) ~last:(block = blocks)
  done;
  String.init size (fun i -> Char.chr (Int64.to_int (Int64.shift_right state.(i / 8) (8 * (i land 7))) land 255))

module Make (Hash : sig
  val hash_length : int
  val string : string -> string
end) =
struct
  type t = string

  include Hash

  let compare = String.compare
  let equal = String.equal
  let bytes b = string (Bytes.to_string b)

  let substring text start count =
    if start < 0 || count < 0 || start > String.length text - count then invalid_arg "Digest.substring"
    else string (String.sub text start count)

  let subbytes b start count = substring (Bytes.unsafe_to_string b) start count

  let channel source count =
    string (if count < 0 then In_channel.input_all source else really_input_string source count)

  let file path = In_channel.with_open_bin path (fun source -> channel source (-1))
  let output = output_string
  let input source = really_input_string source hash_length

  let to_hex digest =
    if String.length digest <> hash_length then invalid_arg "Digest.to_hex";
    String.init (2 * hash_length) (fun i ->
        "0123456789abcdef".[(Char.code digest.[i / 2] lsr (4 - (4 * (i land 1)))) land 15])

  let of_hex text =
    if String.length text <> 2 * hash_length then invalid_arg "Digest.of_hex";
    String.init hash_length (fun i -> Char.chr ((16 * nibble text.[2 * i]) + nibble text.[(2 * i) + 1]))
end

module BLAKE128 = Make (struct let hash_length = 16 let string text = blake 16 text end)
module BLAKE256 = Make (struct let hash_length = 32 let string text = blake 32 text end)
module BLAKE512 = Make (struct let hash_length = 64 let string text = blake 64 text end)
module MD5 = Make (struct let hash_length = 16 let string text = md5 text end)

let compare = MD5.compare
let equal = MD5.equal
let string = MD5.string
let bytes = MD5.bytes
let substring = MD5.substring
let subbytes = MD5.subbytes
let channel = MD5.channel
let file = MD5.file
let output = MD5.output
let input = MD5.input
let to_hex = MD5.to_hex
let of_hex text = if String.length text = 32 then MD5.of_hex text else invalid_arg "Digest.from_hex"
let from_hex = of_hex
