let[@inline] gap (width : int) length = if width > length then width - length else 0
let[@inline] add a b = if a + b < 0 then max_int else a + b

(* Padding is short as a rule, and a call to C would cost more than this loop. *)
let fill out at length c =
  if length > 16 then Bytes.unsafe_fill out at length c
  else for i = at to at + length - 1 do Bytes.unsafe_set out i c done

let pad_with_zeros width text =
  let length = String.length text in
  if width <= length then text
  else begin
    let kept =
      if length > 0 && (text.[0] = '-' || text.[0] = '+' || text.[0] = ' ') then 1
      else if length > 1 && text.[0] = '0' && (text.[1] = 'x' || text.[1] = 'X') then 2
      else 0
    in
    let out = Bytes.create width in
    for i = 0 to kept - 1 do Bytes.unsafe_set out i text.[i] done;
    fill out kept (width - length) '0';
    Bytes.unsafe_blit_string text kept out (width - length + kept) (length - kept);
    Bytes.unsafe_to_string out
  end

external c_float : string -> float -> string = "caml_format_float"
external hexadecimal_float : float -> int -> char -> string = "caml_hexstring_of_float"

let c_format before precision after =
  let precision = abs precision in
  let digits = Bytes.create (Digits.decimal_length precision) in
  Digits.write_decimal digits 0 (Bytes.length digits) precision;
  before ^ Bytes.unsafe_to_string digits ^ after

let rec is_float_literal text i =
  i < String.length text && match text.[i] with '.' | 'e' | 'p' -> true | _ -> is_float_literal text (i + 1)

let ocaml_float x text =
  if Float.is_nan x then "nan"
  else if x = infinity then "infinity"
  else if x = neg_infinity then "neg_infinity"
  else if is_float_literal text 0 then text
  else text ^ "."

let formatted print =
  let buffer = Buffer.create 64 in
  let formatter = Format.formatter_of_buffer buffer in
  print formatter;
  Format.pp_print_flush formatter ();
  Buffer.contents buffer

let unbracket text = if String.length text < 2 then text else String.sub text 1 (String.length text - 2)

let open_box formatter description =
  match CamlinternalFormat.open_box_of_string description with
  | indent, Pp_vbox -> Format.pp_open_vbox formatter indent
  | indent, Pp_hvbox -> Format.pp_open_hvbox formatter indent
  | indent, Pp_hovbox -> Format.pp_open_hovbox formatter indent
  | indent, (Pp_box | Pp_fits) -> Format.pp_open_box formatter indent
  | 0, Pp_hbox -> Format.pp_open_hbox formatter ()
  (* No function of Format opens a horizontal box with an indentation. *)
  | indent, Pp_hbox -> Format.fprintf formatter "@[<h %d>" indent

let delay output (CamlinternalFormatBasics.Format (format, _)) next =
  CamlinternalFormat.make_printf (fun printed -> next (fun out -> output out printed)) End_of_acc format

let output_to_string () printed =
  let buffer = Buffer.create 64 in
  CamlinternalFormat.strput_acc buffer printed;
  Buffer.contents buffer
