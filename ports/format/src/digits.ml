module type Writers = sig
  type t

  val decimal_length : t -> int
  val write_decimal : bytes -> int -> int -> t -> unit
  val unsigned_length : t -> int
  val write_unsigned : bytes -> int -> int -> t -> unit
  val radix_length : int -> t -> int
  val write_radix : int -> string -> bytes -> int -> int -> t -> unit
end

let[@inline] digit n = Char.unsafe_chr (Char.code '0' + n)

(* Magnitudes are kept negative, since [min_int] has no positive counterpart. *)
let rec count_digits so_far n =
  if n > -10 then so_far + 1
  else if n > -100 then so_far + 2
  else if n > -1000 then so_far + 3
  else if n > -10000 then so_far + 4
  else count_digits (so_far + 4) (n / 10000)

let decimal_length n = if n < 0 then count_digits 1 n else count_digits 0 (-n)

let write_decimal out at length n =
  let rest = ref (if n < 0 then n else -n) in
  for i = at + length - 1 downto at do
    let higher = !rest / 10 in
    Bytes.unsafe_set out i (digit ((higher * 10) - !rest));
    rest := higher
  done;
  if n < 0 then Bytes.unsafe_set out at '-'

let unsigned_tenth n = (n lsr 1) / 5
let unsigned_length n = if n >= 0 then decimal_length n else 1 + decimal_length (unsigned_tenth n)

let write_unsigned out at length n =
  let higher = unsigned_tenth n in
  write_decimal out at (length - 1) higher;
  Bytes.unsafe_set out (at + length - 1) (digit (n - (higher * 10)))

let radix_length bits n =
  let length = ref 1 and rest = ref (n lsr bits) in
  while !rest <> 0 do
    incr length;
    rest := !rest lsr bits
  done;
  !length

let write_radix bits spelling out at length n =
  let rest = ref n and mask = (1 lsl bits) - 1 in
  for i = at + length - 1 downto at do
    Bytes.unsafe_set out i (String.unsafe_get spelling (!rest land mask));
    rest := !rest lsr bits
  done

(* Each function takes off last digits until what remains is an [int]. *)
module Wide = struct
  let[@inline] fits n = Int64.of_int (Int64.to_int n) = n
  let[@inline] fits_unsigned n = n >= 0L && fits n
  let[@inline] unsigned_tenth n = Int64.div (Int64.shift_right_logical n 1) 5L
  let[@inline] last_digit n higher = digit (abs (Int64.to_int (Int64.sub n (Int64.mul higher 10L))))
  let narrow_length = decimal_length
  let write_narrow = write_decimal
  let narrow_radix_length = radix_length
  let write_narrow_radix = write_radix

  let rec decimal_length n = if fits n then narrow_length (Int64.to_int n) else 1 + decimal_length (Int64.div n 10L)

  let rec write_decimal out at length n =
    if fits n then write_narrow out at length (Int64.to_int n)
    else begin
      let higher = Int64.div n 10L in
      Bytes.unsafe_set out (at + length - 1) (last_digit n higher);
      write_decimal out at (length - 1) higher
    end

  let unsigned_length n = if n >= 0L then decimal_length n else 1 + decimal_length (unsigned_tenth n)

  let write_unsigned out at length n =
    let higher = unsigned_tenth n in
    Bytes.unsafe_set out (at + length - 1) (last_digit n higher);
    write_decimal out at (length - 1) higher

  let rec radix_length bits n =
    if fits_unsigned n then narrow_radix_length bits (Int64.to_int n)
    else 1 + radix_length bits (Int64.shift_right_logical n bits)

  let rec write_radix bits spelling out at length n =
    if fits_unsigned n then write_narrow_radix bits spelling out at length (Int64.to_int n)
    else begin
      Bytes.unsafe_set out (at + length - 1) spelling.[Int64.to_int n land ((1 lsl bits) - 1)];
      write_radix bits spelling out at (length - 1) (Int64.shift_right_logical n bits)
    end
end

let unsigned_int32 n = Int64.logand (Int64.of_int32 n) 0xFFFF_FFFFL
let unsigned_nativeint n = Int64.logand (Int64.of_nativeint n) (Int64.shift_right_logical (-1L) (64 - Nativeint.size))

let group out stop digits =
  for left = digits downto 4 do
    let target = stop - left - ((left - 1) / 3) in
    Bytes.unsafe_set out target (Bytes.unsafe_get out (stop - left));
    if left mod 3 = 1 then Bytes.unsafe_set out (target + 1) '_'
  done
