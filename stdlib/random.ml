(* The L64X128 generator of Steele and Vigna, "LXM: Better Splittable Pseudorandom Number
   Generators" (2021), seeded and sampled as in OCaml. *)

module State = struct
  type t = { increment : int64; mutable linear : int64; mutable x0 : int64; mutable x1 : int64 }

  let of_words increment linear x0 x1 =
    { increment = Int64.logor increment 1L; linear; x0 = (if x0 = 0L then 1L else x0);
      x1 = (if x1 = 0L then 2L else x1) }

  let bits64 s =
    let fold z = Int64.logxor z (Int64.shift_right_logical z 32) in
    let scramble z = Int64.mul (fold z) 0xDABA0B6EB09322E3L in
    let rotate x n = Int64.logor (Int64.shift_left x n) (Int64.shift_right_logical x (64 - n)) in
    let result = fold (scramble (scramble (Int64.add s.linear s.x0))) in
    let mixed = Int64.logxor s.x0 s.x1 in
    s.linear <- Int64.add (Int64.mul s.linear 0xD1342543DE82EF95L) s.increment;
    s.x0 <- Int64.logxor (Int64.logxor (rotate s.x0 24) mixed) (Int64.shift_left mixed 16);
    s.x1 <- rotate mixed 37;
    result

  let of_bytes text start =
    let word i = String.get_int64_le text (start + (8 * i)) in
    of_words (word 0) (word 1) (word 2) (word 3)

  let to_bytes words =
    let buffer = Buffer.create 32 in
    List.iter (Buffer.add_int64_le buffer) words;
    Buffer.contents buffer

  let make seed =
    let text = to_bytes (List.map Int64.of_int (Array.to_list seed)) in
    of_bytes (Digest.string (text ^ "\001") ^ Digest.string (text ^ "\002")) 0

  (* Expansion must be reproducible, so these differ from each other but not between runs. *)
  let self_seeded = ref 0
  let make_self_init () = incr self_seeded; make [| 271828182; !self_seeded |]
  let copy s = { s with linear = s.linear }
  let split s = of_bytes (to_bytes (List.init 4 (fun _ -> bits64 s))) 0
  let to_binary_string s = "lxm1:" ^ to_bytes [ s.increment; s.linear; s.x0; s.x1 ]

  let of_binary_string text =
    if String.length text = 37 && String.starts_with ~prefix:"lxm1:" text then of_bytes text 5
    else failwith ("Random.State.of_binary_string: expected a format compatible with OCaml " ^ Sys.ocaml_version)

  let bits s = Int64.to_int (bits64 s) land 0x3FFF_FFFF
  let bits32 s = Int64.to_int32 (bits64 s)
  let nativebits s = Int64.to_nativeint (bits64 s)
  let bool s = bits64 s < 0L

  let rec float s bound =
    match Int64.shift_right_logical (bits64 s) 11 with
    | 0L -> float s bound
    | n -> Int64.to_float n *. 0x1p-53 *. bound

  (* Draws again when a draw falls in the last, incomplete stretch of [bound] values. *)
  let rec below draw largest bound =
    let r = draw () in
    let v = Int64.rem r bound in
    if Int64.sub r v > Int64.succ (Int64.sub largest bound) then below draw largest bound else v

  let rec within draw low high =
    let r = draw () in
    if r < low || r > high then within draw low high else r

  let masked s mask bound =
    let mask = Int64.of_int mask in
    Int64.to_int (below (fun () -> Int64.logand (bits64 s) mask) mask (Int64.of_int bound))

  let mask_for n = if n <= 0x3FFF_FFFF then 0x3FFF_FFFF else if n <= 0x7FFF_FFFF then 0x7FFF_FFFF else max_int
  let int s bound = if bound <= 0 || bound > 0x3FFF_FFFF then invalid_arg "Random.int" else masked s 0x3FFF_FFFF bound
  let full_int s bound = if bound <= 0 then invalid_arg "Random.full_int" else masked s (mask_for bound) bound

  let int_in_range s ~min ~max =
    if min > max then invalid_arg "Random.int_in_range";
    let mask = mask_for (Stdlib.max max (lnot min)) and span = max - min + 1 in
    let spare = if mask = max_int then 0 else if mask = 0x7FFF_FFFF then 31 else 32 in
    if 0 < span && span <= mask then min + masked s mask span
    else within (fun () -> (Int64.to_int (bits64 s) lsl spare) asr spare) min max

  let int32 s bound =
    if bound <= 0l then invalid_arg "Random.int32";
    let draw () = Int64.of_int32 (Int32.shift_right_logical (bits32 s) 1) in
    Int64.to_int32 (below draw 0x7FFF_FFFFL (Int64.of_int32 bound))

  let int64 s bound =
    if bound <= 0L then invalid_arg "Random.int64";
    below (fun () -> Int64.shift_right_logical (bits64 s) 1) Int64.max_int bound

  let int32_in_range s ~min ~max =
    if min > max then invalid_arg "Random.int32_in_range";
    let span = Int32.succ (Int32.sub max min) in
    if span > 0l then Int32.add min (int32 s span) else within (fun () -> bits32 s) min max

  let int64_in_range s ~min ~max =
    if min > max then invalid_arg "Random.int64_in_range";
    let span = Int64.succ (Int64.sub max min) in
    if span > 0L then Int64.add min (int64 s span) else within (fun () -> bits64 s) min max

  let nativeint s bound = Int64.to_nativeint (int64 s (Int64.of_nativeint bound))

  let nativeint_in_range s ~min ~max =
    Int64.to_nativeint (int64_in_range s ~min:(Int64.of_nativeint min) ~max:(Int64.of_nativeint max))
end

(* [State.make [| 314159265 |]], worked out ahead so that a first draw need not load [Digest]. *)
let current =
  ref (State.of_words 0xAA0047AA8490D7F7L 0x823ED434F15BE25L 0x88C5AE8A97BA9E31L 0x58A8EA3793DB4C0CL)

let get_state () = State.copy !current
let set_state state = current := State.copy state
let full_init seed = current := State.make seed
let init seed = full_init [| seed |]
let self_init () = current := State.make_self_init ()
let split () = State.split !current
let bits () = State.bits !current
let bits32 () = State.bits32 !current
let bits64 () = State.bits64 !current
let nativebits () = State.nativebits !current
let bool () = State.bool !current
let float bound = State.float !current bound
let int bound = State.int !current bound
let full_int bound = State.full_int !current bound
let int32 bound = State.int32 !current bound
let int64 bound = State.int64 !current bound
let nativeint bound = State.nativeint !current bound
let int_in_range ~min ~max = State.int_in_range !current ~min ~max
let int32_in_range ~min ~max = State.int32_in_range !current ~min ~max
let int64_in_range ~min ~max = State.int64_in_range !current ~min ~max
let nativeint_in_range ~min ~max = State.nativeint_in_range !current ~min ~max
